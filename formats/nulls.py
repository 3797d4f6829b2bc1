"""Numbers that stand for no value, though the file does not declare them.

The rule: a usual stand-in is a null unless other values come near it, or it is a regular step of
an index. How near, and whether a positive one counts, is each format's own threshold.
"""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Floats, Mask
from translation import gettext as _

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

_STEP_TOLERANCE = 1e-3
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
    apart = (each for each in candidates if not (np.abs(others / each - 1) < near).any())
    return [each for each in apart if not in_step(values, values == each).all()]


def in_step(values: Floats, rows: Mask) -> Mask:
    """Which of these rows continue a regular sequence, as in 8999, 9999, 10999."""
    if len(values) < 3:
        return np.zeros(rows.sum(), bool)
    middle = np.clip(np.flatnonzero(rows), 1, len(values) - 2)
    with np.errstate(all="ignore"):
        before, after = values[middle] - values[middle - 1], values[middle + 1] - values[middle]
        return np.asarray(np.abs(after - before) < _STEP_TOLERANCE * np.abs(before))


def is_position(x: ArrayLike, y: ArrayLike) -> Mask:
    """Not 0, 0 and no stand-in. One coordinate of nines may be real, but two are not."""
    both = np.array([x, y], dtype=np.float64)
    is_missing = ~(np.abs(both) < HUGE_NULL) | np.isin(both, SURE_NULLS)
    is_dummy = (both == 0) | is_usual_null(both)
    return np.asarray(~is_missing.any(axis=0) & ~is_dummy.all(axis=0))


def negative_nulls(values: Floats) -> list[float]:
    """With the huge ones. An instrument may well read 999."""
    return [each for each in isolated_nulls(values) if not 0 < each < HUGE_NULL]


def clear_nulls(
    columns: Mapping[str, Floats], find: Callable[[Floats], list[float]] = negative_nulls
) -> list[str]:
    """Turns undeclared nulls into NaN, in place, and gives the warnings."""
    names_by_null: dict[float, list[str]] = {}
    for name, values in columns.items():
        for null in find(values):
            values[values == null] = np.nan
            names_by_null.setdefault(null, []).append(name)
    return [null_warning(null, ", ".join(names)) for null, names in names_by_null.items()]


def null_warning(null: float, names: str) -> str:
    message = _("{value} is not the declared NULL, but was read as missing in {curves}.")
    return message.format(value=f"{null:.10g}", curves=names)


def likely_filler(values: Floats) -> float | None:
    """A repeated negative value that lies further below the rest than the rest is wide."""
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    if len(distinct) < _MIN_FILLER_COUNT or counts[0] < _MIN_FILLER_COUNT or distinct[0] >= 0:
        return None
    lowest, second, highest = map(float, distinct[[0, 1, -1]])
    return lowest if second - lowest > highest - second else None
