"""The number of wrong passwords that may be tried."""

import math
import unicodedata
from collections.abc import Callable
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import resolve_url
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from rest_framework.request import Request

from api.shared.visitors import client_of
from jobs.counters import Tally, counters
from sigeof.guards.refusal import refusal

# A visitor on all accounts, and an account from all visitors, get this many times the attempts.
# So one visitor alone cannot lock a curator out.
WIDER = 10


class LoginAttempts:
    """An attempt is counted before it is checked, so that many at once gain nothing."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.method != "POST" or request.path != resolve_url(settings.LOGIN_URL):
            return self.get_response(request)
        counted = []
        for name, most in _allowances(request).items():
            counted.append((name, tally := _add(name, 1)))
            if tally.events > most:
                message = _("There have been too many wrong passwords. Wait {minutes} min.")
                message = message.format(minutes=math.ceil(tally.left_s / 60))
                return refusal(request, 429, message, tally.left_s)
        response = self.get_response(request)
        if response.status_code == HTTPStatus.FOUND:  # signed in
            (own, tally), *wider = counted
            _add(own, -tally.events)
            for name, _tally in wider:
                _add(name, -1)
        return response


def _add(name: str, events: int) -> Tally:
    return counters().add(f"logins:{name}", events, settings.SIGEOF_LOGIN_MINUTES * 60)


def _allowances(request: HttpRequest) -> dict[str, int]:
    # As the form reads it, so that no other spelling of a name gets attempts of its own.
    name = unicodedata.normalize("NFKC", request.POST.get("username", "").strip())
    account = salted_hmac("account", name.encode(errors="replace")).hexdigest()
    client, most = client_of(Request(request)), settings.SIGEOF_LOGIN_ATTEMPTS
    return {f"{client}:{account}": most, client: WIDER * most, account: WIDER * most}
