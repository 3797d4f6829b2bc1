"""Where a depositor may deliver.

Whether a number is free would tell of campaigns that are not public. So each depositor has a block
of numbers, and any other number that is not open to them gets one answer, taken or not.
"""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from ingest.models import Assignment, Submission
from ingest.options import IngestOptions
from ingest.roles import is_depositor, visible_to
from themes.models import Campaign, Dataset

FIRST_BLOCK = 1_000_000
BLOCK_SIZE = 1000


def numbers_of(user: Any) -> range:
    start = FIRST_BLOCK + BLOCK_SIZE * user.pk
    return range(start + 1, start + BLOCK_SIZE)


def free_numbers_of(user: Any) -> list[int]:
    own = numbers_of(user)
    taken = Campaign.objects.filter(pk__range=(own[0], own[-1])).values_list("pk", flat=True)
    return sorted(set(own) - set(taken))


def may_deliver_to(user: Any, idtr: int) -> bool:
    return (
        not is_depositor(user)
        or visible_to(user).campaigns.filter(pk=idtr).exists()
        or Assignment.objects.filter(depositor=user, idtr=idtr).exists()
        or idtr in free_numbers_of(user)
    )


def within_bounds(options: IngestOptions, base: Dataset | None, user: Any) -> IngestOptions:
    """With a campaign that is open to the depositor. A number in the files is never used."""
    if not is_depositor(user):
        return options
    if base:
        require_not_submitted(base)
    if options.campaign is not None and may_deliver_to(user, options.campaign):
        return options
    free = free_numbers_of(user)
    if options.campaign is None and options.dry_run and free:
        return replace(options, campaign=free[0])
    message = _("Deliver to a public campaign, to one of your own, or to one assigned to you.")
    remedy = _("A new campaign of yours can have the number {idtr}.")
    raise FormatError(
        Problem(
            message,
            remedy.format(idtr=free[0]) if free else "",
            field="--campaign",
            value=None if options.campaign is None else str(options.campaign),
        )
    )


def require_within_bounds(dataset: Dataset, user: Any) -> None:
    """Of a dataset about to be stored, under its campaign's lock."""
    if not is_depositor(user):
        return
    require_not_submitted(dataset)
    campaign = dataset.campaign
    if campaign.changes_by(dataset.campaign_fields) and campaign.datasets.public().exists():
        message = _("Campaign {idtr} is public, so only a curator changes its description.")
        remedy = _("Leave the campaign's fields empty, and say what should change when you submit.")
        raise FormatError(Problem(message.format(idtr=campaign.pk), remedy))


def require_not_submitted(dataset: Dataset) -> None:
    if waiting := Submission.objects.waiting().beside(dataset).first():
        message = _("Dataset {dataset} is waiting for a curator, so it cannot change.")
        remedy = _("It must first be taken back or returned.")
        raise FormatError(Problem(message.format(dataset=waiting.dataset_id), remedy))
