"""The portal and pygeoapi, each under gunicorn on a free port of this machine."""

import json
import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from benchmarks.harness.archive import PLAIN_TABLE, SIGEOF, THEME, Archive
from sigeof.environment import processes
from sigeof.stack import postgres
from sigeof.stack.services import HOST

PATIENCE_S = 300


class AnswerError(Exception):
    """A server's answer has another status than the one that is being timed."""


@dataclass(frozen=True)
class Server:
    pid: int
    port: int

    def connect(self) -> HTTPConnection:
        return HTTPConnection(HOST, self.port, timeout=PATIENCE_S)

    def get(self, path: str, status: int = 200) -> bytes:
        with closing(self.connect()) as connection:
            return get(connection, path, status)

    def post(self, path: str, body: str) -> bytes:
        with closing(self.connect()) as connection:
            connection.request("POST", path, body, {"Content-Type": "application/json"})
            return _answer(connection, path, 200)


def get(connection: HTTPConnection, path: str, status: int = 200, **headers: str) -> bytes:
    connection.request("GET", path, headers=headers)
    return _answer(connection, path, status)


def _answer(connection: HTTPConnection, path: str, status: int) -> bytes:
    response = connection.getresponse()
    content = response.read()
    if response.status != status:
        raise AnswerError(f"{path} gave {response.status}: {content[:300]!r}")
    return content


@contextmanager
def portal(archive: Archive) -> Iterator[Server]:
    port = _free_port()
    with _serving([*SIGEOF, "up", f"--port={port}"], archive, port, "/healthz") as server:
        yield server


@contextmanager
def pygeoapi(archive: Archive, python: Path) -> Iterator[Server]:
    port, folder = _free_port(), archive.home.work
    config, definition = folder / "pygeoapi.yml", folder / "pygeoapi-openapi.yml"
    config.write_text(json.dumps(_pygeoapi_config(archive, port)))
    definition.write_text("{}")
    command = [
        *(str(python), "-m", "gunicorn", "pygeoapi.flask_app:APP", f"--bind={HOST}:{port}"),
        *(f"--workers={processes()}", "--threads=8", "--preload", "--no-control-socket"),
    ]
    variables = {"PYGEOAPI_CONFIG": str(config), "PYGEOAPI_OPENAPI": str(definition)}
    with _serving(command, archive, port, "/conformance?f=json", **variables) as server:
        yield server


@contextmanager
def _serving(
    command: Sequence[str], archive: Archive, port: int, ready_path: str, **variables: str
) -> Iterator[Server]:
    log = archive.home.logs / "bench.log"
    with log.open("a") as stream:
        environment = archive.environment | variables
        process = subprocess.Popen(command, stdout=stream, stderr=stream, env=environment)
    try:
        server, deadline = Server(process.pid, port), time.monotonic() + PATIENCE_S
        while not _answers(server, ready_path):
            if process.poll() is not None or time.monotonic() > deadline:
                raise SystemExit(f"{' '.join(command)} did not start. See {log}.")
            time.sleep(0.5)
        yield server
    finally:
        process.terminate()
        process.wait()


def _answers(server: Server, path: str) -> bool:
    with suppress(OSError, AnswerError):
        return bool(server.get(path))
    return False


def _free_port() -> int:
    with socket.create_server((HOST, 0)) as listener:
        return int(listener.getsockname()[1])


def _pygeoapi_config(archive: Archive, port: int) -> dict[str, Any]:
    about = {"title": THEME, "description": THEME, "keywords": []}
    database = {"host": str(archive.home.sockets), "dbname": postgres.NAME, "user": postgres.NAME}
    provider = {
        "type": "feature",
        "name": "PostgreSQL",
        "data": database,
        "table": PLAIN_TABLE,
        "id_field": "ID",
        "geom_field": "geom",
    }
    extents = {"spatial": {"bbox": [-180, -90, 180, 90]}}
    collection = {"type": "collection", **about, "extents": extents, "providers": [provider]}
    return {
        "server": {
            "bind": {"host": HOST, "port": port},
            "url": f"http://{HOST}:{port}",
            "encoding": "utf-8",
            "languages": ["en-US"],
            "limits": {"default_items": 1000, "max_items": 100_000},
        },
        "logging": {"level": "ERROR"},
        "metadata": {"identification": about},
        "resources": {THEME: collection},
    }
