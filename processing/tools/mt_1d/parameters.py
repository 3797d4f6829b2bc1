"""The parameters of `mt-1d`."""

from dataclasses import dataclass
from typing import Literal

from processing.parameters import parameter
from themes.fields import Label


@dataclass(frozen=True, kw_only=True)
class Parameters:
    mode: Literal["determinant", "xy", "yx"] = parameter(
        Label("The curve to invert", "La curva que se invierte"), default="determinant"
    )
    rotate_deg: float = parameter(
        Label("Azimuth of the x axis, for xy and yx", "Acimut del eje x, para xy e yx"),
        default=0.0,
        unit="°",
        valid=(-360, 360),
        option="rotate",
    )
    error_floor_percent: float = parameter(
        Label("Least error of the impedance", "Error mínimo de la impedancia"),
        default=2.5,
        unit="%",
        valid=(0.01, 100),
        option="error-floor",
    )
    target_misfit: float = parameter(
        Label("Misfit to aim at, in standard errors", "Desajuste buscado, en errores típicos"),
        default=1.0,
        valid=(0.01, 100),
    )
    layers: int = parameter(
        Label("Layers of the smooth model", "Capas del modelo suave"), default=40, valid=(5, 150)
    )
    resistivities_ohm_m: tuple[float, ...] = parameter(
        Label(
            "A forward model's resistivities, from the top to the half-space",
            "Resistividades de un modelo directo, desde arriba hasta el semiespacio",
        ),
        default=(),
        unit="ohm·m",
        valid=(1e-4, 1e9),
        option="resistivities",
    )
    thicknesses_m: tuple[float, ...] = parameter(
        Label("Its thicknesses, one fewer", "Sus espesores, uno menos"),
        default=(),
        unit="m",
        valid=(1e-3, 1e7),
        option="thicknesses",
    )
    across_ohm_m: tuple[float, ...] = parameter(
        Label(
            "Its resistivities across the azimuth, if anisotropic",
            "Sus resistividades transversales al acimut, si es anisótropo",
        ),
        default=(),
        unit="ohm·m",
        valid=(1e-4, 1e9),
        option="across",
    )
    azimuths_deg: tuple[float, ...] = parameter(
        Label(
            "Its azimuths of anisotropy, one for all layers or one each",
            "Sus acimuts de anisotropía, uno para todas las capas o uno por capa",
        ),
        default=(0.0,),
        unit="°",
        valid=(-360, 360),
        option="azimuths",
    )
    periods_s: tuple[float, ...] = parameter(
        Label(
            "Its periods; else four a decade from 0.001 to 10000",
            "Sus periodos; si no, cuatro por década de 0,001 a 10000",
        ),
        default=(),
        unit="s",
        valid=(1e-7, 1e8),
        option="periods",
    )
