"""The fields of a magnetic resonance sounding."""

from themes.common_fields import FECHA
from themes.fields import Field, Kind, Label
from themes.shared.soundings import FIRST_COLUMNS, N_CAPAS, NFICHERO

N_MOMENTOS = Field("N_MOMENTOS", Kind.INTEGER, Label("Pulse moments", "Número de momentos"))
Q_MAX = Field("Q_MAX", Kind.NUMBER, Label("Largest pulse moment", "Momento máximo"), unit="A·ms")
E_MAX = Field("E_MAX", Kind.NUMBER, Label("Largest amplitude", "Amplitud máxima"), unit="nV")
FRECUENCIA = Field(
    "FRECUENCIA", Kind.NUMBER, Label("Median frequency", "Frecuencia mediana"), unit="Hz"
)
ANTENA = Field("ANTENA", Kind.NUMBER, Label("Size of the loop", "Dimensión de la antena"), unit="m")

TABLE = (*FIRST_COLUMNS, FECHA, N_MOMENTOS, Q_MAX, E_MAX, FRECUENCIA, ANTENA, N_CAPAS, NFICHERO)
