"""GeoParquet 1.1 with WKB geometry, or a tidy table. Each column's metadata holds its unit."""

import json
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
from pyproj import CRS

from downloads.citation import credits_of
from downloads.download import Download, Member
from downloads.placing import Placing
from downloads.rows import GEOMETRY, schema_of
from downloads.tidy.choice import tidy_table


def members(download: Download) -> Iterator[Member]:
    path = download.folder / f"{download.stem}.parquet"
    if download.options.tables:
        _write(path, download, *tidy_table(download, download.options.tables))
    else:
        _write(path, download, *_features(download))
    yield Member(path.name, path)


def _features(download: Download) -> tuple[pa.Schema, Iterator[pa.Table]]:
    columns, placing = download.columns, Placing(download)
    geometry = {
        "encoding": "WKB",
        "geometry_types": [download.theme.geometry_type],
        "crs": CRS.from_epsg(placing.epsg).to_json_dict(),
    }
    geo = {"version": "1.1.0", "primary_column": GEOMETRY, "columns": {GEOMETRY: geometry}}

    def tables() -> Iterator[pa.Table]:
        yield from (placing.read(piece, columns) for piece in download.pieces())
        placing.finish()

    return schema_of(columns, geometry=True).with_metadata({"geo": json.dumps(geo)}), tables()


def _write(path: Path, download: Download, schema: pa.Schema, tables: Iterator[pa.Table]) -> None:
    import pyarrow.parquet

    def about() -> str:
        citation, credits = download.citation("parquet").to_json(), credits_of(download.selection)
        found = {"warnings": download.warnings, "credits": credits, "citation": citation}
        return json.dumps(found | {"remarks": download.remarks})

    # The operations are known only at the end, and the schema is written first.
    if download.options.epsg:
        tables = _spooled(path.with_suffix(".arrow"), schema, tables)
    described = schema.with_metadata((schema.metadata or {}) | {"sigeof": about()})
    with pyarrow.parquet.ParquetWriter(path, described) as writer:
        for table in tables:
            writer.write_table(table)


def _spooled(path: Path, schema: pa.Schema, tables: Iterator[pa.Table]) -> Iterator[pa.Table]:
    with pa.ipc.new_stream(str(path), schema) as stream:
        for table in tables:
            stream.write_table(table)

    def replayed() -> Iterator[pa.Table]:
        with pa.OSFile(str(path)) as file:
            yield from (pa.Table.from_batches([each]) for each in pa.ipc.open_stream(file))

    return replayed()
