"""What lies at a pixel, in each format of GetFeatureInfo."""

import re
from collections.abc import Sequence
from typing import Any

import shapely
from django.http import HttpResponse, JsonResponse
from django.utils.translation import gettext as _

from portal.wms.drawing.legend import number_text
from portal.wms.exceptions import rendered
from portal.wms.layers.layer import Feature, Value

HTML, GML, TEXT = "text/html", "application/vnd.ogc.gml", "text/plain"
JSON_FORMATS = ("application/json", "application/geo+json")
FORMATS = (HTML, *JSON_FORMATS, GML, "text/xml", TEXT)
# QGIS takes GeoJSON without this to be in the CRS of the map.
LON_LAT = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}


def info_response(features: Sequence[Feature], media_type: str, root: str) -> HttpResponse:
    """`root` is the portal's address."""
    if media_type in JSON_FORMATS:
        found = [_geojson(each, root) for each in features]
        collection = {"type": "FeatureCollection", "crs": LON_LAT, "features": found}
        return JsonResponse(collection, content_type=media_type)
    if media_type == TEXT:
        text = "\n\n".join(_plain(each, root) for each in features) or _("Nothing lies here.")
        return HttpResponse(f"{text}\n", f"{TEXT}; charset=utf-8")
    if media_type != HTML:
        context = {"members": [_member(each) for each in features], "root": root}
        return rendered("features.xml", context, f"{media_type}; charset=utf-8")
    tables = [(each, [(value, _text(value)) for value in each.values]) for each in features]
    response = rendered("features.html", {"tables": tables, "root": root}, f"{HTML}; charset=utf-8")
    # Web maps show it in a frame. It holds no form and no script.
    response["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'"
    response.xframe_options_exempt = True
    return response


def _text(value: Value) -> str:
    return number_text(value.value) if isinstance(value.value, float) else str(value.value)


def _geojson(feature: Feature, root: str) -> dict[str, Any]:
    properties = {each.name: each.value for each in feature.values} | {"url": root + feature.path}
    return {
        "type": "Feature",
        "id": f"{feature.layer.name}.{feature.id}",
        "geometry": feature.geometry.__geo_interface__,
        "properties": properties | ({"notes": " ".join(feature.notes)} if feature.notes else {}),
        "layer": feature.layer.name,
        "labels": {each.name: each.label for each in feature.values},
        "units": {each.name: each.unit for each in feature.values if each.unit},
    }


def _plain(feature: Feature, root: str) -> str:
    rows = (" ".join(f"{v.name} = {v.value} {v.unit}".split()) for v in feature.values)
    lines = [*rows, *feature.notes, root + feature.path]
    return "\n  ".join([f"{feature.layer.title} ({feature.layer.name})", *lines])


def _member(feature: Feature) -> dict[str, Any]:
    """Numbers as text, which no template can localise."""
    west, south, east, north = feature.geometry.bounds
    vertices = shapely.get_coordinates(feature.geometry).tolist()
    return {
        "feature": feature,
        "id": f"{feature.layer.name}.{feature.id}",
        "box": f"{west},{south} {east},{north}",
        "coordinates": " ".join(f"{lon},{lat}" for lon, lat in vertices),
        "values": [(re.sub(r"[^\w-]", "_", v.name), str(v.value), v.unit) for v in feature.values],
    }
