"""One real portal goes through every fault, most of them in the middle of an ingest."""

import json
import os
import signal
import socket
import stat
import subprocess
import sys
import uuid

import psycopg
import pytest
from redis import Redis as RedisClient

from sigeof import environment
from sigeof.stack.postgres import Postgres
from sigeof.stack.redis import Redis
from tests import samples
from tests.running import SIGEOF, portal_in, sigeof, wait_for
from tests.sigeof.processes import descendants, living
from tests.sigeof.tried import ROWS, Tried


@pytest.fixture(scope="module")
def working_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("working")


@pytest.fixture(scope="module")
def tried(tmp_path_factory, working_folder):
    """Its home is under a mode-700 parent, too long for a socket, with spaces and accents."""
    home = tmp_path_factory.mktemp("up") / ("campaña d'été, " * 8).strip() / "home"
    with portal_in(home, cwd=working_folder, LC_ALL="C", SIGEOF_REVIVE_SECONDS="1") as portal:
        yield Tried(portal)


def test_it_is_healthy_once_it_says_so(tried):
    assert tried.is_healthy()
    assert b"body" in tried.portal.get("/static/admin/css/base.css")


def test_only_the_owner_can_read_the_secrets(tried):
    for name in ("secret-key", "curator-password", "admin-password"):
        assert stat.S_IMODE((tried.home.path / name).stat().st_mode) == 0o600
    assert (tried.home.path / "curator-password").read_text().strip() == tried.portal.password


