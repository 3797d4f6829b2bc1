from typing import Any

from celery import shared_task
from django.db import transaction
from django.utils.translation import gettext as _

from catalogue.dois.datacite import repository
from jobs.models import UNFINISHED, Job
from jobs.progress import Progress
from jobs.runner import FailureError, enqueue, job_task
from themes import locks


@shared_task(name="chores.dois")
def send_dois_if_due() -> None:
    """It looks at what is public, so it also notices an embargo that has ended by itself."""
    if not (account := repository()):
        return
    from catalogue.dois.sending import due

    unfinished = Job.objects.filter(task=dois_job.name, state__in=UNFINISHED)
    if not unfinished.exists() and due(account):
        with transaction.atomic():
            locks.hold("queueing dois")
            if not unfinished.exists():
                enqueue(dois_job, _("Send DOIs to DataCite"), {})


@job_task("dois", queue="processing")
def dois_job(_job: Job, progress: Progress) -> dict[str, Any]:
    from catalogue.dois.sending import send_due

    counts = send_due(account, progress) if (account := repository()) else {}
    if failed := counts.get("failed"):
        message = _("DOIs that will be tried again: {count}. The desk's list of DOIs says why.")
        raise FailureError(message.format(count=failed))
    return counts
