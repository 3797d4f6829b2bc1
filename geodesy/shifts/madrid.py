"""Madrid 1870, the datum of Spain's old Lambert maps, to ED50. PROJ lacks the method (EPSG:9617).

The terms in height, about a metre for each 1000 m, are left out.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from geodesy.arrays import Points
from geodesy.crs import parse
from geodesy.placed import Placed
from geophysics.arrays import Floats

NAME = "EPSG:1027 or 1028"
ACCURACY_M = 5.0
MERIDIAN_DEG = -13276.58 / 3600
ZONE_BOUNDARY_LAT = 39.95
# Arcseconds of longitude, then of latitude: a constant, and terms in latitude and longitude.
NORTH = ((2.5079425, 0.08352, -0.00864), (11.328779, -0.1674, -0.03852))
SOUTH = ((2.9368989, 0.07272, 0.00216), (6.2280987, -0.03924, -0.03276))


@lru_cache(maxsize=256)
def is_madrid(crs: str) -> bool:
    """False where the CRS carries a shift of its own, or counts from Greenwich."""
    parsed = parse(crs)
    if parsed.is_bound or not (parsed.datum and parsed.prime_meridian):
        return False
    named = "madrid" in parsed.datum.name.lower() and "1870" in parsed.datum.name
    return named and math.isclose(parsed.prime_meridian.longitude, MERIDIAN_DEG, abs_tol=0.01)


def to_ed50(lon: Floats, lat: Floats) -> Points:
    """`lon` counts from Madrid."""
    terms = np.array([np.ones_like(lat), lat, lon])
    north, south = (np.tensordot(each, terms, 1) / 3600 for each in (NORTH, SOUTH))
    shift = np.where(lat >= ZONE_BOUNDARY_LAT, north, south)
    return lon + MERIDIAN_DEG + shift[0], lat + shift[1]


def from_ed50(lon: Floats, lat: Floats) -> Points:
    old_lon, old_lat = lon - MERIDIAN_DEG, lat
    for _ in range(2):
        new_lon, new_lat = to_ed50(old_lon, old_lat)
        old_lon, old_lat = old_lon + lon - new_lon, old_lat + lat - new_lat
    return old_lon, old_lat


def recorded(placed: Placed) -> Placed:
    """The way from ED50, with this step before it."""
    operations = (
        replace(
            each, name=f"{NAME} + {each.name}", accuracy_m=max(ACCURACY_M, each.accuracy_m or 0)
        )
        for each in placed.operations
    )
    return replace(placed, operations=tuple(operations))
