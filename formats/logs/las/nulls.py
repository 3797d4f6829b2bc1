"""Missing values, declared or not."""

import numpy as np
from numpy.typing import NDArray

USUAL_NULLS = (
    *(-999.25, -99999.0, -9999.0, -999.0, -999999.0, -9999999.0),
    *(-999.99, -999.999, -9999.25, -9999.99, -99999.25, -99999.99, -32767.0, -32768.0),
    *(1e30, -1e30, 1e32, -1e32),
)

_UNSIGNED_NULLS = (999.25, 9999.25)  # only where repeated, since these can be depths
_CURVE_NULLS = (*USUAL_NULLS, *_UNSIGNED_NULLS)
_MIN_UNSIGNED_COUNT = 3
_NEAR = 0.1
_ROUNDING = 6e-5
_MIN_FILLER_COUNT = 5


def stands_apart(values: NDArray[np.float64], candidate: float) -> bool:
    """Whether a value occurs, and no other comes near it as in a curve that passes through it."""
    others = values[~np.isin(values, (*_CURVE_NULLS, candidate))]
    near = np.abs(others / 2 - candidate / 2) <= _NEAR * abs(candidate / 2)
    return bool((values == candidate).any() and not near.any())


def undeclared_nulls(values: NDArray[np.float64], declared: float | None = None) -> list[float]:
    known = np.isin(values, _CURVE_NULLS) | _is_rounded(values, declared)
    present, counts = np.unique(values[known], return_counts=True)
    present = present[~np.isin(present, _UNSIGNED_NULLS) | (counts >= _MIN_UNSIGNED_COUNT)]
    others = values[~known]
    return [float(each) for each in present if stands_apart(np.append(others, each), each)]


def _is_rounded(values: NDArray[np.float64], declared: float | None) -> NDArray[np.bool_]:
    """A NULL as a curve's own format prints it: -999.2, or -999.98999 in single precision."""
    found = np.zeros(len(values), dtype=bool)
    for null in {-999.25, declared or 0}:
        if null < -99:
            found |= np.abs(values / null - 1) <= _ROUNDING
    return found


def likely_filler(values: NDArray[np.float64]) -> float | None:
    """A repeated negative value that lies further below the rest than the rest is wide."""
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    if len(distinct) < _MIN_FILLER_COUNT or counts[0] < _MIN_FILLER_COUNT or distinct[0] >= 0:
        return None
    lowest, second, highest = map(float, distinct[[0, 1, -1]])
    return lowest if second - lowest > highest - second else None
