"""What holds for every answer under /api/ and /ogc/: problem+json, CORS and gzip."""

import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.http import HttpRequest
from django.utils.cache import patch_vary_headers

from api.shared import problems

PREFIXES = ("/api/", "/ogc/")
ACCEPTS_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))")
COMPRESSIBLE = re.compile(r"text/csv|application/([\w.]+\+)?json|application/vnd\.oai")
LEAST_GZIP_BYTES = 500
# Browsers send no cookies to a wildcard origin, so other sites read only what is public.
CORS = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "Content-Crs, Content-Disposition, Content-Range, ETag, "
    "Link, Location, Retry-After, Sigeof-As-Of, Sigeof-Automatic, Sigeof-Count, Sigeof-Datasets, "
    "Sigeof-Warnings",
}
PREFLIGHT = {
    "Access-Control-Allow-Headers": "Content-Type, If-None-Match, If-Range, Range",
    "Access-Control-Max-Age": "86400",
}


class ApiMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], Any]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> Any:
        response = self.get_response(request)
        if not request.path_info.startswith(PREFIXES):
            return response
        if response.status_code >= 400 and "json" not in response.get("Content-Type", ""):
            response = problems.problem(response.status_code)
        for name, value in CORS.items():
            response[name] = value
        if request.method == "OPTIONS" and response.has_header("Allow"):
            for name, value in PREFLIGHT.items():
                response[name] = value
            response["Access-Control-Allow-Methods"] = response["Allow"]
        _compress(request, response)
        return response


def _compress(request: HttpRequest, response: Any) -> None:
    # Byte ranges count the stored file, so what offers them stays as it is.
    if response.has_header("Accept-Ranges") or response.has_header("Content-Encoding"):
        return
    if not COMPRESSIBLE.match(response.get("Content-Type", "")):
        return
    patch_vary_headers(response, ["Accept-Encoding"])
    if not ACCEPTS_GZIP.search(request.headers.get("Accept-Encoding", "")):
        return
    if response.streaming:
        response.streaming_content = _gzip(response.streaming_content)
        del response["Content-Length"]
    elif len(response.content) >= LEAST_GZIP_BYTES:
        response.content = b"".join(_gzip([response.content]))
        response["Content-Length"] = len(response.content)
    else:
        return
    response["Content-Encoding"] = "gzip"


def _gzip(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """At the fastest level: Django's own would cost more than the query."""
    compressor = zlib.compressobj(1, wbits=16 + zlib.MAX_WBITS)
    yield from filter(None, map(compressor.compress, chunks))
    yield compressor.flush()
