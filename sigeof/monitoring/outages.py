"""Telling a client that the portal, and not the request, is at fault."""

import logging

from django.db import InterfaceError, OperationalError, connection
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from redis import RedisError

from api.shared.middleware import PREFIXES
from api.shared.problems import problem
from jobs.faults import full_disk_message, is_full_disk
from portal.wms.exceptions import refusal_of_service

logger = logging.getLogger(__name__)

RETRY_AFTER_S = 30


class OutageMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if is_full_disk(error):
            status, message = 507, full_disk_message()
        elif isinstance(error, RedisError) or _lost_database(error):
            status, message = 503, _("The portal cannot reach its database. Try again shortly.")
        else:
            return None
        logger.error("%s cannot be served: %s", request.path, error)
        response = refusal_of_service(request, status, message) or (
            problem(status, message)
            if request.path_info.startswith(PREFIXES)
            else HttpResponse(message, "text/plain; charset=utf-8", status)
        )
        response["Retry-After"] = RETRY_AFTER_S
        return response


def _lost_database(error: Exception) -> bool:
    session = connection.connection
    return isinstance(error, InterfaceError | OperationalError) and (not session or session.closed)
