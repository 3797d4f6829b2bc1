"""Loading Arrow columns into PostgreSQL through binary COPY, which prints and parses nothing."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.db import connection
from numpy.typing import NDArray
from psycopg.postgres import types

from geophysics.arrays import Floats

CHUNK_BYTES = 1 << 18
_HEADER, _TRAILER = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff"
_NULL = b"\xff" * 4  # a length of -1
# Columns of any other type are sent as they are: UTF-8 for text, and EWKB for a geometry.
_NUMBER_TYPES = {
    types[name].oid: np.dtype(code)
    for name, code in {
        "bool": "?",
        "int2": "i2",
        "int4": "i4",
        "int8": "i8",
        "float8": "f8",
    }.items()
}
_POINT = np.dtype([("order", "u1"), ("kind", "<u4"), ("srid", "<u4"), ("x", "<f8"), ("y", "<f8")])
_POINT_WITH_SRID = 0x20000001


def copy_into(table: str, columns: Mapping[str, pa.Array], *, is_new: bool = False) -> None:
    """A table that `is_new` in this transaction is frozen, so no reader has to rewrite it."""
    filled = {name: each for name, each in columns.items() if each.null_count < len(each)}
    if not filled:
        return
    names = ", ".join(f'"{name}"' for name in filled)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(f"SELECT {names} FROM {table} LIMIT 0")
        parts = [
            part
            for values, column in zip(filled.values(), cursor.description, strict=True)
            for part in _cells(values, _NUMBER_TYPES.get(column.type_code))
        ]
        rows = pc.binary_join_element_wise(len(filled).to_bytes(2, "big"), *parts, b"")
        _validity, offsets, joined = rows.buffers()
        content = memoryview(joined)[: np.frombuffer(offsets, np.int32)[len(rows)]]
        statement = f"COPY {table} ({names}) FROM STDIN (FORMAT binary, FREEZE {is_new})"
        with cursor.cursor.copy(statement) as copy:
            copy.write(_HEADER)
            for start in range(0, len(content), CHUNK_BYTES):
                copy.write(content[start : start + CHUNK_BYTES])
            copy.write(_TRAILER)


def points_as_ewkb(lon: Floats, lat: Floats) -> pa.Array:
    points = np.empty(len(lon), _POINT)
    points["order"], points["kind"], points["srid"] = 1, _POINT_WITH_SRID, 4326
    points["x"], points["y"] = lon, lat
    return _as_binary(points)


def _cells(values: pa.Array, number: np.dtype[Any] | None) -> list[pa.Array]:
    """The parts of each cell: its length, and its bytes unless it is null."""
    if number is None:
        content = values.cast(pa.binary())
        lengths = np.asarray(pc.binary_length(content).fill_null(-1))
        return [_as_binary(lengths.astype(">i4")), content.fill_null(b"")]
    cells = np.empty(len(values), [("length", ">i4"), ("value", number.newbyteorder(">"))])
    numbers = values.cast(pa.from_numpy_dtype(number))  # refuses what the column cannot hold
    cells["length"] = number.itemsize
    if not numbers.null_count:
        cells["value"] = np.asarray(numbers)
        return [_as_binary(cells)]
    cells["value"] = np.asarray(numbers.fill_null(number.type(0).item()))
    return [pc.if_else(numbers.is_valid(), _as_binary(cells), _NULL)]


def _as_binary(items: NDArray[Any]) -> pa.Array:
    offsets = np.arange(len(items) + 1, dtype=np.int32) * items.itemsize
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(items.view(np.uint8))]
    return pa.Array.from_buffers(pa.binary(), len(items), buffers)
