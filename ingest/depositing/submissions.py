"""Handing a draft in, and the curator's answer. To accept one is to publish it."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from ingest.depositing import letters
from ingest.depositing.bounds import require_not_submitted
from ingest.models import Stage, Submission
from themes import locks
from themes.history import Actor, record, refuse_if_stale
from themes.models import Dataset, Status
from themes.models.dataset import PUBLISHING_LOCK
from themes.site import current_site

MOST_CHARACTERS = 4000


@transaction.atomic
def submit(dataset: Dataset, actor: Actor, *, message: str = "", page_url: str = "") -> Submission:
    """`page_url` is the address of the dataset on the desk, for the mails."""
    _take_turn(dataset)
    if waiting := dataset.submissions.filter(stage=Stage.SUBMITTED).first():
        return waiting
    require_not_submitted(dataset)
    if not Dataset.objects.filter(pk=dataset.pk, status=Status.DRAFT).exists():
        raise FormatError(Problem(_("Only a draft can be submitted.")))
    own = dataset.versions().filter(created_by=dataset.created_by)
    if later := own.filter(version__gt=dataset.version).last():
        text = _("Dataset {dataset} is a later version. Submit that one, or delete it.")
        raise FormatError(Problem(text.format(dataset=later.pk)))
    submission = Submission.objects.create(
        dataset=dataset,
        message=message,
        language=translation.get_language() or "en",
        page_url=page_url,
    )
    record(actor, "submit", dataset=dataset, note=message)
    letters.tell_curators(submission)
    return submission


@transaction.atomic
def recall(dataset: Dataset, actor: Actor) -> Submission:
    """The event refuses any form on which a curator was about to accept it."""
    _take_turn(dataset)
    submission = _waiting(dataset)
    submission.stage, submission.answered_at = Stage.RECALLED, timezone.now()
    submission.save()
    record(actor, "recall", dataset=dataset)
    return submission


@transaction.atomic
def send_back(
    dataset: Dataset, actor: Actor, *, comment: str, seen: int | None = None
) -> Submission:
    _take_turn(dataset)
    refuse_if_stale(seen, dataset.campaign_id, [dataset.pk])
    submission = _waiting(dataset)
    if not comment.strip():
        raise FormatError(Problem(_("Say in a comment what the depositor should change.")))
    submission.comment = comment
    record(actor, "return", dataset=dataset, reason=comment)
    _answer(submission, Stage.RETURNED, actor)
    return submission


def accept_with(published: Dataset, actor: Actor) -> None:
    """A curator's correction of a submitted draft accepts that draft too."""
    waiting = Submission.objects.waiting().beside(published)
    if not waiting.exists():
        return
    for each in waiting.filter(dataset__in=[published, *published.ancestors()]):
        record(actor, "accept", dataset=each.dataset)
        _answer(each, Stage.ACCEPTED, actor, published)


def submissions_of(datasets: QuerySet[Dataset]) -> QuerySet[Submission]:
    found = Submission.objects.filter(dataset__in=datasets.values("pk"))
    heavy = ("dataset__report", "dataset__options", "dataset__differences")
    return found.select_related("dataset__campaign", "dataset__created_by").defer(*heavy)


def page_url_of(dataset: Dataset, request: Any) -> str:
    page = reverse("admin:themes_dataset_change", args=[dataset.pk])
    return str(request.build_absolute_uri(current_site().url(page)))


def _take_turn(dataset: Dataset) -> None:
    """With those who store a version of it, and those who publish."""
    locks.hold(f"campaign {dataset.campaign_id}")
    locks.hold(PUBLISHING_LOCK)


def _waiting(dataset: Dataset) -> Submission:
    if found := Submission.objects.waiting().filter(dataset=dataset).first():
        return found
    text = _("Dataset {dataset} is not waiting for a curator.")
    raise FormatError(Problem(text.format(dataset=dataset.pk)))


def _answer(
    submission: Submission, stage: Stage, actor: Actor, published: Dataset | None = None
) -> None:
    submission.stage, submission.curator = stage, actor.name
    submission.answered_at = timezone.now()
    submission.save()
    letters.tell_depositor(submission, published)
