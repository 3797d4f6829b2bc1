"""Numbers that stand for no value, though the file does not declare them.

The rule: a usual stand-in is a null unless other values come near it. How near, and whether a
positive one counts, is each format's own threshold.
"""

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Floats, Mask

SIGEOF_NULL = -999_999
HUGE_NULL = 1e30  # and beyond: Geosoft's -1e32, Surfer's 1.70141e38, the ends of single precision
SURE_NULLS = (SIGEOF_NULL, -99_999, -9999, -9999.99, -999.25, -999)  # whatever lies near them
USUAL_NULLS = [
    sign * float("9" * digits + decimals)
    for sign in (-1, 1)
    for digits in range(3, 11)
    for decimals in ("", ".9", ".99", ".999", ".9999", ".25")
] + [-32768.0, -32767.0]  # the ends of a 16-bit integer
HIGHEST_GROUND_M = 9000

_MAX_CANDIDATES = 100
_MIN_FILLER_COUNT = 5


def is_usual_null(values: ArrayLike) -> Mask:
    return np.asarray(np.isin(values, USUAL_NULLS) | (np.abs(values) >= HUGE_NULL))


def is_null_height(metres: ArrayLike) -> Mask:
    """Ground may well lie at 999 m."""
    return is_usual_null(metres) & ~(np.greater(metres, 0) & np.less(metres, HIGHEST_GROUND_M))


def isolated_nulls(values: Floats, near: float = 0.25, suspect: Mask | None = None) -> list[float]:
    """The suspects that no other value comes `near`, as a share of their size."""
    if suspect is None:
        suspect = np.abs(values) >= 999
        suspect[suspect] = is_usual_null(values[suspect])
    candidates = np.unique(values[suspect])[:_MAX_CANDIDATES].tolist()
    others = values[~suspect] if candidates else values
    return [each for each in candidates if not (np.abs(others / each - 1) < near).any()]


def likely_filler(values: Floats) -> float | None:
    """A repeated negative value that lies further below the rest than the rest is wide."""
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    if len(distinct) < _MIN_FILLER_COUNT or counts[0] < _MIN_FILLER_COUNT or distinct[0] >= 0:
        return None
    lowest, second, highest = map(float, distinct[[0, 1, -1]])
    return lowest if second - lowest > highest - second else None