def test_a_taken_port_is_refused_before_anything_starts(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        done = sigeof(tmp_path / "home", "up", "--port", port)
    assert done.returncode == 1
    assert done.stderr == f"Port {port} is taken by another program. Choose another with --port.\n"
    assert not (tmp_path / "home").exists()


def test_a_job_delivered_twice_runs_once_and_is_logged(tried):
    with tried.mid_ingest(1) as job, tried.queue as queue:
        queue.send_task("ingest", [job], queue="ingest")
        wait_for(lambda: not RedisClient.from_url(Redis(tried.home).url).llen("ingest"))
    assert (tried.ending(job), tried.count(1)) == (("done", 1), ROWS)
    wait_for(lambda: [each.get("state") for each in tried.log_of(job)] == [None, "done"])


def test_two_curators_on_one_campaign_add_each_file_once(tried):
    with tried.mid_ingest(2) as first:
        jobs = [first, tried.upload(2, "admin"), tried.upload(2, "admin", samples.lattice(7))]
        tried.wait_for_blocked(3)
    assert [tried.ending(job) for job in jobs] == [("done", 1)] * 3
    assert tried.count(2) == ROWS + 7


def test_a_job_whose_process_is_killed_runs_again(tried):
    with tried.mid_ingest(3) as job:
        os.kill(tried.log_of(job)[0]["process"], signal.SIGKILL)
    assert (tried.ending(job), tried.count(3)) == (("done", 2), ROWS)


def test_a_job_whose_database_is_killed_runs_again(tried):
    with tried.mid_ingest(4) as job:
        tried.kill("bin/postgres")
        wait_for(lambda: len(tried.log_of(job)) > 1)
    assert (tried.ending(job), tried.count(4)) == (("done", 2), ROWS)


def test_jobs_outlive_a_redis_that_comes_back_empty(tried):
    waiting = str(uuid.uuid4())
    with tried.mid_ingest(5) as running:
        tried.kill("redis-server")
        sent_meanwhile = tried.upload(6)
        tried.ask(  # as if its message had been in the queue
            "INSERT INTO jobs_job SELECT (jsonb_populate_record(job, %s)).* "
            "FROM jobs_job job WHERE id = %s RETURNING id",
            *(json.dumps({"id": waiting, "state": "queued", "attempts": 0}), running),
        )
    assert [tried.ending(job) for job in (running, sent_meanwhile, waiting)] == [("done", 1)] * 3
    assert (tried.count(5), tried.count(6)) == (ROWS, ROWS)
    wait_for(tried.is_healthy)
    assert "CRITICAL" not in tried.portal.output  # the worker did not crash on the way


def test_tools_that_take_every_process_hold_up_no_export(tried):
    tried.ending(model := tried.upload(11))
    long = [str(uuid.uuid4()) for _ in range(8)]
    with psycopg.connect(Postgres(tried.home).url) as holder, tried.queue as queue:
        holder.execute("LOCK TABLE themes_gravitystation")  # verifying, on their queue, waits
        for job in long:
            about = {"id": job, "state": "queued", "task": "verify", "queue": "processing"}
            tried.ask(
                "INSERT INTO jobs_job SELECT (jsonb_populate_record(job, %s)).* "
                "FROM jobs_job job WHERE id = %s RETURNING id",
                *(json.dumps(about | {"finished_at": None}), model),
            )
            queue.send_task("verify", [job], queue="processing")
        tried.wait_for_blocked(environment.processes())
        order = {"selections": [{"theme": "flight-points"}], "format": "csv"}
        export = tried.post("/api/v1/exports/", json.dumps(order), "application/json")
        assert tried.ending(export) == ("done", 1)
    assert {tried.ending(job)[0] for job in long} == {"done"}


def test_the_scheduled_chore_tidies_the_workers_home(tried):
    (stale := tried.home.work / "stale").touch()
    os.utime(stale, (0, 0))
    with tried.queue as queue:
        queue.send_task("chores.tidy")
    wait_for(lambda: not stale.exists())


def test_it_writes_nothing_into_the_folder_it_was_started_in(tried, working_folder):
    assert list(working_folder.iterdir()) == []


def test_a_killed_worker_and_web_server_are_started_again(tried):
    with tried.mid_ingest(7) as job:
        tried.kill("gunicorn", "--queues=ingest")
        wait_for(lambda: "The worker stopped" in tried.portal.output)
        wait_for(lambda: tried.log_of(job)[0]["process"] not in living())
    assert tried.ending(job) == ("done", 2)
    wait_for(tried.is_healthy)
    assert tried.count(7) == ROWS


def test_a_full_disk_fails_the_job_with_that_reason_and_harms_nothing(tried):
    private_mounts, job = ["unshare", "--mount"], str(uuid.uuid4())
    if os.geteuid():
        private_mounts.append("--map-root-user")
    mount = 'mount -t tmpfs -o size=64k tmpfs "$SIGEOF_HOME/work" && exec "$@"'
    on_small_disk = [*private_mounts, "sh", "-c", mount, "sh"]
    variables = os.environ | {
        "SIGEOF_HOME": str(tried.home.path),
        "DATABASE_URL": Postgres(tried.home).url,
        "REDIS_URL": Redis(tried.home).url,
    }
    if sys.platform != "linux" or subprocess.call([*on_small_disk, "true"], env=variables):
        pytest.skip("This user cannot mount a small disk.")
    tried.ending(tried.upload(80))
    code = f"from tests.sigeof.full_disk import ingest_again; ingest_again('{job}', 8)"
    subprocess.run(
        [*on_small_disk, *SIGEOF, "shell", "--no-imports", "-c", code], env=variables, check=True
    )
    assert (tried.ending(job), tried.count(8)) == (("failed", 1), 0)
    assert "disk is full" in tried.ask("SELECT message FROM jobs_job WHERE id = %s", job)[0]


def test_it_recovers_from_its_own_kill_and_then_stops_cleanly(tried):
    killed = tried.portal
    with tried.mid_ingest(9) as job:
        children = descendants(killed.process.pid)
        killed.process.kill()
        wait_for(lambda: living().keys().isdisjoint(children))

    with portal_in(killed.home, port=killed.port) as portal:
        tried.portal = portal
        assert portal.password == killed.password
        assert (tried.ending(job), tried.count(9)) == (("done", 2), ROWS)
        assert "All is intact" in portal.run("verify").stdout
        assert tried.is_healthy()
        assert "Starting it again" not in portal.output  # a command leaves the servers running
        with tried.mid_ingest(10):  # a busy worker is stopped too
            children = descendants(portal.process.pid)
            portal.process.send_signal(signal.SIGINT)
            assert portal.process.wait() == 0
        wait_for(lambda: living().keys().isdisjoint(children))
        assert portal.output.endswith("Stopped.\n")
    assert not tried.home.sockets.exists()
