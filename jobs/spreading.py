"""Sharing batches of work with the workers.

Whoever hands them out works on them too, so the run ends even with no worker.
"""

import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

from jobs import runner
from jobs.models import UNFINISHED, Job

BATCHES_AHEAD = 16  # so few that other jobs do not wait long behind them
WAIT_S = 0.2


def spread(
    task: Any,
    work: runner.Work,
    title: str,
    batches: Iterator[dict[str, Any]],
    report: Callable[[], None],
) -> Iterator[Job]:
    """A finished job for each batch of arguments, as they come. They are deleted afterwards."""
    waiting: deque[Any] = deque()
    try:
        while True:
            while len(waiting) < BATCHES_AHEAD and (batch := next(batches, None)):
                waiting.append(runner.enqueue(task, title, batch).pk)
            if not waiting:
                return
            report()
            # A job that another is running is left alone, and one that lost its worker is not.
            for job_id in list(waiting):
                runner.run(str(job_id), work)
                if Job.objects.filter(pk=job_id).exclude(state__in=UNFINISHED).exists():
                    break
            else:
                time.sleep(WAIT_S)
            for job in Job.objects.filter(pk__in=waiting).exclude(state__in=UNFINISHED):
                yield job
                waiting.remove(job.pk)
                job.delete()
    finally:
        Job.objects.filter(pk__in=waiting).delete()
