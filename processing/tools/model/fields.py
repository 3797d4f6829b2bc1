"""The fields of a profile, and of a table of vertices."""

from formats.profiles.gravity_section import DENSITY_G_CM3, GRAVITY_MGAL, LENGTH_M
from themes.fields import Field, Kind, Label


def _length(name: str, label: Label, aliases: str) -> Field:
    return Field(name, Kind.NUMBER, label, unit="m", valid=LENGTH_M, aliases=aliases)


def _density(name: str, label: Label, aliases: str = "") -> Field:
    return Field(name, Kind.NUMBER, label, unit="g/cm³", valid=DENSITY_G_CM3, aliases=aliases)


PROFILE_FIELDS = (
    _length(
        "DISTANCE", Label("Distance of a station", "Distancia de una estación"), "distancia dist x"
    ),
    _length(
        "HEIGHT",
        Label("Height of a station", "Cota de una estación"),
        "elevation cota coorz elevacion altitud z",
    ),
    Field(
        "OBSERVED",
        Kind.NUMBER,
        Label("Anomaly to fit", "Anomalía que se ajusta"),
        unit="mGal",
        valid=GRAVITY_MGAL,
        aliases="residual resd anomaly anomalia bouguer a1 gz",
    ),
    _density(
        "REDUCTION_DENSITY",
        Label("Reduction density", "Densidad de reducción"),
        "densidad_de_reduccion",
    ),
)
BODY_FIELDS = (
    Field("BODY", Kind.TEXT, Label("Body", "Cuerpo"), aliases="cuerpo name nombre"),
    _length(
        "VERTEX_X",
        Label("Distance of a vertex", "Distancia de un vértice"),
        "distance distancia dist x",
    ),
    # Not "z", which is depth in other programs' files.
    _length("VERTEX_Z", Label("Elevation of a vertex", "Cota de un vértice"), "elevation cota"),
    _length("DEPTH", Label("Depth below sea level", "Profundidad bajo el mar"), "profundidad"),
    Field(
        "FREE", Kind.TEXT, Label("Free to move: x, z or xz", "Libre: x, z o xz"), aliases="libre"
    ),
    _density("DENSITY", Label("Density", "Densidad"), "densidad"),
    Field(
        "CONTRAST",
        Kind.NUMBER,
        Label("Density contrast", "Contraste de densidad"),
        unit="g/cm³",
        valid=(-DENSITY_G_CM3[1], DENSITY_G_CM3[1]),
        aliases="density_contrast contraste contraste_de_densidad",
    ),
    _density("DENSITY_MIN", Label("Least density in a fit", "Densidad mínima en el ajuste")),
    _density("DENSITY_MAX", Label("Greatest density in a fit", "Densidad máxima en el ajuste")),
    _length("STRIKE_FROM", Label("Start along strike", "Inicio según el rumbo"), "y1 y_min"),
    _length("STRIKE_TO", Label("End along strike", "Final según el rumbo"), "y2 y_max"),
)
