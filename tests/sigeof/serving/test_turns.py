"""One real web process, on the tests' database, with clients that are slow or give up."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection

import psycopg
import pytest
from django.db import connection

from sigeof.home import Home
from sigeof.serving.turns import CONNECTIONS, DOWNLOAD_CONNECTIONS
from sigeof.stack.postgres import Postgres
from tests import samples
from tests.archive import load
from tests.running import PATIENCE_S, wait_for

FLIGHTS, GRAVITY = "/api/v1/themes/flight-points", "/api/v1/themes/gravity"
POINTS = 20_000  # as GeoJSON, more than the kernel holds for a client
CROWD = CONNECTIONS + DOWNLOAD_CONNECTIONS + 1
LIMIT_S = 4
DATABASE = Postgres(Home.from_environment())


@pytest.fixture(scope="module")
def port(django_db_setup):
    variables = {"SIGEOF_PROCESSES": "1", "SIGEOF_QUERY_SECONDS": str(LIMIT_S)}
    with socket.create_server(("127.0.0.1", 0)) as listener:
        command = [
            "gunicorn",
            "--config=python:sigeof.gunicorn",
            f"--bind=fd://{listener.fileno()}",
        ]
        server = subprocess.Popen(
            [sys.executable, "-m", *command, "--graceful-timeout=1"],
            env=os.environ | variables,
            pass_fds=[listener.fileno()],
        )
        yield listener.getsockname()[1]
        server.terminate()
        server.wait()


def asking(port, path, visitor=1):
    client = HTTPConnection("127.0.0.1", port, PATIENCE_S, (f"127.0.0.{visitor}", 0))
    client.request("GET", path)
    return client


def answer(port, path, visitor=1):
    with closing(asking(port, path, visitor)) as client:
        response = client.getresponse()
        return response.status, json.load(response)


def count_of(query):
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.rowcount


def waiting():
    return count_of("SELECT FROM pg_locks WHERE NOT granted")


@contextmanager
def gravity_hangs():
    load("gravity", samples.GRAVITY)
    with psycopg.connect(DATABASE.url) as holder:
        holder.execute("LOCK TABLE themes_gravitystation")
        yield


def test_slow_clients_hold_no_turn_and_no_lock(port, transactional_db):
    load("flight-points", samples.lattice(POINTS))
    with ExitStack() as clients:
        downloads = []
        for visitor in range(2, 2 + CROWD):
            reader = asking(port, f"{FLIGHTS}/download.geojson", visitor)
            downloads.append(clients.enter_context(closing(reader)).getresponse())
            sender = clients.enter_context(closing(asking(port, "/healthz", visitor)))
            sender.getresponse().read()
            headers = {"Content-Length": "100", "Content-Type": "application/json"}
            sender.request("POST", f"{FLIGHTS}/count/", b"{", headers)

        assert answer(port, f"{FLIGHTS}/count/")[1]["count"] == POINTS
        assert not count_of("SELECT FROM pg_locks WHERE relation = 'themes_flightpoint'::regclass")
        features = json.load(downloads[0])["features"]
        assert [each["properties"]["MAG"] for each in features] == list(range(POINTS))
        sender.send(b"}".ljust(99))
        assert json.load(sender.getresponse())["count"] == POINTS


def test_a_client_that_gives_up_cancels_its_query(port, transactional_db):
    def cancellations():
        return DATABASE.log.read_text().count("canceling statement due to user request")

    with gravity_hangs():
        before = cancellations()
        with closing(asking(port, f"{GRAVITY}/records/")):
            wait_for(waiting)
        wait_for(lambda: not waiting())
        assert cancellations() == before + 1
    assert answer(port, f"{GRAVITY}/records/")[1]["count"] == 3


def test_runaway_queries_meet_the_limit_and_leave_room_for_others(port, transactional_db):
    paths = [f"{GRAVITY}/download.csv", *[f"{GRAVITY}/records/"] * CONNECTIONS]
    with ThreadPoolExecutor(len(paths)) as pool, gravity_hangs():
        runaways = [pool.submit(answer, port, path) for path in paths]
        wait_for(lambda: waiting() == 1 + CONNECTIONS // 2)
        assert answer(port, f"{FLIGHTS}/count/", visitor=2)[0] == 200
        assert not any(each.done() for each in runaways)
        status, problem = runaways[0].result()
    assert status == 503
    assert f"limit of {LIMIT_S} s" in problem["detail"]
    assert problem["export"].endswith("/api/v1/exports/")
