"""Writing the records of a checked delivery into their theme's table."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.db import connection
from django.db.models import Q

from ingest.checking.checked import Checked
from ingest.checking.tables import Progress
from ingest.revising.revision import Revision
from ingest.storing.binary_copy import copy_into
from ingest.storing.kept import copy_kept, survey
from ingest.storing.position_columns import Locator
from themes import locks, partitions
from themes.columns.positions.placement import Placement
from themes.models import Dataset, RecordFile, StoredFile
from themes.query.summaries.overview import OverviewBuilder
from themes.query.summaries.zones import ZoneBuilder
from themes.records import large_measurements
from themes.records.messages import stored
from themes.theme import Theme
from themes.versions.lineage import Ids


def reserve_ids(theme: Theme, count: int) -> int:
    """The first of `count` consecutive ids."""
    with locks.briefly(f"ids {theme.slug}"), connection.cursor() as cursor:
        cursor.execute(
            "SELECT setval(name, nextval(name) + %s - 1) "
            "FROM pg_get_serial_sequence(%s, 'id') name",
            [count, theme.model._meta.db_table],
        )
        return int(cursor.fetchone()[0]) - count + 1


def store_records(
    checked: Checked,
    dataset: Dataset,
    revision: Revision | None,
    kept: Mapping[Path, StoredFile],
    progress: Progress,
) -> None:
    """`kept` has the stored file for each attachment's path."""
    theme = checked.theme
    table = partitions.create(dataset) if theme.model.partitioned else theme.model._meta.db_table
    amendment = revision if revision and revision.is_amendment else None
    overview = None if amendment or theme.is_line else OverviewBuilder(theme)
    if amendment:
        copy_kept(checked, dataset, amendment, table)

    def ids_of(start: int, count: int) -> Ids:
        places = amendment.places[start : start + count] if amendment else np.arange(count) + start
        return places + dataset.first_id

    if checked.items:
        _assign_codes(checked, dataset)
        _store_items(checked, dataset, ids_of(0, len(checked.items)).tolist(), kept, progress)
        if overview:
            _add_items(overview, checked)
    elif checked.report.count:
        _store_rows(checked, dataset, table, ids_of, overview, progress)
    if theme.model.partitioned:
        partitions.attach(dataset)
    if overview:
        overview.save(dataset)
    if amendment:
        survey(checked, dataset)


def _store_rows(
    checked: Checked,
    dataset: Dataset,
    table: str,
    ids_of: Callable[[int, int], Ids],
    overview: OverviewBuilder | None,
    progress: Progress,
) -> None:
    theme, locator = checked.theme, Locator(dataset, checked.placer, {})
    done, common = 0, _campaign_values(dataset)
    zones = ZoneBuilder(dataset)
    with pa.OSFile(str(checked.spool)) as file:
        for batch in filter(len, pa.ipc.open_stream(file)):
            x, y, lon, lat, route = (
                batch[name].to_numpy() for name in ("source_x", "source_y", "lon", "lat", "route")
            )
            columns = _own_values(checked, common, batch)
            placed = Placement(lon, lat, route, np.zeros(len(batch), bool))
            columns |= locator.point_columns(x, y, placed, columns)
            columns["id"] = pa.array(ids_of(done, len(batch)))
            columns["dataset_id"] = pa.repeat(dataset.pk, len(batch))
            copy_into(table, columns, is_new=theme.model.partitioned)
            if overview:
                overview.add(lon, lat, {e.name: batch[e.name] for e in theme.stored_fields})
                zones.add(lon, lat, columns)
            done += len(batch)
            progress(0.8 * done / checked.report.count, "")
    zones.save()


def _own_values(
    checked: Checked, common: dict[str, str], batch: pa.RecordBatch
) -> dict[str, pa.Array]:
    """What only repeats the campaign is left empty, so that it follows the campaign's edits."""
    columns = {}
    for field in checked.theme.stored_fields:
        values = batch[field.name]
        if (word := common.get(field.name)) and word not in checked.lattices:
            values = pc.if_else(pc.equal(values, word), pa.scalar(None, values.type), values)
        columns[field.column] = values
    return columns


def _campaign_values(dataset: Dataset) -> dict[str, str]:
    """By field, what an empty value will show once the dataset is released."""
    waiting = dataset.waiting_fields()
    return {
        each.name: waiting.get(attribute, getattr(dataset.campaign, attribute))
        for each in dataset.theme.stored_fields
        if (attribute := each.campaign_attribute)
    }


def _store_items(
    checked: Checked,
    dataset: Dataset,
    ids: list[int],
    kept: Mapping[Path, StoredFile],
    progress: Progress,
) -> None:
    theme, locator = checked.theme, Locator(dataset, checked.placer, {})
    common = _campaign_values(dataset)
    for index, placed in enumerate(checked.items):
        item, record_id = placed.item, ids[index]
        columns = {each.column: item.values.get(each.name) for each in theme.stored_fields}
        for each in theme.stored_fields:
            if columns[each.column] == common.get(each.name):
                columns[each.column] = None
        columns |= locator.record_columns(placed.x, placed.y, placed.placement, columns)
        if item.warnings:  # the record's page shows the codes; programs may read the sentences
            header = item.measurements.header
            earlier = header.get("warnings", []) if placed.kept_id else []
            codes = [*header.get("warning_codes", earlier), *map(stored, item.warnings)]
            header |= {"warnings": [*earlier, *item.warnings], "warning_codes": codes}
        is_large = large_measurements.is_large(item.measurements)
        text = "" if is_large else item.measurements.to_json()
        theme.model.objects.create(id=record_id, dataset=dataset, measurements=text, **columns)
        if is_large:
            large_measurements.store(item.measurements, dataset, record_id)
        RecordFile.objects.bulk_create(
            RecordFile(
                dataset=dataset,
                record_id=record_id,
                role=each.role,
                name=each.source.name,
                file=kept[each.source.path],
            )
            for each in item.files
        )
        progress((index + 1) / len(checked.items), "")


def _add_items(overview: OverviewBuilder, checked: Checked) -> None:
    lon = np.concatenate([each.placement.lon for each in checked.items])
    lat = np.concatenate([each.placement.lat for each in checked.items])
    values = {
        field.name: pa.array([each.item.values.get(field.name) for each in checked.items], "f8")
        for field in checked.theme.measured_fields
    }
    overview.add(lon, lat, values)


def _assign_codes(checked: Checked, dataset: Dataset) -> None:
    theme = checked.theme
    if theme.native and theme.native.assign:
        locks.hold(f"codes {theme.slug}")
        # What an amendment has copied by now keeps its codes.
        others = theme.model.objects.filter(~Q(dataset__series=dataset.series) | Q(dataset=dataset))
        replaced = theme.model.objects.filter(dataset_id=dataset.replaces_id or 0)
        items = [each.item for each in checked.items]
        reported = [len(item.warnings) for item in items]
        theme.native.assign(items, dataset.campaign_id, others, replaced)
        for item, count in zip(items, reported, strict=True):
            for text in item.warnings[count:]:
                checked.report.warn(text, item.source.name)
