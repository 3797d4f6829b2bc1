"""A long log in few points, with its peaks."""

import numpy as np

from geophysics.arrays import Floats


def steps_between(depth: Floats, top: float, bottom: float) -> slice:
    """With one more at each end, so that the curves run out of the picture."""
    known = np.flatnonzero(np.isfinite(depth))
    values = depth[known]
    shallower, deeper = np.fmin(values[:-1], values[1:]), np.fmax(values[:-1], values[1:])
    crossing = np.flatnonzero((deeper >= top) & (shallower <= bottom))
    if not len(crossing):
        return slice(known[0], known[0] + 1)
    return slice(known[crossing[0]], known[crossing[-1] + 1] + 1)


def envelope(values: Floats, limit: int) -> Floats:
    """At most `limit` values: the least and the greatest of each run of steps, as the run tends."""
    if len(values) <= limit:
        return values
    starts = np.linspace(0, len(values), limit // 2, endpoint=False).astype(np.intp)
    least, greatest = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
    falls = values[starts] > values[np.append(starts[1:], len(values)) - 1]
    return np.where(falls, [greatest, least], [least, greatest]).T.ravel()
