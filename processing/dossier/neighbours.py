"""The records nearest to a point or to an outline, with distances on the ellipsoid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from django.contrib.gis.db.models.functions import GeometryDistance
from django.contrib.gis.geos import GEOSGeometry
from django.db.models import FloatField, Func

from geodesy.arrays import wrap
from processing.dossier.area import WGS84, Area, beside
from themes.query import areas
from themes.query.selection import Selection
from themes.records.stored import StoredRecord, stored_records

LISTED, PLOTTED = 5, 2  # of each theme
REACH_M = 10_000  # beyond the area's edge
SEARCH_VERTICES = 400  # a query holds its target once for each partition
RUNNERS_UP = 20  # by a simplified target; they are measured again from the true one


@dataclass(frozen=True)
class Neighbour:
    record: StoredRecord
    distance_m: float  # from the area's centre
    outside_m: float | None  # from its edge; None for a record of the selection
    place: tuple[float, float]  # its point, or the one of its line that is nearest to the centre
    bearing_deg: float  # of that place, from the centre

    @property
    def name(self) -> str:
        field = self.record.dataset.theme.name_field
        return str((field and self.record.values[field.name]) or f"ID {self.record.row.pk}")


def around_centre(inside: Selection, anywhere: Selection, area: Area) -> list[Neighbour]:
    """The nearest of the selection, and those just outside it that rank among them."""
    centre = shapely.Point(area.centre)
    ids = {*_nearest(inside, centre, LISTED)}
    ids.update(_nearest(anywhere, centre, LISTED) if area.is_given else ())
    found = _described(ids, inside, anywhere, area)
    return [each for each in found if (each.outside_m or 0) <= REACH_M]


def beyond_edge(inside: Selection, anywhere: Selection, area: Area) -> list[Neighbour]:
    """The one record nearest to an area that holds none of its theme, however far it is."""
    return _described(set(_nearest(anywhere, area.edge, 1)), inside, anywhere, area)


def _described(
    ids: set[int], inside: Selection, anywhere: Selection, area: Area
) -> list[Neighbour]:
    if not ids:
        return []
    chosen, (lon, lat) = anywhere.with_ids(ids), area.centre
    selected = set(inside.with_ids(ids).rows().values_list("id", flat=True))
    distances_m = _distances_m(chosen, shapely.Point(lon, lat))
    outside_m = _distances_m(anywhere.with_ids(ids - selected), area.edge)
    found = []
    for record in stored_records(chosen):
        pk, place = record.row.pk, _closest_place(record, lon, lat)
        bearing_deg = WGS84.inv(lon, lat, *place)[0] % 360
        found.append(Neighbour(record, distances_m[pk], outside_m.get(pk), place, bearing_deg))
    return sorted(found, key=lambda each: each.distance_m)


def _closest_place(record: StoredRecord, lon: float, lat: float) -> tuple[float, float]:
    lons, lats = record.lon_lat
    if len(lons) == 1:
        return float(lons[0]), float(lats[0])
    shrink = max(math.cos(math.radians(lat)), 1e-6)
    line = shapely.linestrings((beside(lons, lon) - lon) * shrink, lats - lat)
    point = line.interpolate(line.project(shapely.Point(0, 0)))
    return float(wrap(np.array(lon + point.x / shrink))), lat + point.y


def _nearest(selection: Selection, target: Any, count: int) -> Sequence[int]:
    """The index ranks by degrees. That gives a reach, and within it metres decide."""
    if not selection.datasets:
        return []
    rough = _simplified(target)
    by_degrees = selection.rows().order_by(GeometryDistance("geom", _geos(rough)))
    first = list(by_degrees.values_list("id", flat=True)[:count])
    if len(first) < count:
        return first
    reach_m = max(_distances_m(selection.with_ids(first), rough).values()) + 1
    west, south, east, north = rough.bounds
    corners = [(x, y) for x in wrap(np.array([west, east])) for y in (south, north)]
    box = shapely.union_all([areas.box_around(*each, reach_m) for each in corners]).envelope
    if west < -180 or east > 180:
        box = areas.box(-180, box.bounds[1], 180, box.bounds[3])
    by_metres = selection.within(box).rows().order_by(_metres(rough), "id")
    close = list(by_metres.values_list("id", flat=True)[: count + RUNNERS_UP])
    exact_m = _distances_m(selection.with_ids(close), target)
    return sorted(close, key=exact_m.__getitem__)[:count]


def _distances_m(selection: Selection, target: Any) -> dict[int, float]:
    return dict(selection.rows().values_list("id", _metres(target)))


def _metres(target: Any) -> Func:
    template = f"ST_Distance(%(expressions)s::geography, '{target.wkb_hex}'::geometry::geography)"
    return Func("geom", template=template, output_field=FloatField())


def _geos(shape: Any) -> GEOSGeometry:
    return GEOSGeometry(memoryview(shape.wkb), srid=4326)


def _simplified(target: Any) -> Any:
    rough = target
    for tolerance_deg in np.geomspace(1e-5, 1, 11):
        if shapely.get_num_coordinates(rough) > SEARCH_VERTICES:
            rough = rough.simplify(tolerance_deg, preserve_topology=False)
    return rough
