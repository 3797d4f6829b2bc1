from dataclasses import dataclass
from typing import Literal

from geophysics.regional import MAX_DEGREE
from processing.interpretation.fields import VALUE
from processing.parameters import parameter
from processing.run import Run
from processing.tool import Input, Tool
from processing.tools.grid import MeshParameters
from themes.fields import Label


@dataclass(frozen=True, kw_only=True)
class Parameters(MeshParameters):
    method: Literal["polynomial", "gradient", "upward"] | None = parameter(
        Label(
            "Kind of regional; by default the one whose options are given, or else a plane",
            "Tipo de regional; por defecto, aquel cuyas opciones se den, o un plano",
        ),
        default=None,
    )
    degree: int | None = parameter(
        Label("Degree of the polynomial", "Grado del polinomio"),
        default=None,
        valid=(0, MAX_DEGREE),
    )
    gradient_per_km: float | None = parameter(
        Label("Regional gradient", "Gradiente regional"),
        default=None,
        unit="mGal/km",
        valid=(-1e4, 1e4),
        option="gradient",
    )
    azimuth_deg: float | None = parameter(
        Label(
            "Direction in which the regional rises, from grid north",
            "Dirección en que crece la regional, desde el norte de la cuadrícula",
        ),
        default=None,
        unit="°",
        valid=(-360, 360),
        option="azimuth",
    )
    height_m: float | None = parameter(
        Label("Height of the upward continuation", "Altura de la prolongación ascendente"),
        default=None,
        unit="m",
        valid=(0.001, 1e6),
        option="height",
    )
    derivative_height_m: float = parameter(
        Label(
            "Height at which the second derivative is taken, to calm noise",
            "Altura a la que se calcula la segunda derivada, para atenuar el ruido",
        ),
        default=0.0,
        unit="m",
        valid=(0, 1e6),
        option="derivative-height",
    )


def _run(run: Run, given: Parameters) -> None:
    from processing.interpretation.residual import separate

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
    fields=(VALUE,),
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
