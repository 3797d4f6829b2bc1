"""A grid and its contour map, from scattered values."""

from processing.run import Run
from processing.shared.value_column import LEVEL_FIELDS, VALUE
from processing.tool import Input, Tool
from processing.tools.grid.parameters import Parameters
from themes.fields import Label


def _run(run: Run, given: Parameters) -> None:
    from processing.tools.grid.build import make_grid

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
    fields=(VALUE, *LEVEL_FIELDS),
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
