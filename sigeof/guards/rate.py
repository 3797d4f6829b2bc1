"""The number of requests that one visitor may make."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework.request import Request

from api.shared.visitors import client_of
from jobs.counters import counters
from sigeof.guards.refusal import refusal

MINUTE_S = 60
UNCOUNTED = "/healthz"


class RequestRate:
    """Without Redis everyone is let in: the archive matters more than the limit."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path_info != UNCOUNTED:
            client = client_of(Request(request))
            tally = counters().add_if_shared(f"requests:{client}", 1, MINUTE_S)
            if tally and tally.events > (most := settings.SIGEOF_REQUESTS_PER_MINUTE):
                message = _("A visitor may make {count} requests a minute. Wait {seconds} s.")
                message = message.format(count=most, seconds=tally.left_s)
                return refusal(request, 429, message, tally.left_s)
        return self.get_response(request)
