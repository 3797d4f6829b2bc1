"""Finding an act's effect by looking: before it, after it, and after each release to come.

The releases are really made, and rolled back, so that what is shown is what will happen.
"""

import json
from dataclasses import dataclass
from datetime import date
from itertools import groupby, pairwise
from typing import Any, Self

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.forms import model_to_dict

from ingest.publishing.effect import Effect, Step
from themes.models import Campaign, Dataset, Document, Status, Term
from themes.models.dataset import start_of
from themes.versions.differences import differences


@dataclass(frozen=True)
class View:
    """What visitors can see of a series and its campaign."""

    day: date | None
    current: Dataset | None
    reachable: frozenset[int]  # versions, the current one among them
    campaign: dict[str, Any]
    campaign_is_public: bool
    documents: dict[int, str]

    @classmethod
    def of(cls, dataset: Dataset, day: date | None = None) -> Self:
        released = Dataset.objects.filter(status=Status.PUBLISHED, is_released=True)
        current = released.filter(pk__in=Term.objects.filter(until=None).values("dataset"))
        fields = model_to_dict(Campaign.objects.get(pk=dataset.campaign_id))
        return cls(
            day,
            current.filter(series=dataset.series).defer("report").first(),
            frozenset(released.filter(series=dataset.series).values_list("version", flat=True)),
            json.loads(json.dumps(fields, cls=DjangoJSONEncoder)),
            current.filter(campaign=dataset.campaign_id).exists(),
            dict(
                Document.objects.filter(campaign=dataset.campaign_id)
                .shown()
                .values_list("pk", "name")
            ),
        )

    @property
    def version(self) -> int | None:
        return self.current.version if self.current else None


def views_from_now(dataset: Dataset) -> list[View]:
    views = [View.of(dataset)]
    with transaction.atomic():
        scheduled = list(dataset.versions().scheduled().lean())
        for day, due in groupby(scheduled, lambda each: each.release_date or date.min):
            for each in due:
                each.release(start_of(day))
            views.append(View.of(dataset, day))
        transaction.set_rollback(True)
    return views


def describe(effect: Effect, dataset: Dataset, views: list[View]) -> None:
    """Add the steps between the views, and the cautions that follow from them."""
    made_from = {each.pk for each in dataset.ancestors()}
    for before, after in pairwise(views):
        if step := _step(before, after):
            effect.steps.append(step)
        is_own = step.shown == dataset.version or (step.hidden and not step.date)
        if is_own and step.differences.removed:
            effect.risks["loses-records"] = {"count": step.differences.removed}
        if is_own and step.campaign_changes and before.campaign_is_public:
            effect.risks["changes-campaign"] = {"campaign": dataset.campaign_id}
        if step.shown == dataset.version and (old := before.current):
            if old.version > dataset.version:
                effect.risks["revives"] = {"version": dataset.version}
            elif old.pk not in made_from:
                effect.risks["undoes"] = {"version": old.version}


def _step(before: View, after: View) -> Step:
    step = Step(after.day.isoformat() if after.day else None)
    if before.version != after.version:
        step.shown, step.hidden = after.version, before.version
        step.differences = differences(after.current, before.current)
    step.reachable = sorted(after.reachable - before.reachable - {after.version})
    step.unreachable = sorted(before.reachable - after.reachable - {before.version})
    if before.campaign_is_public != after.campaign_is_public:
        step.campaign_is_public = after.campaign_is_public
    step.campaign_changes = {
        name: [old, after.campaign[name]]
        for name, old in before.campaign.items()
        if old != after.campaign[name]
    }
    step.documents_shown = [n for pk, n in after.documents.items() if pk not in before.documents]
    step.documents_hidden = [n for pk, n in before.documents.items() if pk not in after.documents]
    return step
