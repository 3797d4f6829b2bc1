"""Getting a job to one worker. Its row is the truth: a message may be lost, or come twice."""

import logging
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from celery import current_app
from django.core.cache import cache
from django.db import Error as DatabaseError
from django.db import connection
from kombu.exceptions import OperationalError as BrokerError
from redis import RedisError

from jobs.logs import about
from jobs.models import UNFINISHED, Job, State

logger = logging.getLogger(__name__)

TRUSTED_S = 600  # how long a message is believed to be waiting in its queue
SILENCE_S = 60  # after which PostgreSQL asks whether a runner's machine is still there


def send(job: Job) -> None:
    """Without Redis the job waits for `revive`."""
    try:
        # An emptied Redis loses this mark together with the message.
        cache.set(_sent_mark(job.pk), True, TRUSTED_S)
        current_app.send_task(job.task, [str(job.pk)], queue=job.queue)
    except (BrokerError, RedisError) as error:
        with about(job.pk):
            logger.warning("The job could not be sent yet: %s", error)


def note_receipt(job_id: str) -> None:
    """The message has left its queue, so `revive` sends another if the job does not start."""
    with suppress(RedisError):
        cache.delete(_sent_mark(job_id))


def revive(*, distrust_queues: bool = False) -> None:
    """Send again each job that has lost its runner, or may have lost its message."""
    unfinished = Job.objects.filter(state__in=UNFINISHED).only("task", "queue", "state")
    for job in unfinished.order_by("created_at"):
        if job.state == State.RUNNING:
            lost = _requeue_if_abandoned(job)
        else:
            lost = distrust_queues or not cache.get(_sent_mark(job.pk))
        if lost:
            send(job)


@contextmanager
def sole_runner(job_id: str) -> Iterator[bool]:
    """Whether nobody else runs the job. The lock goes with its holder's connection."""
    key = [f"job {job_id}"]
    with connection.cursor() as cursor:
        cursor.execute(f"SET tcp_keepalives_idle = {SILENCE_S}")
        cursor.execute("SELECT pg_try_advisory_lock(hashtextextended(%s, 0))", key)
        (alone,) = cursor.fetchone()
    try:
        yield alone
    finally:
        if alone:
            with suppress(DatabaseError), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(hashtextextended(%s, 0))", key)


def _requeue_if_abandoned(job: Job) -> bool:
    running = Job.objects.filter(pk=job.pk, state=State.RUNNING)
    with sole_runner(str(job.pk)) as alone:
        if not (alone and running.update(state=State.QUEUED)):
            return False
    with about(job.pk):
        logger.warning("The job lost its worker, and is queued again.")
    return True


def _sent_mark(job_id: uuid.UUID | str) -> str:
    return f"job:{job_id}:sent"
