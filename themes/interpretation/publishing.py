"""Publishing, withdrawing and preferring models. The desk, the API and the command all come here.

An act's effect is found by doing it, and comparing what visitors see before and after. A dry run
then undoes it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import F, Func, QuerySet, Value
from django.utils import timezone
from django.utils.translation import gettext as _

from themes import history, locks
from themes.history import Actor
from themes.interpretation.query import ranked
from themes.models import Dataset, EarthModel, ModelKind, RecordModel, Status
from themes.models.dataset import PUBLISHING_LOCK
from themes.query.selection import digest

Models = QuerySet[EarthModel]


class ActError(Exception):
    """Nothing was done. The message says why."""


@dataclass
class Effect:
    """Lists of the models' ids."""

    action: str
    changed: list[int] = field(default_factory=list)
    unchanged: list[int] = field(default_factory=list)  # the act does not apply to them
    poor: list[int] = field(default_factory=list)  # held back, or published on their own
    # On the current public records:
    appearing: list[int] = field(default_factory=list)
    vanishing: list[int] = field(default_factory=list)
    preferred: list[int] = field(default_factory=list)  # that were not so before
    displaced: list[int] = field(default_factory=list)  # delivered, and no longer preferred
    in_files: list[int] = field(default_factory=list)  # of the vanishing

    @property
    def mark(self) -> str:
        """Given back as `seen`, it makes sure that what happens is what was shown."""
        return digest(asdict(self))

    def lines(self) -> list[str]:
        done = {
            "publish": _("Models published: {count}."),
            "withdraw": _("Models withdrawn: {count}."),
            "prefer": _("Models chosen as preferred: {count}."),
            "delete": _("Drafts deleted: {count}."),
        }
        unseen = set(self.changed) - set(self.appearing) if self.action == "publish" else ()
        counted = [
            (_("Models that visitors start to see: {count}."), self.appearing),
            (_("Models of data that are not current and public: {count}."), unseen),
            (_("Models that visitors no longer see: {count}."), self.vanishing),
            (_("Of those, files that stay in their dataset's downloads: {count}."), self.in_files),
            (_("Records that get a new preferred model: {count}."), self.preferred),
            (
                _("Poor fits that are left out, and can be published one by one: {count}."),
                set(self.poor) - set(self.changed),
            ),
            (_("Models to which this does not apply: {count}."), self.unchanged),
        ]
        return [done[self.action].format(count=len(self.changed)), *_counted(counted)]

    @property
    def cautions(self) -> list[str]:
        counted = [
            (_("Delivered models that stop being the preferred one: {count}."), self.displaced),
            (_("Poor fits that are published: {count}."), set(self.poor) & set(self.changed)),
        ]
        return list(_counted(counted))

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"lines": self.lines(), "cautions": self.cautions, "mark": self.mark}


def _counted(pairs: list[tuple[str, Any]]) -> Iterator[str]:
    return (text.format(count=len(ids)) for text, ids in pairs if ids)


def publish(ids: Collection[int], actor: Actor, *, bulk: bool | None = None, **how: Any) -> Effect:
    """A poor fit is published only on its own, and never in `bulk`."""
    in_bulk = len(set(ids)) > 1 if bulk is None else bulk

    def change(models: Models, effect: Effect, now: datetime) -> None:
        waiting = models.exclude(status=Status.PUBLISHED)
        effect.poor = _ids(waiting.filter(is_poor=True))
        effect.changed = _ids(waiting.filter(is_poor=False) if in_bulk else waiting)
        _set_status(effect.changed, Status.PUBLISHED, now)

    return _act("publish", ids, actor, change, **how)


def withdraw(ids: Collection[int], actor: Actor, **how: Any) -> Effect:
    def change(models: Models, effect: Effect, now: datetime) -> None:
        effect.changed = _ids(models.filter(status=Status.PUBLISHED))
        _set_status(effect.changed, Status.WITHDRAWN, now)

    return _act("withdraw", ids, actor, change, **how)


def prefer(ids: Collection[int], actor: Actor, **how: Any) -> Effect:
    def change(models: Models, effect: Effect, now: datetime) -> None:
        published = models.filter(status=Status.PUBLISHED)
        effect.changed = _ids(published)
        if published.values("theme_slug", "origin").distinct().count() < len(effect.changed):
            raise ActError(_("A record has only one preferred model. Choose one for each."))
        published.update(chosen_at=_with("chosen_at", now))

    return _act("prefer", ids, actor, change, **how)


