"""Queueing a job, and running it once however often its message is delivered."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from celery import current_app, shared_task
from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from formats.errors import FormatError
from jobs.models import UNFINISHED, Job, State
from jobs.progress import CancelledError, Progress, ask_to_stop

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3

# Gives the job's result. It runs again after a worker's death, so it must be safe to repeat.
Work = Callable[[Job, Progress], dict[str, Any]]


class RefusalError(Exception):
    """The input is at fault. The message and the result are shown to the job's owner."""

    def __init__(self, message: str, result: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.result = result or {}


def job_task(name: str, queue: str) -> Callable[[Work], Any]:
    """Make a Celery task of a function in an app's `tasks` module."""

    def register(work: Work) -> Any:
        def task(job_id: str) -> None:
            run(job_id, work)

        return shared_task(name=name, queue=queue)(task)

    return register


def enqueue(task: Any, title: str, arguments: dict[str, Any], owner: Any = None) -> Job:
    job = Job.objects.create(
        task=task.name,
        queue=task.queue,
        title=title,
        arguments=arguments,
        owner=owner if owner and owner.is_authenticated else None,
        language=translation.get_language() or "en",
    )
    transaction.on_commit(lambda: send(job))
    return job


def send(job: Job) -> None:
    current_app.send_task(job.task, [str(job.pk)], queue=job.queue)


def cancel(job: Job) -> None:
    """A queued job ends at once, a running one at its next report of progress."""
    waiting = Job.objects.filter(pk=job.pk, state=State.QUEUED)
    if not waiting.update(state=State.CANCELLED, finished_at=timezone.now()):
        ask_to_stop(job.pk)
    job.refresh_from_db()


def run(job_id: str, work: Work) -> None:
    with sole_runner(job_id) as alone:
        unfinished = Job.objects.filter(pk=job_id, state__in=UNFINISHED)
        claim = {"state": State.RUNNING, "started_at": timezone.now()}
        if not (alone and unfinished.update(**claim, attempts=F("attempts") + 1)):
            return
        job = Job.objects.get(pk=job_id)
        with translation.override(job.language):
            state, message, result = _attempt(job, work)
        unfinished.update(state=state, message=message, result=result, finished_at=timezone.now())


@contextmanager
def sole_runner(job_id: str) -> Iterator[bool]:
    """Whether nobody else runs the job. The lock goes with its holder's death."""
    key = [f"job {job_id}"]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(hashtextextended(%s, 0))", key)
        (alone,) = cursor.fetchone()
    try:
        yield alone
    finally:
        if alone:
            with suppress(DatabaseError), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", key)


def _attempt(job: Job, work: Work) -> tuple[State, str, dict[str, Any]]:
    if job.attempts > MAX_ATTEMPTS:
        message = _("The job was interrupted {count} times, and was given up.")
        return State.FAILED, message.format(count=MAX_ATTEMPTS), {}
    try:
        return State.DONE, "", work(job, Progress(job.pk))
    except CancelledError:
        return State.CANCELLED, "", {}
    except RefusalError as refusal:
        return State.REFUSED, str(refusal), refusal.result
    except FormatError as error:
        return State.REFUSED, str(error), {}
    except Exception:
        logger.exception("Job %s failed", job.pk)
        return State.FAILED, _("The portal failed. Its log has the reason."), {}
