"""An anomaly along a line, with its regional. The `profile` tool and the public route share it."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from formats.profiles.gravity_section import Section, Station
from geophysics.arrays import Floats
from geophysics.gravity.reduction import STANDARD_DENSITY_G_CM3, change_density


@dataclass(frozen=True)
class AnomalyProfile:
    """NaN marks an empty window, or an unknown height."""

    distance_m: Floats
    anomaly_mgal: Floats
    height_m: Floats
    counts: np.ndarray
    gradient_mgal_km: float
    level_mgal: float

    @property
    def regional_mgal(self) -> Floats:
        return self.level_mgal + self.gradient_mgal_km * self.distance_m / 1000

    @property
    def residual_mgal(self) -> Floats:
        return self.anomaly_mgal - self.regional_mgal

    def section(self, density_g_cm3: float, title: str = "") -> Section:
        """To model the residual. A missing height is interpolated; with none at all, it is 0."""
        known = ~np.isnan(self.height_m)
        heights = np.zeros(len(known))
        if known.any():
            heights = np.interp(self.distance_m, self.distance_m[known], self.height_m[known])
        rows = np.column_stack([self.distance_m, heights, self.residual_mgal])
        stations = [
            Station(round(x, 2), round(z, 2), None if np.isnan(g) else round(g, 4))
            for x, z, g in rows[known | ~np.isnan(self.anomaly_mgal)].tolist()
        ]
        return Section(
            title=title, background_g_cm3=density_g_cm3, fit_offset=True, stations=stations
        )


def at_density(
    anomaly_mgal: Floats, height_m: Floats, terrain_267_mgal: Floats, old: float, new: float
) -> tuple[Floats, np.ndarray]:
    """The anomalies at density `new`, and which stay at `old` for want of a height."""
    terrain_mgal = terrain_267_mgal * old / STANDARD_DENSITY_G_CM3
    changed = change_density(anomaly_mgal, height_m, old, new, terrain_mgal)
    return np.where(np.isnan(changed), anomaly_mgal, changed), np.isnan(changed)


def unchanged_warning(count: int, density_g_cm3: float) -> str:
    return ngettext(
        "{count} station has no height, so it stays at density {density}.",
        "{count} stations have no height, so they stay at density {density}.",
        count,
    ).format(count=count, density=f"{density_g_cm3:g}")


def no_heights_warning() -> str:
    return _("No heights are known here, so the section's ground is level, at 0 m.")
