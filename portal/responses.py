"""What the map's routes share: reading the filter, and refusing as problem+json."""

import gzip
from collections.abc import Callable
from functools import wraps
from http import HTTPStatus
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.cache import patch_vary_headers
from django.utils.translation import gettext as _

from themes.fields import Field
from themes.query.filters import FilterError, select
from themes.query.selection import OverLimitError, Selection
from themes.registry import all_themes
from themes.theme import Theme

View = Callable[..., HttpResponse]


def problem(status: int, detail: str, **more: Any) -> JsonResponse:
    body = {"title": HTTPStatus(status).phrase, "status": status, "detail": detail, **more}
    return JsonResponse(body, status=status, content_type="application/problem+json")


def refusing_as_problem(view: View) -> View:
    @wraps(view)
    def wrapper(request: HttpRequest, **arguments: Any) -> HttpResponse:
        try:
            return view(request, **arguments)
        except Http404 as error:
            return problem(404, str(error))
        except FilterError as error:
            return problem(400, str(error), errors=error.faults)
        except OverLimitError as error:
            return problem(422, str(error), count=error.count, limit=error.limit)

    return wrapper


def theme_of(slug: str) -> Theme:
    if slug not in all_themes():
        raise Http404(_("There is no such theme."))
    return all_themes()[slug]


def selection_of(request: HttpRequest, slug: str, *, but: tuple[str, ...] = ()) -> Selection:
    """`but` names the route's own parameters."""
    given = [*request.GET.lists(), *request.POST.lists()]
    pairs = [(name, text) for name, texts in given if name not in but for text in texts]
    return select(theme_of(slug), pairs)


def value_fields(theme: Theme) -> dict[str, Field]:
    """What a theme can be coloured by."""
    return {
        name: each
        for name, each in theme.fields.items()
        if each.is_numeric and (each.measured or name == theme.symbol.colour_by)
    }


def value_field(request: HttpRequest, theme: Theme) -> Field | None:
    """The field that `value` names; without it the theme's own choice, and if empty none."""
    return field_named(theme, request.GET.get("value", theme.symbol.colour_by))


def field_named(theme: Theme, name: str) -> Field | None:
    choices = value_fields(theme)
    if name and name not in choices:
        message = _("The map can show these values: {names}.")
        raise FilterError({"value": message.format(names=", ".join(choices) or "-")})
    return choices.get(name)


def pack(content: bytes) -> bytes:
    return gzip.compress(content, compresslevel=1, mtime=0)


def packed_response(request: HttpRequest, packed: bytes, media_type: str) -> HttpResponse:
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        response = HttpResponse(packed, media_type, headers={"Content-Encoding": "gzip"})
    else:
        response = HttpResponse(gzip.decompress(packed), media_type)
    patch_vary_headers(response, ["Accept-Encoding"])
    return response
