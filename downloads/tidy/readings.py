"""The readings of a selection. Soundings have a column for each quantity. Logs, whose curves
differ from well to well, have a row for each value."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _

from downloads.download import Download, DownloadError
from downloads.readings import PART, keyed, parts_of
from downloads.tidy.table import (
    BATCH_ROWS,
    INTEGER,
    NUMBER,
    TEXT,
    Tidy,
    array_of,
    batched,
    column,
    column_of,
    heading_of,
    record_columns,
    table_of,
    unit_of,
)
from formats.logs.las import Log
from themes.records.stored import StoredRecord

MOST_COLUMNS = 1900  # SQLite holds 2,000
RESERVED = "fid"  # a GeoPackage table's key
PLACE = [
    column(PART, TEXT, "Set of readings within the record"),
    column("READING", INTEGER, "Number of the reading within its set, from 1"),
]
OF_LOGS = [
    column("DEPTH", NUMBER, "Depth along the well", "m"),
    column("CURVE", TEXT, "Mnemonic of the curve"),
    column("VALUE", NUMBER, "Value, in UNIT"),
    column("TEXT", TEXT, "Value of a curve that holds text"),
    column("UNIT", TEXT, "Unit of the curve, as its log states it"),
]


def readings_table(download: Download) -> Tidy:
    native = download.theme.native
    opening = [*record_columns(download.theme), *PLACE]
    if native and native.logs:
        schema = pa.schema([*opening, *OF_LOGS])
        tables = (
            table
            for record in download.records()
            for part, log in native.logs(record.measurements).items()
            for table in _of_log(schema, _naming(record, part), log)
        )
        return Tidy(schema, batched(tables))
    return _by_quantity(download, pa.schema(opening))


def _naming(record: StoredRecord, part: str) -> dict[str, Any]:
    native = record.dataset.theme.native
    assert native, "only these themes have readings"
    return {"ID": record.row.pk, native.name.name: record.values[native.name.name], PART: part}


def _of_log(schema: pa.Schema, naming: dict[str, Any], log: Log) -> Iterator[pa.Table]:
    """Curve by curve. A missing value has no row."""
    depth_m, seen = log.depth_m, Counter[str]()
    depth = None if depth_m is None else log.depth
    for curve in (each for each in log.series if each is not depth):
        seen[curve.name] += 1
        name = curve.name if seen[curve.name] == 1 else f"{curve.name}:{seen[curve.name]}"
        texts = curve.values if isinstance(curve.values, list) else None
        given = np.flatnonzero(np.isfinite(curve.numbers) if texts is None else [*map(bool, texts)])
        for start in range(0, len(given), BATCH_ROWS):
            rows = given[start : start + BATCH_ROWS]
            values = {
                "READING": rows + 1,
                "DEPTH": None if depth_m is None else depth_m[rows],
                "CURVE": name,
                "VALUE": curve.numbers[rows] if texts is None else None,
                "TEXT": texts and [texts[row] for row in rows],
                "UNIT": curve.unit or None,
            }
            yield table_of(schema, len(rows), naming | values)


def _by_quantity(download: Download, opening: pa.Schema) -> Tidy:
    """The rows wait on disk until the last record has shown which columns there are."""
    found: dict[Any, pa.Field] = {}

    def tables() -> Iterator[pa.Table]:
        for record in download.records():
            for part, series in parts_of(record).items():
                size = len(series[0].values)
                naming = _naming(record, part) | {"READING": np.arange(1, size + 1)}
                arrays = {e.name: array_of(naming[e.name], e.type, size) for e in opening}
                for key, each in keyed(series):
                    found.setdefault(key, column_of(each))
                    arrays[repr(key)] = array_of(each.values, found[key].type, size)
                if len(found) > MOST_COLUMNS:
                    message = _("These readings have too many different columns. Select fewer.")
                    raise DownloadError(message)
                yield pa.table(arrays)

    spooled = []
    for number, batch in enumerate(batched(tables())):
        spooled.append(download.folder / f"{download.theme.slug}-readings-{number}.arrow")
        with pa.ipc.new_file(str(spooled[-1]), batch.schema) as file:
            file.write_table(batch)
    schema = pa.schema([*opening, *_named(list(found.values()), opening.names)])
    return Tidy(schema, _replayed(spooled, [*opening.names, *map(repr, found)], schema))


def _named(fields: list[pa.Field], taken: list[str]) -> Iterator[pa.Field]:
    """A name that comes in several units gets each of them. Letter case tells none apart."""
    names = Counter(each.name.casefold() for each in fields)
    used = {RESERVED, *map(str.casefold, taken)}
    for field in fields:
        unit = unit_of(field) if names[field.name.casefold()] > 1 else ""
        name, copy = heading_of(field.name, unit), 1
        while name.casefold() in used:
            copy += 1
            name = heading_of(f"{field.name}:{copy}", unit)
        used.add(name.casefold())
        yield field.with_name(name)


def _replayed(spooled: list[Path], keys: list[str], schema: pa.Schema) -> Iterator[pa.Table]:
    for path in spooled:
        with pa.OSFile(str(path)) as file:
            batch = pa.ipc.open_file(file).read_all()
        path.unlink()
        held = set(batch.column_names)
        arrays = [
            batch[key] if key in held else pa.nulls(len(batch), field.type)
            for key, field in zip(keys, schema, strict=True)
        ]
        yield pa.Table.from_arrays(arrays, schema=schema)
