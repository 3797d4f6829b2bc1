"""Cancelling the query of a client that has given up."""

import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from django.db import OperationalError

LOOK_EVERY_S = 0.25
GRACE_S = 1  # some simple clients close their half of the link, and still read the answer
CANCEL_TIMEOUT_S = 5


class ClientGoneError(OperationalError):
    """Nobody is left to read the answer."""


class Client:
    def __init__(self, link: socket.socket | None) -> None:
        self._link, self._came_s = link, time.monotonic()

    @property
    def is_gone(self) -> bool:
        if self._link is None or time.monotonic() < self._came_s + GRACE_S:
            return False
        try:
            return not self._link.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
        except BlockingIOError:
            return False
        except OSError:
            return True


class Watch:
    """One thread that looks at the clients of all the requests at work in this process."""

    def __init__(self) -> None:
        self._clients: dict[Any, Client] = {}  # by database connection
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None

    @contextmanager
    def over(self, client: Client, database: Any) -> Iterator[None]:
        """Once the client is gone, the query under way is cancelled and no other starts."""
        with self._lock:
            self._clients[database] = client
            if self._thread is None:  # not before the server has forked
                self._thread = threading.Thread(target=self._look, daemon=True)
                self._thread.start()
        try:
            with database.execute_wrapper(self._unless_gone):
                yield
        finally:
            self.spare(database)

    def spare(self, database: Any) -> None:
        """Its work goes on to the end, whatever the client does."""
        with self._lock:  # so that a late cancellation cannot hit the connection's next user
            self._clients.pop(database, None)

    def _unless_gone(self, execute: Callable[..., Any], *query: Any) -> Any:
        *_, context = query
        if (client := self._clients.get(context["connection"])) and client.is_gone:
            raise ClientGoneError
        return execute(*query)

    def _look(self) -> None:
        while True:
            time.sleep(LOOK_EVERY_S)
            with self._lock:
                for database, client in self._clients.items():
                    if (session := database.connection) and client.is_gone:
                        with suppress(psycopg.Error):
                            _cancel(session)


def _cancel(session: psycopg.Connection[Any]) -> None:
    if session.info.transaction_status == psycopg.pq.TransactionStatus.ACTIVE:
        session.cancel_safe(timeout=CANCEL_TIMEOUT_S)
