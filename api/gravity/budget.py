"""Visitors' computing is rationed by the time that it takes, minute by minute."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework.request import Request

from api.shared.visitors import client_of
from downloads.admission import BusyError
from jobs.counters import counters

PERIOD_S = 60
LEAST_CHARGE_MS = 100
DEPOSIT_MS = 3000


@contextmanager
def rationed(request: Request) -> Iterator[None]:
    """A deposit is held while the work runs, so that requests sent at once count as well."""
    period, started = int(time.time() // PERIOD_S), time.monotonic()
    limits_s = {
        f"compute:{period}:{client_of(request)}": settings.SIGEOF_VISITOR_COMPUTE_S,
        f"compute:{period}": settings.SIGEOF_PUBLIC_COMPUTE_S,
    }
    spent_ms = {key: _charge(key, DEPOSIT_MS) - DEPOSIT_MS for key in limits_s}
    is_allowed = all(spent_ms[key] < 1000 * limit_s for key, limit_s in limits_s.items())
    try:
        if not is_allowed:
            message = _("The computing time for this minute is used up. Try again shortly.")
            raise BusyError(message, datetime.fromtimestamp((period + 1) * PERIOD_S, UTC))
        yield
    finally:
        taken_ms = max(round(1000 * (time.monotonic() - started)), LEAST_CHARGE_MS)
        for key in limits_s:
            _charge(key, is_allowed * taken_ms - DEPOSIT_MS)


def _charge(key: str, milliseconds: int) -> int:
    return counters().add(key, milliseconds, 2 * PERIOD_S).events
