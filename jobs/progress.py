"""How far a job is. It is kept in Redis, because the job's own transaction hides its writes."""

import time
import uuid
from contextlib import suppress
from typing import NamedTuple

from django.core.cache import cache
from redis import RedisError

KEPT_S = 24 * 3600
INTERVAL_S = 0.25


class CancelledError(Exception):
    """Raised inside a job that is no longer wanted."""


class Step(NamedTuple):
    fraction: float
    stage: str


class Progress:
    """A job calls this as it goes. Each call is also a point at which it can be cancelled."""

    def __init__(self, job_id: uuid.UUID) -> None:
        self._job_id = job_id
        self._next_s = 0.0

    def __call__(self, fraction: float, stage: str = "") -> None:
        if time.monotonic() < self._next_s:
            return
        self._next_s = time.monotonic() + INTERVAL_S
        with suppress(RedisError):  # the work matters more than the news of it
            cache.set(f"job:{self._job_id}:step", (min(fraction, 1.0), stage), KEPT_S)
            if cache.get(f"job:{self._job_id}:cancel"):
                raise CancelledError


def last_step(job_id: uuid.UUID) -> Step:
    with suppress(RedisError):
        return Step(*cache.get(f"job:{job_id}:step", (0.0, "")))
    return Step(0.0, "")


def ask_to_stop(job_id: uuid.UUID) -> None:
    cache.set(f"job:{job_id}:cancel", True, KEPT_S)
