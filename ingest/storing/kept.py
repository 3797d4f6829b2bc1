"""The records that an amendment leaves alone: they are copied within the database."""

from typing import Any

import numpy as np
import pyarrow as pa
from django.contrib.gis.db.models import Extent
from django.contrib.gis.geos import Polygon
from django.db import connection
from django.db.models import F, FloatField
from django.db.models.functions import Cast

from ingest.checking.checked import Checked
from ingest.checking.tables import add_statistics
from ingest.revising.revision import Revision
from themes.models import Dataset, DatasetFile, Georeference, RecordFile
from themes.query.copying import read_numbers
from themes.query.selection import Selection, centre
from themes.query.summaries.overview import OverviewBuilder
from themes.query.summaries.zones import ZoneBuilder
from themes.versions.lineage import sql_array

SURVEYED_AT_ONCE = 250_000


def copy_kept(checked: Checked, dataset: Dataset, revision: Revision, table: str) -> None:
    base, model = revision.base, dataset.theme.model
    old = list(base.georeferences.all())
    copies = Georeference.objects.bulk_create(
        Georeference(dataset=dataset, crs=e.crs, operation=e.operation, accuracy_m=e.accuracy_m)
        for e in old
    )
    renumbered = " ".join(f"WHEN {a.pk} THEN {b.pk}" for a, b in zip(old, copies, strict=True))
    own = ("id", "dataset_id", "georeference_id")
    same = ", ".join(f'"{e.column}"' for e in model._meta.concrete_fields if e.column not in own)
    shift = dataset.first_id - base.first_id
    removed = f"'{sql_array(revision.removed_ids)}'::int8[]"
    edited = [each.kept_id for each in checked.items]
    with_new_files = sql_array(np.setdiff1d(revision.superseded_ids, edited))
    with connection.cursor() as cursor:
        cursor.execute(
            f"""INSERT INTO {table} ({", ".join(own)}, {same})
            SELECT id + {shift} - width_bucket(id, {removed}), {dataset.pk},
                CASE georeference_id {renumbered} END, {same}
            FROM {model._meta.db_table}
            WHERE id BETWEEN {base.first_id} AND {base.first_id + base.row_count - 1}
                AND id <> ALL('{sql_array(revision.superseded_ids)}'::int8[])"""
        )
        files = RecordFile._meta.db_table
        cursor.execute(
            f"""INSERT INTO {files} (dataset_id, record_id, role, name, file_id)
            SELECT {dataset.pk}, record_id + {shift} - width_bucket(record_id, {removed}),
                role, name, file_id
            FROM {files} WHERE dataset_id = {base.pk}
                AND record_id <> ALL('{with_new_files}'::int8[])
            ORDER BY id"""
        )
    DatasetFile.objects.bulk_create(
        DatasetFile(dataset=dataset, file_id=each.file_id, name=each.name)
        for each in base.files.all()
    )


def survey(checked: Checked, dataset: Dataset) -> None:
    """The extent, overview, zones and statistics of the whole, from what is now stored."""
    theme, report = dataset.theme, checked.report
    rows, overview = Selection(theme, (dataset,)).rows(), OverviewBuilder(theme)
    columns: dict[str, Any] = {each.name: F(each.column) for each in theme.measured_fields}
    columns |= {axis: centre(theme, axis) for axis in "XY"}
    columns["place"] = Cast(F("id") - dataset.first_id, FloatField())
    columns["georeference"] = Cast("georeference_id", FloatField())
    zones = ZoneBuilder(dataset)
    used: set[int] = set()
    report.statistics, corners = {}, []
    for first in range(dataset.first_id, dataset.first_id + dataset.row_count, SURVEYED_AT_ONCE):
        part = rows.filter(id__range=(first, first + SURVEYED_AT_ONCE - 1))
        numbers = read_numbers(part, **columns)
        order = np.argsort(numbers["place"])
        lon, lat = numbers["X"][order], numbers["Y"][order]
        in_order = {each.name: numbers[each.name][order] for each in theme.measured_fields}
        values = {name: pa.array(each, mask=np.isnan(each)) for name, each in in_order.items()}
        used.update(map(int, np.unique(numbers["georeference"])))
        corners += [(lon.min(), lat.min()), (lon.max(), lat.max())]
        for each in theme.measured_fields:
            add_statistics(report.statistics, each.name, values[each.name])
        if not theme.is_line:
            overview.add(lon, lat, values)
        if not theme.native:
            zones.add(lon, lat, {each.column: values[each.name] for each in theme.measured_fields})
    overview.save(dataset)
    zones.save()
    dataset.georeferences.exclude(pk__in=used).delete()
    box = (*np.min(corners, axis=0).tolist(), *np.max(corners, axis=0).tolist())
    report.extent = rows.aggregate(box=Extent("geom"))["box"] if theme.is_line else box
    dataset.extent = Polygon.from_bbox(report.extent)
    dataset.save(update_fields=["extent"])
