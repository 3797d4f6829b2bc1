"""A selection as a file, at once."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from django.conf import settings
from django.db.models import Max
from django.http import FileResponse, Http404, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.request import Request

from api.records import FilterView
from api.shared.files import attach
from api.shared.parameters import Parameters
from api.shared.views import conditional, tagged_json, theme_or_404
from api.shared.visitors import client_of, origin_of
from catalogue.usage import count_download
from downloads import scratch
from downloads.admission import estimate_bytes, tables_bytes
from downloads.citation import citation_of, cite
from downloads.documents import bundled
from downloads.download import CHUNK_BYTES, OPTIONS, Download, DownloadError, Options, chunks_of
from downloads.registry import FORMATS, Format
from themes.query.pinning import pin
from themes.query.selection import Selection
from themes.theme import Theme

MOST_TABLES_BYTES = 200_000_000  # more would keep a web worker for too long


class DownloadView(FilterView):
    def get(self, request: Request, **route: str) -> HttpResponseBase:
        theme, suffix = theme_or_404(route["slug"]), route["suffix"]
        if suffix not in theme.formats:
            message = _("This theme is offered as: {formats}.")
            raise Http404(message.format(formats=", ".join(theme.formats)))
        given, format_ = Parameters.of(request, OPTIONS), FORMATS[suffix]
        options = options_of(given, format_, theme)
        selection = pin(theme, given.filter)
        documents = [each.pk for each in bundled([selection])] if format_.is_zip else []
        response = conditional(
            request,
            (selection.stamp, documents),
            lambda: download_response(request, selection, format_, options),
        )
        if response.status_code == 200:
            count_download(request, [selection], suffix)
        return response


class CitationView(FilterView):
    def get(self, request: Request, **route: str) -> HttpResponseBase:
        selection = pin(theme_or_404(route["slug"]), Parameters.of(request).filter)
        return tagged_json(request, citation_of(selection, origin_of(request)).to_json())


def options_of(given: Parameters, format_: Format, theme: Theme) -> Options:
    try:
        options = Options.of(given.options)
        format_.check(theme, options)
    except DownloadError as error:
        raise ParseError(str(error)) from error
    return options


def download_response(
    request: Request, selection: Selection, format_: Format, options: Options
) -> HttpResponseBase:
    selection.check_limit()
    if (size_bytes := tables_bytes(selection, options)) > MOST_TABLES_BYTES:
        message = _("These tables are too large to be made at once. Queue an export at {address}.")
        address = request.build_absolute_uri(reverse("api:exports"))
        raise DownloadError(message.format(address=address))
    # Whoever makes the file gives it a folder.
    download = Download(selection, Path(), options, origin=origin_of(request))
    response: HttpResponseBase
    if request.method == "HEAD":
        response = StreamingHttpResponse((), content_type=format_.media_type)
    else:
        with ExitStack() as held:
            size_bytes += estimate_bytes(selection, format_.suffix, Max)
            held.enter_context(scratch.reserved(size_bytes, client_of(request)))
            response = (_whole if format_.cell_bytes else _streamed)(download, format_, held)
    attach(response, f"{download.stem}.{format_.suffix}")
    cite(response, download.citation(format_.suffix).to_json())
    response["Sigeof-Count"] = selection.count
    if download.warnings:
        response["Sigeof-Warnings"] = json.dumps(download.warnings)
    return response


class _MadeFile(FileResponse):
    block_size = CHUNK_BYTES
    held: ExitStack

    def close(self) -> None:
        with self.held:
            super().close()


def _whole(download: Download, format_: Format, held: ExitStack) -> FileResponse:
    """Made before any of it is sent, so that the database never waits for the client."""
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        # No theme's limit reaches the size at which a format is split into parts.
        (member,) = format_.files([replace(download, folder=Path(folder))])
        if not isinstance(path := member.content, Path):
            with (path := Path(folder, "whole")).open("wb") as stream:
                stream.writelines(chunks_of(member.content))
        # The open file outlasts its folder, and not even a killed process leaves it behind.
        response = _MadeFile(path.open("rb"), content_type=format_.media_type)
    response.held = held.pop_all()
    return response


def _streamed(download: Download, format_: Format, held: ExitStack) -> StreamingHttpResponse:
    """The records' own files can be huge, and are made one record at a time."""

    def chunks() -> Iterator[bytes]:
        with held.pop_all(), tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
            (member,) = format_.files([replace(download, folder=Path(folder))])
            made = chunks_of(member.content)
            first = next(made)
            yield b""  # up to here, a refusal can still be the answer
            yield first
            yield from made

    next(started := chunks())
    return StreamingHttpResponse(started, content_type=format_.media_type)
