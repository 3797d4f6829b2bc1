"""The headers that every answer carries, unless its view has set them."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from portal.backdrops import backdrop_origins


def content_security_policy(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """No inline code, and no host but the operator's own."""
    tile_hosts = backdrop_origins()
    directives = {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:", "blob:", *tile_hosts],
        "connect-src": ["'self'", *tile_hosts],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
    policy = "; ".join(" ".join([name, *sources]) for name, sources in directives.items())

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", policy)
        return response

    return middleware


def always_revalidate(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """So that no browser or proxy goes on showing what was withdrawn."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Cache-Control", "no-cache")
        return response

    return middleware
