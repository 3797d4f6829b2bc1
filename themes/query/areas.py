"""The places that a filter can name, as outlines in longitude and latitude."""

import json
import math
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import shapely
from django.conf import settings
from django.utils.translation import gettext as _
from shapely.geometry import shape

import geodesy
from formats.text.headings import heading_key
from geodesy.territory import Place, territory
from themes.shared.basemap import basemap_features

# A sheet owns its west and north edges; this keeps the other two out.
EDGE_DEG = 1e-10
LEAST_METRES_PER_DEGREE = 110_000
MAX_WKT_DEPTH = 32
COMMAS_PER_JSON_VERTEX = 5  # three with a height, and room for properties
# For each side of the largest polygon. A smooth ring has three, and a shared border six.
NEIGHBOURS_TO_CHECK, NEIGHBOURS_TO_JOIN = 100, 10
WORLD = shapely.box(-180, -90, 180, 90)


def box(west: float, south: float, east: float, north: float) -> Any:
    if west > east or south > north:
        raise ValueError(_("The order is west, south, east, north."))
    if max(abs(south), abs(north)) > 90 or max(abs(west), abs(east)) > 360:
        raise ValueError(_("Give degrees of longitude and latitude (EPSG:4326)."))
    if east - west >= 360:
        west, east = -180, 180
    elif west > 180 or east < -180:  # longitudes from 0 to 360, or a map's next copy of the world
        turn = math.copysign(360, west)
        west, east = west - turn, east - turn
    elif east > 180:
        return box(west, south, 180, north).union(box(-180, south, east - 360, north))
    elif west < -180:
        return box(-180, south, east, north).union(box(west + 360, south, 180, north))
    corners = [(west, south), (east, south), (east, north), (west, north)]
    return shapely.MultiPoint(corners).convex_hull


def box_around(lon: float, lat: float, radius_m: float) -> Any:
    """A box that holds the whole circle."""
    if not WORLD.covers(shapely.Point(lon, lat)):
        raise ValueError(_("Give degrees of longitude and latitude (EPSG:4326)."))
    if radius_m < 0:
        raise ValueError(_("The radius cannot be negative."))
    half_height = radius_m / LEAST_METRES_PER_DEGREE
    south, north = max(lat - half_height, -90), min(lat + half_height, 90)
    half_width = half_height / math.cos(math.radians(max(abs(south), abs(north))))
    if abs(lon) + half_width > 180:
        return box(-180, south, 180, north)
    return box(lon - half_width, south, lon + half_width, north)


def check_vertices(count: float) -> None:
    if count > settings.SIGEOF_MAX_POLYGON_VERTICES:
        message = _("The outline has more than {limit} vertices.")
        raise ValueError(message.format(limit=settings.SIGEOF_MAX_POLYGON_VERTICES))


def check_length(text: str) -> None:
    """Of WKT or GeoJSON, before it is parsed, which takes a hundred times its size."""
    check_vertices(text.count(",") / (COMMAS_PER_JSON_VERTEX if _is_json(text) else 1))


def _is_json(text: str) -> bool:
    return text.lstrip().startswith("{")


def from_text(text: str) -> Any:
    """WKT or GeoJSON. GEOS reads collections by recursion, and dies of one nested too deep."""
    if _is_json(text):
        json.loads(text)  # for its RecursionError
        return shapely.from_geojson(text)
    depth = 0
    for bracket in re.finditer(r"[()]", text):
        depth += 1 if bracket[0] == "(" else -1
        if depth > MAX_WKT_DEPTH:
            raise RecursionError
    return shapely.from_wkt(text)


def polygon(text: str) -> Any:
    """Polygons in WKT, or in a GeoJSON geometry, feature or collection."""
    check_length(text)
    try:
        parts = shapely.get_parts(shapely.get_parts(shapely.force_2d(from_text(text))))
    except (shapely.errors.ShapelyError, NotImplementedError, RecursionError, ValueError) as error:
        raise ValueError(_("This is neither WKT nor GeoJSON.")) from error
    if not len(parts) or any(part.geom_type != "Polygon" or part.is_empty for part in parts):
        raise ValueError(_("The outline must be made of polygons."))
    check_vertices(shapely.get_num_coordinates(parts).sum())
    _refuse_tangles(parts, NEIGHBOURS_TO_CHECK)
    for part in parts:
        if not part.is_valid:
            raise ValueError(_why_invalid(part))
        if not WORLD.covers(part):
            raise ValueError(_("Give degrees of longitude and latitude (EPSG:4326)."))
    if len(parts) > 1 and not shapely.MultiPolygon(list(parts)).is_valid:
        _refuse_tangles(parts, NEIGHBOURS_TO_JOIN)
    return shapely.union_all(parts)


