"""Rows out of PostgreSQL by COPY, which makes no Python object for each."""

from collections.abc import Iterator
from itertools import repeat
from typing import Any

import pyarrow as pa
import pyarrow.csv
from django.db import connection
from django.db.models import QuerySet
from psycopg.errors import error_from_result
from psycopg.pq import ExecStatus

from themes.query.selection import select_sql

CHUNK_BYTES = 1 << 16
WITHOUT_WAITING = 1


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


def read_expressions(rows: QuerySet[Any], /, **columns: tuple[Any, pa.DataType]) -> pa.Table:
    """A column for each ORM expression, of the type given with it."""
    query = select_sql(rows, (), **{name: each for name, (each, _type) in columns.items()})
    return read_query(query, pa.schema({name: kind for name, (_each, kind) in columns.items()}))
