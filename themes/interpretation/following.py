"""A new dataset's models: those in its files, and those that follow its records from before.

The upgrade from release 0.1.0 runs `take_in` too, so it finds its tables in `registry`.
"""

import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from django.apps import apps
from django.db.models import Exists, OuterRef
from django.utils import timezone

from formats.measurements import Measurements
from themes import locks
from themes.interpretation.declaration import Interpretation
from themes.interpretation.earth import Earth, Provenance
from themes.interpretation.runs import Runs
from themes.interpretation.storing import columns_of
from themes.models import Dataset, EarthModel, RecordModel, Status
from themes.registry import all_themes
from themes.versions.lineage import all_origins

logger = logging.getLogger(__name__)

BATCH = 100
PROVENANCE = ("kind", "tool", "software", "parameters", "run_by", "is_fitted")
STATE = ("status", "toggled_at", "chosen_at")


class _Record(NamedTuple):
    id: int
    measurements: Measurements
    values: dict[str, Any]


def on_stored(dataset: Dataset, **_: Any) -> None:
    take_in(dataset, apps)


def on_saved(instance: Dataset, update_fields: Any = None, **_: Any) -> None:
    """A model that other versions only inherit comes and goes with this one, so what has been
    cached of those versions is out of date."""
    if "is_released" in (update_fields or ()) and instance.theme.interpretation:
        own = RecordModel.objects.filter(dataset=instance, is_own=True).values("model")
        heirs = RecordModel.objects.filter(model__in=own, is_own=False).values("dataset")
        Dataset.objects.filter(pk__in=heirs, is_released=True).update(updated_at=timezone.now())


def on_deleted(instance: Dataset, **_: Any) -> None:
    """A draft takes along the models that no other version has a claim to."""
    if instance.theme.interpretation:
        claims = RecordModel.objects.filter(model=OuterRef("pk"), is_own=True)
        EarthModel.objects.filter(~Exists(claims), theme_slug=instance.theme_slug).only(
            "id"
        ).delete()


def take_in(dataset: Any, registry: Any) -> None:
    theme = all_themes()[dataset.theme_slug]
    if not (modelled := theme.interpretation):
        return
    locks.hold(f"models {dataset.series}")
    models, links = (registry.get_model("themes", n) for n in ("EarthModel", "RecordModel"))
    origins, runs = all_origins(dataset).tolist(), Runs(dataset, modelled.tool, registry)
    records = _records(dataset, registry)
    while batch := list(islice(records, BATCH)):
        origin_of = {each.id: origins[each.id - dataset.first_id] for each in batch}
        earlier = defaultdict(list)
        known = models.objects.filter(theme_slug=theme.slug, origin__in=origin_of.values())
        heavy = ("details", "values", "depth_m", "distance_m", "elevation_m", "is_resolved")
        for model in known.defer(*heavy).order_by("id") if dataset.version > 1 else ():
            earlier[model.origin].append(model)
        once_published = links.objects.filter(model__in=known, is_own=True).exclude(
            dataset__status=Status.DRAFT
        )
        published = set(once_published.values_list("model", flat=True)) if earlier else set()
        runs_by_record = runs.of_records(list(origin_of))
        found: list[Any] = []
        for record in batch:
            origin, readings = origin_of[record.id], modelled.readings_checksum(record)
            own = []
            for earth in _in_files(modelled, record, runs_by_record[record.id]):
                twin = _twin(earlier[origin], earth.checksum, readings)
                if twin is None or twin.readings != readings:
                    columns = _columns(earth, twin, published, dataset)
                    twin = models(
                        **columns, theme_slug=theme.slug, origin=origin, readings=readings
                    )
                own.append(twin)
            found += [(record.id, *each) for each in _links(own, earlier[origin], readings)]
        models.objects.bulk_create(model for _id, model, *_flags in found if model.pk is None)
        links.objects.bulk_create(
            links(
                model=model, dataset_id=dataset.pk, record_id=pk, is_own=is_own, is_stale=is_stale
            )
            for pk, model, is_own, is_stale in found
        )


def _records(dataset: Any, registry: Any) -> Iterator[_Record]:
    theme = all_themes()[dataset.theme_slug]
    rows = registry.get_model("themes", theme.model.__name__).objects.filter(dataset_id=dataset.pk)
    for row in rows.order_by("id").iterator(BATCH):
        values = {each.name: getattr(row, each.column, None) for each in theme.stored_fields}
        yield _Record(row.pk, Measurements.from_json(row.measurements), values)


def _in_files(
    modelled: Interpretation, record: _Record, runs: Mapping[str, Provenance]
) -> list[Earth]:
    """A model that cannot be judged must not keep its measurements out of the archive."""
    try:
        return modelled.delivered(record, runs)
    except Exception:
        logger.exception("The models of record %s cannot be taken from its files.", record.id)
        return []


def _twin(models: Sequence[Any], checksum: str, readings: str) -> Any:
    """The same values from earlier files: as judged against these readings, or else the latest."""
    twins = [each for each in models if each.is_in_files and each.checksum == checksum]
    return max(twins, key=lambda each: (each.readings == readings, each.pk), default=None)


def _columns(earth: Earth, twin: Any, published: set[int], dataset: Any) -> dict[str, Any]:
    columns = columns_of(earth, earth.provenance, dataset.created_at)
    columns |= {"is_in_files": True, "status": Status.PUBLISHED}
    if twin:
        kept = STATE if earth.provenance else (*STATE, *PROVENANCE)
        columns |= {name: getattr(twin, name) for name in kept}
        columns["predates_readings"] = twin.predates_readings or twin.pk in published
    return columns


def _links(own: Sequence[Any], earlier: Sequence[Any], readings: str) -> Iterator[tuple[Any, ...]]:
    """Each model, whether it is the record's own, and whether it is stale."""
    carried = {each.checksum for each in own}
    former = {each.checksum for each in earlier if each.is_in_files} - carried
    inherited = [_twin(earlier, checksum, readings) for checksum in sorted(former)]
    for models, is_own in ((own, True), (inherited, False)):
        for each in models:
            yield each, is_own, each.predates_readings or each.readings != readings
    for each in earlier:
        if not each.is_in_files:
            yield each, each.readings == readings, each.readings != readings
