"""The OpenAPI document of /ogc/. GDAL and QGIS read page sizes and filters from it."""

from django.http.response import HttpResponseBase
from django.urls import reverse
from rest_framework.request import Request

from api.ogc.common import GEOJSON, JSON, OPENAPI, SCHEMA, parameters_of
from api.ogc.crs import OFFERED
from api.ogc.items import DEFAULT_LIMIT
from api.openapi import schemas
from api.openapi.schemas import (
    INTEGER,
    NUMBER,
    TEXT,
    Json,
    array,
    object_of,
    query_parameter,
    reference,
)
from api.shared.paging import largest_page
from api.shared.views import DerivedView, tagged_json
from themes.query.filters import COMMON_PARAMETERS
from themes.registry import all_themes
from themes.site import current_site
from themes.theme import Theme

CONFORMS_TO = ["http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/oas30"]
ABOUT = {
    "title": current_site().name,
    "description": "Geophysical survey data as OGC API Features.",
}
LINKS = array(object_of(rel=TEXT, type=TEXT, href=TEXT))
BOX = array(NUMBER) | {"oneOf": [{"minItems": n, "maxItems": n} for n in (4, 6)]}
FORMAT = query_parameter("f", TEXT | {"enum": ["json", "geojson"]}, "JSON is the only format.")
COLLECTION = object_of(id=TEXT, title=TEXT, crs=array(TEXT), storageCrs=TEXT, links=LINKS)


class DefinitionView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        root = request.build_absolute_uri(reverse("ogc:landing")).rstrip("/")
        return tagged_json(request, _document(root), OPENAPI)


def _document(root: str) -> Json:
    parameters = _parameters()
    paths = {
        "/": operation("service", "landing", object_of(links=LINKS)),
        "/conformance": operation("service", "conformance", object_of(conformsTo=array(TEXT))),
        "/collections": operation(
            "service", "collections", object_of(collections=array(COLLECTION))
        ),
    }
    for theme in all_themes().values():
        paths |= _paths(theme, [name for name in parameters if name != "f"])
    features = {slug: _feature(theme) for slug, theme in all_themes().items()}
    return {
        "openapi": "3.0.3",
        "info": ABOUT | {"version": "1"},
        "servers": [{"url": root}],
        "paths": paths,
        "components": {
            "parameters": parameters,
            "schemas": features | {"Problem": schemas.PROBLEM},
            "responses": {"Refusal": schemas.REFUSAL},
        },
    }


def _parameters() -> Json:
    most = max(map(largest_page, all_themes().values()))
    limit = INTEGER | {"minimum": 1, "maximum": most, "default": DEFAULT_LIMIT}
    uri = TEXT | {"format": "uri", "enum": list(OFFERED)}
    own = [
        FORMAT,
        query_parameter("limit", limit, "Features in a page, up to the theme's limit."),
        query_parameter("cursor", INTEGER | {"minimum": 0}, "Only features after this id."),
        schemas.EDITION,
        query_parameter("bbox", BOX, "In `bbox-crs`, in its order of axes."),
        query_parameter("bbox-crs", uri, "The system of `bbox`; CRS84 by default."),
        query_parameter("crs", uri, "The system of the geometries; CRS84 by default."),
        query_parameter("datetime", TEXT, "An RFC 3339 instant or interval."),
    ]
    common = [schemas.filter_parameter(name, each) for name, each in COMMON_PARAMETERS.items()]
    return {each["name"]: each for each in (*common, *own)}


def _feature(theme: Theme) -> Json:
    fields = {
        name: schemas.nullable(schemas.field_schema(each)) for name, each in theme.fields.items()
    }
    return object_of(
        type=TEXT, id=INTEGER, geometry=schemas.GEOMETRY, properties=object_of(**fields)
    )


def _paths(theme: Theme, shared: list[str]) -> Json:
    slug, base = theme.slug, f"/collections/{theme.slug}"
    page = object_of(
        type=TEXT,
        numberMatched=INTEGER,
        numberReturned=INTEGER,
        links=LINKS,
        features=array(reference(slug)),
    )
    filters = [
        *(reference(name, "parameters") for name in shared),
        *schemas.field_parameters(theme),
    ]
    of_one = [schemas.path_parameter("featureId", INTEGER), reference("crs", "parameters")]
    return {
        base: operation(slug, "collection", COLLECTION),
        f"{base}/items": operation(slug, "features", page, GEOJSON, *filters),
        f"{base}/items/{{featureId}}": operation(
            slug, "feature", reference(slug), GEOJSON, *of_one
        ),
        f"{base}/schema": operation(slug, "schema", {"type": "object"}, SCHEMA),
        f"{base}/queryables": operation(slug, "queryables", {"type": "object"}, SCHEMA),
    }


def operation(tag: str, name: str, schema: Json, media_type: str = JSON, *parameters: Json) -> Json:
    get = {
        "operationId": f"{tag}_{name}".replace("-", "_"),
        "tags": [tag],
        "summary": name.capitalize(),
        "parameters": [*parameters, reference("f", "parameters")],
        "responses": {
            "200": schemas.answer(f"The {name}.", schema, media_type),
            "4XX": reference("Refusal", "responses"),
        },
    }
    return {"get": get}
