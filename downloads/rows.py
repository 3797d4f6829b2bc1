"""A selection as Arrow tables, for the writers of binary formats."""

import binascii
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from django.db.models import F, Func, TextField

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
    in_hex = Func(
        geometry or F("geom"),
        template="encode(ST_AsBinary(%(expressions)s, 'NDR'), 'hex')",
        output_field=TextField(),
    )
    schema = schema_of(columns, geometry=True)
    table = read_query(piece.sql(columns, **{GEOMETRY: in_hex}), schema)
    wkb = pa.chunked_array(map(_from_hex, table[GEOMETRY].chunks), pa.binary())
    return table.set_column(len(columns), schema.field(GEOMETRY), wkb)


def _from_hex(texts: pa.Array) -> pa.Array:
    _, offsets_buffer, digits = texts.buffers()
    offsets = np.frombuffer(offsets_buffer, np.int32, len(texts) + 1)
    decoded = binascii.unhexlify(memoryview(digits)[: offsets[-1]])
    buffers = [None, pa.py_buffer(offsets // 2), pa.py_buffer(decoded)]
    return pa.Array.from_buffers(pa.binary(), len(texts), buffers)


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
