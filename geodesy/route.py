"""A line with bends. Lengths are true on the ellipsoid, so no map zone limits it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from pyproj import Geod

from geophysics.arrays import Floats

_EARTH = Geod(ellps="WGS84")
_BAND_STEPS = 33


@dataclass(frozen=True)
class Leg:
    """A geodesic."""

    lon: float
    lat: float
    azimuth_deg: float
    length_m: float

    def at(self, along_m: Floats, offset_m: Floats | float = 0.0) -> tuple[Floats, Floats]:
        azimuth = self.azimuth_deg + np.degrees(np.arctan2(offset_m, along_m))
        start = np.full(len(along_m), self.lon), np.full(len(along_m), self.lat)
        lon, lat, _back = _EARTH.fwd(*start, azimuth, np.hypot(along_m, offset_m))
        return np.atleast_1d(lon), np.atleast_1d(lat)

    def locate(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Along it and to its right, in the azimuthal equidistant plane of its start."""
        start = np.full(len(lon), self.lon), np.full(len(lon), self.lat)
        azimuth, _back, distance = np.atleast_1d(*_EARTH.inv(*start, lon, lat))
        turn = np.radians(azimuth - self.azimuth_deg)
        return distance * np.cos(turn), distance * np.sin(turn)

    def band(self, half_width_m: float, before_m: float = 0.0, after_m: float = 0.0) -> Floats:
        """A closed outline, whose longitudes run on past ±180°."""
        along = np.linspace(-before_m, self.length_m + after_m, _BAND_STEPS)
        along = np.concatenate([along, along[::-1], along[:1]])
        sides = np.repeat([1.0, -1.0, 1.0], [_BAND_STEPS, _BAND_STEPS, 1])
        lon, lat = self.at(along, sides * half_width_m)
        return np.column_stack([(lon - self.lon + 180) % 360 - 180 + self.lon, lat])


class Route:
    """`Route(lon, lat, lon, lat, ...)`. A vertex that repeats the one before is passed over."""

    def __init__(self, *degrees: float) -> None:
        self.vertices = np.reshape(degrees, (-1, 2)).astype(float)
        legs = []
        for (lon, lat), end in pairwise(self.vertices.tolist()):
            azimuth_deg, _back, length_m = _EARTH.inv(lon, lat, *end)
            legs.append(Leg(lon, lat, azimuth_deg % 360, length_m))
        self.legs = [each for each in legs if each.length_m] or legs[:1]

    @cached_property
    def bends_m(self) -> Floats:
        """The distance of each vertex, both ends included."""
        return np.cumsum([0, *(each.length_m for each in self.legs)])

    @property
    def length_m(self) -> float:
        return float(self.bends_m[-1])

    @property
    def azimuth_deg(self) -> float:
        """At the start."""
        return self.legs[0].azimuth_deg

    def at(self, along_m: Floats) -> tuple[Floats, Floats]:
        lon, lat = np.empty((2, len(along_m)))
        which = np.searchsorted(self.bends_m[1:-1], along_m)
        for n in np.unique(which):
            lon[which == n], lat[which == n] = self.legs[n].at(
                along_m[which == n] - self.bends_m[n]
            )
        return lon, lat

    def locate(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Along the nearest leg, and to its right. Outside a bend, the foot is the vertex.
        Beyond an end, the distance is negative or exceeds the length."""
        found, nearest = np.zeros((2, len(lon))), np.full(len(lon), np.inf)
        for n, leg in enumerate(self.legs):
            along, offset = leg.locate(lon, lat)
            away = np.hypot(along - along.clip(0, leg.length_m), offset)
            foot = along.clip(0 if n else -np.inf, leg.length_m if self.legs[n + 1 :] else np.inf)
            aside = np.copysign(np.hypot(along - foot, offset), offset)
            found = np.where(away < nearest, [self.bends_m[n] + foot, aside], found)
            nearest = np.minimum(away, nearest)
        return found[0], found[1]

    def crossings_m(self, lon: Floats, lat: Floats) -> Floats:
        """Where another line, given by its vertices, crosses this one."""
        found = []
        for start_m, leg in zip(self.bends_m, self.legs, strict=False):
            other = shapely.LineString(np.column_stack(leg.locate(lon, lat)))
            met = other.intersection(shapely.LineString([(0, 0), (leg.length_m, 0)]))
            found += [*(start_m + shapely.get_coordinates(met)[:, 0])]
        return np.unique(np.round(found, 2))

    def area(self, half_width_m: float, overrun_m: float = 0.0) -> shapely.Geometry:
        """It holds all within that distance of the line, and a little more, for a spatial index."""
        margin_m = 1 + self.length_m / 1000
        beyond_m = margin_m + np.array([overrun_m, *[half_width_m] * len(self.legs[1:]), overrun_m])
        bands = [
            e.band(half_width_m + margin_m, *beyond_m[n : n + 2]) for n, e in enumerate(self.legs)
        ]
        turns = [band + np.array([shift, 0]) for band in bands for shift in (-360, 0, 360)]
        world = shapely.box(-180, -90, 180, 90)
        parts = shapely.make_valid(shapely.polygons(turns))
        return shapely.union_all(parts[shapely.intersects(parts, world)]).intersection(world)
