"""From the points of an airborne survey to a dataset of grids."""

from processing.run import Run
from processing.tool import Input, Tool
from processing.tools.mag_grid.parameters import FIELDS, GRID_FILE, Parameters
from themes.fields import Label


def _run(run: Run, parameters: Parameters) -> None:
    from processing.tools.mag_grid.build import build_grids

    build_grids(run, parameters)


TOOL = Tool(
    slug="mag-grid",
    title=Label("Airborne grids", "Mallas de vuelos"),
    summary=Label(
        "Level and grid flight lines, with reduction to the pole, gradient and continuation.",
        "Nivela y malla líneas de vuelo, con reducción al polo, gradiente y prolongación.",
    ),
    inputs=(Input("points", Label("Flight points", "Puntos de vuelo"), themes=("flight-points",)),),
    parameters=Parameters,
    outputs={
        GRID_FILE: Label("a band for each channel", "una banda por canal"),
        "mag-grid.png": Label("a map of each channel", "un mapa de cada canal"),
        "upward.tif": Label("the field, continued upward", "el campo, prolongado hacia arriba"),
        "crossovers.csv": Label("misties before and after", "errores de cruce antes y después"),
        "lines.csv": Label("each line's correction", "la corrección de cada línea"),
        "levelling.png": Label("lines and misties", "líneas y errores de cruce"),
    },
    run=_run,
    fields=FIELDS,
)
