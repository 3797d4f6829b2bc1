import errno
import threading

import psycopg
import pytest
from django.db import OperationalError, connection
from redis import Redis

from jobs.delivery import revive, send
from jobs.models import Job, State
from jobs.runner import MAX_ATTEMPTS, RefusalError, cancel, run

pytestmark = pytest.mark.django_db


def new_job(**fields):
    return Job.objects.create(task="test", queue="test", title="test", language="en", **fields)


def finished(job, work):
    run(str(job.pk), work)
    job.refresh_from_db()
    return job


def test_a_second_delivery_does_nothing():
    job, runs = new_job(), []
    for _delivery in range(2):
        finished(job, lambda *_: runs.append(1) or {"answer": 1})
    assert (job.state, job.result, runs) == (State.DONE, {"answer": 1}, [1])


def test_a_delivery_during_the_run_does_nothing():
    job, runs = new_job(), []

    def deliver_again():
        run(str(job.pk), lambda *_: runs.append("again"))
        runs.append("returned")
        connection.close()

    def work(*_):
        twin = threading.Thread(target=deliver_again)
        twin.start()
        twin.join()
        return {}

    assert (finished(job, work).attempts, runs) == (1, ["returned"])


@pytest.mark.parametrize(
    ("error", "state", "shown"),
    [(RefusalError("bad input"), State.REFUSED, True), (KeyError("secret"), State.FAILED, False)],
)
def test_a_refusal_differs_from_a_crash(error, state, shown):
    def work(*_):
        raise error

    job = finished(new_job(), work)
    assert (job.state, error.args[0] in job.message) == (state, shown)


def test_a_job_that_keeps_killing_its_worker_is_given_up():
    job = finished(new_job(state=State.RUNNING, attempts=MAX_ATTEMPTS), lambda *_: {})
    assert job.state == State.FAILED


def test_a_running_job_reports_progress_and_can_be_cancelled():
    def work(job, progress):
        cancel(job)
        progress(0.4, "reading")
        return {}

    job = finished(new_job(), work)
    assert (job.state, job.step) == (State.CANCELLED, (0.4, "reading"))


@pytest.mark.parametrize(
    "cause",
    [
        OSError(errno.ENOSPC, "No space left on device"),
        psycopg.errors.DiskFull("no se pudo extender el archivo"),
        RuntimeError("sqlite3_exec failed: database or disk is full"),
    ],
)
def test_a_full_disk_is_named_even_behind_a_refusal(cause):
    def work(*_):
        raise RefusalError("The archive cannot be unpacked.") from cause

    job = finished(new_job(), work)
    assert (job.state, "disk is full" in job.message) == (State.FAILED, True)


def test_an_attempt_that_was_overtaken_does_not_end_the_job():
    def work(job, _progress):
        Job.objects.update(attempts=job.attempts + 1)
        raise KeyError

    assert finished(new_job(), work).state == State.RUNNING


def test_only_jobs_that_lost_their_message_or_runner_are_sent_again(settings):
    queues = Redis.from_url(settings.REDIS_URL)
    send(new_job())
    new_job(state=State.DONE)
    revive()
    assert queues.llen("test") == 1
    queues.flushall()
    abandoned = new_job(state=State.RUNNING)
    for _tick in range(2):
        revive()
    abandoned.refresh_from_db()
    assert (queues.llen("test"), abandoned.state) == (2, State.QUEUED)


def test_a_job_that_came_while_the_database_was_down_is_sent_again(settings, monkeypatch):
    def down(*_):
        raise OperationalError

    job = new_job()
    send(job)
    monkeypatch.setattr(connection, "close", lambda: None)  # it holds the test's transaction
    with connection.execute_wrapper(down):
        run(str(job.pk), lambda *_: {})
    revive()
    assert Redis.from_url(settings.REDIS_URL).llen("test") == 2
