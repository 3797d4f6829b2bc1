"""The Celery application: `celery -A sigeof.celery worker`."""

import os
from typing import Any

from celery import Celery, signals
from django.db import connections

from sigeof.home import Home

QUEUES = ("ingest", "export", "processing", "celery")

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sigeof.settings")

app = Celery("sigeof")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # for the web server's other threads


def _create_home(**_: Any) -> None:
    Home.from_environment().create()


def _resend_unfinished_jobs(**_: Any) -> None:
    """A killed worker's messages come back only after an hour, and an emptied Redis's never.

    A second message does no harm, since a job runs once however often it is delivered.
    """
    from jobs.models import UNFINISHED, Job
    from jobs.runner import send

    for job in Job.objects.filter(state__in=UNFINISHED).order_by("created_at"):
        send(job)
    connections.close_all()  # this process only hands out work


signals.worker_init.connect(_create_home)
signals.worker_ready.connect(_resend_unfinished_jobs)
