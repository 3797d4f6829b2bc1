from dataclasses import dataclass
from typing import Literal

from processing.parameters import parameter
from processing.shared.mesh_parameters import MeshParameters
from themes.fields import Label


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
