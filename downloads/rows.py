"""Rows out of PostgreSQL by COPY: as bytes for text formats, as Arrow tables for the others."""

import binascii
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
from django.db import connection
from django.db.models import F, Func, TextField
from psycopg.errors import error_from_result
from psycopg.pq import ExecStatus

from downloads.download import CHUNK_BYTES
from themes.fields import Field, Kind
from themes.query.selection import Selection

WITHOUT_WAITING = 1
GEOMETRY = "geometry"
ARROW_TYPES = {Kind.INTEGER: pa.int64(), Kind.NUMBER: pa.float64()}


def copy_chunks(query: str, options: str = "FORMAT csv") -> Iterator[bytes]:
    """The connection can run nothing else until this is exhausted or closed."""
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(f"COPY ({query}) TO STDOUT ({options})") as copy,
    ):
        # Taking rows that have arrived straight from libpq costs a fraction of `copy.read`.
        libpq, chunk = connection.connection.pgconn, bytearray()
        for size, row in map(libpq.get_copy_data, repeat(WITHOUT_WAITING)):
            if size > 0:
                chunk += row
                continue
            if size < 0:
                _finish(libpq)
                break
            # libpq's small buffer has run dry.
            if len(chunk) >= CHUNK_BYTES:
                yield bytes(chunk)
                chunk.clear()
            if not (awaited := copy.read()):
                break
            chunk += awaited
    if chunk:
        yield bytes(chunk)


def _finish(libpq: Any) -> None:
    """A COPY that fails halfway ends like a whole one; only its result tells them apart."""
    for result in list(iter(libpq.get_result, None)):
        if result.status != ExecStatus.COMMAND_OK:
            raise error_from_result(result)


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


def read_query(query: str, schema: pa.Schema) -> pa.Table:
    text = b"".join(copy_chunks(query))
    if not text:
        return schema.empty_table()
    table = pyarrow.csv.read_csv(
        pa.BufferReader(text),
        pyarrow.csv.ReadOptions(
            column_names=schema.names, block_size=len(text) + 1, use_threads=False
        ),
        pyarrow.csv.ParseOptions(newlines_in_values=True),
        pyarrow.csv.ConvertOptions(
            column_types=schema,
            null_values=[""],
            strings_can_be_null=True,
            quoted_strings_can_be_null=False,
        ),
    )
    return table.cast(schema)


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
