"""Who is asking, for every limit that is set per visitor."""

import ipaddress
from contextlib import suppress

from django.utils.crypto import salted_hmac
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle


def client_of(request: Request) -> str:
    """Tells visitors apart without keeping their addresses. An IPv6 network is one visitor."""
    address = BaseThrottle().get_ident(request) or ""
    with suppress(ValueError):
        parsed = ipaddress.IPv6Address(address)
        address = str(parsed.ipv4_mapped or ipaddress.IPv6Network((parsed, 64), strict=False))
    return salted_hmac("export client", address).hexdigest()


def origin_of(request: Request) -> str:
    """The scheme and host that were asked."""
    return f"{request.scheme}://{request.get_host()}"
