"""Rows out of PostgreSQL in bulk, without a Python object for each."""

from collections.abc import Iterator
from itertools import repeat
from typing import Any

import numpy as np
import psycopg
import pyarrow as pa
from django.db import connection
from django.db.models import QuerySet
from psycopg import Cursor
from psycopg.errors import error_from_result
from psycopg.pq import ExecStatus

from geophysics.arrays import Floats
from themes.query.selection import select_sql

CHUNK_BYTES = 1 << 16
WITHOUT_WAITING = 1
ARRAY_HEADER_BYTES = 20  # of one dimension, as PostgreSQL sends it
NO_INTEGER = -(2**63)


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
    """Each column comes whole and in binary, so nothing is printed or parsed."""
    names = ", ".join(f"c{n}" for n in range(len(schema)))
    packed = ", ".join(
        part for n, each in enumerate(schema) for part in _packed(f"c{n}", each.type)
    )
    connection.ensure_connection()
    with connection.wrap_database_errors, psycopg.Cursor(connection.connection) as cursor:
        cursor.execute(f"SELECT {packed} FROM ({query}) found({names})".encode(), binary=True)
        found: Any = cursor.fetchone()
    if found[0] is None:
        return schema.empty_table()
    parts = iter(found)
    return pa.table([_unpacked(parts, each.type) for each in schema], schema=schema)


def _packed(column: str, type_: pa.DataType) -> list[str]:
    """Arrays hold no null, so that their elements are all of one size."""
    if type_ == pa.float64():
        return [f"array_send(array_agg(coalesce({column}::float8, 'NaN')))"]
    if type_ == pa.int64():
        return [f"array_send(array_agg(coalesce({column}::int8, '{NO_INTEGER}')))"]
    if type_ == pa.binary():
        values, joined = f"{column}::bytea", f"string_agg({column}::bytea, '')"
    else:
        values, joined = f"{column}::text", f"textsend(string_agg({column}::text, ''))"
    return [f"array_send(array_agg(coalesce(octet_length({values}), -1)))", joined]


def _unpacked(parts: Iterator[bytes], type_: pa.DataType) -> pa.Array:
    if type_ == pa.float64():
        return pa.array(values := _elements(next(parts), "f8"), mask=np.isnan(values))
    if type_ == pa.int64():
        return pa.array(values := _elements(next(parts), "i8"), mask=values == NO_INTEGER)
    lengths, joined = _elements(next(parts), "i4"), next(parts) or b""
    offsets = np.concatenate([[0], np.cumsum(lengths.clip(0))]).astype(np.int32)
    buffers = (np.packbits(lengths >= 0, bitorder="little"), offsets, joined)
    return pa.Array.from_buffers(type_, len(lengths), [*map(pa.py_buffer, buffers)])


def _elements(array: bytes, code: str) -> Any:
    element = np.dtype([("size", ">i4"), ("value", f">{code}")])
    return np.frombuffer(array, element, offset=ARRAY_HEADER_BYTES)["value"].astype(code)


def read_expressions(rows: QuerySet[Any], /, **columns: tuple[Any, pa.DataType]) -> pa.Table:
    """A column for each ORM expression, of the type given with it."""
    query = select_sql(rows, (), **{name: each for name, (each, _type) in columns.items()})
    return read_query(query, pa.schema({name: kind for name, (_each, kind) in columns.items()}))


def read_numbers(rows: QuerySet[Any], /, **columns: Any) -> dict[str, Floats]:
    """The same for numbers alone, with NaN for none. They are neither printed nor parsed."""
    packed = (f"string_agg(float8send(coalesce(\"{name}\", 'NaN')), '')" for name in columns)
    query = f"SELECT {', '.join(packed)} FROM ({select_sql(rows, (), **columns)}) numbers"
    connection.ensure_connection()
    with connection.wrap_database_errors, Cursor(connection.connection) as cursor:
        (found,) = cursor.execute(query, binary=True)
    return {
        n: np.frombuffer(each or b"", ">f8").astype(float)
        for n, each in zip(columns, found, strict=True)
    }
