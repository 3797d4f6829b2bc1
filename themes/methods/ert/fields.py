"""The fields of an electrical profile."""

from themes.common_fields import EXTENT, FECHA, ID, IDTR, NH50K, NOMBRE, TRABAJO
from themes.fields import Field, Kind, Label
from themes.shared.soundings import N_PUNTOS, NFICHERO

DISPOSIT = Field("DISPOSIT", Kind.TEXT, Label("Array", "Dispositivo"))
ESPACIADO = Field(
    "ESPACIADO",
    Kind.NUMBER,
    Label("Least spacing of the electrodes", "Menor espaciado de electrodos"),
    unit="m",
    valid=(0.0001, 100_000),
)
TENDIDO = Field(
    "TENDIDO", Kind.NUMBER, Label("Length of the spread", "Longitud del tendido"), unit="m"
)
RHO_MIN = Field(
    "RHO_MIN",
    Kind.NUMBER,
    Label("Lowest apparent resistivity", "Resistividad aparente mínima"),
    unit="ohm·m",
)
RHO_MAX = Field(
    "RHO_MAX",
    Kind.NUMBER,
    Label("Highest apparent resistivity", "Resistividad aparente máxima"),
    unit="ohm·m",
)
TIPO_PI = Field(
    "TIPO_PI", Kind.TEXT, Label("Kind of induced polarisation", "Tipo de polarización inducida")
)
TOPOGRAFIA = Field(
    "TOPOGRAFIA",
    Kind.INTEGER,
    Label("Has topography: 1 or 0", "Tiene topografía: 1 o 0"),
    valid=(0, 1),
)
MODELOS = Field(
    "MODELOS",
    Kind.TEXT,
    Label("Models, by the letters of their files", "Modelos, por las letras de sus ficheros"),
)

TABLE = (
    *(ID, IDTR, TRABAJO, NOMBRE, *EXTENT, NH50K, FECHA),
    *(DISPOSIT, ESPACIADO, TENDIDO, N_PUNTOS, RHO_MIN, RHO_MAX, TIPO_PI, TOPOGRAFIA),
    *(MODELOS, NFICHERO),
)
