"""A collection's fields as JSON Schema, in the three shapes that clients look for."""

from collections.abc import Callable

from django.http.response import HttpResponseBase
from rest_framework.request import Request

from api.ogc.common import SCHEMA, parameters_of
from api.openapi.schemas import INTEGER, Json, type_of
from api.shared.views import DerivedView, tagged_json, theme_or_404
from themes.theme import Theme

CONFORMS_TO = [
    "http://www.opengis.net/spec/ogcapi-features-3/1.0/conf/queryables",
    "http://www.opengis.net/spec/ogcapi-features-5/1.0/conf/schemas",
    "http://www.opengis.net/spec/ogcapi-features-5/1.0/conf/returnables-and-receivables",
]
# The units that UCUM spells differently. A susceptibility is a pure number, with a note in braces.
UCUM = {
    "g/cm³": "g/cm3",
    "cps": "{count}/s",
    "ppm": "[ppm]",
    "°": "deg",
    "A·ms": "A.ms",
    "ohm·m": "Ohm.m",
    "10⁻⁶ cgs": "10*-6{cgs}",
}


def _fields(theme: Theme) -> Json:
    return {
        field.name: type_of(field.kind)
        | {"title": str(field.label), "x-ogc-propertySeq": number}
        | ({"x-ogc-unit": UCUM.get(field.unit, field.unit)} if field.unit else {})
        for number, field in enumerate(theme.fields.values())
    }


def queryables(theme: Theme) -> Json:
    return {"properties": _fields(theme), "additionalProperties": False}


def returnables(theme: Theme) -> Json:
    """Part 5, which QGIS reads."""
    geometry = {"format": f"geometry-{theme.geometry_type.lower()}"}
    return {
        "properties": _fields(theme) | {"geometry": geometry | {"x-ogc-role": "primary-geometry"}}
    }


def feature(theme: Theme) -> Json:
    """A GeoJSON feature, which GDAL reads. It takes only one type for each field."""
    return {
        "required": ["type", "id", "geometry", "properties"],
        "properties": {
            "type": {"type": "string", "enum": ["Feature"]},
            "id": INTEGER,
            "geometry": {"type": "object", "title": theme.geometry_type},
            "properties": {"type": "object", "properties": _fields(theme)},
        },
    }


class PropertiesView(DerivedView):
    def get(self, request: Request, slug: str, shape: Callable[[Theme], Json]) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        theme = theme_or_404(slug)
        head = {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "$id": request.build_absolute_uri(request.path),
            "title": str(theme.title),
            "type": "object",
        }
        return tagged_json(request, head | shape(theme), SCHEMA)
