"""The options of `statics`, and the columns of its tables."""

from dataclasses import dataclass
from typing import Literal

from processing.parameters import parameter
from themes.fields import Field, Kind, Label

SPEEDS_M_S = (100, 10_000)
HEIGHTS_M = (-11_000, 9000)
OFFSETS_M = (-100_000, 100_000)


@dataclass(frozen=True, kw_only=True)
class Parameters:
    datum: float = parameter(
        Label("Elevation of the datum", "Cota del plano de referencia"),
        default=0.0,
        unit="m",
        valid=HEIGHTS_M,
    )
    velocity: float | None = parameter(
        Label(
            "Velocity down to the datum, where the sheet has none",
            "Velocidad hasta el plano de referencia, si la hoja no la da",
        ),
        default=None,
        unit="m/s",
        valid=SPEEDS_M_S,
    )
    station_interval: float | None = parameter(
        Label("Distance between station numbers", "Distancia entre números de estaca"),
        default=None,
        unit="m",
        valid=(0.01, 10_000),
    )
    spread: tuple[float, ...] = parameter(
        Label("Offsets of the first and last channels", "Distancias del primer y el último canal"),
        default=(),
        unit="m",
        valid=OFFSETS_M,
    )
    channels: int = parameter(
        Label("Channels of the spread", "Canales del tendido"), default=24, valid=(1, 2000)
    )
    match: Literal["coordinates", "shot-point", "field-record"] | None = parameter(
        Label("What places a SEG-Y's traces on the sheet", "Qué sitúa las trazas en la hoja"),
        default=None,
    )
    reverse_offsets: bool = parameter(
        Label(
            "The SEG-Y's positive offsets point to the line's start",
            "Las distancias positivas del SEG-Y apuntan al inicio de la línea",
        ),
        default=False,
    )
    v0: float | None = parameter(
        Label("V0 of the law V0 + k z", "V0 de la ley V0 + k z"),
        default=None,
        unit="m/s",
        valid=SPEEDS_M_S,
    )
    gradient: float = parameter(
        Label("k of that law", "k de esa ley"), default=0.0, unit="1/s", valid=(-1, 5)
    )
    moveout_velocity: Literal["rms", "average"] = parameter(
        Label("Mean taken of that law", "Media que se toma de esa ley"), default="rms"
    )
    stretch: float = parameter(
        Label("Stretch beyond which samples are muted", "Estiramiento máximo sin silenciar"),
        default=50.0,
        unit="%",
        valid=(1, 10_000),
    )
    max_time: float = parameter(
        Label("Last time of the moveout table", "Último tiempo de la tabla de sobretiempos"),
        default=4000.0,
        unit="ms",
        valid=(10, 30_000),
    )
    well_elevation: float | None = parameter(
        Label("Elevation of the well's depth zero", "Cota del origen de profundidades del pozo"),
        default=None,
        unit="m",
        valid=HEIGHTS_M,
    )
    source_elevation: float | None = parameter(
        Label("Ground at the check shots, if another", "Cota del terreno en los tiros, si es otra"),
        default=None,
        unit="m",
        valid=HEIGHTS_M,
    )


def _metres(name: str, label: Label, aliases: str, valid: tuple[float, float] | None) -> Field:
    return Field(name, Kind.NUMBER, label, unit="m", valid=valid, aliases=aliases)


def _time(name: str, label: Label, aliases: str) -> Field:
    words = (name, *aliases.split())
    spelt = " ".join(f"{word}{unit}" for word in words for unit in ("", "_ms", "_s"))
    return Field(name, Kind.NUMBER, label, valid=(0, 60_000), aliases=spelt)


def _speed(name: str, label: Label, aliases: str) -> Field:
    return Field(name, Kind.NUMBER, label, unit="m/s", valid=SPEEDS_M_S, aliases=aliases)


SHEET_FIELDS = (
    Field(
        "STATION",
        Kind.TEXT,
        Label("Shot point or station", "Punto de tiro o estaca"),
        aliases="sp pt shot_point shot punto_de_tiro estaca estacion point punto",
    ),
    _metres(
        "DISTANCE", Label("Along the line", "A lo largo de la línea"), "distancia chainage", None
    ),
    _metres(
        "EASTING",
        Label("X, as in the SEG-Y", "X, como en el SEG-Y"),
        "x coorx utm_x x_utm este east",
        None,
    ),
    _metres(
        "NORTHING",
        Label("Y, as in the SEG-Y", "Y, como en el SEG-Y"),
        "y coory utm_y y_utm norte north",
        None,
    ),
    _metres(
        "ELEVATION",
        Label("Ground", "Terreno"),
        "elev elevacion cota altitud altitude ground_elevation surface_elevation z coorz e",
        HEIGHTS_M,
    ),
    _metres(
        "DEPTH",
        Label("Depth of the charge", "Profundidad de la carga"),
        "prof prof_h profundidad shot_depth charge_depth source_depth hole_depth "
        "prof_carga profundidad_carga prof_pozo profundidad_pozo h",
        (0, 1000),
    ),
    _speed("VELOCITY", Label("Below the charge", "Bajo la carga"), "v vel velocidad"),
    _time(
        "UPHOLE",
        Label("Uphole time", "Tiempo vertical"),
        "tv uphole_time tuh uht tiempo_vertical t_vertical",
    ),
)
LAW_FIELDS = (
    _time("T0", Label("Two-way time", "Tiempo doble"), "twt time tiempo t"),
    _speed(
        "VRMS", Label("Moveout velocity", "Velocidad de apilamiento"), "vnmo velocity velocidad v"
    ),
)
CHECK_SHOT_FIELDS = (
    _metres(
        "GEOPHONE_DEPTH",
        Label("Vertical depth of the geophone", "Profundidad vertical del geófono"),
        "tvd depth profundidad prof md",
        (0, 15_000),
    ),
    _time(
        "FIRST_BREAK",
        Label("One-way time", "Tiempo sencillo"),
        "owt one_way_time first_arrival primera_llegada time tiempo t",
    ),
    _metres(
        "SOURCE_OFFSET",
        Label("From the well", "Desde el pozo"),
        "offset shot_offset distancia desplazamiento",
        OFFSETS_M,
    ),
    _metres(
        "SOURCE_DEPTH",
        Label("Depth of the shot", "Profundidad del tiro"),
        "shot_depth charge_depth prof_tiro profundidad_tiro prof_carga",
        (0, 1000),
    ),
)
