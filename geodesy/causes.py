"""Why a point that should be in the portal's territory is not."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from geodesy.arrays import as_points
from geodesy.crs import datum_of, is_geographic
from geodesy.datums import ED50, ETRS89, WGS84
from geodesy.projection import projection_of
from geodesy.regions import utm_epsg
from geodesy.shifts.other_datums import from_greenwich
from geodesy.territory import territory

METRE_SCALES = (1000, 0.1, 0.01, 0.001)  # kilometres, decimetres, centimetres, millimetres
DEGREE_SCALES = tuple(10.0**-digits for digits in range(1, 10))  # a lost decimal point


@dataclass(frozen=True)
class Cause:
    kind: Literal[
        "swapped_axes",
        "wrong_zone",
        "longitude_sign",
        "degrees_as_metres",
        "metres_as_degrees",
        "wrong_scale",
        "origin",
        "unknown",
    ]
    epsg: int | None = None
    """Another CRS in which the point is inside. Neighbouring zones may fit as well."""


Reading = tuple[Cause, float, float, str]


def likely_cause(x: float, y: float, crs: str) -> Cause:
    """The first common mistake that, once undone, puts the point inside."""
    if x == 0 and y == 0:
        return Cause("origin")
    readings = _readings_of_degrees if is_geographic(crs) else _readings_of_metres
    for cause, other_x, other_y, other_crs in readings(x, y, crs):
        # The boxes are far too wide for a datum shift to matter.
        lon, lat = projection_of(other_crs).to_degrees(*as_points(other_x, other_y))
        if territory().contains(from_greenwich(other_crs, lon), lat).item():
            return cause
    return Cause("unknown")


def _readings_of_degrees(x: float, y: float, crs: str) -> Iterator[Reading]:
    yield Cause("swapped_axes"), y, x, crs
    yield Cause("longitude_sign"), -x, y, crs
    for east, north in ((x, y), (y, x)):
        for epsg in _zones(east, crs):
            yield Cause("metres_as_degrees", epsg), east, north, f"EPSG:{epsg}"
    for scale in DEGREE_SCALES:
        yield Cause("wrong_scale"), x * scale, y * scale, crs


def _readings_of_metres(x: float, y: float, crs: str) -> Iterator[Reading]:
    epsg = (ED50 if datum_of(crs) is ED50 else WGS84).epsg
    for lon, lat in ((x, y), (y, x)):
        yield Cause("degrees_as_metres", epsg), lon, lat, f"EPSG:{epsg}"
    yield Cause("swapped_axes"), y, x, crs
    # Any UTM position at Spain's latitude fits zone 30, but nobody takes Kansas's datum for it.
    for epsg in _zones(x, crs) if datum_of(crs) or _is_of_a_region(crs) else ():
        yield Cause("wrong_zone", epsg), x, y, f"EPSG:{epsg}"
    for scale in METRE_SCALES:
        yield Cause("wrong_scale"), x * scale, y * scale, crs


def _is_of_a_region(crs: str) -> bool:
    return crs in (f"EPSG:{each}" for each in territory().epsgs)


def _zones(easting_m: float, crs: str) -> list[int]:
    """In Spain, zone 30 is stretched over the mainland; the others serve only their own width."""
    if not (served := territory()).is_spain:
        centres = (((w + e) / 2, (s + n) / 2) for r in served.regions for w, s, e, n in r.boxes)
        return list(dict.fromkeys([*served.epsgs, *(utm_epsg(*each) for each in centres)]))
    series = next((each for each in (ED50, WGS84) if each is datum_of(crs)), ETRS89).north
    zones = (30, 28, 29, 31) if 100_000 < easting_m < 900_000 else (30,)
    return [series + zone for zone in zones]