def _why_invalid(part: Any) -> str:
    """GEOS answers `Self-intersection[-3.5 40.5]`, in English alone."""
    reason, _bracket, place = shapely.is_valid_reason(part).partition("[")
    degrees = [float(each) for each in place.rstrip("]").split()[:2]]
    if len(degrees) < 2 or not np.isfinite(degrees).all():
        return _("Give degrees of longitude and latitude (EPSG:4326).")
    if "intersection" in reason:
        message = _(
            "The outline crosses itself near longitude {lon}, latitude {lat}. Give its corners in "
            "order around the area."
        )
    else:
        message = _(
            "The outline encloses no proper area near longitude {lon}, latitude {lat}. It needs "
            "three corners or more, and any hole must lie inside it."
        )
    return message.format(lon=f"{degrees[0]:.4f}", lat=f"{degrees[1]:.4f}")


def _refuse_tangles(parts: Any, neighbours: int) -> None:
    """GEOS works on each pair of sides whose boxes meet, and n sides can make n² of those."""
    room = neighbours * settings.SIGEOF_MAX_POLYGON_VERTICES
    points, ring = shapely.get_coordinates(shapely.get_rings(parts), return_index=True)
    if len(points) ** 2 <= room:
        return
    sides = shapely.linestrings(np.stack([points[:-1], points[1:]], 1)[ring[:-1] == ring[1:]])
    tree = shapely.STRtree(sides)
    for some in np.array_split(sides, len(sides) // 32 + 1):
        room -= tree.query(some).shape[1]
        if room < 0:
            raise ValueError(_("The outline is too tangled. Simplify it, and dissolve its parts."))


def _cells(bounds: Iterable[tuple[float, float, float, float]]) -> Any:
    return shapely.union_all(
        [
            shapely.box(w - EDGE_DEG, s + EDGE_DEG, e - EDGE_DEG, n + EDGE_DEG)
            for w, s, e, n in bounds
        ]
    )


def _among(places: Iterable[Place], wanted: Iterable[str], refusal: str) -> Any:
    """Another territory's sheets or areas. A code comes before a name, which several may share."""
    by_code: dict[str, list[Any]] = {}
    by_name: dict[str, list[Any]] = {}
    for place in places:
        by_code[place.code.lower()] = [place.outline]
        for key in {heading_key(place.code), heading_key(place.name)} - {""}:
            by_name.setdefault(key, []).append(place.outline)
    found = [
        by_code.get(each.strip().lower()) or by_name.get(heading_key(each), []) for each in wanted
    ]
    if any(len(each) != 1 for each in found):
        raise ValueError(refusal)
    return shapely.union_all([outline for (outline,) in found])


def sheets(labels: Iterable[str]) -> Any:
    if not territory().is_spain:
        refusal = _("No single sheet is called that. Give its code.")
        return _among(territory().sheets, labels, refusal)
    try:
        return _cells(geodesy.sheet_bounds(geodesy.normalise_label(each)) for each in labels)
    except geodesy.GeodesyError as error:
        raise ValueError(_("There is no such 1:50,000 sheet.")) from error


def sheets200(numbers: Iterable[int]) -> Any:
    try:
        return _cells(map(geodesy.sheet200_bounds, numbers))
    except geodesy.GeodesyError as error:
        raise ValueError(_("There is no such 1:200,000 sheet.")) from error


@cache
def _provinces() -> dict[str, Any]:
    """Outlines by INE code and by name. They are those of the base map."""
    if not (features := basemap_features("provinces")):
        raise ValueError(_("The province outlines are not installed."))
    outlines = {}
    for feature in features:
        about = feature["properties"]
        # With a stray line it would be a collection, which PostGIS tests 100 times slower.
        drawn = shape(feature["geometry"])
        outline = shapely.make_valid(drawn, method="structure", keep_collapsed=False)
        for name in (about["code"], about["name"], *about["other_names"]):
            outlines[heading_key(name)] = outline
    return outlines


def provinces(names: Iterable[str]) -> Any:
    if not territory().is_spain:
        return _among(territory().areas, names, _("No single area is called that. Give its code."))
    keys = [heading_key(name).zfill(2) for name in names]
    if any(key not in _provinces() for key in keys):
        raise ValueError(_("There is no such province. Give its name or its INE code."))
    return shapely.union_all([_provinces()[key] for key in keys])
