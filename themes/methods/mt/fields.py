"""The fields of a magnetotelluric sounding."""

from themes.common_fields import FECHA
from themes.fields import Field, Kind, Label
from themes.shared.soundings import FIRST_COLUMNS, NFICHERO

FREQUENCY_HZ = (1e-9, 1e9)

N_FREC = Field("N_FREC", Kind.INTEGER, Label("Frequencies", "Número de frecuencias"))
FREC_MIN = Field(
    "FREC_MIN",
    Kind.NUMBER,
    Label("Lowest frequency", "Frecuencia mínima"),
    unit="Hz",
    valid=FREQUENCY_HZ,
)
FREC_MAX = Field(
    "FREC_MAX",
    Kind.NUMBER,
    Label("Highest frequency", "Frecuencia máxima"),
    unit="Hz",
    valid=FREQUENCY_HZ,
)
DATOS = Field(
    "DATOS",
    Kind.TEXT,
    Label(
        "Data read: Z impedance, SPECTRA, RHO resistivity and phase, T tipper alone",
        "Datos leídos: Z impedancia, SPECTRA espectros, RHO resistividad y fase, T solo tipper",
    ),
)
TIPPER = Field(
    "TIPPER", Kind.INTEGER, Label("Has a tipper: 1 or 0", "Tiene tipper: 1 o 0"), valid=(0, 1)
)
OPERADOR = Field("OPERADOR", Kind.TEXT, Label("Measured by", "Medido por"), aliases="acqby")

TABLE = (*FIRST_COLUMNS, FECHA, N_FREC, FREC_MIN, FREC_MAX, DATOS, TIPPER, OPERADOR, NFICHERO)
