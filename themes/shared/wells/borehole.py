"""A well as a section shows it: its rocks and its curves, in metres."""

from collections.abc import Iterable

import numpy as np

from formats.logs.las import Log
from formats.logs.las.location import altitude_m
from formats.nulls import likely_filler
from formats.units import metres_per
from themes.in_section import Borehole, WellCurve
from themes.shared.wells.tracks import class_columns, is_classed, is_logarithmic, track_order

MOST_BEDS = 400


def borehole_of(logs: Iterable[Log]) -> Borehole | None:
    """Of curves that share a name, the first is taken. None without a log against depth."""
    well = Borehole(0.0)
    for log in logs:
        depth_m, index = log.depth_m, log.depth
        if depth_m is None or index is None or not (depth_m > 0).any():
            continue
        well.bottom_m = max(well.bottom_m, float(depth_m[np.isfinite(depth_m)].max()))
        well.ground_m = well.ground_m or altitude_m(log)
        if not well.rocks and (columns := class_columns(log, index, slice(None), MOST_BEDS)):
            unit_m = metres_per(index.unit) or 1.0
            well.rocks = [(a * unit_m, b * unit_m, name) for a, b, name in columns[0]["intervals"]]
        for each in sorted((e for e in log.measured if not is_classed(e, log)), key=track_order):
            known = each.numbers[np.isfinite(each.numbers)]
            if len(known) and each.name.upper() not in well.curves:
                values = np.where(each.numbers == likely_filler(known), np.nan, each.numbers)
                curve = WellCurve(depth_m, values, each.unit, is_logarithmic(each))
                well.curves[each.name.upper()] = curve
    return well if well.bottom_m else None
