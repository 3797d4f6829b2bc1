"""The free campaign number that an open upload is offered. No other upload is offered the same."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from ingest.depositing.bounds import FIRST_BLOCK, numbers_of
from ingest.roles import is_depositor
from ingest.tasks import ingest_job
from jobs.models import Job
from themes import locks
from themes.models import Campaign

OFFER_LASTS = timedelta(days=30)


@transaction.atomic
def offer_to(job: Job) -> int:
    locks.hold("campaign numbers")
    job.refresh_from_db(fields=["arguments"])
    others = Job.objects.filter(task=ingest_job.name, created_at__gt=timezone.now() - OFFER_LASTS)
    if is_own_block := is_depositor(job.owner):  # what others do must not show in the offer
        others = others.filter(owner=job.owner)
    held = others.exclude(pk=job.pk).values_list(
        "arguments__offered", "arguments__options__campaign"
    )
    taken = {each for pair in held for each in pair}
    taken.update(Campaign.objects.values_list("pk", flat=True))
    idtr = job.arguments.get("offered")
    if idtr is None or idtr in taken:
        real = Campaign.objects.filter(synthetic=False, idtr__lt=FIRST_BLOCK)
        last = real.aggregate(last=Max("idtr"))["last"] or 0
        idtr = numbers_of(job.owner)[0] if is_own_block else last + 1
        while idtr in taken:
            idtr += 1
        job.arguments["offered"] = idtr
        job.save(update_fields=["arguments"])
    return int(idtr)


def give_back(check: Job, chosen: int | None) -> None:
    """Another upload may have the number, if this one has gone on with a different one."""
    if check.arguments.get("offered") not in (None, chosen):
        del check.arguments["offered"]
        check.save(update_fields=["arguments"])


def is_meant_as_new(idtr: int, check: Job, shown_existing: int | None) -> bool:
    """Whether the curator can only have taken the number for a free one, on that check's page."""
    if idtr == shown_existing:
        return False
    campaign = Campaign.objects.filter(pk=idtr).first()
    if campaign is None or idtr == check.arguments.get("offered"):
        return True
    first = campaign.datasets.order_by("id").values_list("created_at", flat=True).first()
    return bool(first and first > check.created_at)
