"""Queueing a job, and running it once however often its message is delivered."""

import logging
import time
from collections.abc import Callable
from typing import Any

from celery import shared_task
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from formats.errors import FormatError
from jobs.delivery import note_receipt, send, sole_runner
from jobs.faults import full_disk_message, is_full_disk
from jobs.logs import about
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


class FailureError(Exception):
    """The portal is at fault, and the message says how."""


def job_task(name: str, queue: str) -> Callable[[Work], Any]:
    """Make a Celery task of a function in an app's `tasks` module."""

    def register(work: Work) -> Any:
        def task(job_id: str) -> None:
            run(job_id, work)

        # Celery does no routing here: a job's row names its queue, and `send` obeys it.
        return shared_task(name=name, job_queue=queue)(task)

    return register


def enqueue(task: Any, title: str, arguments: dict[str, Any], owner: Any = None) -> Job:
    job = Job.objects.create(
        task=task.name,
        queue=task.job_queue,
        title=title,
        arguments=arguments,
        owner=owner if owner and owner.is_authenticated else None,
        language=translation.get_language() or "en",
    )
    transaction.on_commit(lambda: send(job))
    return job


def cancel(job: Job) -> None:
    """A queued job ends at once, a running one at its next report of progress."""
    waiting = Job.objects.filter(pk=job.pk, state=State.QUEUED)
    if not waiting.update(state=State.CANCELLED, finished_at=timezone.now()):
        ask_to_stop(job.pk)
    job.refresh_from_db()


def run(job_id: str, work: Work) -> None:
    """If the database goes away, the job stays unfinished, and `revive` sends it again."""
    note_receipt(job_id)
    with about(job_id):
        try:
            with sole_runner(job_id) as alone:
                if alone:
                    _claim_and_run(job_id, work)
        except (InterfaceError, OperationalError) as error:
            logger.warning("The database cannot be used, so the job will run again: %s", error)
            connection.close()


def _claim_and_run(job_id: str, work: Work) -> None:
    unfinished = Job.objects.filter(pk=job_id, state__in=UNFINISHED)
    claim = {"state": State.RUNNING, "started_at": timezone.now()}
    if not unfinished.update(**claim, attempts=F("attempts") + 1):
        return
    job, start_s = Job.objects.get(pk=job_id), time.monotonic()
    fields = {"task": job.task, "attempt": job.attempts}
    logger.info("The job started.", extra={"fields": fields})
    with translation.override(job.language):
        state, message, result = _attempt(job, work)
    own = unfinished.filter(attempts=job.attempts)  # unless a later attempt has taken over
    own.update(state=state, message=message, result=result, finished_at=timezone.now())
    outcome = {"state": state.value, "seconds": round(time.monotonic() - start_s, 2)}
    logger.info("The job ended.", extra={"fields": fields | outcome})


def _attempt(job: Job, work: Work) -> tuple[State, str, dict[str, Any]]:
    if job.attempts > MAX_ATTEMPTS:
        message = _("The job was interrupted {count} times, and was given up.")
        return State.FAILED, message.format(count=MAX_ATTEMPTS), {}
    session = connection.connection
    try:
        return State.DONE, "", work(job, Progress(job.pk))
    except CancelledError:
        return State.CANCELLED, "", {}
    except Exception as error:
        if is_full_disk(error):
            logger.exception("The disk is full.")
            return State.FAILED, full_disk_message(), {}
        if session.closed:
            raise OperationalError(error) from error
        return _explained(error)


def _explained(error: Exception) -> tuple[State, str, dict[str, Any]]:
    if isinstance(error, RefusalError):
        return State.REFUSED, str(error), error.result
    if isinstance(error, FormatError):
        return State.REFUSED, str(error), {}
    if isinstance(error, FailureError):
        return State.FAILED, str(error), {}
    logger.error("The job failed.", exc_info=error)
    return State.FAILED, _("The portal failed. Its log has the reason."), {}
