"""What a request is told when its query is cut short, and whose never is."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from psycopg.errors import QueryCanceled
from rest_framework.permissions import SAFE_METHODS

from sigeof.guards.bodies import is_from_curator
from sigeof.guards.refusal import refusal
from sigeof.serving.hangups import ClientGoneError
from sigeof.serving.turns import ENVIRON_KEY


class QueryTimeLimit(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *_view: Any) -> None:
        turn = request.META.get(ENVIRON_KEY)
        if turn and request.method not in SAFE_METHODS and is_from_curator(request):
            turn.lift_limits()

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error.__cause__ or error, QueryCanceled | ClientGoneError):
            return None
        export, limit_s = (
            request.build_absolute_uri(reverse("api:exports")),
            settings.SIGEOF_QUERY_SECONDS,
        )
        message = _(
            "The query was stopped at the limit of {seconds} s. Narrow the selection, or queue an "
            "export at {export}, which has no such limit."
        )
        return refusal(request, 503, message.format(seconds=limit_s, export=export), export=export)
