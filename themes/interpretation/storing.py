"""Attaching computed models to a record."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from formats.measurements import plain
from themes import history, locks
from themes.history import Actor
from themes.interpretation.earth import Earth, Provenance
from themes.models import Dataset, EarthModel, ModelKind, RecordModel, Status
from themes.query.selection import Selection
from themes.records.messages import stored
from themes.records.stored import StoredRecord, stored_records
from themes.versions.lineage import ids_in, origins_of


def attach(
    record: StoredRecord, earths: Sequence[Earth], run: Provenance, actor: Actor | None = None
) -> list[EarthModel]:
    """As drafts, on this version and on every later one. The same result is never stored twice.

    Without an `actor`, the caller owes the history a `note_attached`.
    """
    dataset, theme = record.dataset, record.dataset.theme
    assert theme.interpretation, "only these themes have models"
    readings, now = theme.interpretation.readings_checksum(record), timezone.now()
    with transaction.atomic():
        locks.hold(f"models {dataset.series}")
        origin = origins_of(theme, [record.row.pk])[record.row.pk]
        places = [(dataset, record.row.pk, False)] + [
            (each.dataset, each.row.pk, theme.interpretation.readings_checksum(each) != readings)
            for each in _later_versions(dataset, origin)
        ]
        same = {"theme_slug": theme.slug, "origin": origin, "readings": readings}
        models = []
        for earth in earths:
            columns = columns_of(earth, run, now) | same | {"is_in_files": False}
            alike = ("checksum", "tool", "parameters", "is_in_files", *same)
            twins = EarthModel.objects.filter(**{name: columns[name] for name in alike})
            model = twins.filter(links__dataset=dataset).first()
            if model is None:
                model = EarthModel.objects.create(**columns, status=Status.DRAFT)
                RecordModel.objects.bulk_create(
                    RecordModel(
                        model=model, dataset=each, record_id=pk, is_own=not stale, is_stale=stale
                    )
                    for each, pk, stale in places
                )
            models.append(model)
        if actor:
            note_attached([dataset.pk] * len(models), run.tool, actor)
    return models


def note_attached(dataset_ids: Iterable[int], tool: str, actor: Actor) -> None:
    """`dataset_ids` has an entry for each model."""
    counts = Counter(dataset_ids)
    for each in Dataset.objects.filter(pk__in=counts).lean():
        history.record(actor, "add-models", dataset=each, tool=tool, count=counts[each.pk])


def _later_versions(dataset: Dataset, origin: int) -> Iterable[StoredRecord]:
    for each in dataset.versions().filter(version__gt=dataset.version).lean():
        if ids := list(ids_in(each, [origin]).values()):
            yield from list(stored_records(Selection(each.theme, (each,)).where(Q(id__in=ids))))


def columns_of(earth: Earth, run: Provenance | None, at: datetime) -> dict[str, Any]:
    """Without a run, it is a delivered model."""
    arrays = ("values", "depth_m", "distance_m", "elevation_m", "is_resolved")
    figures = ("base_m", "misfit_percent", "misfit_errors", "doi_m")
    made = run or Provenance("")
    return {
        **{n: None if (each := getattr(earth, n)) is None else each.tolist() for n in arrays},
        **{name: _finite(getattr(earth, name)) for name in figures},
        "quantity": str(earth.quantity),
        "unit": earth.unit,
        "label": earth.label,
        "checksum": earth.checksum,
        "is_poor": bool(earth.is_poor),
        "is_fitted": bool(earth.is_fitted),
        "warnings": [*map(stored, earth.warnings)],
        "details": earth.details.to_json(),
        "kind": ModelKind.COMPUTED if run else ModelKind.DELIVERED,
        "tool": made.tool,
        "software": made.software,
        "parameters": plain(made.parameters),
        "run_by": made.run_by,
        "created_at": at,
    }


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
