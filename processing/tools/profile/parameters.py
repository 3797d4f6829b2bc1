from dataclasses import dataclass
from typing import Literal

from geophysics.gravity.reduction import DENSITY_RANGE_G_CM3
from processing.parameters import parameter
from processing.shared.gravity.fields import (
    REDUCTION_DENSITY,
    TC,
    TOTAL_TERRAIN,
)
from themes.fields import Label
from themes.methods.gravity import COORZ

STATION_FIELDS = (COORZ, *TOTAL_TERRAIN, TC, REDUCTION_DENSITY)


@dataclass(frozen=True, kw_only=True)
class Parameters:
    line: tuple[float, ...] = parameter(
        Label(
            "Start and end, X,Y,X2,Y2, in the data's coordinates",
            "Origen y final, X,Y,X2,Y2, en las coordenadas de los datos",
        )
    )
    line_epsg: int | None = parameter(
        Label("CRS of the line, if it is another", "SRC de la línea, si es otro"), default=None
    )
    method: Literal["windows", "projection"] = parameter(
        Label(
            "Averages in windows, or each point projected onto the line",
            "Promedios en ventanas, o cada punto proyectado sobre la línea",
        ),
        default="windows",
    )
    half_width_m: float | None = parameter(
        Label("Half-width of the band", "Semianchura de la banda"),
        default=None,
        unit="m",
        valid=(0.001, 1e6),
        option="half-width",
    )
    window_m: float | None = parameter(
        Label("Length of a window", "Longitud de la ventana"),
        default=None,
        unit="m",
        valid=(0.001, 1e6),
        option="window",
    )
    input_density_g_cm3: float | None = parameter(
        Label(
            "Reduction density of the data; by default as they say, or 2.67",
            "Densidad de reducción de los datos; por defecto, la que indiquen o 2,67",
        ),
        default=None,
        unit="g/cm³",
        valid=DENSITY_RANGE_G_CM3,
        option="input-density",
    )
    density_g_cm3: float | None = parameter(
        Label("Reduction density to change to", "Densidad de reducción a la que se cambia"),
        default=None,
        unit="g/cm³",
        valid=DENSITY_RANGE_G_CM3,
        option="density",
    )
    gradient_mgal_km: float | None = parameter(
        Label(
            "Regional gradient along the line; by default fitted",
            "Gradiente regional según la línea; por defecto, se ajusta",
        ),
        default=None,
        unit="mGal/km",
        valid=(-1e4, 1e4),
        option="gradient",
    )
    level_mgal: float | None = parameter(
        Label(
            "Regional at the start; by default fitted",
            "Regional en el origen; por defecto, se ajusta",
        ),
        default=None,
        unit="mGal",
        valid=(-1e4, 1e4),
        option="level",
    )
    dem_epsg: int | None = parameter(
        Label("CRS of the DEM, if it declares none", "SRC del MDT, si no lo declara"), default=None
    )
    dem_layer: str | None = parameter(
        Label("Band of the DEM, if it has several", "Banda del MDT, si tiene varias"), default=None
    )
