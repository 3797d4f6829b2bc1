"""Layered models of any method: how deep the readings see, and a fit of a few layers."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Floats
from geophysics.least_squares import Evaluation, nearest_fit

CONTRAST = 10
STANDARD_ERRORS = 3
HALVINGS = 20  # of the depth, before the readings are taken to see nothing
BISECTIONS = 6  # to about 1 %
RESISTIVITY_OHM_M, THICKNESS_M = (1e-3, 1e6), (1e-3, 1e6)
CONTRAST_WEIGHT = 0.1  # in standard errors; it settles what the readings leave free
SLOPE_STEP = 1e-6


def depth_of_investigation_m(
    resistivities_ohm_m: Floats,
    thicknesses_m: Floats,
    respond: Callable[[Floats, Floats], Floats],
    errors: ArrayLike,
    deepest_m: float,
) -> float:
    """The depth below which the ground could be ten times more or less resistive, and no reading
    would change by three standard errors. It is at most `deepest_m`.

    `respond` gives the readings of any resistivities and thicknesses, and `errors` their standard
    errors in the same unit.
    """
    tops_m = np.append(0, np.cumsum(thicknesses_m))
    own = respond(resistivities_ohm_m, thicknesses_m)

    def is_seen(depth_m: float) -> bool:
        above = int(np.searchsorted(tops_m, depth_m))
        split_m = np.maximum(np.diff(np.insert(tops_m, above, depth_m)), 1e-9)
        for factor in (1 / CONTRAST, CONTRAST):
            below = factor * resistivities_ohm_m[above - 1 :]
            changed = respond(np.append(resistivities_ohm_m[:above], below), split_m)
            if np.any(np.abs(changed - own) >= STANDARD_ERRORS * np.asarray(errors)):
                return True
        return False

    seen_m = next(filter(is_seen, deepest_m / 2.0 ** np.arange(HALVINGS)), 0.0)
    if 0 < seen_m < deepest_m:
        for step in range(1, BISECTIONS + 1):
            if is_seen(deeper_m := seen_m * 2 ** (0.5**step)):
                seen_m = deeper_m
    return float(f"{seen_m:.3g}")


def fit_layers(
    residuals: Callable[[Floats, Floats], Floats],
    resistivities_ohm_m: Floats,
    thicknesses_m: Floats,
) -> tuple[Floats, Floats]:
    """The resistivities and thicknesses near these whose `residuals`, in standard errors, have the
    least sum of squares."""
    count, start = len(resistivities_ohm_m), np.log(np.append(resistivities_ohm_m, thicknesses_m))
    low, high = np.log([RESISTIVITY_OHM_M] * count + [THICKNESS_M] * (count - 1)).T
    contrasts = CONTRAST_WEIGHT * np.diff(np.eye(count, len(start)), axis=0)

    def left(logs: Floats) -> Floats:
        return residuals(np.exp(logs[:count]), np.exp(logs[count:]))

    def evaluate(logs: Floats) -> Evaluation:
        own, moved = left(logs), logs + SLOPE_STEP * np.eye(len(logs))
        return Evaluation(own, lambda: np.transpose([own - left(e) for e in moved]) / SLOPE_STEP)

    found = nearest_fit(evaluate, start, contrasts, (low, high), tolerance=1e-4)[0]
    return np.exp(found[:count]), np.exp(found[count:])


def fewer_layers(resistivities_ohm_m: Floats, tops_m: Floats, count: int) -> tuple[Floats, Floats]:
    """The resistivities and tops of at most `count` layers. The most alike neighbours are joined
    first, by Ward's (1963) rule on the logarithms, and take their geometric mean."""
    groups = [[each] for each in np.log(resistivities_ohm_m)]
    tops = list(tops_m)
    while len(groups) > count:
        means, sizes = np.array([(np.mean(each), len(each)) for each in groups]).T
        n = int(np.argmin(np.diff(means) ** 2 / (1 / sizes[1:] + 1 / sizes[:-1])))
        groups[n] += groups.pop(n + 1)
        del tops[n + 1]
    return np.exp([np.mean(each) for each in groups]), np.array(tops)
