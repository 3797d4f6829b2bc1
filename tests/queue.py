"""Doing a worker's part in the test's own process and transaction."""

from jobs.models import Job, State
from sigeof.celery import app


def work_off():
    app.loader.import_default_modules()
    for job in Job.objects.filter(state=State.QUEUED).order_by("created_at"):
        app.tasks[job.task].run(str(job.pk))
