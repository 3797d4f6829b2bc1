"""Arrays of coordinates, boxes around them, and their way through PROJ."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Transformer
from pyproj.network import set_network_enabled  # type: ignore[attr-defined]

from geophysics.arrays import Floats, Mask

Points = tuple[Floats, Floats]


class Box(NamedTuple):
    """Bounds in degrees, edges included. West beyond east crosses the antimeridian."""

    west: float
    south: float
    east: float
    north: float

    def contains(self, lon: Floats, lat: Floats) -> Mask:
        after, before = lon >= self.west, lon <= self.east
        between = after & before if self.west <= self.east else after | before
        return between & (lat >= self.south) & (lat <= self.north)

    def overlaps(self, other: "Box") -> bool:
        """Of two boxes that do not cross the antimeridian."""
        across = self.west <= other.east and other.west <= self.east
        return across and self.south <= other.north and other.south <= self.north


def as_points(x: ArrayLike, y: ArrayLike) -> Points:
    return np.atleast_1d(np.asarray(x, np.float64)), np.atleast_1d(np.asarray(y, np.float64))


def only(valid: Mask, x: Floats, y: Floats) -> Points:
    """The points, with NaN for those that are not valid."""
    return np.where(valid, x, np.nan), np.where(valid, y, np.nan)


def wrap(lon: Floats) -> Floats:
    """Longitudes within -180..180. Those already there keep every bit."""
    return np.where(lon > 180, lon - 360, np.where(lon < -180, lon + 360, lon))


def on_globe(lon: Floats, lat: Floats) -> Points:
    """Longitudes of 180..360 wrapped, and NaN for angles that are no position."""
    return only((lon >= -180) & (lon <= 360) & (np.abs(lat) <= 90), wrap(lon), lat)


def stay_offline() -> None:
    """Overrule PROJ_NETWORK. PROJ keeps the setting per thread, so call this before each use."""
    set_network_enabled(False)


def run(transformer: Transformer, x: Floats, y: Floats, *, inverse: bool = False) -> Points:
    """The transformed points, with NaN where PROJ has no answer."""
    stay_offline()
    direction = "INVERSE" if inverse else "FORWARD"
    x, y = as_points(*transformer.transform(x, y, direction=direction))
    return only(np.isfinite(x) & np.isfinite(y), x, y)
