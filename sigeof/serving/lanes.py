"""The database connections of a web process. A request needs one to do any work."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from queue import LifoQueue
from typing import Any
from weakref import WeakValueDictionary

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections


class Lane:
    """Connections for one kind of request. No visitor gets more than half of them at once."""

    def __init__(self, size: int) -> None:
        self._free: LifoQueue[Any] = LifoQueue()  # so that a quiet portal opens few
        for _ in range(size):
            self._free.put(_limited_connection())
        self._share = size // 2
        self._shares: WeakValueDictionary[str, threading.Semaphore] = WeakValueDictionary()
        self._lock = threading.Lock()

    @contextmanager
    def lending(self, visitor: str) -> Iterator[Any]:
        """Wait for a connection, and make it this thread's own for the block."""
        with self._lock:
            share = self._shares.setdefault(visitor, threading.Semaphore(self._share))
        with share:
            connections[DEFAULT_DB_ALIAS] = lent = self._free.get()
            try:
                yield lent
            finally:
                del connections[DEFAULT_DB_ALIAS]
                try:
                    lent.close_if_unusable_or_obsolete()
                finally:
                    self._free.put(lent)


def _limited_connection() -> Any:
    """It is opened by its first query."""
    made = connections.create_connection(DEFAULT_DB_ALIAS)
    made.inc_thread_sharing()
    given = made.settings_dict["OPTIONS"]
    limit = f"{given.get('options', '')} -c statement_timeout={settings.SIGEOF_QUERY_SECONDS}s"
    made.settings_dict = made.settings_dict | {
        "OPTIONS": given | {"options": limit.strip()},
        "DISABLE_SERVER_SIDE_CURSORS": True,  # one would stay behind with the connection
    }
    return made
