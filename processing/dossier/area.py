"""The ground that a filter names, or else the extent of its records."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from django.contrib.gis.db.models import Extent
from pyproj import Geod, Proj
from shapely.affinity import translate

from geodesy.arrays import wrap
from themes.query.filters import numbers, select
from themes.query.selection import Selection

Pairs = list[tuple[str, str]]

AREAS = ("bbox", "polygon", "near", "sheet", "sheet200", "province")
WGS84 = Geod(ellps="WGS84")
STEP_DEG = 0.05  # a side that is straight in degrees is no geodesic


@dataclass(frozen=True)
class Area:
    outline: Any  # in degrees. Across 180° its longitudes run on, so that it stays whole.
    is_given: bool = True
    given_centre: tuple[float, float] | None = None

    @cached_property
    def centre(self) -> tuple[float, float]:
        """A point inside it, from which distances count."""
        point = self.outline.centroid
        point = point if self.outline.intersects(point) else self.outline.representative_point()
        lon, lat = self.given_centre or (point.x, point.y)
        return float(wrap(np.array(lon))), lat

    @cached_property
    def dense(self) -> Any:
        """The outline, with enough vertices to keep its course in any projection."""
        return self.outline.segmentize(STEP_DEG) if self.outline.length else self.outline

    @cached_property
    def edge(self) -> Any:
        return self.dense.boundary if self.outline.area else self.dense

    @property
    def size_km2(self) -> float:
        equal_area = Proj(proj="cea", ellps="WGS84", over=True)
        return float(shapely.transform(self.dense, equal_area, interleaved=False).area / 1e6)


def area_of(given: Pairs, selections: Sequence[Selection]) -> Area | None:
    """None where the filter's areas do not overlap, or where it has neither area nor records."""
    named = [(name, text) for name, text in given if name in AREAS]
    if not named:
        boxes = [
            each.rows().aggregate(box=Extent("geom"))["box"] for each in selections if each.count
        ]
        corners = _whole(shapely.multipoints(np.reshape(boxes, (-1, 2)))) if boxes else None
        return corners and Area(shapely.make_valid(corners.envelope), is_given=False)
    of_points = next(each.theme for each in selections if not each.theme.is_line)
    outline, centre = shapely.intersection_all(select(of_points, named).areas), None
    if near := dict(named).get("near"):
        lon, lat, radius_m = numbers(near, 3)
        outline, centre = _cut_to_circle(outline, lon, lat, radius_m), (lon, lat)
    if outline.area:  # outlines that share a side leave it behind as a line
        outline = shapely.union_all([each for each in shapely.get_parts(outline) if each.area])
    return None if outline.is_empty else Area(_whole(outline), given_centre=centre)


def _cut_to_circle(outline: Any, lon: float, lat: float, radius_m: float) -> Any:
    poles = [each for each in (-90, 90) if WGS84.inv(lon, lat, lon, each)[2] <= radius_m]
    if not radius_m or poles[1:]:
        return outline
    bearings, ones = np.arange(0.5, 360), np.ones(360)
    lons, lats, _back = WGS84.fwd(lon * ones, lat * ones, bearings, radius_m * ones)
    ring = list(zip(beside(lons, lon), lats, strict=True))
    if poles:  # round a pole, the circle is a band across all meridians
        west, east, far_lat = lon - 180, lon + 180, min(ring)[1]
        ring = [*sorted(ring), (east, far_lat), (east, *poles), (west, *poles), (west, far_lat)]
    copies = shapely.union_all([translate(outline, turn) for turn in (-360, 0, 360)])
    return shapely.make_valid(shapely.Polygon(ring)).intersection(copies)


def beside(lons: Any, lon: float) -> Any:
    """The same meridians, each within half a turn of `lon`."""
    return lons + 360 * np.round((lon - np.asarray(lons)) / 360)


def _whole(outline: Any) -> Any:
    west, _south, east, _north = outline.bounds
    if east - west <= 180:
        return outline
    parts = [translate(e, 360 * (e.bounds[2] < 0)) for e in shapely.get_parts(outline)]
    joined = shapely.union_all(parts)
    return joined if joined.bounds[2] - joined.bounds[0] < east - west else outline
