"""Points on WGS 84, with the record of how they got there."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats
from translation import gettext_noop


@dataclass(frozen=True)
class Operation:
    """A datum shift."""

    name: str
    """An EPSG code, PROJ's name where there is no code, or "none"."""
    accuracy_m: float | None
    """As the EPSG register states it."""
    lacks_grid: bool = False
    """ED50 went by Helmert only because the grid for that place is not installed."""
    ballpark: bool = False
    """No shift is known, so none was applied: the error may be hundreds of metres."""


NO_SHIFT = Operation(gettext_noop("none"), 0.0)


@dataclass(frozen=True)
class Placed:
    """Degrees on WGS 84, NaN where the input was missing or impossible.

    Point `i` went through `operations[operation_index[i]]`; for a NaN point the index is 0.
    """

    lon: Floats
    lat: Floats
    operation_index: NDArray[np.intp]
    operations: tuple[Operation, ...]

    @classmethod
    def by(cls, operation: Operation, lon: Floats, lat: Floats) -> "Placed":
        """Points that all went through one operation."""
        return cls(lon, lat, np.zeros(lon.shape, np.intp), (operation,))
