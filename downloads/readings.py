"""A record's readings as one tidy table: a row for each reading, a column for each quantity."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from downloads.tidy.table import Tidy, array_of, column_of
from downloads.tidy.text import tidy_csv
from formats.measurements import Series
from themes.records.stored import StoredRecord

PART = "PART"
ROWS_AT_ONCE = 5000


def parts_of(record: StoredRecord) -> dict[str, list[Series]]:
    """The sets of readings that the record's plots draw, by name."""
    native = record.dataset.theme.native
    found = native.readings(record.measurements) if native and native.readings else {}
    return {name: table for name, table in found.items() if table and len(table[0].values)}


def readings_of(record: StoredRecord) -> list[Series]:
    """The record's ID and name come first. Several sets stand one under another, named in PART,
    and share a column only where both its name and its unit agree. Empty without readings."""
    native, parts = record.dataset.theme.native, parts_of(record)
    if not (native and parts):
        return []
    sizes = [len(table[0].values) for table in parts.values()]
    name = record.values[native.name.name]
    own = [
        Series("ID", np.full(sum(sizes), float(record.row.pk))),
        Series(native.name.name, [name] * sum(sizes)),
    ]
    if len(parts) > 1:
        own.append(Series(PART, np.repeat(list(parts), sizes).tolist()))
    by_key = [dict(keyed(table)) for table in parts.values()]
    firsts = {key: series for table in by_key for key, series in table.items()}
    return own + [
        _stacked(like, [table.get(key) for table in by_key], sizes) for key, like in firsts.items()
    ]


def keyed(table: list[Series]) -> Iterator[tuple[Any, Series]]:
    """A log may have two curves of one name."""
    seen: Counter[Any] = Counter()
    for each in table:
        key = each.name, each.unit, isinstance(each.values, list)
        seen[key] += 1
        yield (key, seen[key]), each


def _stacked(like: Series, pieces: Sequence[Series | None], sizes: Sequence[int]) -> Series:
    if len(pieces) == 1:
        return like
    is_text = isinstance(like.values, list)
    blank: Any = None if is_text else np.nan
    values: list[Any] = [
        e.values if e else [blank] * size for e, size in zip(pieces, sizes, strict=True)
    ]
    joined: Any = [e for piece in values for e in piece] if is_text else np.concatenate(values)
    return Series(like.name, joined, like.unit, like.description)


def csv_chunks(columns: Sequence[Series], dialect: str = "") -> Iterator[bytes]:
    schema, size = pa.schema(map(column_of, columns)), len(columns[0].values)
    arrays = [array_of(e.values, f.type, size) for e, f in zip(columns, schema, strict=True)]
    table = pa.Table.from_arrays(arrays, schema=schema)
    batches = (table.slice(start, ROWS_AT_ONCE) for start in range(0, size, ROWS_AT_ONCE))
    return tidy_csv(Tidy(schema, batches), dialect)
