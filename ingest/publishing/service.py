"""The only acts that change what visitors see. The desk, the API and the commands all come here."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from enum import Enum
from typing import Any

from django.db import transaction
from django.db.models import ProtectedError
from django.utils import timezone
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from ingest.depositing.bounds import require_not_submitted
from ingest.depositing.submissions import accept_with
from ingest.publishing.effect import Effect
from ingest.publishing.foresight import View, describe, views_from_now
from themes import locks, partitions
from themes.history import Actor, record, refuse_if_stale
from themes.interpretation.query import count_displaced
from themes.models import Campaign, Dataset, Status
from themes.models.dataset import PUBLISHING_LOCK, release_due


class Keep(Enum):
    DATE = "keep"


def publish(
    dataset: Dataset,
    actor: Actor,
    *,
    release_date: date | Keep | None = Keep.DATE,
    dry_run: bool = False,
    seen: int | None = None,
) -> Effect:
    """Make it the current version, now or on its release date. `seen` is a form's last event."""
    with _acting("publish", dataset, dry_run, seen) as effect:
        embargo, today = dataset.embargo(), timezone.localdate()
        day = (embargo or dataset.release_date) if release_date is Keep.DATE else release_date
        is_later = day is not None and day > today
        if embargo and (day or today) < embargo:
            effect.risks["lifts-embargo"] = {"date": embargo.isoformat()}
        is_current = dataset.versions().current().filter(pk=dataset.pk).exists()
        is_set = dataset.status == Status.PUBLISHED and day == dataset.release_date
        if is_set if is_later else is_current:
            return effect
        if not is_current and dataset.terms.exists() and not _was_only_embargoed(dataset):
            effect.risks["revives"] = {"version": dataset.version}
        if source := _withdrawn_source(dataset):
            effect.risks["from-withdrawn"] = {"version": source.version}
        if twins := _published_duplicates(dataset):
            effect.risks["duplicate"] = {"datasets": ", ".join(map(str, twins))}
        if count := count_displaced(dataset):
            effect.risks["displaces-models"] = {"count": count}
        record(actor, "schedule" if is_later else "publish", dataset=dataset, date=day)
        dataset.release_date = day
        dataset.set_status(Status.PUBLISHED, actor)
        accept_with(dataset, actor)
    return effect


def withdraw(
    dataset: Dataset,
    actor: Actor,
    *,
    reason: str = "",
    leaves_trace: bool = True,
    all_versions: bool = False,
    dry_run: bool = False,
    seen: int | None = None,
) -> Effect:
    """Hide it. No earlier version takes its place. With a trace, its pages say why it went."""
    with _acting("withdraw", dataset, dry_run, seen) as effect:
        if dataset.status == Status.DRAFT:
            message = _("Dataset {dataset} is a draft, which visitors cannot see.")
            raise FormatError(Problem(message.format(dataset=dataset.pk), _("Delete it instead.")))
        others = dataset.versions().exclude(pk=dataset.pk).exclude(status=Status.DRAFT).lean()
        for each in [*(others if all_versions else ()), dataset]:
            if each.status == Status.PUBLISHED or reason or not leaves_trace:
                _withdraw(each, actor, reason, leaves_trace)
        earlier = [str(each.version) for each in others.public()]
        if earlier and not dataset.versions().current().exists():
            effect.risks["leaves-versions"] = {"versions": ", ".join(earlier)}
    return effect


def set_release_date(
    dataset: Dataset, actor: Actor, day: date | None, *, seen: int | None = None
) -> None:
    """Of a dataset that is not published. For one that is, it is an act of publishing."""
    with _acting("date", dataset, False, seen):
        assert dataset.status != Status.PUBLISHED
        if day != dataset.release_date:
            dataset.release_date = day
            dataset.save(update_fields=["release_date", "updated_at"])
            record(actor, "date" if day else "no-date", dataset=dataset, date=day)


@transaction.atomic
def change_campaign(
    campaign: Campaign, values: Mapping[str, Any], actor: Actor, *, seen: int | None = None
) -> None:
    take_turn()
    refuse_if_stale(seen, campaign.pk)
    campaign.refresh_from_db()
    changed = campaign.changes_by(values)
    campaign.change(values, actor)
    if not campaign.datasets.once_public().exists():  # the later word stands
        for each in campaign.datasets.exclude(campaign_fields={}).lean():
            kept = {
                name: value for name, value in each.campaign_fields.items() if name not in changed
            }
            Dataset.objects.filter(pk=each.pk).update(campaign_fields=kept)


