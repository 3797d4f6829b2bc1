import threading

import pytest
from django.db import connection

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
