"""A job that keeps its worker busy until it is cancelled."""

import time

from jobs.runner import enqueue, job_task


@job_task("tests.slow", queue="processing")
def slow(job, progress):
    while True:
        progress(0.5)
        time.sleep(0.1)


def queue():
    return enqueue(slow, "Slow", {})
