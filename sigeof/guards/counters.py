"""Counts of events in a period, shared by all web processes through Redis."""

import logging
import math
import time
from typing import Any, NamedTuple

from django.conf import settings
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
    def __init__(self) -> None:
        self._redis: Any = Redis.from_url(
            settings.REDIS_URL,
            socket_connect_timeout=TIMEOUT_S,
            socket_timeout=TIMEOUT_S,
            retry=Retry(NoBackoff(), 0),
        )
        self._paused_until = 0.0

    def add(self, name: str, events: int, period_s: int) -> Tally | None:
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
