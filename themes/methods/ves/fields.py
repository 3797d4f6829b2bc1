"""The fields of a vertical electrical sounding."""

from themes.common_fields import FECHA
from themes.fields import Field, Kind, Label
from themes.shared.soundings import EQUIPO, FIRST_COLUMNS, N_CAPAS, N_PUNTOS, NFICHERO

DISPOSIT = Field(
    "DISPOSIT", Kind.TEXT, Label("Electrode array", "Dispositivo"), aliases="dispositivo array"
)
AZIMUT = Field(
    "AZIMUT",
    Kind.NUMBER,
    Label("Azimuth of the array", "Azimut del dispositivo"),
    unit="°",
    valid=(0, 360),
    aliases="azimuth acimut",
)
AB2_MAX = Field("AB2_MAX", Kind.NUMBER, Label("Largest AB/2", "AB/2 máximo"), unit="m")

TABLE = (*FIRST_COLUMNS, FECHA, DISPOSIT, AZIMUT, EQUIPO, N_PUNTOS, AB2_MAX, N_CAPAS, NFICHERO)

READING_COLUMNS = (
    Field("SPACING", Kind.NUMBER, Label("AB/2", "AB/2"), unit="m"),
    Field("MN2", Kind.NUMBER, Label("MN/2", "MN/2"), unit="m"),
    Field(
        "RESISTIVITY",
        Kind.NUMBER,
        Label("Apparent resistivity", "Resistividad aparente"),
        unit="ohm.m",
    ),
)
