from dataclasses import dataclass
from typing import Literal

from processing.interpretation.fields import VALUE
from processing.parameters import parameter
from processing.run import Run
from processing.tool import Input, Tool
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


@dataclass(frozen=True, kw_only=True)
class Parameters(MeshParameters):
    method: Literal["spline", "inverse-distance", "triangulation"] = parameter(
        Label("Interpolation", "Interpolación"), default="spline"
    )
    smoothing: float = parameter(
        Label("Smoothing of the spline", "Suavizado del spline"), default=0.01, valid=(0.001, 1e4)
    )
    tension: float = parameter(
        Label("Tension of the spline", "Tensión del spline"), default=0.0, valid=(0, 0.99)
    )
    power: float = parameter(
        Label("Power of the inverse distance", "Potencia de la distancia inversa"),
        default=2.0,
        valid=(0.1, 10),
    )
    neighbours: int = parameter(
        Label("Points used by the inverse distance", "Puntos usados por la distancia inversa"),
        default=12,
        valid=(1, 100),
    )
    blank: Literal["flag", "inside", "outside"] = parameter(
        Label(
            "Side of the outlines to blank; a flag of 1 is inside, as in Surfer",
            "Lado de los contornos que se blanquea; el indicador 1 es dentro, como en Surfer",
        ),
        default="flag",
    )
    cross_validation: bool = parameter(
        Label("Estimate the error by cross-validation", "Estimar el error por validación cruzada"),
        default=True,
    )


def _run(run: Run, given: Parameters) -> None:
    from processing.interpretation.grid import make_grid

    make_grid(run, given)


TOOL = Tool(
    slug="grid",
    title=Label("Grid and contour", "Malla e isolíneas"),
    summary=Label(
        "Interpolate scattered values onto a grid, and draw its contour map.",
        "Interpola valores dispersos en una malla y dibuja su mapa de isolíneas.",
    ),
    inputs=(
        Input("points", Label("Points", "Puntos"), themes=("gravity", "flight-points")),
        Input(
            "bln",
            Label(
                "Blanking outlines, in the points' coordinates",
                "Contornos de blanqueo, en las coordenadas de los puntos",
            ),
            is_required=False,
        ),
    ),
    parameters=Parameters,
    fields=(VALUE,),
    outputs={
        "grid.tif": Label("the grid as GeoTIFF", "la malla en GeoTIFF"),
        "grid.grd": Label("the grid for Surfer", "la malla para Surfer"),
        "grid.prj": Label("its CRS", "su SRC"),
        "grid.png": Label("the map", "el mapa"),
        "contours.geojson": Label("the contours", "las isolíneas"),
        "cross_validation.csv": Label("the error at each point", "el error en cada punto"),
    },
    run=_run,
)
