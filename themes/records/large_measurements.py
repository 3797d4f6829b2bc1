"""Large measurements: sent to the database piece by piece, and cached on each machine as arrays.

The database's JSON is the record. The cache only spares a page from parsing it, and may be deleted.
"""

import json
import uuid
from pathlib import Path
from typing import Any

import numpy as np
from django.conf import settings
from django.db import connection

from formats.measurements import Measurements, Series, plain
from themes.models import Dataset

LARGE_VALUES = 100_000


def is_large(measurements: Measurements) -> bool:
    tables = measurements.tables.values()
    return sum(len(each.values) for table in tables for each in table) > LARGE_VALUES


def store(measurements: Measurements, dataset: Dataset, record_id: int) -> None:
    """Fills a record's row, inside the transaction that made it."""
    table = connection.ops.quote_name(dataset.theme.model._meta.db_table)
    with connection.cursor() as cursor:
        cursor.execute("CREATE TEMPORARY TABLE json_pieces (place integer, piece text)")
        cursor.execute("ALTER TABLE json_pieces ALTER piece SET STORAGE EXTERNAL")
        with cursor.copy("COPY json_pieces FROM STDIN") as copy:
            for row in enumerate(measurements.json_pieces()):
                copy.write_row(row)
        cursor.execute(
            f"UPDATE {table} SET measurements = "
            "(SELECT string_agg(piece, '' ORDER BY place) FROM json_pieces) WHERE id = %s",
            [record_id],
        )
        cursor.execute("DROP TABLE json_pieces")
    _write(measurements, _path(dataset, record_id))


def load(row: Any, dataset: Dataset) -> Measurements:
    """`row.measurements` is deferred, and is fetched only where the cache lacks it."""
    path = _path(dataset, row.pk)
    try:
        return _read(path)
    except (OSError, ValueError):
        text = getattr(row, "measurements", None)
    measurements = Measurements.from_json(text) if text else Measurements()
    if is_large(measurements):
        _write(measurements, path)
    return measurements


def _path(dataset: Dataset, record_id: int) -> Path:
    """With the time, since a restored archive gives out the same numbers again."""
    name = f"{dataset.pk}-{dataset.created_at.timestamp():.6f}-{record_id}"
    return Path(settings.SIGEOF_CACHE_DIR, "measurements", name)


def _write(measurements: Measurements, path: Path) -> None:
    """A line of JSON with all but the numbers, and then those. A full disk only costs speed."""
    tables = {
        name: [(each.name, each.unit, each.description, _texts_or_length(each)) for each in table]
        for name, table in measurements.tables.items()
    }
    line = json.dumps([plain(measurements.header), tables]).encode()
    partial = path.with_name(f".{uuid.uuid4()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(line + b" " * (-(len(line) + 1) % 8) + b"\n")
            for each in (each for table in measurements.tables.values() for each in table):
                if not isinstance(each.values, list):
                    file.write(np.where(np.isfinite(each.values), each.numbers, np.nan).data)
        partial.replace(path)
    except OSError:
        partial.unlink(missing_ok=True)


def _texts_or_length(series: Series) -> list[str | None] | int:
    return series.values if isinstance(series.values, list) else len(series.values)


def _read(path: Path) -> Measurements:
    with path.open("rb") as file:
        header, tables = json.loads(file.readline())
        numbers = np.asarray(np.memmap(file, np.float64, "c", offset=file.tell()))
    measurements = Measurements({name: [] for name in tables}, header)
    for table, columns in tables.items():
        for name, unit, description, values in columns:
            if isinstance(values, int):
                values, numbers = numbers[:values], numbers[values:]
            measurements.tables[table].append(Series(name, values, unit, description))
    return measurements
