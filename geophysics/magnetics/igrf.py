"""The International Geomagnetic Reference Field, 14th generation."""

from datetime import datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError

YEARS = (1900, 2030)
_CHUNK_POINTS = 5000  # each takes about 10 kB
_NEAREST_POLE_DEG = 89.9999  # the east component divides by the distance from the axis


class MainField(NamedTuple):
    intensity_nt: Floats
    inclination_deg: Floats
    declination_deg: Floats  # from true north


def main_field(
    lon_deg: ArrayLike, lat_deg: ArrayLike, height_m: ArrayLike, year: ArrayLike
) -> MainField:
    """At geodetic positions, heights above the ellipsoid and decimal years."""
    import ppigrf

    lon, lat, height, years = np.broadcast_arrays(*np.atleast_1d(lon_deg, lat_deg, height_m, year))
    if not ((years >= YEARS[0]) & (years <= YEARS[1])).all():
        raise GeophysicsError(
            "The IGRF covers the years {first} to {last}.", first=YEARS[0], last=YEARS[1]
        )
    lat = np.clip(lat, -_NEAREST_POLE_DEG, _NEAREST_POLE_DEG)
    # The model is linear in time between its epochs, so the ends of a year give all its days.
    whole = np.minimum(years, YEARS[1] - 1).astype(int)
    vectors = np.empty((3, len(lon)))
    for first in np.unique(whole).tolist():
        ends, rows = [datetime(first, 1, 1), datetime(first + 1, 1, 1)], np.nonzero(whole == first)
        for start in range(0, len(rows[0]), _CHUNK_POINTS):
            part = rows[0][start : start + _CHUNK_POINTS]
            both = np.array(ppigrf.igrf(lon[part], lat[part], height[part] / 1000, ends))
            vectors[:, part] = both[:, 0] + (years[part] - first) * (both[:, 1] - both[:, 0])
    east, north, up = vectors
    horizontal = np.hypot(east, north)
    return MainField(
        np.hypot(horizontal, up),
        np.degrees(np.arctan2(-up, horizontal)),
        np.degrees(np.arctan2(east, north)),
    )


def decimal_year(unix_time_s: ArrayLike) -> Floats:
    """2020.5 is the middle of 2020."""
    moment = np.asarray(unix_time_s).astype(np.int64).astype("datetime64[s]")
    year = moment.astype("datetime64[Y]")
    start, end = year.astype(moment.dtype), (year + 1).astype(moment.dtype)
    return np.asarray(1970 + year.astype(int) + (moment - start) / (end - start))
