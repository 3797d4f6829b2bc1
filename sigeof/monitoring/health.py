"""Whether the portal can serve."""

from django.conf import settings
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from redis import Redis, RedisError

from sigeof.monitoring.heartbeat import every_queue_has_a_worker

TIMEOUT_S = 1


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """503 without the database or the broker. Without a worker, visitors are still served."""
    database, broker = _database_answers(), _broker_answers()
    report = {"database": database, "broker": broker, "worker": broker and _workers_answer()}
    return JsonResponse(report, status=200 if database and broker else 503)


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return False
    return True


def _broker_answers() -> bool:
    try:
        with Redis.from_url(settings.REDIS_URL, socket_timeout=TIMEOUT_S) as client:
            return bool(client.ping())
    except RedisError:
        return False


def _workers_answer() -> bool:
    try:
        return every_queue_has_a_worker()
    except RedisError:
        return False
