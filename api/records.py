"""Counts and lists of records."""

from abc import ABC, abstractmethod
from typing import Any
from urllib.parse import urlencode

from django.http.response import HttpResponseBase
from rest_framework.request import Request

from api.shared.paging import Ordering, edition_of, largest_page, listed_fields
from api.shared.parameters import Parameters
from api.shared.views import DerivedView, conditional, json_response, theme_or_404
from downloads.writers.geojson import as_geojson, members_sql
from themes.query.filters import select
from themes.query.published import Published
from themes.query.selection import Selection, digest, fetch
from themes.registry import all_themes

DEFAULT_PAGE_SIZE = 100
LONGEST_QUERY = 2000  # characters that every server and proxy takes in a URL


class FilterView(DerivedView, ABC):
    """A filter comes in the URL or, where it is too long for one, in the body."""

    @abstractmethod
    def get(self, request: Request, **route: str) -> HttpResponseBase: ...

    def post(self, request: Request, **route: str) -> HttpResponseBase:
        return self.get(request, **route)


def _count(selection: Selection) -> dict[str, Any]:
    return {
        "count": selection.count,
        "limit": selection.theme.limit,
        "warnings": selection.warnings,
    }


class CountView(FilterView):
    def get(self, request: Request, **route: str) -> HttpResponseBase:
        selection = select(theme_or_404(route["slug"]), Parameters.of(request).filter)
        return conditional(request, selection.stamp, lambda: json_response(_count(selection)))


class CountsView(FilterView):
    def get(self, request: Request, **route: str) -> HttpResponseBase:
        given, published = Parameters.of(request).filter, Published.now()
        selections = {slug: select(theme, given, published) for slug, theme in all_themes().items()}
        return conditional(
            request,
            [each.stamp for each in selections.values()],
            lambda: json_response({slug: _count(each) for slug, each in selections.items()}),
        )


class RecordsView(FilterView):
    def get(self, request: Request, **route: str) -> HttpResponseBase:
        given = Parameters.of(request, ("page_size", "cursor", "edition", "ordering", "geometry"))
        selection = select(theme_or_404(route["slug"]), given.filter)
        return conditional(request, selection.stamp, lambda: _page(request, given, selection))


def _page(request: Request, given: Parameters, selection: Selection) -> HttpResponseBase:
    theme, largest = selection.theme, largest_page(selection.theme)
    size = given.integer("page_size", min(DEFAULT_PAGE_SIZE, largest), 1, largest)
    with_geometry = given.flag("geometry")
    ordering = Ordering.parse(selection, given.options.get("ordering", "ID"))
    query = digest(theme.slug, given.filter, given.options.get("ordering"))[:8]
    cursor = given.options.get("cursor")
    last = None if cursor is None else ordering.read_cursor(query, cursor)
    selection.check_limit()
    edition = edition_of(selection, given.options.get("edition"))

    columns = listed_fields(selection)
    keys = {f"key{n}": key.field.value(selection.datasets) for n, key in enumerate(ordering.keys)}
    extra: dict[str, Any] = keys | ({"shape": as_geojson()} if with_geometry else {})
    shown = ordering.sql(selection, last, size + 1, **extra)
    members = members_sql(columns) + (""", ',"geometry":', shape""" if with_geometry else "")
    found = fetch(f"SELECT concat('{{', {members}, '}}'), {', '.join(keys)} FROM ({shown}) shown")

    following = None
    if len(found) > size:
        cursor = ordering.write_cursor(query, list(found[size - 1][1:]))
        following = _link(request, given, cursor=cursor, edition=edition)
    results = [row[0] for row in found[:size]]
    return json_response(_count(selection) | {"next": following}, results=results)


def _link(request: Request, given: Parameters, **place: str) -> str:
    options = list((given.options | place).items())
    query = urlencode([*given.filter, *options])
    if request.method == "POST" and len(query) > LONGEST_QUERY:
        in_url = [pair for pair in given.filter if pair[1] in request.query_params.getlist(pair[0])]
        query = urlencode([*in_url, *options])
    return request.build_absolute_uri(f"?{query}")
