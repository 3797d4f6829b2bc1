"""GeoParquet 1.1, with WKB geometry. Each column's metadata holds its unit."""

import json
from collections.abc import Iterator

from pyproj import CRS

from downloads.download import Download, Member
from downloads.readme import credits_of
from downloads.rows import GEOMETRY, read_features, schema_of


def members(download: Download) -> Iterator[Member]:
    import pyarrow.parquet

    theme, columns, selection = download.theme, download.columns, download.selection
    geometry = {
        "encoding": "WKB",
        "geometry_types": [theme.geometry_type],
        "crs": CRS.from_epsg(4326).to_json_dict(),
    }
    geo = {"version": "1.1.0", "primary_column": GEOMETRY, "columns": {GEOMETRY: geometry}}
    about = {"warnings": selection.warnings, "credits": credits_of(selection)}
    metadata = {"geo": json.dumps(geo), "sigeof": json.dumps(about)}
    schema = schema_of(columns, geometry=True).with_metadata(metadata)
    path = download.folder / f"{theme.slug}.parquet"
    with pyarrow.parquet.ParquetWriter(path, schema) as writer:
        for piece in download.pieces():
            writer.write_table(read_features(piece, columns))
    yield Member(path.name, path)
