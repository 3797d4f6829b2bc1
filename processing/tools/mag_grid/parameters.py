from dataclasses import dataclass
from typing import Literal

from processing.parameters import parameter
from themes.common_fields import FECHA, MAG, POT, THO, TOT, URA
from themes.fields import Label
from themes.methods.flight_points import THEME

GRID_FILE = "mag-grid.tif"
CHANNELS = (MAG, POT, THO, URA, TOT)
FIELDS = (THEME.fields["VUELO"], THEME.fields["LINEA"], FECHA, *CHANNELS)


@dataclass(frozen=True, kw_only=True)
class Parameters:
    spacing_m: float | None = parameter(
        Label(
            "Distance between nodes; by default about a quarter of that between lines",
            "Paso de malla; por defecto, cerca de un cuarto de la separación entre líneas",
        ),
        default=None,
        unit="m",
        valid=(0.01, 100_000),
        option="spacing",
    )
    max_distance_m: float | None = parameter(
        Label(
            "Nodes farther from the data are blank; by default the distance between lines",
            "Los nodos más lejanos quedan vacíos; por defecto, la separación entre líneas",
        ),
        default=None,
        unit="m",
        valid=(0.01, 10_000_000),
        option="max-distance",
    )
    grid_epsg: int | None = parameter(
        Label(
            "CRS of the grid; by default the points' own projection, or UTM",
            "SRC de la malla; por defecto, la proyección de los puntos, o UTM",
        ),
        default=None,
    )
    level: Literal["auto", "shift", "tilt", "none"] = parameter(
        Label(
            "Levelling: shift lines if it helps, shift them, also tilt them, or leave them",
            "Nivelación: desplazar las líneas si mejora, desplazarlas, también inclinarlas, o nada",
        ),
        default="auto",
    )
    ties: tuple[str, ...] | None = parameter(
        Label(
            "Names of the tie lines, or patterns such as T*; by default those across the rest",
            "Líneas de control, por nombre o patrón como T*; por defecto, las transversales",
        ),
        default=None,
    )
    date: str | None = parameter(
        Label(
            "Date of the survey, for the field's direction; by default that of the points",
            "Fecha del vuelo, para la dirección del campo; por defecto, la de los puntos",
        ),
        default=None,
    )
    inclination_deg: float | None = parameter(
        Label("Inclination of the field, positive down", "Inclinación del campo, positiva abajo"),
        default=None,
        unit="°",
        valid=(-90, 90),
        option="inclination",
    )
    declination_deg: float | None = parameter(
        Label("Declination, east of true north", "Declinación, al este del norte geográfico"),
        default=None,
        unit="°",
        valid=(-360, 360),
        option="declination",
    )
    magnetisation_deg: tuple[float, ...] | None = parameter(
        Label(
            "Inclination and declination of the magnetisation; by default it is induced",
            "Inclinación y declinación de la imanación; por defecto es inducida",
        ),
        default=None,
        unit="°",
        valid=(-360, 360),
        option="magnetisation",
    )
    least_inclination_deg: float = parameter(
        Label(
            "Flatter fields are reduced to the pole with this inclination's gain",
            "Los campos más tendidos se reducen al polo con la ganancia de esta inclinación",
        ),
        default=20.0,
        unit="°",
        valid=(1, 90),
        option="least-inclination",
    )
    upward_m: float | None = parameter(
        Label("Continue the field upward by", "Prolongar el campo hacia arriba"),
        default=None,
        unit="m",
        valid=(0, 1_000_000),
        option="upward",
    )
