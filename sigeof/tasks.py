"""The chores that the scheduler starts. Each is safe to run at any time, and twice."""

import logging
from contextlib import suppress
from datetime import timedelta
from typing import Any

from celery import current_app, shared_task
from celery.worker.control import control_command
from django.conf import settings
from django.db import Error, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from catalogue.usage import store_tallies
from downloads import exports
from jobs.delivery import revive
from jobs.models import Job
from jobs.progress import CancelledError, Progress
from jobs.runner import FailureError, enqueue, job_task
from sigeof import tidying
from sigeof.home import Home
from sigeof.monitoring.mail import tell_administrators
from sigeof.preservation.fixity import verify
from themes import locks, partitions
from themes.models import StoredFile
from themes.query.summaries import zones

logger = logging.getLogger(__name__)

FAULTS_MAILED = 100


@shared_task(name="chores.revive")
def revive_jobs() -> None:
    revive()


@shared_task(name="chores.usage")
def store_usage() -> None:
    store_tallies()


@shared_task(name="chores.tidy")
def tidy() -> None:
    current_app.control.broadcast("tidy_home")
    with transaction.atomic():
        locks.hold("exports")
        exports.sweep()
    partitions.sweep()
    zones.complete()


@control_command()
def tidy_home(_state: Any) -> None:
    """Every worker hears this, since each machine has a home of its own."""
    tidying.tidy(Home.from_environment(), settings.SIGEOF_CACHE_MB * 1_000_000)


@shared_task(name="chores.verify")
def verify_if_due() -> None:
    since = timezone.now() - timedelta(hours=settings.SIGEOF_VERIFY_HOURS)
    with transaction.atomic():
        locks.hold("verify")
        recent = Job.objects.filter(task=verify_job.name, created_at__gt=since)
        if not recent.exists() and StoredFile.objects.filter(stored_at__lte=since).exists():
            enqueue(verify_job, _("Verify the archive"), {})


@job_task("verify", queue="processing")
def verify_job(_job: Job, progress: Progress) -> dict[str, Any]:
    try:
        findings = verify(progress)
    except CancelledError:
        raise
    except Exception as error:
        with suppress(Error):  # without the database the job runs again, and can tell then
            tell_administrators(_("The archive could not be verified"), repr(error))
        raise
    for fault in findings.faults:
        logger.error("The archive is damaged: %s", fault)
    if findings.faults:
        advice = _("`sigeof verify` lists every fault. Mend the archive from a backup.")
        text = "\n".join([*findings.faults[:FAULTS_MAILED], "", advice])
        tell_administrators(_("The archive is damaged"), text)
        raise FailureError("\n".join(findings.faults))
    return {"files": findings.files, "datasets": findings.datasets, "records": findings.records}
