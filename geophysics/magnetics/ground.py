"""Corrections of a ground survey. Every one of them is added to the reading:

    total = reading + diurnal + secular + drift + closure
    anomaly = total − regional

Times are in seconds from any origin, and in any order.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats, Mask
from geophysics.errors import GeophysicsError

NIGHT_S = 8 * 3600  # a pause that ends a working day; midnight does not, on a clock set to UTC
M_PER_KM = 1000


def base_field_nt(time_s: Floats, base_time_s: Floats, base_nt: Floats, max_gap_s: float) -> Floats:
    """The base record at each time, by straight lines. NaN outside it, and in longer gaps."""
    times, values = means_by(base_time_s, base_nt)
    before = times[np.maximum(np.searchsorted(times, time_s, "right") - 1, 0)]
    after = times[np.minimum(np.searchsorted(times, time_s), len(times) - 1)]
    covered = (before <= time_s) & (time_s <= after) & (after - before <= max_gap_s)
    return np.where(covered, np.interp(time_s, times, values), np.nan)


def secular_correction_nt(year: Floats, epoch_year: float, rate_nt_per_year: float) -> Floats:
    """Takes a field that grows at the rate to its value at the epoch."""
    return rate_nt_per_year * (epoch_year - year)


def drift_correction_nt(time_s: Floats, field_nt: Floats, at_base: Mask) -> Floats:
    """Brings every visit to the base station to the value of the last, linearly between visits.

    `field_nt` has had its diurnal and secular corrections. Successive readings are one visit.
    """
    times, values = _visits(time_s, field_nt, at_base)
    if len(times) < 2:  # nothing else was read in between
        times, values = means_by(time_s[at_base], field_nt[at_base])
    if len(times) < 2:
        raise GeophysicsError("Drift needs readings at the base station at two different times.")
    return _spread(time_s, times, values[-1] - values)


def closure_correction_nt(time_s: Floats, field_nt: Floats, known_nt: Floats) -> Floats:
    """Brings tie stations to their known values, which are NaN elsewhere.

    Other readings take a share in time between the mean misfits of the ties before and after.
    """
    misfit = known_nt - field_nt
    is_tie = ~np.isnan(misfit)
    if not is_tie.any():
        raise GeophysicsError("None of the tie stations is among the readings.")
    return np.where(is_tie, misfit, _spread(time_s, *_visits(time_s, misfit, is_tie)))


def working_days(time_s: Floats) -> NDArray[np.int64]:
    """Each reading's day, counted from 0."""
    times, which = np.unique(time_s, return_inverse=True)
    return np.cumsum(np.diff(times, prepend=times[0]) > NIGHT_S, dtype=np.int64)[which]


def is_enclosed(time_s: Floats, is_control: Mask) -> Mask:
    """Whether a reading lies between two control readings of its own day."""
    day = working_days(time_s)
    first, last = np.full(day.max() + 1, np.inf), np.full(day.max() + 1, -np.inf)
    np.minimum.at(first, day[is_control], time_s[is_control])
    np.maximum.at(last, day[is_control], time_s[is_control])
    return np.asarray((first[day] <= time_s) & (time_s <= last[day]))


def means_by(keys: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The distinct keys in order, and the mean value of each."""
    distinct, which = np.unique(keys, return_inverse=True)
    return distinct, np.bincount(which, values) / np.bincount(which)


@dataclass(frozen=True)
class Plane:
    value_nt: float  # at (x_m, y_m)
    x_m: float
    y_m: float
    east_nt_per_km: float
    north_nt_per_km: float

    def __call__(self, x_m: Floats, y_m: Floats) -> Floats:
        rise = self.east_nt_per_km * (x_m - self.x_m) + self.north_nt_per_km * (y_m - self.y_m)
        return self.value_nt + rise / M_PER_KM


def fit_plane(x_m: Floats, y_m: Floats, field_nt: Floats) -> Plane:
    """By least squares. Points along one line give no slope across it."""
    x, y, value = float(x_m.mean()), float(y_m.mean()), float(field_nt.mean())
    design = np.column_stack([x_m - x, y_m - y]) / M_PER_KM
    east, north = np.linalg.lstsq(design, field_nt - value, rcond=0.02)[0].tolist()
    return Plane(value, x, y, east, north)


def _visits(time_s: Floats, values: Floats, is_control: Mask) -> tuple[Floats, Floats]:
    """The mean time and value of each unbroken run of control readings."""
    order = np.argsort(time_s, kind="stable")
    control = is_control[order]
    run = (np.cumsum(~control) + working_days(time_s)[order])[control].astype(float)
    return means_by(run, time_s[order][control])[1], means_by(run, values[order][control])[1]


def _spread(time_s: Floats, control_time_s: Floats, values: Floats) -> Floats:
    """Linear between a day's controls and level beyond them. A day with none lies between days."""
    day, control_day = np.split(working_days(np.append(time_s, control_time_s)), [len(time_s)])
    spread = np.interp(time_s, control_time_s, values)
    for each in np.unique(control_day):
        own = control_day == each
        spread[day == each] = np.interp(time_s[day == each], control_time_s[own], values[own])
    return np.asarray(spread)
