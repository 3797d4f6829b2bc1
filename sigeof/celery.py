"""The Celery application: `celery -A sigeof.celery worker`."""

import os
from typing import Any

from celery import Celery, signals

from sigeof.home import Home

QUEUES = ("ingest", "export", "processing", "celery")

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sigeof.settings")

app = Celery("sigeof")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # for the web server's other threads


def _create_home(**_: Any) -> None:
    Home.from_environment().create()


signals.worker_init.connect(_create_home)
