"""What a delivered record takes over from the stored one that it corrects.

A download shows less than is stored: no SOURCE_ID, the position in one CRS only, and computed
values as if they had been given. Sent back, it must lose nothing that it did not show.
"""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.db.models import Case, F, Q, When
from numpy.typing import NDArray

from ingest.checking.checked import Checked
from ingest.revising.keys import among_ids, batches_with_files
from ingest.revising.revision import Revision
from themes.columns.findings import FileReport
from themes.columns.values import arrow_type
from themes.common_fields import NH50K, NH200K, SOURCE_ID
from themes.fields import Field
from themes.query.copying import read_expressions
from themes.query.selection import centre
from themes.versions.lineage import Ids
from themes.versions.matching import UNMOVED_DEG

POSITION = ("source_x", "source_y", "lon", "lat", "route")


def carry_over(checked: Checked, revision: Revision) -> None:
    heirs = (revision.old_ids > 0) & (revision.has_portal_id | revision.is_amendment)
    if not (heirs.any() or revision.has_portal_id.any()):
        return
    if checked.theme.native:
        _restore_source_ids(checked, revision)
        return
    merged = checked.spool.with_name("merged.arrow")
    writer = None
    for rows, batch, file in batches_with_files(checked):
        writer = writer or pa.ipc.new_stream(str(merged), batch.schema)
        old = _stored(checked, revision, np.where(heirs[rows], revision.old_ids[rows], 0))
        columns = {name: batch[name] for name in batch.schema.names}
        is_portal = revision.has_portal_id[rows]
        columns[SOURCE_ID.name] = pc.if_else(is_portal, None, columns[SOURCE_ID.name])
        for field in checked.theme.stored_fields:
            is_unsaid = _is_unsaid(field, file, checked, revision) or (
                field is SOURCE_ID and is_portal
            )
            columns[field.name] = _value(field, columns[field.name], old, heirs[rows] & is_unsaid)
        columns |= _positions(checked, batch, old)
        writer.write_batch(pa.record_batch(columns, schema=batch.schema))
    assert writer
    writer.close()
    checked.spool = merged


def _is_unsaid(field: Field, file: FileReport, checked: Checked, revision: Revision) -> bool:
    """An amendment leaves alone what it has no column for. A whole version says everything that
    a download would."""
    return field.name not in file.columns and (
        revision.is_amendment or field not in checked.theme.table
    )


def _value(field: Field, given: pa.Array, old: pa.Table, is_unsaid: NDArray[np.bool_]) -> pa.Array:
    keeps = is_unsaid & np.asarray(given.is_null())
    if (shown := f"{field.name} shown") in old.column_names:
        keeps |= np.asarray(pc.equal(given, old[shown]).fill_null(False))
    return pc.if_else(keeps, old[field.name].combine_chunks(), given)


def _positions(checked: Checked, batch: pa.RecordBatch, old: pa.Table) -> dict[str, Any]:
    """A record that has not moved keeps the coordinates and the CRS that it was measured in."""
    x, y, lon, lat, route = (batch[name].to_numpy().copy() for name in POSITION)
    old_x, old_y, old_lon, old_lat = (old[name].to_numpy() for name in POSITION[:4])
    stays = np.isnan(lon) | (np.hypot(lon - old_lon, lat - old_lat) <= UNMOVED_DEG)
    for crs in pc.unique(old["crs"].filter(stays).drop_null()).to_pylist():
        rows = stays & np.asarray(pc.equal(old["crs"], crs).fill_null(False))
        placed = checked.placer.place(old_x[rows], old_y[rows], crs)
        x[rows], y[rows] = old_x[rows], old_y[rows]
        lon[rows], lat[rows], route[rows] = placed.lon, placed.lat, placed.route
        checked.footprint.add(placed.lon, placed.lat, placed.route)
    return dict(zip(POSITION, (x, y, lon, lat, route), strict=True))


def _stored(checked: Checked, revision: Revision, ids: Ids) -> pa.Table:
    """A row for each id, empty for 0."""
    theme, wanted = checked.theme, ids[ids > 0]
    columns: dict[str, Any] = {
        "id": (F("id"), pa.int64()),
        "crs": (F("georeference__crs"), pa.string()),
    }
    places = (F("source_x"), F("source_y"), centre(theme, "X"), centre(theme, "Y"))
    columns |= {name: (each, pa.float64()) for name, each in zip(POSITION, places, strict=False)}
    for field in theme.stored_fields:
        own: Any = F(field.column)
        if field in (NH50K, NH200K):
            own = Case(When(Q((f"{field.column}_given", True)), then=own))
        columns[field.name] = own, arrow_type(field)
        if field.fallback or field in (NH50K, NH200K):
            columns[f"{field.name} shown"] = field.value([revision.base]), arrow_type(field)
    span = Q(id__range=(wanted.min(), wanted.max()) if len(wanted) else (0, 0))
    found = read_expressions(theme.model.objects.filter(span, among_ids(wanted)), **columns)
    return found.take(pc.index_in(pa.array(ids), found["id"].combine_chunks()))


def _restore_source_ids(checked: Checked, revision: Revision) -> None:
    stored = checked.theme.model.objects.filter(among_ids(revision.old_ids))
    source_ids = dict(stored.values_list("id", SOURCE_ID.column))
    for index in np.flatnonzero(revision.has_portal_id):
        checked.items[index].item.values[SOURCE_ID.name] = source_ids.get(revision.old_ids[index])
