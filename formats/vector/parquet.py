"""Parquet tables, with the points of GeoParquet or of Parquet's own geometry type."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from formats.declared_crs import crs_from_definition
from formats.source import ReadOptions, Source
from formats.table import BATCH_ROWS, Batch, Table
from formats.vector.features import Points, columns_of, feature_batch, points_from_wkb
from translation import gettext as _

_DEFAULT_CRS = "OGC:CRS84"  # what both standards mean where they name none
_DAMAGE = (pa.ArrowException, OSError, ValueError, LookupError, TypeError, AttributeError)


def recognises(source: Source) -> bool:
    return source.head(5) in (b"PAR1\x15", b"PAR1\x19")  # the signature, then a Thrift field


def read(source: Source, options: ReadOptions) -> list[Table]:
    with _opened(source) as file:
        geometry, described = _geometry_columns(file)
        about = described.get(geometry, {})
        boxes = {
            entry["covering"]["bbox"]["xmin"][0]
            for entry in described.values()
            if "covering" in entry
        }
        fields = file.schema_arrow.names
        kept = [n for n, name in enumerate(fields) if name not in {*described, *boxes}]
        encoding = about.get("encoding", "WKB")
        if encoding not in ("WKB", "point"):
            raise source.error(
                _("The layer holds {kind} features, and only points are read.").format(
                    kind=encoding
                ),
                _("Convert it to points."),
            )
        units = {
            each.name: (each.metadata or {}).get(b"unit", b"").decode()
            for each in file.schema_arrow
        }
        has_z = bool(geometry) and _has_z(file, geometry, about)

    def batches() -> Iterator[Batch]:
        with _opened(source) as file:
            done = 0
            for rows in file.iter_batches(BATCH_ROWS, use_threads=False):
                rows.validate(full=True)
                points = _points(rows.column(geometry)) if geometry else None
                numbers = done + 1 + np.arange(len(rows))
                done += len(rows)
                arrays = [rows.column(n) for n in kept]
                yield feature_batch(table, arrays, points, numbers, done / file.metadata.num_rows)
            if done != file.metadata.num_rows:
                raise ValueError("rows are missing")

    columns = [
        replace(each, unit=units.get(each.name) or each.unit)
        for each in columns_of([fields[n] for n in kept], has_z)
    ]
    name = "geoparquet" if geometry else "parquet"
    table = Table(name, source, columns, batches, has_points=bool(geometry))
    if geometry and (definition := about.get("crs", _DEFAULT_CRS)):
        table.crs = crs_from_definition(definition, table.warnings)
    return [table]


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    import pyarrow.parquet as pq

    try:
        with (
            pa.OSFile(str(source.path)) as stream,
            pq.ParquetFile(stream, buffer_size=1 << 20, page_checksum_verification=True) as file,
        ):
            yield file
    except (*_DAMAGE, ZeroDivisionError) as error:
        raise source.error(
            _("The Parquet file is damaged or cut off."), _("Copy or export the layer again.")
        ) from error


def _geometry_columns(file: Any) -> tuple[str, dict[str, Any]]:
    """The name of the main one, empty if there is none, and what is declared of each."""
    if declared := (file.metadata.metadata or {}).get(b"geo"):
        geo = json.loads(declared)
        return geo["primary_column"], geo["columns"]
    described: dict[str, Any] = {}
    for column in file.schema:
        logical = json.loads(column.logical_type.to_json())
        if logical.get("Type") in ("Geometry", "Geography"):
            crs = logical.get("crs") or _DEFAULT_CRS
            described[column.path] = {"crs": json.loads(crs) if crs.startswith("{") else crs}
    return next(iter(described), ""), described


def _has_z(file: Any, geometry: str, about: dict[str, Any]) -> bool:
    if kinds := about.get("geometry_types"):
        return any(" Z" in kind for kind in kinds)
    batches = file.iter_batches(BATCH_ROWS, columns=[geometry], use_threads=False)
    return any(np.isfinite(_points(rows.column(0)).xyz[:, 2]).any() for rows in batches)


def _points(cells: pa.Array) -> Points:
    cells = getattr(cells, "storage", cells)
    if not pa.types.is_struct(cells.type):
        return points_from_wkb(cells.to_numpy(zero_copy_only=False))
    axes = dict(zip(cells.type.names, cells.flatten(), strict=True))
    axes.setdefault("z", pa.nulls(len(cells), pa.float64()))
    xyz = [axes[axis].to_numpy(zero_copy_only=False) for axis in "xyz"]
    return Points(np.column_stack(xyz).astype(np.float64), {})
