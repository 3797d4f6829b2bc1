"""The regions that decide a campaign's table CRS, in degrees on WGS 84."""

from enum import StrEnum

from numpy.typing import ArrayLike

from geodesy.arrays import Box, as_points
from geophysics.arrays import Mask

IBERIA_BOX = Box(-14, 34.5, 6.5, 47)
CANARIAS_BOX = Box(-22, 24, -11, 32.5)
GALICIA_EAST_LON = -6.7
GALICIA_SOUTH_LAT = 41.7


class Region(StrEnum):
    IBERIA = "iberia"
    GALICIA = "galicia"
    CANARIAS = "canarias"
    WORLD = "world"


def region_of(lon: float, lat: float) -> Region | None:
    """None outside Spain's boxes: `WORLD` is never assumed."""
    point = as_points(lon, lat)
    if CANARIAS_BOX.contains(*point).item():
        return Region.CANARIAS
    if not IBERIA_BOX.contains(*point).item():
        return None
    return Region.GALICIA if lon < GALICIA_EAST_LON and lat > GALICIA_SOUTH_LAT else Region.IBERIA


def in_spain(lon: ArrayLike, lat: ArrayLike) -> Mask:
    points = as_points(lon, lat)
    return IBERIA_BOX.contains(*points) | CANARIAS_BOX.contains(*points)


def utm_epsg(lon: float, lat: float) -> int:
    """The code of the WGS 84 UTM zone that holds a position."""
    zone = int((lon + 180) // 6) % 60 + 1
    return (32600 if lat >= 0 else 32700) + zone
