"""Counts of events in a period, shared by all web processes through Redis."""

import logging
import math
import time
from collections.abc import Mapping
from functools import cache
from itertools import chain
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
TAKE = "local all = redis.call('HGETALL', KEYS[1]) redis.call('DEL', KEYS[1]) return all"
ADD_EACH = "for i = 1, #ARGV, 2 do redis.call('HINCRBY', KEYS[1], ARGV[i], ARGV[i + 1]) end"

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
        if not (answer := self._run(ADD, name, events, period_s)):
            return None
        total, left_ms = answer
        return Tally(total, max(1, math.ceil(left_ms / 1000)))

    def add_to_tallies(self, name: str, events: Mapping[str, int]) -> None:
        """Tallies without a period, which last until they are taken. Without Redis, nothing."""
        if events:
            self._run(ADD_EACH, name, *chain.from_iterable(events.items()))

    def take_tallies(self, name: str) -> dict[str, int]:
        flat = self._run(TAKE, name) or []
        return {key.decode(): int(n) for key, n in zip(flat[::2], flat[1::2], strict=True)}

    def _run(self, script: str, name: str, *arguments: Any) -> Any:
        if time.monotonic() < self._paused_until:
            return None
        try:
            return self._redis.eval(script, 1, f"sigeof:count:{name}", *arguments)
        except RedisError as error:
            self._paused_until = time.monotonic() + PAUSE_S
            logger.warning("Requests are not being counted: %s", error)
            return None


_counters_at = cache(Counters)


def counters() -> Counters:
    return _counters_at(settings.REDIS_URL)
