"""The Celery application: `celery -A sigeof.celery worker`, and `beat` for the scheduler."""

import logging
import os
from typing import Any

from celery import Celery, signals
from django.db import connections

from sigeof.home import Home
from sigeof.monitoring.heartbeat import WorkerHeartbeat

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sigeof.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # Django's checks import every view

app = Celery("sigeof")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.steps["consumer"].add(WorkerHeartbeat)
app.set_default()  # for the web server's other threads


def _keep_djangos_logging(**_: Any) -> None:
    """Celery sets up none of its own once this signal has a receiver."""
    logging.captureWarnings(True)


def _create_home(**_: Any) -> None:
    Home.from_environment().create()


def _resend_unfinished_jobs(**_: Any) -> None:
    """At once, and with any whose message a killed worker took but never started."""
    from jobs.delivery import revive

    try:
        revive(distrust_queues=True)
    finally:
        connections.close_all()  # this process only hands out work


signals.setup_logging.connect(_keep_djangos_logging)
signals.worker_init.connect(_create_home)
signals.worker_ready.connect(_resend_unfinished_jobs)
