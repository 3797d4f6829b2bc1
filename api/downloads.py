"""A selection as a file, at once."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from django.conf import settings
from django.db.models import Max
from django.http import FileResponse, Http404, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.request import Request

from api.records import FilterView
from api.shared.files import attach
from api.shared.parameters import Parameters
from api.shared.views import conditional, theme_or_404
from api.shared.visitors import client_of
from catalogue.usage import count_download
from downloads import scratch
from downloads.admission import estimate_bytes
from downloads.documents import bundled
from downloads.download import CHUNK_BYTES, Download, DownloadError, chunks_of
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
        documents = [each.pk for each in bundled([selection])] if format_.is_zip else []
        response = conditional(
            request,
            (selection.stamp, documents),
            lambda: download_response(request, selection, format_, dialect),
        )
        if response.status_code == 200:
            count_download(request, [selection], suffix)
        return response


def download_response(
    request: Request, selection: Selection, format_: Format, dialect: str
) -> HttpResponseBase:
    selection.check_limit()
    response: HttpResponseBase
    if request.method == "HEAD":
        response = StreamingHttpResponse((), content_type=format_.media_type)
    else:
        with ExitStack() as held:
            size_bytes = estimate_bytes(selection, format_.suffix, Max)
            held.enter_context(scratch.reserved(size_bytes, client_of(request)))
            make = _whole if format_.cell_bytes else _streamed
            response = make(selection, format_, dialect, held)
    attach(response, f"{selection.theme.slug}.{format_.suffix}")
    response["Sigeof-Count"] = selection.count
    if selection.warnings:
        response["Sigeof-Warnings"] = json.dumps(selection.warnings)
    return response


class _MadeFile(FileResponse):
    block_size = CHUNK_BYTES
    held: ExitStack

    def close(self) -> None:
        with self.held:
            super().close()


def _whole(selection: Selection, format_: Format, dialect: str, held: ExitStack) -> FileResponse:
    """Made before any of it is sent, so that the database never waits for the client."""
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        # No theme's limit reaches the size at which a format is split into parts.
        (member,) = format_.files([Download(selection, Path(folder), dialect)])
        if not isinstance(path := member.content, Path):
            with (path := Path(folder, "whole")).open("wb") as stream:
                stream.writelines(chunks_of(member.content))
        # The open file outlasts its folder, and not even a killed process leaves it behind.
        response = _MadeFile(path.open("rb"), content_type=format_.media_type)
    response.held = held.pop_all()
    return response


def _streamed(
    selection: Selection, format_: Format, dialect: str, held: ExitStack
) -> StreamingHttpResponse:
    """The records' own files can be huge, and are made one record at a time."""

    def chunks() -> Iterator[bytes]:
        with held.pop_all(), tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
            (member,) = format_.files([Download(selection, Path(folder), dialect)])
            made = chunks_of(member.content)
            first = next(made)
            yield b""  # up to here, a refusal can still be the answer
            yield first
            yield from made

    next(started := chunks())
    return StreamingHttpResponse(started, content_type=format_.media_type)
