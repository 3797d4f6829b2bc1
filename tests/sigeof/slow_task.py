"""A job that finishes only after it has been interrupted once."""

import time

from jobs.runner import enqueue, job_task


@job_task("tests.slow", queue="processing")
def slow(job, progress):
    if job.attempts == 1:
        time.sleep(600)
    return {}


def queue():
    return enqueue(slow, "Slow", {})
