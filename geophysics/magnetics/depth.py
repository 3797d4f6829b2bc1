"""The depth to the top of a magnetic body, from the flank of its anomaly."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_smoothing_spline

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.magnetics.ground import means_by

USUAL_INDEX = 1.6
_LEAST_STATIONS = 7
_MOST_STATIONS = 1000  # more are averaged in bins
_SAMPLES = 20_001


class HalfSlope(NamedTuple):
    depth_m: float  # below the sensor
    steepest_m: float  # along the profile, as are the two points of half the slope
    slope_nt_per_m: float
    start_m: float
    end_m: float
    curve: tuple[Floats, Floats]  # the smooth profile that was measured: distance and field


def peters_depth(distance_m: Floats, field_nt: Floats, index: float = USUAL_INDEX) -> HalfSlope:
    """h = S / index (Peters, 1949), on the steepest flank of a profile across strike.

    S is the distance between the points, either side of the steepest, that have half its slope.
    Slopes come from a cubic spline whose smoothing is set by generalised cross-validation.
    """
    distance, field = means_by(distance_m, field_nt)
    if len(distance) < _LEAST_STATIONS:
        raise GeophysicsError(
            "Peters' method needs a profile of at least {count} stations.", count=_LEAST_STATIONS
        )
    # Stations almost in one place would make the spline's equations singular.
    width = max(np.ptp(distance) / _MOST_STATIONS, float(np.median(np.diff(distance))) / 4)
    bins = np.rint((distance - distance[0]) / width)
    distance, field = means_by(bins, distance)[1], means_by(bins, field)[1]
    if len(distance) < _LEAST_STATIONS or not np.ptp(field):
        raise GeophysicsError("The profile shows no anomaly to measure.")
    step, level = np.ptp(distance) / len(distance), field.mean()
    spline = make_smoothing_spline((distance - distance[0]) / step, field - level)
    along = np.linspace(distance[0], distance[-1], _SAMPLES)
    in_steps = (along - distance[0]) / step
    slope = spline(in_steps, 1) / step
    peak = int(np.argmax(np.abs(slope)))
    gentle = np.flatnonzero(slope / slope[peak] <= 0.5)
    before, after = gentle[gentle < peak], gentle[gentle > peak]
    if not (len(before) and len(after)):
        raise GeophysicsError("The steepest flank runs off the end of the profile.")
    start, end = float(along[before[-1]]), float(along[after[0]])
    curve = (along, spline(in_steps) + level)
    return HalfSlope(
        (end - start) / index, float(along[peak]), float(slope[peak]), start, end, curve
    )
