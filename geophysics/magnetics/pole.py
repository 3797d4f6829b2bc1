"""Reduction to the pole (Baranov, 1957; Blakely, 1995, section 12.3).

Declinations here count from the grid's north, not from true north.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats
from geophysics.grids.filters import Spectrum

LOW_INCLINATION_DEG = 30.0  # below it, the filter amplifies some directions more than four times
LEAST_INCLINATION_DEG = 20.0


class Direction(NamedTuple):
    inclination_deg: float
    declination_deg: float


def reduce_to_pole(
    spectrum: Spectrum,
    field: Direction,
    magnetisation: Direction | None = None,
    least_inclination_deg: float = LEAST_INCLINATION_DEG,
) -> Floats:
    """The anomaly that the sources would give with field and magnetisation both vertical.

    The response is 1 / (Θf Θm), with Θ = sin I + i cos I (kx sin D + ky cos D) / |k|. A flatter
    inclination than `least_inclination_deg` keeps its phase, and takes the gain of that one. The
    grid's plane passes unchanged, and with it any main field.
    """
    response = np.ones(spectrum.k.shape, complex)
    for direction in (field, magnetisation or field):
        steeper = max(abs(direction.inclination_deg), least_inclination_deg)
        gain = 1 / np.abs(_theta(spectrum, Direction(steeper, direction.declination_deg)))
        response *= gain * np.exp(-1j * np.angle(_theta(spectrum, direction)))
    response[0, 0] = 1  # it has no limit there; this keeps the mean
    return np.asarray(spectrum.filtered(response) + spectrum.plane)


def _theta(spectrum: Spectrum, direction: Direction) -> NDArray[np.complex128]:
    inclination, declination = np.radians(direction)
    along = spectrum.k_east * np.sin(declination) + spectrum.k_north * np.cos(declination)
    cosine = along / np.where(spectrum.k > 0, spectrum.k, 1)
    return np.asarray(np.sin(inclination) + 1j * np.cos(inclination) * cosine)