@transaction.atomic
def delete_draft(dataset: Dataset, actor: Actor) -> None:
    """What was once published is only ever withdrawn, since it may be cited."""
    locks.hold(f"campaign {dataset.campaign_id}")
    take_turn()
    draft = Dataset.objects.filter(pk=dataset.pk, status=Status.DRAFT).first()
    if draft is None:
        return
    require_not_submitted(draft)
    record(actor, "delete", dataset=draft, count=draft.row_count)
    if draft.theme.model.partitioned:
        partitions.drop(draft)
    else:
        draft.theme.model.objects.filter(dataset=draft).delete()
    if heir := Dataset.objects.filter(replaces=draft).last():
        draft.documents.filter(is_source=False).update(dataset=heir)
    Dataset.objects.filter(replaces=draft).update(replaces=draft.replaces_id)
    campaign = draft.campaign
    draft.delete()
    if not campaign.datasets.exists():  # the next dataset is the first again
        campaign.region, campaign.utm_epsg = "", None
        campaign.save()
        described = (each.name for each in Campaign._meta.fields if not each.primary_key)
        if all(map(campaign.lacks, described)) and not campaign.documents.exists():
            with suppress(ProtectedError):  # a reserved DOI waits for the next draft
                campaign.delete()


def take_turn() -> None:
    """Until the transaction ends, nobody else changes what is public."""
    locks.hold(PUBLISHING_LOCK)
    release_due(always=True)


def refuse_stale_form(dataset: Dataset, seen: int | None) -> None:
    refuse_if_stale(seen, dataset.campaign_id, dataset.versions().values_list("pk", flat=True))


@contextmanager
def _acting(action: str, dataset: Dataset, dry_run: bool, seen: int | None) -> Iterator[Effect]:
    with transaction.atomic():
        take_turn()
        refuse_stale_form(dataset, seen)
        dataset.refresh_from_db()
        effect = Effect(action, dataset.pk, dataset.version, dataset.campaign_id)
        before = View.of(dataset)
        yield effect
        effect.status, effect.is_done = dataset.status, not dry_run
        effect.release_date = dataset.release_date.isoformat() if dataset.release_date else None
        describe(effect, dataset, [before, *views_from_now(dataset)])
        transaction.set_rollback(dry_run)
    if dry_run:
        dataset.refresh_from_db()


def _withdraw(dataset: Dataset, actor: Actor, reason: str, leaves_trace: bool) -> None:
    # Kept as it is now: what becomes of the campaign from here on may be no visitor's business.
    trace = {
        "date": timezone.localdate().isoformat(),
        "name": dataset.campaign.name,
        "citation": dataset.campaign.citation,
    }
    trace = trace if dataset.is_released else dataset.withdrawal
    dataset.withdrawal = trace | {"reason": reason} if leaves_trace and trace else {}
    dataset.save(update_fields=["withdrawal"])
    dataset.set_status(Status.WITHDRAWN)
    record(actor, "withdraw", dataset=dataset, reason=reason, leaves_trace=leaves_trace)


def _withdrawn_source(dataset: Dataset) -> Dataset | None:
    """The withdrawn version whose records an amendment has kept."""
    for each in (dataset, *dataset.ancestors()):
        if each != dataset and each.status == Status.WITHDRAWN:
            return each
        if each.is_released or not each.options.get("amends"):
            break
    return None


def _was_only_embargoed(dataset: Dataset) -> bool:
    return dataset.status == Status.PUBLISHED and not dataset.is_released


def _published_duplicates(dataset: Dataset) -> list[int]:
    """Those that its check pointed out, and any that has come from the same bytes since."""
    noted = Dataset.objects.filter(
        pk__in=[each["dataset"] for each in dataset.report.get("duplicates", ())]
    )
    same_bytes = Dataset.objects.filter(
        theme_slug=dataset.theme_slug, fingerprint__startswith=dataset.fingerprint[:32]
    )
    alike = noted if dataset.options.get("amends") else noted | same_bytes
    others = Dataset.objects.filter(series__in=alike.values("series")).exclude(
        series=dataset.series
    )
    return sorted(
        each.pk for rows in (others.current(), others.scheduled()) for each in rows.only("pk")
    )
