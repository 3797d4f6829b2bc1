"""The public models of a selection: a row for each layer or cell, which says what its model is."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from downloads.download import Download
from downloads.tidy.table import (
    BATCH_ROWS,
    INTEGER,
    NUMBER,
    TEXT,
    Tidy,
    batched,
    column,
    record_columns,
    table_of,
)
from themes.interpretation.query import models_of
from themes.models import RecordModel
from themes.query.selection import Selection

COLUMNS = [
    column("MODEL", INTEGER, "ID of the model"),
    column("KIND", TEXT, "delivered or computed"),
    column("IS_PREFERRED", INTEGER, "The record's first model of this quantity: 1 or 0"),
    column("IS_AUTOMATIC", INTEGER, "Fitted by a tool, and not by a person: 1 or 0"),
    column("IS_STALE", INTEGER, "The readings have changed since it was made: 1 or 0"),
    column("IS_POOR_FIT", INTEGER, "It fits the readings poorly: 1 or 0"),
    column("TOOL", TEXT, "Tool that computed it"),
    column("MISFIT_PERCENT", NUMBER, "RMS of computed / measured − 1", "%"),
    column("DOI_M", NUMBER, "Depth of investigation", "m"),
    column("QUANTITY", TEXT, "What VALUE measures"),
    column("UNIT", TEXT, "Unit of VALUE"),
    column("LAYER", INTEGER, "Number of the layer, from the top"),
    column("TOP_M", NUMBER, "Depth to the top of the layer", "m"),
    column("BOTTOM_M", NUMBER, "Depth to its bottom; empty for a half-space", "m"),
    column("X_M", NUMBER, "Distance of the cell's centre along the profile", "m"),
    column("DEPTH_M", NUMBER, "Depth of the cell's centre", "m"),
    column("Z_M", NUMBER, "Elevation of the cell's centre", "m"),
    column("VALUE", NUMBER, "Value, in UNIT"),
    column("IS_RESOLVED", INTEGER, "Within the depth of investigation: 1 or 0"),
]
ROWS_PER_MODEL = 25  # what a model costs in memory, besides its values


def models_table(download: Download) -> Tidy:
    schema = pa.schema([*record_columns(download.theme), *COLUMNS])
    tables = (table for piece in download.pieces() for table in _of_piece(piece, schema))
    return Tidy(schema, batched(tables))


def _of_piece(piece: Selection, schema: pa.Schema) -> Iterator[pa.Table]:
    assert piece.theme.native, "only these themes have models"
    name = piece.theme.native.name
    names = dict(piece.rows().values_list("id", name.value(piece.datasets)))
    seen = set()
    for link in _links(piece):
        key = link.record_id, link.model.quantity
        about = {"ID": link.record_id, name.name: names[link.record_id]}
        about |= _about(link) | {"IS_PREFERRED": int(key not in seen)}
        seen.add(key)
        earth = link.model.earth
        own = {e.name + "_M" * (e.name != "VALUE" and e.unit == "m"): e for e in earth.table()}
        yield table_of(schema, len(earth.values), about | {n: e.numbers for n, e in own.items()})


def _links(piece: Selection) -> Iterator[RecordModel]:
    """In their order, fetched a batch of rows at a time."""
    groups: list[list[int]] = []
    room = 0
    for pk, size in models_of(piece).values_list("pk", "model__values__len"):
        if room <= 0:
            groups.append([])
            room = BATCH_ROWS
        groups[-1].append(pk)
        room -= size + ROWS_PER_MODEL
    links = RecordModel.objects.select_related("model").defer("model__details")
    for group in groups:
        fetched = links.in_bulk(group)
        yield from (fetched[pk] for pk in group)


def _about(link: RecordModel) -> dict[str, Any]:
    model = link.model
    return {
        "MODEL": model.pk,
        "KIND": model.kind,
        "IS_AUTOMATIC": int(model.is_automatic),
        "IS_STALE": int(link.is_stale),
        "IS_POOR_FIT": int(model.is_poor),
        "TOOL": model.tool or None,
        "MISFIT_PERCENT": model.misfit_percent,
        "DOI_M": model.doi_m,
        "QUANTITY": model.quantity,
        "UNIT": model.unit,
    }
