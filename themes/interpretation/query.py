"""The models that visitors see. A `Selection` decides the records; this decides their models."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db.models import (
    BooleanField,
    DateTimeField,
    Exists,
    ExpressionWrapper,
    F,
    Func,
    IntegerField,
    OuterRef,
    Q,
    QuerySet,
    Value,
)

from themes.interpretation.earth import RESISTIVITY
from themes.models import Dataset, ModelKind, RecordModel, Status
from themes.query.selection import Selection
from themes.records.stored import StoredRecord

Links = QuerySet[RecordModel]

WORST_FIRST = ("-model__is_poor", F("model__misfit_percent").desc(nulls_last=True), "model_id")


def links_of(selection: Selection) -> Links:
    """Public or not."""
    links = RecordModel.objects.filter(dataset__in=[each.pk for each in selection.datasets])
    if selection.areas or selection.conditions:
        return links.filter(record_id__in=selection.rows().values("id"))
    return links


def models_of(selection: Selection) -> Links:
    """In order of record, each one's preferred model first."""
    return ranked(links_of(selection), selection.as_of)


def preferred_of(selection: Selection, quantity: str = RESISTIVITY) -> Links:
    """The first model of this quantity, for each record that has one."""
    return models_of(selection).filter(model__quantity=quantity).distinct("record_id")


def models_on(record: StoredRecord) -> list[RecordModel]:
    """The preferred one first."""
    if not record.dataset.theme.interpretation:
        return []
    links = RecordModel.objects.filter(dataset=record.dataset.pk, record_id=record.row.pk)
    return list(ranked(links, record.as_of))


def ranked(links: Links, at: datetime | None = None) -> Links:
    """Those that are seen wherever their record is, or were at that time and may still be."""
    public = Dataset.objects.public()
    # A model holds the readings that it was fitted to, so they must be public somewhere.
    sources = RecordModel.objects.filter(
        model=OuterRef("model"), is_own=True, dataset__in=public.once_public(at) if at else public
    )
    links = links.filter(Q(is_own=True) | Exists(sources), model__status=Status.PUBLISHED)
    if at:
        later = _among_times("model__toggled_at", "mod(count(*), 2)", ">", at, IntegerField())
        links = links.alias(was_hidden=later).filter(was_hidden=0)
    chosen = _among_times("model__chosen_at", "max(t)", "<=", at or "infinity", DateTimeField())
    return links.select_related("model").order_by(
        "record_id",
        chosen.desc(nulls_last=True),
        *(_first(each) for each in _BETTER),
        "-model__created_at",
        "model_id",
    )


_BETTER = (
    Q(model__quantity=RESISTIVITY),
    Q(model__kind=ModelKind.DELIVERED),
    Q(is_own=True),
    Q(is_stale=False),
    Q(model__is_poor=False),
)


def _first(condition: Q) -> Any:
    return ExpressionWrapper(condition, output_field=BooleanField()).desc()


def _among_times(column: str, result: str, relation: str, at: Any, kind: Any) -> Func:
    return Func(
        F(column),
        Value(at),
        template=f"(SELECT {result} FROM unnest(%(expressions)s::timestamptz)",
        arg_joiner=f") t WHERE t {relation} ",
        output_field=kind,
    )


def first_of_each(links: Iterable[RecordModel]) -> list[RecordModel]:
    """Of ranked links: the first of each record and quantity."""
    firsts: dict[tuple[int, int, str], RecordModel] = {}
    for each in links:
        firsts.setdefault((each.dataset_id, each.record_id, each.model.quantity), each)
    return list(firsts.values())


def count_displaced(dataset: Dataset) -> int:
    """The records whose preferred model is a delivered one, and is another in this version."""
    if not dataset.theme.interpretation:
        return 0

    def preferred(datasets: Any) -> list[tuple[int, str, str]]:
        links = ranked(RecordModel.objects.filter(dataset__in=datasets)).distinct("record_id")
        return list(links.values_list("model__origin", "model__checksum", "model__kind"))

    coming = {origin: checksum for origin, checksum, _kind in preferred([dataset])}
    return sum(
        kind == ModelKind.DELIVERED and coming.get(origin, checksum) != checksum
        for origin, checksum, kind in preferred(dataset.versions().current())
    )
