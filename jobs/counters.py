"""Counts of events in a period, shared by all web processes through Redis."""

import logging
import math
import time
from functools import cache
from typing import Any, NamedTuple

from django.conf import settings
from django.core.cache.backends.locmem import LocMemCache
from django.utils.crypto import get_random_string
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

TIMEOUT_S = 0.5
PAUSE_S = 5  # after a failure, so that a silent Redis delays few requests
# One round trip, and no count is ever left without an end.
ADD = """
local count = redis.call('INCRBY', KEYS[1], ARGV[1])
if redis.call('PTTL', KEYS[1]) < 0 then redis.call('EXPIRE', KEYS[1], ARGV[2]) end
local left = redis.call('PTTL', KEYS[1])
if count <= 0 then redis.call('DEL', KEYS[1]) end
return {count, left}
"""

logger = logging.getLogger(__name__)


class Tally(NamedTuple):
    events: int
    left_s: int  # of the period, which starts with its first event


class Counters:
    def __init__(self, url: str) -> None:
        self._redis: Any = Redis.from_url(
            url,
            socket_connect_timeout=TIMEOUT_S,
            socket_timeout=TIMEOUT_S,
            retry=Retry(NoBackoff(), 0),
        )
        self._paused_until = 0.0
        self._own = LocMemCache(get_random_string(12), {"OPTIONS": {"MAX_ENTRIES": 10_000}})

    def add(self, name: str, events: int, period_s: int) -> Tally:
        """Without Redis, each process counts for itself."""
        if tally := self.add_if_shared(name, events, period_s):
            return tally
        self._own.add(name, 0, period_s)
        return Tally(self._own.incr(name, events), period_s)

    def add_if_shared(self, name: str, events: int, period_s: int) -> Tally | None:
        """None while Redis does not answer."""
        if time.monotonic() < self._paused_until:
            return None
        try:
            total, left_ms = self._redis.eval(ADD, 1, f"sigeof:count:{name}", events, period_s)
        except RedisError as error:
            self._paused_until = time.monotonic() + PAUSE_S
            logger.warning("Requests are not being counted: %s", error)
            return None
        return Tally(total, max(1, math.ceil(left_ms / 1000)))


_counters_at = cache(Counters)


def counters() -> Counters:
    return _counters_at(settings.REDIS_URL)
