"""The density of a hill, from gravity measured across it."""

from typing import Literal, NamedTuple

import numpy as np

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError

Regional = Literal["linear", "chord", "none"]

LEAST_STATIONS = 4
LEAST_RELIEF_M = 0.1


class Density(NamedTuple):
    nettleton_g_cm3: float  # leaves no correlation between anomaly and height (Nettleton, 1939)
    least_squares_g_cm3: float  # leaves the smallest anomaly (Parasnis, 1952)
    error_g_cm3: float  # the standard error of the latter
    free_air_mgal: Floats  # these three are the inputs, less their regionals
    topography_mgal: Floats
    height_m: Floats

    def correlation(self, density_g_cm3: float) -> float:
        anomaly = self.free_air_mgal - density_g_cm3 * self.topography_mgal
        return float(np.corrcoef(anomaly, self.height_m)[0, 1]) if anomaly.std() > 1e-9 else 0.0


def profile_density(
    distance_m: Floats,
    height_m: Floats,
    free_air_mgal: Floats,
    topography_mgal: Floats,
    regional: Regional = "linear",
) -> Density:
    """`topography_mgal` is the slab less the terrain correction, both at 1 g/cm³.

    The regional is a fitted line, the chord between the two end stations, or a constant. Without
    terrain corrections the two estimates agree, except about a chord.
    """
    if len(distance_m) < LEAST_STATIONS:
        raise GeophysicsError(
            "A density needs at least {count} stations with height and gravity.",
            count=LEAST_STATIONS,
        )
    if regional != "none" and not np.ptp(distance_m):
        raise GeophysicsError("The stations are all in one place, so no regional can be removed.")
    gravity, topography, height = (
        _less_regional(distance_m, each, regional)
        for each in (free_air_mgal, topography_mgal, height_m)
    )
    if np.ptp(height) < LEAST_RELIEF_M:
        raise GeophysicsError("The profile is level or an even slope. It must cross some relief.")
    fitted = gravity @ topography / (topography @ topography)
    misfit = gravity - fitted * topography
    redundancy = len(height) - (2 if regional == "none" else 3)
    error = np.sqrt(misfit @ misfit / redundancy / (topography @ topography))
    relief = height - height.mean()
    uncorrelated = gravity @ relief / (topography @ relief)
    return Density(float(uncorrelated), float(fitted), float(error), gravity, topography, height)


def _less_regional(distance_m: Floats, values: Floats, regional: Regional) -> Floats:
    if regional == "none":
        return values - values.mean()
    fitted = [distance_m.argmin(), distance_m.argmax()] if regional == "chord" else slice(None)
    line = np.polynomial.Polynomial.fit(distance_m[fitted], values[fitted], 1)
    return np.asarray(values - line(distance_m))
