"""Requests take turns at the database, and no turn lasts while a client is being waited for.

Every client has a thread of its own, which costs little. What is scarce is a turn: a database
connection, and with it the right to use the processor.
"""

import errno
import re
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import IOBase
from typing import Any

from django.core.handlers.wsgi import WSGIRequest
from django.db import Error, connection
from django.http import FileResponse, StreamingHttpResponse
from psycopg.pq import TransactionStatus
from rest_framework.request import Request

from api.shared.visitors import client_of
from sigeof.serving.hangups import Client, Watch
from sigeof.serving.lanes import Lane

ENVIRON_KEY = "sigeof.turn"
CONNECTIONS, DOWNLOAD_CONNECTIONS = 8, 2  # of each process
DOWNLOAD = re.compile(r"/download\.[\w.]+$")
TURN_BYTES, TURN_S = 1 << 18, 0.1  # of a streamed answer


class TakingTurns:
    """Wraps the WSGI application. Downloads have a lane of their own, so they delay no page."""

    def __init__(self, application: Callable[..., Any]) -> None:
        self._application = application
        self._pages, self._downloads = Lane(CONNECTIONS), Lane(DOWNLOAD_CONNECTIONS)
        self._watch = Watch()

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Any:
        is_download = DOWNLOAD.search(environ.get("PATH_INFO", ""))
        turn = Turn(self._downloads if is_download else self._pages, self._watch, environ)
        environ[ENVIRON_KEY], environ["wsgi.input"] = turn, _Body(environ["wsgi.input"], turn)
        with turn.taken():
            response = self._application(environ, start_response)
        if isinstance(response, StreamingHttpResponse) and not isinstance(response, FileResponse):
            return _Stream(response, turn)
        return response  # it is made, and needs no further turn


class Turn:
    """The place of one request in a lane, which it may take and leave many times."""

    def __init__(self, lane: Lane, watch: Watch, environ: dict[str, Any]) -> None:
        self._lane, self._watch = lane, watch
        self._visitor = client_of(Request(WSGIRequest(dict(environ))))
        self._client = Client(environ.get("gunicorn.socket"))
        self._held = ExitStack()
        self._database: Any = None
        self._is_unlimited = False

    @contextmanager
    def taken(self) -> Iterator[None]:
        self._take()
        with self._held:
            if not self._is_unlimited and self._client.is_gone:
                raise ConnectionResetError(errno.ECONNRESET, "The client left while it waited.")
            yield

    @contextmanager
    def left(self) -> Iterator[None]:
        """For a block that waits for the client. An open transaction keeps the turn."""
        if not _is_idle():
            yield
            return
        self._held.close()
        try:
            yield
        finally:
            self._take()

    def lift_limits(self) -> None:
        """The request may take any time, and is finished even if its client leaves."""
        self._is_unlimited = True
        self._watch.spare(self._database)
        _execute(self._database, "SET statement_timeout = 0")
        self._held.callback(_execute, self._database, "RESET statement_timeout")

    def _take(self) -> None:
        self._database = self._held.enter_context(self._lane.lending(self._visitor))
        if self._is_unlimited:
            self.lift_limits()
        else:
            self._held.enter_context(self._watch.over(self._client, self._database))


def _is_idle() -> bool:
    session = connection.connection
    is_busy = session and session.info.transaction_status != TransactionStatus.IDLE
    return not (is_busy or connection.in_atomic_block)


def _execute(database: Any, statement: str) -> None:
    # A connection that fails here is lost, and its settings with it.
    with suppress(Error), database.cursor() as cursor:
        cursor.execute(statement)


class _Body(IOBase):
    """The body of a request, read out of turn."""

    def __init__(self, stream: Any, turn: Turn) -> None:
        self._stream, self._turn = stream, turn

    def read(self, size: int = -1) -> Any:
        with self._turn.left():
            return self._stream.read(size)

    def readline(self, size: int | None = -1) -> Any:
        with self._turn.left():
            return self._stream.readline(size)


class _Stream:
    """A streamed answer: a part is made in each turn, and sent between them."""

    def __init__(self, response: Any, turn: Turn) -> None:
        self._chunks, self._turn = iter(response), turn
        self.close = response.close

    def __iter__(self) -> Iterator[bytes]:
        while part := self._next_part():
            yield part

    def _next_part(self) -> bytes:
        chunks, size_bytes = [], 0
        with self._turn.taken():
            end_s = time.monotonic() + TURN_S
            for chunk in filter(None, self._chunks):
                chunks.append(chunk)
                size_bytes += len(chunk)
                if (size_bytes >= TURN_BYTES or time.monotonic() > end_s) and _is_idle():
                    break
        return b"".join(chunks)
