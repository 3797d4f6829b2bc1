"""A tidy table: its columns, each with its unit, and its rows in batches."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from downloads.rows import schema_of
from formats.measurements import Series
from themes.common_fields import ID
from themes.theme import Theme

BATCH_ROWS = 50_000
INTEGER, NUMBER, TEXT = pa.int64(), pa.float64(), pa.string()


class Tidy(NamedTuple):
    schema: pa.Schema
    batches: Iterator[pa.Table]


def column(name: str, kind: pa.DataType, description: str, unit: str = "") -> pa.Field:
    return pa.field(name, kind, metadata={"description": description, "unit": unit})


def column_of(series: Series) -> pa.Field:
    kind = TEXT if isinstance(series.values, list) else NUMBER
    return column(series.name or "_", kind, series.description, series.unit)


def unit_of(field: pa.Field) -> str:
    return str(field.metadata[b"unit"].decode())


def description_of(field: pa.Field) -> str:
    return str(field.metadata[b"description"].decode())


def heading_of(name: str, unit: str) -> str:
    """`AB2 (m)`, unless the name already says so."""
    return f"{name} ({unit})" if unit and f" ({unit})" not in name else name


def record_columns(theme: Theme) -> list[pa.Field]:
    """Every table starts with the record's ID and its name."""
    assert theme.native, "only these themes have readings and models"
    return list(schema_of([ID, theme.native.name]))


def array_of(values: Any, kind: pa.DataType, size: int) -> pa.Array:
    """One value stands for all rows. NaN and infinity become null."""
    if isinstance(values, np.ndarray):
        is_missing = ~np.isfinite(values)
        return pa.array(values, mask=is_missing if is_missing.any() else None).cast(kind)
    if isinstance(values, list):
        return pa.array(values, kind)
    return pa.repeat(pa.scalar(values, kind), size)


def table_of(schema: pa.Schema, size: int, values: Mapping[str, Any]) -> pa.Table:
    """A column without values is null."""
    arrays = [array_of(values.get(each.name), each.type, size) for each in schema]
    return pa.Table.from_arrays(arrays, schema=schema)


def batched(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    """Small tables are joined. A batch has every column that one of its tables has."""
    held: list[pa.Table] = []
    size = 0
    for table in tables:
        held.append(table)
        size += len(table)
        if size >= BATCH_ROWS:
            yield _joined(held)
            held, size = [], 0
    if size:
        yield _joined(held)


def _joined(tables: list[pa.Table]) -> pa.Table:
    return pa.concat_tables(tables, promote_options="default").combine_chunks()
