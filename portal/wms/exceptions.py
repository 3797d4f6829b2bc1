"""Refusals, as a WMS client expects them."""

import re
from collections.abc import Mapping
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

PATHS = ("/wms", "/wms/")
XML = "text/xml; charset=utf-8"
OLD_VERSION, VERSION = "1.1.1", "1.3.0"
NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class ServiceError(Exception):
    """`code` is one of the standard's, and `locator` the parameter at fault."""

    def __init__(self, message: str, locator: str = "", code: str = "") -> None:
        super().__init__(message)
        self.locator, self.code = locator, code or ("InvalidParameterValue" if locator else "")


def rendered(template: str, context: Mapping[str, Any], media_type: str = XML) -> HttpResponse:
    """Without the characters that XML cannot hold."""
    text = render_to_string(f"portal/wms/{template}", context)
    return HttpResponse(NOT_XML.sub("\ufffd", text), media_type)


def report(error: ServiceError, version: str = VERSION) -> HttpResponse:
    """Its status is 200: QGIS shows the reason only then."""
    is_old = version == OLD_VERSION
    context = {"error": error, "is_old": is_old, "version": version}
    return rendered("exception.xml", context, "application/vnd.ogc.se_xml" if is_old else XML)


def refusal_of_service(request: HttpRequest, status: int, message: str) -> HttpResponse | None:
    """For the guards that stand before every route. None for any other route."""
    if request.path_info not in PATHS:
        return None
    response = report(ServiceError(message))
    response.status_code, response["Access-Control-Allow-Origin"] = status, "*"
    return response
