"""The fields of a vertical electrical sounding."""

from dataclasses import replace

from themes.common_fields import ELEVATION, FECHA, NOMBRE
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

# The columns of a field sheet.
_LENGTH = r"(current|potential|electrodes?|spacing|separation|distance|distancia|semiapertura)*"


def _column(name: str, label: str, pattern: str, unit: str = "") -> Field:
    return Field(name, Kind.NUMBER, Label(label, label), unit=unit, patterns=(pattern,))


def _half(name: str) -> str:
    return rf"{_LENGTH}({name}(2|12|m2|half)|(12|half){name})"


SPACING = _column("SPACING", "AB/2", rf"({_half('ab')}|ao|oa|semiapertura|spacing)(m|ft)?", "m")
MN2 = _column("MN2", "MN/2", rf"{_half('mn')}(m|ft)?", "m")
AB, MN = (_column(each, each, rf"{each.lower()}(m|ft)?", "m") for each in ("AB", "MN"))
FACTOR = _column(
    "K", "K", r"km?|kfactor|(geom(etric(al)?)?)?factork?|(constante|factorgeometrico)k?"
)
VOLTAGE = _column("V", "V", r"([dδ]|delta)?[vu](p|mn)?(mv)?|voltage|voltaje|potencial")
CURRENT = _column("I", "I", r"i(ab|n)?(ma)?|current|corriente|intensidad")
RESISTIVITY = Field(
    "RESISTIVITY",
    Kind.NUMBER,
    Label("Apparent resistivity", "Resistividad aparente"),
    unit="ohm.m",
    patterns=(
        r"(app|apparent)?(resistiv|rho|ρ).*|(app|apparent)res.*",
        r"(res|ro|r|p)(ap?|app|aparente)(ohmm)?|res|ro",
    ),
    unless=r"err|dev|std|calc|model|synt|sint|te[oó]r",
)
NAME = replace(
    NOMBRE, patterns=(r"(nombre|name|sev|ves|sondeo|sounding|station|estacion|site)(id|name|no)?",)
)
READING_COLUMNS = (SPACING, MN2, RESISTIVITY)
SHEET_FIELDS = (*READING_COLUMNS, AB, MN, FACTOR, VOLTAGE, CURRENT, NAME, ELEVATION)