def delete(ids: Collection[int], actor: Actor, **how: Any) -> Effect:
    """Only drafts: what was once published may be cited."""

    def change(models: Models, effect: Effect, _now: datetime) -> None:
        effect.changed = _ids(drafts := models.filter(status=Status.DRAFT))
        drafts.only("id").delete()

    return _act("delete", ids, actor, change, **how)


ACTS: dict[str, Callable[..., Effect]] = {
    "publish": publish,
    "withdraw": withdraw,
    "prefer": prefer,
    "delete": delete,
}


@transaction.atomic
def _act(
    action: str,
    ids: Collection[int],
    actor: Actor,
    change: Callable[[Models, Effect, datetime], None],
    *,
    dry_run: bool = False,
    seen: str | None = None,
    reason: str = "",
) -> Effect:
    locks.hold(PUBLISHING_LOCK)
    models, effect, now = EarthModel.objects.filter(pk__in=ids), Effect(action), timezone.now()
    if unknown := sorted(set(ids) - set(_ids(models))):
        raise ActError(_("There is no model {id}.").format(id=unknown[0]))
    links = list(
        RecordModel.objects.filter(model__in=models)
        .order_by("dataset")
        .values_list("model", "dataset", "record_id")
    )
    around = RecordModel.objects.filter(
        dataset__in=Dataset.objects.current().filter(pk__in={each[1] for each in links}),
        record_id__in={each[2] for each in links},
    )
    before = _seen(around)
    change(models, effect, now)
    _compare(effect, before, _seen(around))
    effect.unchanged = sorted(set(ids) - set(effect.changed) - set(effect.poor))
    if seen is not None and seen != effect.mark:
        raise ActError(_("Nothing was done, because the effect is no longer the one shown."))
    if dry_run:
        transaction.set_rollback(True)
    else:
        _write_down(effect, links, actor, now, reason)
    return effect


def _seen(links: QuerySet[RecordModel]) -> dict[int, bool]:
    """For each model that visitors see, whether it is its record's preferred one."""
    seen, records = {}, set()
    for model_id, *record in ranked(links).values_list("model", "dataset", "record_id"):
        seen[model_id] = tuple(record) not in records
        records.add(tuple(record))
    return seen


def _compare(effect: Effect, before: dict[int, bool], after: dict[int, bool]) -> None:
    effect.appearing = sorted(after.keys() - before.keys())
    effect.vanishing = sorted(before.keys() - after.keys())
    effect.preferred = sorted(pk for pk, first in after.items() if first and not before.get(pk))
    passed = [pk for pk, first in before.items() if first and not after.get(pk)]
    effect.displaced = _ids(EarthModel.objects.filter(pk__in=passed, kind=ModelKind.DELIVERED))
    effect.in_files = _ids(EarthModel.objects.filter(pk__in=effect.vanishing, is_in_files=True))


def _write_down(
    effect: Effect, links: list[tuple[int, int, int]], actor: Actor, now: datetime, reason: str
) -> None:
    """Each model goes into the history once, under the latest version that has it."""
    changed, by_dataset = set(effect.changed), defaultdict(list)
    links = [each for each in links if each[0] in changed]
    for model_id, dataset_id in {each[0]: each[1] for each in links}.items():
        by_dataset[dataset_id].append(model_id)
    for dataset in Dataset.objects.filter(pk__in=by_dataset).lean():
        own = sorted(by_dataset[dataset.pk])
        details: dict[str, Any] = {"count": len(own), "models": own, "reason": reason}
        history.record(actor, f"{effect.action}-models", dataset=dataset, at=now, **details)
    if effect.action != "delete":  # cached pages and exports go by this stamp
        shown_on = Dataset.objects.filter(pk__in={each[1] for each in links}, is_released=True)
        shown_on.update(updated_at=now)


def _set_status(ids: list[int], status: Status, now: datetime) -> None:
    EarthModel.objects.filter(pk__in=ids).update(status=status, toggled_at=_with("toggled_at", now))


def _with(column: str, time: datetime) -> Func:
    kind: Any = EarthModel._meta.get_field(column)
    return Func(F(column), Value(time), function="array_append", output_field=kind)


def _ids(models: Models) -> list[int]:
    return list(models.order_by("id").values_list("id", flat=True))
