"""A selection as Arrow tables, for the writers of binary formats."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import pyarrow as pa
from django.db.models import BinaryField, F, Func, Value

from themes.fields import Field, Kind
from themes.query.copying import read_query
from themes.query.selection import Selection

GEOMETRY = "geometry"
ARROW_TYPES = {Kind.INTEGER: pa.int64(), Kind.NUMBER: pa.float64()}


def schema_of(columns: Sequence[Field], *, geometry: bool = False) -> pa.Schema:
    fields = [
        pa.field(
            each.name,
            ARROW_TYPES.get(each.kind, pa.string()),
            metadata={"description": each.label.en, "unit": each.unit},
        )
        for each in columns
    ]
    return pa.schema([*fields, pa.field(GEOMETRY, pa.binary())] if geometry else fields)


def read_table(piece: Selection, columns: Sequence[Field]) -> pa.Table:
    return read_query(piece.sql(columns), schema_of(columns))


def read_features(piece: Selection, columns: Sequence[Field], geometry: Any = None) -> pa.Table:
    """The columns, then WKB of the stored geometry or of another expression."""
    wkb = Func(
        geometry or F("geom"), Value("NDR"), function="ST_AsBinary", output_field=BinaryField()
    )
    return read_query(piece.sql(columns, **{GEOMETRY: wkb}), schema_of(columns, geometry=True))


def feed(
    consume: Callable[[pa.RecordBatchReader], object], schema: pa.Schema, tables: Iterable[pa.Table]
) -> None:
    """Hand tables to a compiled writer, which would wrap or swallow what they raise."""
    raised: list[BaseException] = []

    def batches() -> Iterator[pa.RecordBatch]:
        try:
            for table in tables:
                yield from table.to_batches()
        except (Exception, KeyboardInterrupt) as error:
            raised.append(error)

    consume(pa.RecordBatchReader.from_batches(schema, batches()))
    if raised:
        raise raised[0]
