"""The parameters of the tools that grid scattered points."""

from dataclasses import dataclass

from processing.parameters import parameter
from themes.fields import Label


@dataclass(frozen=True, kw_only=True)
class MeshParameters:
    spacing_m: float | None = parameter(
        Label(
            "Node spacing; by default a quarter of the gap between points",
            "Paso de malla; por defecto, un cuarto de la separación entre puntos",
        ),
        default=None,
        unit="m",
        valid=(0.001, 1e6),
        option="spacing",
    )
    blank_distance_m: float | None = parameter(
        Label(
            "Blank the nodes farther than this from any point; 0 blanks none",
            "Blanquear los nodos más alejados de todo punto; con 0, ninguno",
        ),
        default=None,
        unit="m",
        valid=(0, 1e7),
        option="blank-distance",
    )
    grid_epsg: int | None = parameter(
        Label(
            "Projected CRS of the grid; by default the data's, or else UTM",
            "SRC proyectado de la malla; por defecto, el de los datos o UTM",
        ),
        default=None,
    )
    contour_interval: float | None = parameter(
        Label("Contour interval", "Intervalo entre isolíneas"), default=None, valid=(1e-9, 1e9)
    )
