"""Features, a page at a time and one by one."""

import json
from typing import Any
from urllib.parse import urlencode

from django.db import InternalError, transaction
from django.db.models import Q
from django.db.models.lookups import GreaterThanOrEqual, In, IsNull, LessThanOrEqual
from django.http import Http404, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework.request import Request

from api.ogc.common import GEOJSON, JSON, OGC_REL, SCHEMA, days_of, flat_box, link, parameters_of
from api.ogc.crs import CRS84, OFFERED
from api.shared.paging import edition_of, largest_page, piece_after
from api.shared.parameters import Parameters
from api.shared.views import DerivedView, conditional, json_response, theme_or_404
from downloads.writers.geojson import features_sql
from themes.fields import Kind
from themes.query.filters import FilterError, select, select_record
from themes.query.selection import Selection, fetch
from themes.theme import Theme

CONFORMS_TO = [
    "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/core",
    "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/geojson",
    "http://www.opengis.net/spec/ogcapi-features-3/1.0/conf/queryables-query-parameters",
]
DEFAULT_LIMIT = 1000
SAMPLE_FEATURES = 100  # up to here, a page may be a client's sample of the fields' types
OPTIONS = ("limit", "cursor", "edition", "bbox", "bbox-crs", "crs", "datetime")


class ItemsView(DerivedView):
    def get(self, request: Request, slug: str) -> HttpResponseBase:
        given, theme = parameters_of(request, OPTIONS), theme_or_404(slug)
        selection, literal = _select(theme, given), _keeping_plus_signs(request, given, theme)
        if literal != given and not selection.count:
            given, selection = literal, _select(theme, literal)
        return conditional(request, selection.stamp, lambda: _page(request, given, selection))


class ItemView(DerivedView):
    def get(self, request: Request, slug: str, record_id: int) -> HttpResponseBase:
        given = parameters_of(request, ["crs"])
        given.refuse_filter()
        selection, crs = select_record(theme_or_404(slug), record_id), _crs(given, "crs")
        found = _features(selection, 1, crs)
        if not found:
            raise Http404(_("There is no such record."))
        links = [
            {"rel": "self", "type": GEOJSON, "href": request.build_absolute_uri()},
            link(request, "collection", JSON, "collection", slug),
        ]
        feature = json.loads(found[0][1]) | {"links": links}
        return conditional(request, feature, lambda: _in_crs(json_response(feature, GEOJSON), crs))


def _keeping_plus_signs(request: Request, given: Parameters, theme: Theme) -> Parameters:
    """GDAL and QGIS send the + of `PK 2+300` as it is, which in a URL stands for a space."""
    sent = QueryDict(request.META.get("QUERY_STRING", "").replace("+", "%2B"))
    texts = {name for name, each in theme.fields.items() if each.kind is Kind.TEXT and name in sent}
    pairs = [(name, str(sent[name]) if name in texts else text) for name, text in given.filter]
    return Parameters(given.options, pairs)


def _page(request: Request, given: Parameters, selection: Selection) -> HttpResponse:
    theme, crs = selection.theme, _crs(given, "crs")
    # The standard asks for a shorter page, not a refusal, where the limit is too high.
    size = min(given.integer("limit", DEFAULT_LIMIT, 1), largest_page(theme))
    edition = edition_of(selection, given.options.get("edition"))
    piece = piece_after(selection, given.integer("cursor", 0, 0), size + 1)
    found = _features(piece, size + 1, crs)
    queryables = link(request, f"{OGC_REL}queryables", SCHEMA, "queryables", theme.slug)
    links = [
        {"rel": "self", "type": GEOJSON, "href": request.build_absolute_uri()},
        link(request, "collection", JSON, "collection", theme.slug),
        queryables,
    ]
    if len(found) > size:
        del found[size:]
        options = given.options | {"edition": edition, "cursor": found[-1][0]}
        query = urlencode([*given.filter, *options.items()])
        href = request.build_absolute_uri(f"?{query}")
        links.append({"rel": "next", "type": GEOJSON, "href": href})
    content = {
        "type": "FeatureCollection",
        "numberMatched": selection.count,
        "numberReturned": len(found),
        "warnings": selection.warnings,
        "links": links,
    }
    features = [feature for _id, feature in found]
    response = json_response(content, GEOJSON, features=features)
    response["Link"] = '<{href}>; rel="{rel}"; type="{type}"'.format(**queryables)
    return _in_crs(response, crs)


def _in_crs(response: HttpResponse, crs: str) -> HttpResponse:
    response["Content-Crs"] = f"<{crs}>"
    return response


def _features(selection: Selection, limit: int, crs: str) -> list[tuple[Any, ...]]:
    columns = list(selection.theme.fields.values())
    query = features_sql(selection, columns, OFFERED[crs].geometry(), limit)
    found = _fetch_projected(query) if OFFERED[crs].base_epsg else fetch(query)
    if limit > SAMPLE_FEATURES + 1:
        return found
    return [(record_id, _with_decimal_points(text, selection.theme)) for record_id, text in found]


def _with_decimal_points(text: str, theme: Theme) -> str:
    """PostgreSQL writes 3000.0 as 3000. Older QGIS takes a field's type from a short page, and
    in what it holds for an integer field it shows any later 3000.75 as 0."""
    feature = json.loads(text)
    for name, value in feature["properties"].items():
        if value is not None and theme.fields[name].kind is Kind.NUMBER:
            feature["properties"][name] = float(value)
    return json.dumps(feature, ensure_ascii=False, separators=(",", ":"))


def _fetch_projected(query: str) -> list[tuple[Any, ...]]:
    try:
        with transaction.atomic():
            return fetch(query)
    except InternalError as error:
        if "transform" not in str(error):
            raise
        message = _("Some of these records lie too far from where this system is defined.")
        raise FilterError({"crs": message}) from error


def _crs(given: Parameters, name: str) -> str:
    uri = given.options.get(name, CRS84)
    if uri not in OFFERED:
        raise FilterError({name: _("Give one of: {uris}.").format(uris=", ".join(OFFERED))})
    return uri


def _select(theme: Theme, given: Parameters) -> Selection:
    selection, box_crs = select(theme, given.filter), OFFERED[_crs(given, "bbox-crs")]
    if (text := given.options.get("bbox")) is not None:
        try:
            selection = selection.within(box_crs.area(flat_box(text)))
        except ValueError as error:
            raise FilterError({"bbox": str(error)}) from error
    if (text := given.options.get("datetime")) is not None:
        selection = _during(selection, *days_of(text))
    return selection


def _during(selection: Selection, first: str | None, last: str | None) -> Selection:
    """As the standard has it, a record without a date matches any time."""
    dated = [each for each in selection.theme.fields.values() if each.kind is Kind.DATE]
    if not dated:
        return selection
    date, overlaps = dated[0].value(), Q()
    if first:  # a year or a month stands for all its days
        overlaps &= Q(GreaterThanOrEqual(date, first)) | Q(In(date, [first[:4], first[:7]]))
    if last:
        overlaps &= Q(LessThanOrEqual(date, last))
    return selection.where(overlaps | Q(IsNull(date, True)))
