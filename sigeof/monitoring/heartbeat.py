"""Signs of life from workers and the scheduler, for /healthz and for containers' health checks."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import beat, bootsteps
from django.core.cache import cache
from redis import RedisError

QUEUES = ("ingest", "export", "processing", "celery")
EVERY_S = 5
VALID_S = 20


def every_queue_has_a_worker() -> bool:
    return len(cache.get_many(map(_mark, QUEUES))) == len(QUEUES)


class WorkerHeartbeat(bootsteps.StartStopStep):
    """Beats only while the worker is connected and taking messages."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _timer: Any = None

    def start(self, consumer: Any) -> None:
        self._beat(consumer)
        self._timer = consumer.timer.call_repeatedly(EVERY_S, self._beat, (consumer,))

    def stop(self, consumer: Any) -> None:
        if self._timer:
            self._timer.cancel()

    shutdown = stop

    def _beat(self, consumer: Any) -> None:
        with suppress(RedisError):
            cache.set_many({_mark(q.name): True for q in consumer.task_consumer.queues}, VALID_S)
            _touch_file()


class Scheduler(beat.Scheduler):
    """Keeps nothing on disk: each chore finds out for itself whether it is due."""

    max_interval = EVERY_S

    def tick(self, *args: Any, **kwargs: Any) -> float:
        _touch_file()
        return float(super().tick(*args, **kwargs))


def _mark(queue: str) -> str:
    return f"worker:{queue}"


def _touch_file() -> None:
    if name := os.environ.get("SIGEOF_HEARTBEAT_FILE"):
        with suppress(OSError):
            Path(name).touch()
