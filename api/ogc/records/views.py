"""The landing page, the one collection, and its records."""

from urllib.parse import urlencode

from django.http import Http404
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework.request import Request

from api.ogc.common import GEOJSON, JSON, OPENAPI, parameters_of
from api.ogc.crs import CRS84
from api.ogc.records import definition, search
from api.openapi.schemas import Json
from api.shared.views import DerivedView, tagged_json
from catalogue.encodings.ogc_record import ogc_record
from catalogue.metadata.addresses import Addresses
from catalogue.metadata.campaigns import public_description, public_descriptions
from catalogue.metadata.description import Box
from themes.query.catalogue import entries, extent_of
from themes.query.published import Published

CONFORMS_TO = [
    *(
        f"http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/{each}"
        for each in ("core", "geojson", "oas30")
    ),
    *(
        f"http://www.opengis.net/spec/ogcapi-records-1/1.0/conf/{each}"
        for each in (
            *("record-core", "record-collection", "record-core-query-parameters", "record-api"),
            *("searchable-catalog", "json", "oas30"),
        )
    ),
]


class LandingView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        links = [
            _link(request, "self", JSON, "landing"),
            _link(request, "service-desc", OPENAPI, "definition"),
            _link(request, "service-doc", "text/html", "docs"),
            _link(request, "conformance", JSON, "conformance"),
            _link(request, "data", JSON, "collections"),
        ]
        return tagged_json(request, definition.ABOUT | {"links": links})


class ConformanceView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        return tagged_json(request, {"conformsTo": CONFORMS_TO})


class CollectionsView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        links = [_link(request, "self", JSON, "collections")]
        return tagged_json(request, {"links": links, "collections": [_collection(request)]})


class CollectionView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        return tagged_json(request, _collection(request))


class ItemsView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        given = parameters_of(request, [*search.PARAMETERS, "limit", "offset", "startindex"])
        given.refuse_filter()
        size = min(given.integer("limit", definition.DEFAULT_LIMIT, 1), definition.LARGEST_PAGE)
        # Older QGIS says startindex.
        offset = given.integer("offset", given.integer("startindex", 0, 0), 0)
        addresses, published = Addresses.of(request), Published.now()
        found = search.matching(given.options, addresses, published)
        shown = public_descriptions(found[offset : offset + size], addresses, published)
        starts = {"self": offset}
        starts |= {"next": offset + size} if found[offset + size :] else {}
        starts |= {"prev": max(offset - size, 0)} if offset else {}
        kept = {name: text for name, text in given.options.items() if name != "startindex"}
        items = addresses.route("records:items")
        links = [
            {"rel": rel, "type": GEOJSON, "href": f"{items}?{urlencode(kept | {'offset': start})}"}
            for rel, start in starts.items()
        ]
        content = {
            "type": "FeatureCollection",
            "numberMatched": len(found),
            "numberReturned": len(shown),
            "links": [*links, _link(request, "collection", JSON, "collection")],
            "features": [*map(ogc_record, shown)],
        }
        return tagged_json(request, content, GEOJSON)


class ItemView(DerivedView):
    def get(self, request: Request, idtr: int) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        if not (description := public_description(idtr, Addresses.of(request).root)):
            raise Http404(_("There is no such campaign."))
        return tagged_json(request, ogc_record(description), GEOJSON)


def _collection(request: Request) -> Json:
    collection = {
        "id": definition.COLLECTION_ID,
        "type": "Collection",
        "itemType": "record",
        "title": _("Catalogue"),
        "description": _("The public campaigns of geophysical data."),
        "crs": [CRS84],
        "links": [
            _link(request, "self", JSON, "collection"),
            _link(request, "items", GEOJSON, "items"),
        ],
    }
    if not (datasets := [each for entry in entries().values() for each in entry.datasets]):
        return collection
    box = Box.around(extent_of(datasets)).wrapped
    return collection | {"extent": {"spatial": {"bbox": [box], "crs": CRS84}}}


def _link(request: Request, rel: str, media_type: str, route: str) -> Json:
    return {"rel": rel, "type": media_type, "href": Addresses.of(request).route(f"records:{route}")}
