"""The territory, as the maps in the browser need it."""

import json
from functools import cache
from typing import Any

import shapely
from django.utils.html import escape
from shapely.geometry import mapping

from geodesy.territory import Place, territory
from portal.responses import pack


def description() -> dict[str, Any]:
    """For static/js/lib/territory.js."""
    served = territory()
    return {
        "isSpain": served.is_spain,
        "view": served.view,
        "shortcuts": served.shortcuts,
        "hasSheets": served.is_spain or bool(served.sheets),
        "hasAreas": served.is_spain or bool(served.areas),
        "areaTitle": served.area_title,
        "credit": escape(served.credit),  # the map takes it as HTML
    }


@cache
def packed_sheets() -> bytes:
    """Label, name, bounds and outline of another territory's sheets."""
    rows = [[p.code, p.name, p.outline.bounds, mapping(p.outline)] for p in territory().sheets]
    return pack(json.dumps({"sheet": rows, "sheet200": []}).encode())


@cache
def packed_areas() -> bytes:
    """Each area's outline, and a point for its name."""
    features = [feature for each in territory().areas for feature in _features(each)]
    return pack(json.dumps({"type": "FeatureCollection", "features": features}).encode())


def _features(place: Place) -> list[dict[str, Any]]:
    about = {"code": place.code, "name": place.name or place.code, "area": place.outline.area}
    largest = max(shapely.get_parts(place.outline), key=lambda part: part.area)
    return [
        {"type": "Feature", "properties": about | {"kind": kind}, "geometry": mapping(geometry)}
        for kind, geometry in (("outline", place.outline), ("name", largest.point_on_surface()))
    ]
