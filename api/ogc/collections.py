"""The landing page and the collections: one for each theme."""

from django.http.response import HttpResponseBase
from rest_framework.request import Request

from api.ogc import crs, definition, items, properties
from api.ogc.common import GEOJSON, JSON, OGC_REL, OPENAPI, SCHEMA, link, parameters_of
from api.openapi.schemas import Json
from api.shared.views import DerivedView, tagged_json, theme_or_404
from catalogue.encodings import iso
from catalogue.metadata.addresses import Addresses
from catalogue.metadata.description import Description
from catalogue.metadata.series import own_licences, series_description
from themes.query.catalogue import extent_of
from themes.query.published import Published
from themes.registry import all_themes
from themes.theme import Theme


class LandingView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        links = [
            link(request, "self", JSON, "landing"),
            link(request, "service-desc", OPENAPI, "definition"),
            link(request, "service-doc", "text/html", "docs"),
            link(request, "conformance", JSON, "conformance"),
            link(request, "data", JSON, "collections"),
        ]
        return tagged_json(request, definition.ABOUT | {"links": links})


class ConformanceView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        claims = [*items.CONFORMS_TO, *definition.CONFORMS_TO, *crs.CONFORMS_TO]
        return tagged_json(request, {"conformsTo": sorted([*claims, *properties.CONFORMS_TO])})


class CollectionsView(DerivedView):
    def get(self, request: Request) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        published = Published.now()
        content = {
            "links": [link(request, "self", JSON, "collections")],
            "collections": [
                _collection(request, each, published) for each in all_themes().values()
            ],
        }
        return tagged_json(request, content)


class CollectionView(DerivedView):
    def get(self, request: Request, slug: str) -> HttpResponseBase:
        parameters_of(request).refuse_filter()
        return tagged_json(request, _collection(request, theme_or_404(slug), Published.now()))


def _collection(request: Request, theme: Theme, published: Published) -> Json:
    selection = published.selection(theme)
    series = series_description(theme, Addresses.of(request), published)
    collection = {
        "id": theme.slug,
        "title": str(theme.title),
        "description": " ".join([f"{theme.title}.", *selection.warnings]),
        "itemType": "feature",
        "crs": list(crs.OFFERED),
        "storageCrs": crs.CRS84,
        "links": [
            link(request, "self", JSON, "collection", theme.slug),
            link(request, "items", GEOJSON, "items", theme.slug),
            link(request, f"{OGC_REL}schema", SCHEMA, "schema", theme.slug),
            link(request, f"{OGC_REL}queryables", SCHEMA, "queryables", theme.slug),
            link(request, "describedby", SCHEMA, "feature-schema", theme.slug),
            link(request, "describedBy", SCHEMA, "feature-schema", theme.slug),  # for GDAL 3.6
            *(_metadata_links(theme, series) if series else ()),
        ],
    }
    if not selection.datasets:
        return collection
    box = published.kept(("extent", theme.slug), lambda: extent_of(selection.datasets))
    return collection | {"extent": {"spatial": {"bbox": [box], "crs": crs.CRS84}}}


def _metadata_links(theme: Theme, series: Description) -> list[Json]:
    """To the licence, the metadata and the whole of it, as INSPIRE asks of a download service."""
    route, licence, page = series.addresses.route, series.licence, "text/html"
    campaigns = route("catalogue", theme=theme.slug)
    terms = (licence.uri, licence.name) if licence else (campaigns, own_licences())
    links = [
        ("license", page, *terms),
        # GDAL would take plain application/xml for the schema of the features.
        ("describedby", iso.MEDIA_TYPE, route("theme-metadata", theme.slug), "ISO 19139"),
        ("related", GEOJSON, route("records:items", theme=theme.slug), "OGC API Records"),
        *(("enclosure", each.link_type, each.url, each.title) for each in series.downloads()),
    ]
    return [dict(zip(("rel", "type", "href", "title"), each, strict=True)) for each in links]
