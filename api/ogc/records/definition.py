"""The OpenAPI document of /ogc/records/."""

from django.http.response import HttpResponseBase
from rest_framework.request import Request

from api.ogc.common import GEOJSON, OPENAPI, parameters_of
from api.ogc.definition import BOX, FORMAT, LINKS, operation
from api.ogc.records.search import OF_CATALOGUE
from api.openapi import schemas
from api.openapi.schemas import INTEGER, TEXT, Json, array, object_of, query_parameter
from api.shared.views import DerivedView, tagged_json
from catalogue.metadata.addresses import Addresses
from themes.query.campaign_filter import CampaignFilter
from themes.site import current_site

COLLECTION_ID = "campaigns"
DEFAULT_LIMIT, LARGEST_PAGE = 10, 500
ABOUT = {
    "title": current_site().name,
    "description": "The catalogue of geophysical campaigns as OGC API Records.",
}
COLLECTION = object_of(id=TEXT, itemType=TEXT, title=TEXT, links=LINKS)
RECORD = object_of(
    id=TEXT,
    type=TEXT,
    geometry=object_of(type=TEXT),
    properties=object_of(type=TEXT, title=TEXT, description=TEXT, keywords=array(TEXT)),
    links=array(object_of(rel=TEXT, href=TEXT)),
)
PAGE = object_of(
    type=TEXT, numberMatched=INTEGER, numberReturned=INTEGER, links=LINKS, features=array(RECORD)
)


class DefinitionView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        root = Addresses.of(request).route("records:landing").rstrip("/")
        return tagged_json(request, _document(root), OPENAPI)


def _document(root: str) -> Json:
    tag, base = COLLECTION_ID, f"/collections/{COLLECTION_ID}"
    one = schemas.path_parameter("recordId", INTEGER)
    return {
        "openapi": "3.0.3",
        "info": ABOUT | {"version": "1"},
        "servers": [{"url": root}],
        "paths": {
            "/": operation("service", "landing", object_of(links=LINKS)),
            "/conformance": operation("service", "conformance", object_of(conformsTo=array(TEXT))),
            "/collections": operation(
                "service", "collections", object_of(collections=array(COLLECTION))
            ),
            base: operation(tag, "collection", COLLECTION),
            f"{base}/items": operation(tag, "records", PAGE, GEOJSON, *_search_parameters()),
            f"{base}/items/{{recordId}}": operation(tag, "record", RECORD, GEOJSON, one),
        },
        "components": {
            "parameters": {"f": FORMAT},
            "schemas": {"Problem": schemas.PROBLEM},
            "responses": {"Refusal": schemas.REFUSAL},
        },
    }


def _search_parameters() -> list[Json]:
    limit = INTEGER | {"minimum": 1, "maximum": LARGEST_PAGE, "default": DEFAULT_LIMIT}
    filters = CampaignFilter.base_filters
    return [
        query_parameter("q", array(TEXT), "With any of these terms. A term needs all its words."),
        query_parameter("bbox", BOX, "Whose extent meets west, south, east and north, in degrees."),
        query_parameter("datetime", TEXT, "Surveyed during this RFC 3339 instant or interval."),
        query_parameter("type", array(TEXT), "Every record is a `dataset`."),
        query_parameter("ids", array(TEXT), "IDTRs."),
        query_parameter(
            "externalIds", array(TEXT), "DOIs or IDTRs, with or without `doi:` or `IDTR:`."
        ),
        *(query_parameter(name, TEXT, filters[name].extra["help_text"]) for name in OF_CATALOGUE),
        query_parameter("limit", limit, "Records in a page."),
        query_parameter("offset", INTEGER | {"minimum": 0}, "How many records to pass over."),
    ]
