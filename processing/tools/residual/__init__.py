"""The regional and the residual of an anomaly."""

from processing.run import Run
from processing.shared.value_column import LEVEL_FIELDS, VALUE
from processing.tool import Input, Tool
from processing.tools.residual.parameters import Parameters
from themes.fields import Label


def _run(run: Run, given: Parameters) -> None:
    from processing.tools.residual.separation import separate

    separate(run, given)


TOOL = Tool(
    slug="residual",
    title=Label("Regional and residual", "Regional y residual"),
    summary=Label(
        "Split an anomaly into regional and residual, and take its second vertical derivative.",
        "Separa una anomalía en regional y residual, y calcula su segunda derivada vertical.",
    ),
    inputs=(
        Input("data", Label("A grid, or stations", "Una malla, o estaciones"), themes=("gravity",)),
    ),
    parameters=Parameters,
    fields=(VALUE, *LEVEL_FIELDS),
    outputs={
        "regional.*": Label("GeoTIFF, Surfer grid and map", "GeoTIFF, malla de Surfer y mapa"),
        "residual.*": Label(
            "the same, and a table if stations were given",
            "lo mismo, y una tabla si se dieron estaciones",
        ),
        "second_derivative.*": Label("the same, per km²", "lo mismo, por km²"),
    },
    run=_run,
)
