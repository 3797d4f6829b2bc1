"""Uphole statics. Heights are positive upwards, and times are in milliseconds.

With the charge below the weathered layer, at a depth H under ground of elevation E:

    shot time      Tpt = (E − H − datum) / V
    receiver time  TTe = Tpt + uphole time

A trace's static is −(Tpt of its shot + TTe of its receiver), and is added to its times.
"""

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats

MS_PER_S = 1000


def shot_time_ms(
    elevation_m: Floats, depth_m: Floats, velocity_m_s: Floats, datum_m: float
) -> Floats:
    """From the charge down to the datum. Negative where the charge is below it."""
    return MS_PER_S * (elevation_m - depth_m - datum_m) / velocity_m_s


def weathering_delay_ms(uphole_ms: Floats, depth_m: Floats, velocity_m_s: Floats) -> Floats:
    """How much longer the way up the hole takes than it would in unweathered rock."""
    return uphole_ms - MS_PER_S * depth_m / velocity_m_s


def receiver_time_ms(
    elevation_m: Floats, delay_ms: Floats, velocity_m_s: Floats, datum_m: float
) -> Floats:
    """From the ground down to the datum. At a hole this is Tpt + uphole time."""
    return MS_PER_S * (elevation_m - datum_m) / velocity_m_s + delay_ms


def along_line(at: Floats, places: Floats, values: Floats) -> Floats:
    """Linear between the places that have a value, and level beyond them."""
    known = np.isfinite(places + values)
    if not known.any():
        return np.full(np.shape(at), np.nan)
    distinct, group = np.unique(places[known], return_inverse=True)
    return np.interp(at, distinct, np.bincount(group, values[known]) / np.bincount(group))


def chainage_m(x_m: Floats, y_m: Floats, numbers: Floats) -> Floats:
    """Distance along a line of stations, growing with their numbers. NaN without a position.

    Sheets list shots apart from receivers, or sort numbers as text. So the stations are joined
    by number, as given, or along their main direction, whichever makes the shortest line.
    """
    along_m, rows = np.full(len(x_m), np.nan), np.flatnonzero(np.isfinite(x_m + y_m))
    if not len(rows):
        return along_m
    points = np.column_stack([x_m[rows], y_m[rows]])
    points -= points.mean(axis=0)
    is_numbered = np.isfinite(numbers[rows])
    ranks = numbers[rows] if is_numbered.sum() > 1 else rows.astype(np.float64)
    main_direction = np.linalg.eigh(points.T @ points)[1][:, -1]

    def run_m(order: NDArray[np.intp]) -> Floats:
        return np.cumsum([0, *np.hypot(*np.diff(points[order], axis=0).T)])

    orders = [np.argsort(key, kind="stable") for key in (ranks, rows, points @ main_direction)]
    order = min(orders, key=lambda each: round(run_m(each)[-1], 3))
    steps = np.diff(ranks[order][np.isfinite(ranks[order])])
    if np.sign(steps).sum() < 0:
        order = order[::-1]
    along_m[rows[order]] = run_m(order)
    return along_m
