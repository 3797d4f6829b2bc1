"""A selection as a file, at once."""

import json
import tempfile
from collections.abc import Generator
from pathlib import Path

from django.conf import settings
from django.http import Http404, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.request import Request

from api.records import FilterView
from api.shared.files import attach
from api.shared.parameters import Parameters
from api.shared.views import conditional, theme_or_404
from downloads.download import Download, DownloadError, chunks_of
from downloads.registry import FORMATS, Format
from themes.query.filters import select
from themes.query.selection import Selection


class DownloadView(FilterView):
    def get(self, request: Request, **route: str) -> HttpResponseBase:
        theme, suffix = theme_or_404(route["slug"]), route["suffix"]
        if suffix not in theme.formats:
            message = _("This theme is offered as: {formats}.")
            raise Http404(message.format(formats=", ".join(theme.formats)))
        given = Parameters.of(request, ["dialect"])
        format_, dialect = FORMATS[suffix], given.options.get("dialect", "")
        try:
            format_.check(theme, dialect)
        except DownloadError as error:
            raise ParseError(str(error)) from error
        selection = select(theme, given.filter)
        return conditional(
            request, selection.stamp, lambda: _respond(request, selection, format_, dialect)
        )


def _respond(
    request: Request, selection: Selection, format_: Format, dialect: str
) -> HttpResponseBase:
    selection.check_limit()
    response = StreamingHttpResponse((), content_type=format_.media_type)
    if request.method != "HEAD":
        chunks = _chunks(response, selection, format_, dialect)
        next(chunks)
        response.streaming_content = chunks
    attach(response, f"{selection.theme.slug}.{format_.suffix}")
    response["Sigeof-Count"] = selection.count
    if selection.warnings:
        response["Sigeof-Warnings"] = json.dumps(selection.warnings)
    return response


def _chunks(
    response: HttpResponseBase, selection: Selection, format_: Format, dialect: str
) -> Generator[bytes, None, None]:
    """Pauses once the first bytes are made: up to there, a refusal can still be the answer."""
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        # No theme's limit reaches the size at which a format is split into parts.
        (member,) = format_.files([Download(selection, Path(folder), dialect)])
        if isinstance(member.content, Path):
            response["Content-Length"] = member.content.stat().st_size
        chunks = chunks_of(member.content)
        first = next(chunks)
        yield b""
        yield first
        yield from chunks
