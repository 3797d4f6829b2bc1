from dataclasses import dataclass
from typing import Literal

from geophysics.grids.regional import MAX_DEGREE
from processing.parameters import parameter
from processing.shared.mesh_parameters import MeshParameters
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
