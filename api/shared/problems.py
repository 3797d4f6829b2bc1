"""Errors as application/problem+json (RFC 9457)."""

from http import HTTPStatus
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import Http404, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework.exceptions import APIException, Throttled, ValidationError

from downloads.admission import BusyError
from downloads.download import DownloadError
from formats.errors import FormatError
from themes.query.filters import FilterError
from themes.query.selection import OverLimitError
from themes.wording.option_names import with_field_names

MEDIA_TYPE = "application/problem+json"


class WithdrawnError(Http404):
    """It answers as what was never there does, and says more."""

    def __init__(self, withdrawal: dict[str, str], successor: int | None = None) -> None:
        super().__init__(_("These data were withdrawn on {date}.").format(date=withdrawal["date"]))
        self.more = {"withdrawn": withdrawal, "successor": successor}


def problem(status: int, detail: str = "", **more: Any) -> JsonResponse:
    known = HTTPStatus(status)
    body = {"type": "about:blank", "title": known.phrase, "status": status}
    body |= {"detail": detail or _explanation(known), **more}
    return JsonResponse(body, status=status, content_type=MEDIA_TYPE)


def handle(error: Exception, context: dict[str, Any]) -> JsonResponse | None:
    """The answer to an expected refusal. Anything else is a fault, and is left to Django."""
    if isinstance(error, FilterError):
        return problem(400, str(error), errors=error.faults)
    if isinstance(error, OverLimitError):
        return _over_limit(error, context["request"])
    if isinstance(error, DownloadError | FormatError):
        return problem(422, with_field_names(str(error)))
    if isinstance(error, BusyError):
        return _from_rest_framework(Throttled(error.wait_s), str(error), wait_s=error.wait_s)
    if isinstance(error, Http404):
        return problem(404, str(error), **getattr(error, "more", {}))
    if isinstance(error, PermissionDenied):
        return problem(403, str(error))
    if isinstance(error, RequestDataTooBig):
        return problem(413, _("The request is too large."))
    return _from_rest_framework(error) if isinstance(error, APIException) else None


def _explanation(status: HTTPStatus) -> str:
    explanations = {
        HTTPStatus.BAD_REQUEST: _("The request is not valid."),
        HTTPStatus.FORBIDDEN: _("You are not allowed to do this."),
        HTTPStatus.NOT_FOUND: _("There is nothing at this address, or its data are not public."),
        HTTPStatus.INTERNAL_SERVER_ERROR: _("The portal failed. Its log has the reason."),
    }
    return explanations.get(status, f"{status.description or status.phrase}.")


def _over_limit(error: OverLimitError, request: Any) -> JsonResponse:
    export = request.build_absolute_uri(reverse("api:exports"))
    items = request.build_absolute_uri(reverse("ogc:items", args=[error.theme.slug]))
    way_on = _("Or queue an export at {export}, or page through {items}: neither has a limit.")
    detail = f"{error} {way_on.format(export=export, items=items)}"
    return problem(422, detail, count=error.count, limit=error.limit, export=export, items=items)


def _from_rest_framework(error: APIException, message: str = "", **more: Any) -> JsonResponse:
    if isinstance(error, ValidationError):
        faults = _flatten(error.detail)
        detail = " ".join(f"{name}: {text}" if name else text for name, text in faults.items())
        return problem(400, detail, errors=faults)
    response = problem(error.status_code, message or str(error.detail), **more)
    if challenge := getattr(error, "auth_header", None):
        response["WWW-Authenticate"] = challenge
    if wait_s := getattr(error, "wait", None):
        response["Retry-After"] = str(int(wait_s))
    return response


def _flatten(detail: Any, path: str = "") -> dict[str, str]:
    """Nested errors by dotted path, such as `selections.0.theme`."""
    if isinstance(detail, list) and all(isinstance(each, str) for each in detail):
        return {path: " ".join(detail)} if detail else {}
    if not isinstance(detail, dict | list):
        return {path: str(detail)}
    faults: dict[str, str] = {}
    for key, each in detail.items() if isinstance(detail, dict) else enumerate(detail):
        faults |= _flatten(each, f"{path}.{key}".lstrip("."))
    return faults
