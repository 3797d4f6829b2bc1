"""Loading Arrow columns into PostgreSQL through COPY."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
from django.db import connection
from pyarrow import csv

from ingest.placement import Floats

CHUNK_BYTES = 1 << 18
_POINT = np.dtype([("order", "u1"), ("kind", "<u4"), ("srid", "<u4"), ("x", "<f8"), ("y", "<f8")])
_POINT_WITH_SRID = 0x20000001


def copy_into(table: str, columns: Mapping[str, pa.Array]) -> None:
    filled = {name: each for name, each in columns.items() if each.null_count < len(each)}
    if not filled:
        return
    text = pa.BufferOutputStream()
    csv.write_csv(pa.table(filled), text, csv.WriteOptions(include_header=False))
    content = memoryview(text.getvalue())
    names = ", ".join(f'"{name}"' for name in filled)
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.cursor.copy(f"COPY {table} ({names}) FROM STDIN (FORMAT csv)") as copy,
    ):
        for start in range(0, len(content), CHUNK_BYTES):
            copy.write(content[start : start + CHUNK_BYTES])


def points_as_hex(lon: Floats, lat: Floats) -> pa.Array:
    """EWKB, which PostGIS reads without parsing numbers."""
    points = np.empty(len(lon), _POINT)
    points["order"], points["kind"], points["srid"] = 1, _POINT_WITH_SRID, 4326
    points["x"], points["y"] = lon, lat
    offsets = np.arange(len(lon) + 1, dtype=np.int32) * 2 * _POINT.itemsize
    digits = pa.py_buffer(points.tobytes().hex().encode())
    return pa.StringArray.from_buffers(len(lon), pa.py_buffer(offsets), digits)
