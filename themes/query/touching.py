"""The condition that a record touches an area, in the form that costs PostgreSQL least."""

from functools import lru_cache
from typing import Any

import shapely
from django.contrib.gis.geos import GEOSGeometry
from django.db.models import BooleanField, Case, Func, Q, When

INLINE_VERTICES = 100
PIECE_VERTICES, MOST_HALVINGS = 1000, 7
OVERLAP_DEG = 1e-6  # so that no point lies on a cut


def touches(area: Any, is_line: bool, by_index: bool) -> Q:
    outline = GEOSGeometry(memoryview(area.wkb), srid=4326)
    if shapely.get_num_coordinates(area) > INLINE_VERTICES:
        # A condition is copied and prepared for each partition, and a subquery only once.
        test = _test(f"(SELECT {_in_pieces(area, 0 if is_line else MOST_HALVINGS)})")
        return Q(geom__bboverlaps=outline.envelope) & test if by_index else test
    if is_line or not area.equals(area.envelope):
        return Q(geom__intersects=outline)
    # PostgreSQL's own point in box compares the coordinates: as exact, and several times cheaper.
    inside = _test(
        "%(expressions)s::point <@ box '({!r}, {!r}), ({!r}, {!r})'".format(*area.bounds)
    )
    return Q(geom__bboverlaps=outline) & opaque(inside) if by_index else inside


def opaque(condition: Q) -> Q:
    """The same, but the planner neither estimates it nor looks for an index."""
    return Q(Case(When(condition, then=True), default=False, output_field=BooleanField()))


def _test(template: str) -> Q:
    return Q(Func("geom", template=template, output_field=BooleanField()))


@lru_cache(maxsize=8)
def _in_pieces(area: Any, halvings: int) -> str:
    return _halved(area, halvings)


def _halved(area: Any, halvings: int) -> str:
    """PostGIS goes through all of a polygon's bytes for each point, so each meets a small piece."""
    if not halvings or shapely.get_num_coordinates(area) <= PIECE_VERTICES:
        written = shapely.to_wkb(shapely.set_srid(area, 4326), hex=True, include_srid=True)
        return f"ST_Intersects(%(expressions)s, '{written}'::geometry)"
    west, south, east, north = area.bounds
    low, high = ([west - 1, south - 1, east + 1, north + 1] for _half in range(2))
    axis = int(north - south > east - west)
    middle = (area.bounds[axis] + area.bounds[axis + 2]) / 2
    low[axis + 2], high[axis] = middle + OVERLAP_DEG, middle - OVERLAP_DEG
    below, above = (_halved(_clipped(area, each), halvings - 1) for each in (low, high))
    return f"CASE WHEN ST_{'XY'[axis]}(%(expressions)s) < {middle!r} THEN {below} ELSE {above} END"


def _clipped(area: Any, bounds: list[float]) -> Any:
    parts = shapely.get_parts(area.intersection(shapely.box(*bounds)))
    return shapely.multipolygons([each for each in parts if each.geom_type == "Polygon"])
