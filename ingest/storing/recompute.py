"""Placing a dataset again from its source coordinates, once the ED50 grid is installed."""

import numpy as np
import pyarrow as pa
from django.contrib.gis.geos import Polygon
from django.db import connection, transaction
from django.db.models import QuerySet

from formats.table import BATCH_ROWS
from ingest.storing.binary_copy import copy_into
from ingest.storing.position_columns import Locator
from ingest.storing.table_crs import lacks_grid
from themes import locks
from themes.columns.positions.placement import Footprint, Placer
from themes.history import Actor, record
from themes.models import Dataset
from themes.query.summaries import zones
from themes.references.installed import installed_geodesy

SHEETS = ("nh50k", "nh200k")


@transaction.atomic
def recompute(dataset: Dataset) -> None:
    locks.hold(f"campaign {dataset.campaign_id}")
    locator = Locator(dataset, Placer(installed_geodesy(), anywhere=True), {})
    footprint = Footprint()
    move = _move_records if dataset.theme.native else _move_points
    for old in list(dataset.georeferences.all()):
        for first in range(dataset.first_id, dataset.first_id + dataset.row_count, BATCH_ROWS):
            rows = dataset.theme.model.objects.filter(
                georeference=old, id__range=(first, first + BATCH_ROWS - 1)
            )
            move(rows, old.crs, locator, footprint)
    # Records outside the new grid keep the georeference that they had.
    dataset.georeferences.exclude(pk__in=locator.georeference_ids.values()).delete()
    zones.rebuild(dataset)
    dataset.extent = Polygon.from_bbox(footprint.box)
    dataset.lacks_grid = lacks_grid(locator.placer, dataset.epsg, footprint)
    dataset.save(update_fields=["extent", "lacks_grid", "updated_at"])
    record(Actor.command(), "recompute", dataset=dataset)


def _move_records(rows: QuerySet, crs: str, locator: Locator, footprint: Footprint) -> None:
    for row in rows.defer("measurements"):
        x, y = np.atleast_1d(row.source_x), np.atleast_1d(row.source_y)
        placed = locator.placer.place(x, y, crs)
        footprint.add(placed.lon, placed.lat, placed.route, locator.dataset.theme.is_line)
        given = {n: getattr(row, n) if getattr(row, f"{n}_given") else None for n in SHEETS}
        rows.filter(pk=row.pk).update(**locator.record_columns(x, y, placed, given))


def _move_points(rows: QuerySet, crs: str, locator: Locator, footprint: Footprint) -> None:
    found = list(
        rows.values_list("id", "source_x", "source_y", *SHEETS, *(f"{n}_given" for n in SHEETS))
    )
    if not found:
        return
    ids, x, y, nh50k, nh200k, has50k, has200k = zip(*found, strict=True)
    placed = locator.placer.place(np.array(x), np.array(y), crs)
    footprint.add(placed.lon, placed.lat, placed.route)
    given = {
        "nh50k": pa.array(nh50k, pa.int64(), mask=~np.array(has50k)),
        "nh200k": pa.array(nh200k, pa.int64(), mask=~np.array(has200k)),
    }
    columns = locator.point_columns(np.array(x), np.array(y), placed, given)
    table, names = rows.model._meta.db_table, ", ".join(columns)
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMP TABLE moved AS SELECT id, {names} FROM {table} LIMIT 0")
        copy_into("moved", columns | {"id": pa.array(ids)})
        changes = ", ".join(f"{name} = moved.{name}" for name in columns)
        cursor.execute(
            f"UPDATE {table} kept SET {changes} FROM moved "
            "WHERE kept.id = moved.id AND kept.id BETWEEN %s AND %s",
            [min(ids), max(ids)],
        )
        cursor.execute("DROP TABLE moved")
