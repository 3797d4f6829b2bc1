"""From observed gravity to anomalies.

    free-air anomaly = observed − normal + free-air correction
    Bouguer anomaly  = free-air anomaly − slab + terrain correction

Latitudes are geodetic. Heights above sea level give the classical anomalies; heights above the
ellipsoid give gravity disturbances.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Floats
from geophysics.constants import G_MGAL_PER_M_G_CM3, MEAN_EARTH_RADIUS_M

NormalFormula = Literal["grs80", "grs67", "1930"]

STANDARD_DENSITY_G_CM3 = 2.67
DENSITY_RANGE_G_CM3 = (0.5, 5.0)
FREE_AIR_MGAL_PER_M = 0.3086
SLAB_MGAL_PER_M_G_CM3 = 2 * np.pi * G_MGAL_PER_M_G_CM3
CAP_RADIUS_M = 166_735.0  # the outer edge of Hayford's zone O


def normal_gravity(latitude_deg: ArrayLike, formula: NormalFormula = "grs80") -> Floats:
    """Gravity on the ellipsoid, in mGal.

    GRS80 is Somigliana's closed form (Moritz, 1980). The other two are their usual series; the
    1930 formula belongs with observations on the Potsdam datum, and no shift is applied.
    """
    sine2 = np.sin(np.radians(_floats(latitude_deg))) ** 2
    if formula == "grs80":
        return 978032.67715 * (1 + 0.001931851353 * sine2) / np.sqrt(1 - 0.0066943800229 * sine2)
    if formula == "grs67":
        return 978031.846 * (1 + 0.005278895 * sine2 + 0.000023462 * sine2**2)
    return 978049 * (1 + 0.0052884 * sine2 - 0.0000059 * 4 * sine2 * (1 - sine2))


def free_air_correction(height_m: ArrayLike, latitude_deg: ArrayLike | None = None) -> Floats:
    """By how much normal gravity falls from the ellipsoid to a height, in mGal.

    To second order (Hinze et al., 2005); without a latitude, 0.3086 mGal/m.
    """
    height = _floats(height_m)
    if latitude_deg is None:
        return FREE_AIR_MGAL_PER_M * height
    sine2 = np.sin(np.radians(_floats(latitude_deg))) ** 2
    return (0.3087691 - 0.0004398 * sine2) * height - 7.2125e-8 * height**2


def atmospheric_correction(height_m: ArrayLike) -> Floats:
    """The air above a station, which normal gravity counts (Hinze et al., 2005), in mGal."""
    height = _floats(height_m)
    return 0.874 - 9.9e-5 * height + 3.56e-9 * height**2


def slab_correction(height_m: ArrayLike, density_g_cm3: ArrayLike) -> Floats:
    """The attraction 2πGρh of an infinite flat slab, in mGal."""
    return SLAB_MGAL_PER_M_G_CM3 * _floats(density_g_cm3) * _floats(height_m)


def cap_correction(height_m: ArrayLike, density_g_cm3: ArrayLike) -> Floats:
    """The attraction of a spherical cap 166.735 km in radius, in mGal (LaFehr, 1991).

    It takes the slab's place: it is the slab plus Bullard's term B.
    """
    height = _floats(height_m)
    radius = MEAN_EARTH_RADIUS_M + height
    angle = CAP_RADIUS_M / MEAN_EARTH_RADIUS_M
    cosine, sine2 = np.cos(angle), np.sin(angle) ** 2

    def integral(ratio: Floats | float) -> Floats:
        """Of t² (1 + (t − cos α) / chord), for the shell whose radius is t times the station's."""
        rise = ratio - cosine
        chord = np.sqrt(rise**2 + sine2)
        polynomial = chord**2 / 3 - sine2 + cosine * ratio
        return np.asarray(ratio**3 / 3 + polynomial * chord - cosine * sine2 * np.log(rise + chord))

    thickness = radius * (integral(1.0) - integral(MEAN_EARTH_RADIUS_M / radius))
    return slab_correction(thickness, density_g_cm3)


def change_density(
    bouguer_mgal: ArrayLike,
    height_m: ArrayLike,
    from_g_cm3: float,
    to_g_cm3: float,
    terrain_mgal: ArrayLike = 0.0,
) -> Floats:
    """A Bouguer anomaly at another reduction density: AB + (ρ1 − ρ2)/ρ1 · (2πGρ1h − T).

    `terrain_mgal` is the correction T that the anomaly holds, at the density it comes from; NaN
    counts as none. Where the height is NaN, so is the result, unless the densities are equal.
    """
    if from_g_cm3 == to_g_cm3:
        return _floats(bouguer_mgal)
    topography = slab_correction(height_m, from_g_cm3) - np.nan_to_num(_floats(terrain_mgal))
    return _floats(bouguer_mgal) + (from_g_cm3 - to_g_cm3) / from_g_cm3 * topography


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)
