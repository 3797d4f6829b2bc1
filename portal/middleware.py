"""A Content-Security-Policy that allows no inline code and no host but the operator's own."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from portal.backdrops import backdrop_origins


def content_security_policy(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """A view that needs another policy sets the header itself."""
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
