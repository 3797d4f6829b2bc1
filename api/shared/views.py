"""What the public routes share."""

import json
from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpResponse, HttpResponseNotModified
from django.http.response import HttpResponseBase
from django.utils.http import parse_etags
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.views import APIView

from downloads.download import RELEASE
from themes.query.selection import digest
from themes.registry import all_themes
from themes.theme import Theme


class PublicView(APIView):
    """The same for everyone: it knows no user, so it needs no CSRF token and shows no draft."""

    authentication_classes = ()
    permission_classes = ()


class DerivedView(PublicView):
    """A route whose OpenAPI description is derived from the theme registry."""

    schema = None


def theme_or_404(slug: str) -> Theme:
    if slug not in all_themes():
        message = _("There is no such theme. The themes are: {slugs}.")
        raise Http404(message.format(slugs=", ".join(all_themes())))
    return all_themes()[slug]


def conditional(
    request: Request, state: Any, respond: Callable[[], HttpResponseBase]
) -> HttpResponseBase:
    """Answer 304, and do no work, where the client has the answer for this state of the data."""
    if request.method == "POST":
        return respond()
    tag = f'"{digest(RELEASE, request.build_absolute_uri(), get_language(), state)}"'
    held = [
        each.removeprefix("W/") for each in parse_etags(request.headers.get("If-None-Match", ""))
    ]
    response = HttpResponseNotModified() if tag in held else respond()
    response["ETag"] = f"W/{tag}"
    response["Cache-Control"] = "no-cache"  # always ask, so that a withdrawal takes effect at once
    return response


def json_response(
    content: Any, media_type: str = "application/json", **written: str | list[str]
) -> HttpResponse:
    """`written` adds members to an object: JSON already, or an array's items that are."""
    text = json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    if written:
        parts = [text[:-1]]  # joined once, since a page runs to megabytes
        for name, value in written.items():
            parts.append(f',"{name}":')
            parts += [value] if isinstance(value, str) else ["[", ",".join(value), "]"]
        text = "".join([*parts, "}"])
    return HttpResponse(text.encode(errors="replace"), content_type=media_type)


def tagged_json(
    request: Request, content: Any, media_type: str = "application/json"
) -> HttpResponseBase:
    """For answers that are cheap to make: the content is its own state."""
    return conditional(request, content, lambda: json_response(content, media_type))
