"""One archive goes through stops and crashes, with real processes."""

import os
import signal
from contextlib import suppress

import psycopg
import pytest

from sigeof.home import Home
from sigeof.stack.postgres import Postgres
from tests.running import portal_in, wait_for
from tests.sigeof.processes import descendants, living

HEALTHY = {"database": True, "broker": True, "worker": True}
WITH_SLOW_TASK = {"DJANGO_SETTINGS_MODULE": "tests.sigeof.slow_task_settings"}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Under a mode-700 parent, too long for a socket, with spaces and accents."""
    return tmp_path_factory.mktemp("up") / ("campaña d'été, " * 8).strip() / "home"


def is_healthy(portal):
    with suppress(OSError):
        return portal.get_json("/healthz") == HEALTHY


def first_process(portal, word):
    return next(pid for pid, args in descendants(portal.process.pid).items() if word in args)


def job_progress(portal, job):
    with psycopg.connect(Postgres(Home(portal.home)).url) as database:
        query = "SELECT state, attempts FROM jobs_job WHERE id = %s"
        return database.execute(query, [job]).fetchone()


def start_slow_job(portal):
    code = "from tests.sigeof.slow_task import queue; print(queue().pk)"
    job = portal.run("shell", "--verbosity=0", "-c", code).stdout.strip()
    wait_for(lambda: job_progress(portal, job) == ("running", 1))
    return job


def test_it_recovers_from_its_own_kill_and_then_stops_cleanly(home):
    with portal_in(home, LC_ALL="C", **WITH_SLOW_TASK) as killed:
        job = start_slow_job(killed)
        children = descendants(killed.process.pid)
        for word in ("postgres", "redis-server", "gunicorn", "celery"):
            assert any(word in args for args in children.values())
        killed.process.kill()
        wait_for(lambda: living().keys().isdisjoint(children))

    with portal_in(home, port=killed.port, **WITH_SLOW_TASK) as portal:
        assert portal.password == killed.password
        wait_for(lambda: job_progress(portal, job) == ("done", 2))
        children = descendants(portal.process.pid)
        portal.process.send_signal(signal.SIGINT)
        assert portal.process.wait() == 0
        wait_for(lambda: living().keys().isdisjoint(children))
        assert portal.output.endswith("Ctrl-C stops it.\nStopped.\n")
    assert not Home(home).sockets.exists()


def test_each_server_that_is_killed_is_started_again(home):
    with portal_in(home, **WITH_SLOW_TASK) as portal:
        job = start_slow_job(portal)
        for word in ("bin/postgres", "redis-server", "gunicorn", "celery"):
            os.kill(first_process(portal, word), signal.SIGKILL)
        wait_for(lambda: portal.output.count("Starting it again") >= 4)
        wait_for(lambda: is_healthy(portal))
        wait_for(lambda: job_progress(portal, job) == ("done", 2))
        start_slow_job(portal)  # a busy worker is stopped too
        children = descendants(portal.process.pid)
    assert portal.process.returncode == 0
    wait_for(lambda: living().keys().isdisjoint(children))
