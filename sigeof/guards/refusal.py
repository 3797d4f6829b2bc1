"""A refusal in the form that its reader takes."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from api.shared.middleware import PREFIXES
from api.shared.problems import problem
from portal.wms.exceptions import refusal_of_service


def refusal(
    request: HttpRequest, status: int, message: str, wait_s: int = 0, **more: Any
) -> HttpResponse:
    """Plain text for a person at a browser, a service exception for a WMS client, and
    problem+json for any other program."""
    response: HttpResponse = problem(status, message, **more)
    is_page = not request.path_info.startswith(PREFIXES)
    if is_page and "text/html" in request.headers.get("Accept", ""):
        response = HttpResponse(message, "text/plain; charset=utf-8", status)
    response = refusal_of_service(request, status, message) or response
    if wait_s:
        response["Retry-After"] = wait_s
    response["Cache-Control"] = "no-store"
    return response
