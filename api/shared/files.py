"""Stored files as attachments, whole or by byte range."""

import mimetypes
import re
from collections.abc import Callable, Iterator
from typing import IO

from django.http import StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header
from rest_framework.request import Request

from api.shared.problems import problem
from downloads.download import CHUNK_BYTES

ONE_RANGE = re.compile(r"bytes=(\d{0,18})-(\d{0,18})")
# A type that a browser would run is never named, whatever the file is called.
NAMED_TYPES = ("application/pdf", "image/tiff", "image/jpeg", "image/png")


def attach(response: HttpResponseBase, name: str) -> None:
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"


def file_response(
    request: Request,
    open_file: Callable[[], IO[bytes]],
    name: str,
    size_bytes: int,
    version: str,
    media_type: str = "",
) -> HttpResponseBase:
    """`version` must change whenever the bytes do."""
    tag = f'"{version}"'
    if unchanged := get_conditional_response(request._request, etag=tag):
        unchanged["ETag"] = tag
        return unchanged
    wanted = _wanted(request, tag, size_bytes)
    if wanted is not None and not wanted:
        refusal = problem(416)
        refusal["Content-Range"] = f"bytes */{size_bytes}"
        return refusal
    guessed = mimetypes.guess_type(name)[0]
    media_type = media_type or (guessed if guessed in NAMED_TYPES else "application/octet-stream")
    span = wanted or range(size_bytes)
    chunks = () if request.method == "HEAD" else _chunks(open_file, span)
    response = StreamingHttpResponse(chunks, content_type=media_type)
    if wanted:
        response.status_code = 206
        response["Content-Range"] = f"bytes {span[0]}-{span[-1]}/{size_bytes}"
    response["Content-Length"] = len(span)
    response["Accept-Ranges"], response["ETag"] = "bytes", tag
    response["Cache-Control"] = "no-cache"
    attach(response, name)
    return response


def _wanted(request: Request, tag: str, size_bytes: int) -> range | None:
    """None for the whole file, which RFC 9110 allows for any range that is not understood."""
    match = ONE_RANGE.fullmatch(request.headers.get("Range", ""))
    if not match or not any(match.groups()) or request.headers.get("If-Range", tag) != tag:
        return None
    first, last = match.groups()
    if not first:
        return range(max(0, size_bytes - int(last)), size_bytes)
    if last and int(last) < int(first):
        return None
    return range(int(first), min(int(last) + 1, size_bytes) if last else size_bytes)


def _chunks(open_file: Callable[[], IO[bytes]], span: range) -> Iterator[bytes]:
    with open_file() as stream:
        stream.seek(span.start)
        for start in span[::CHUNK_BYTES]:
            yield stream.read(min(CHUNK_BYTES, span.stop - start))
