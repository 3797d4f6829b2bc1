"""The fields that both themes of wells have."""

from dataclasses import replace

from themes import common_fields
from themes.fields import Field, Kind, Label

DEPTH_RANGE_M = (-15_000, 15_000)  # some logs count from sea level

NOMBRE = replace(
    common_fields.NOMBRE,
    label=Label("Well", "Sondeo"),
    aliases="well_name nombre_sondeo nombre_del_sondeo sondeo well pozo borehole name",
)
PROF_INI = Field(
    "PROF_INI",
    Kind.NUMBER,
    Label("Top of the logs", "Profundidad inicial testificada"),
    unit="m",
    valid=DEPTH_RANGE_M,
)
PROF_FIN = Field(
    "PROF_FIN",
    Kind.NUMBER,
    Label("Bottom of the logs", "Profundidad final testificada"),
    unit="m",
    valid=DEPTH_RANGE_M,
)
CURVAS = Field("CURVAS", Kind.TEXT, Label("Curves", "Registros"))
