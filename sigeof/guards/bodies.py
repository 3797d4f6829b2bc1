"""The size of a request's body, judged by its header before any of it is read."""

from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.core.exceptions import TooManyFilesSent
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from api.curators.tokens import BearerOrToken
from downloads.admission import BYTES_PER_MB
from ingest.roles import may_upload
from sigeof.guards.refusal import refusal


class BodySize:
    """Django reads no further than Content-Length, so a false one gains nothing."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return _by_length(request) or _by_files(request) or self.get_response(request)


def _by_length(request: HttpRequest) -> HttpResponse | None:
    length = str(request.META.get("CONTENT_LENGTH") or "")
    if not length:
        if "HTTP_TRANSFER_ENCODING" not in request.META:
            return None
        # Django would take the body as empty, and a filter that is empty selects everything.
        return refusal(request, 411, _("Send the body whole, with its Content-Length."))
    if not (length.isdecimal() and len(length) < 20):
        return refusal(request, 400, _("The Content-Length is not a number of bytes."))
    size_mb = int(length) / BYTES_PER_MB
    if size_mb > settings.SIGEOF_MAX_BODY_MB and not is_from_curator(request):
        message = _("A request may take {limit} MB. Only a curator who has signed in sends more.")
        return refusal(request, 413, message.format(limit=settings.SIGEOF_MAX_BODY_MB))
    if size_mb > settings.SIGEOF_MAX_UPLOAD_MB:
        message = _("An upload may take {limit} MB. Compress the files, or send them in lots.")
        return refusal(request, 413, message.format(limit=settings.SIGEOF_MAX_UPLOAD_MB))
    return None


def _by_files(request: HttpRequest) -> HttpResponse | None:
    """Django's own refusal of too many files gives no reason."""
    if request.content_type == "multipart/form-data" and is_from_curator(request):
        try:
            len(request.FILES)
        except TooManyFilesSent:
            message = _("An upload may hold {limit} files. Put them in a ZIP.")
            most = settings.DATA_UPLOAD_MAX_NUMBER_FILES
            return refusal(request, 413, message.format(limit=most))
    return None


def is_from_curator(request: HttpRequest) -> bool:
    with suppress(AuthenticationFailed):
        if found := BearerOrToken().authenticate(Request(request)):
            return may_upload(found[0])
    return may_upload(request.user)
