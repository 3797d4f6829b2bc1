"""Which job the present log lines belong to."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

current_job: ContextVar[str | None] = ContextVar("current_job", default=None)


@contextmanager
def about(job_id: uuid.UUID | str) -> Iterator[None]:
    token = current_job.set(str(job_id))
    try:
        yield
    finally:
        current_job.reset(token)
