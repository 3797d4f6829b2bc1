"""Lines as arrays of places."""

import numpy as np
import shapely

from geophysics.arrays import Complexes, Floats

TOLERANCE_PX = 0.35


def as_shape(line: Complexes) -> shapely.LineString:
    return shapely.LineString(np.c_[line.real, line.imag])


def simplified(line: Complexes) -> Complexes:
    """Without the places that add nothing to its shape."""
    kept = shapely.simplify(as_shape(line), TOLERANCE_PX, preserve_topology=False)
    return np.asarray(shapely.get_coordinates(kept) @ np.array([1, 1j]))


def length_of(line: Complexes) -> float:
    return float(np.abs(np.diff(line)).sum())


def distances(places: Complexes, others: Complexes) -> Floats:
    """From each place to the nearest of a few others."""
    return np.asarray(np.abs(np.subtract.outer(places, others)).min(axis=1))


def spaced(line: Complexes, spacing: float) -> Complexes:
    """Evenly along a line from end to end, as near to `spacing` as fits. A ring has at least
    three, and none twice."""
    along = np.r_[0, np.abs(np.diff(line)).cumsum()]
    is_ring = line[0] == line[-1]
    count = max(round(along[-1] / spacing), 3 if is_ring else 1)
    at = np.linspace(0, along[-1], count + (not is_ring), endpoint=not is_ring)
    return np.asarray(np.interp(at, along, line))
