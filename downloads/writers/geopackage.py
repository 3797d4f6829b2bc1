"""GeoPackage, with a spatial index, and with related tables if they are asked for."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from downloads.download import Download, Member
from downloads.placing import Placing
from downloads.rows import GEOMETRY, feed, schema_of
from downloads.tidy.choice import tidy_table
from downloads.tidy.related import add_related, add_units

# GDAL builds the index in memory up to this size, and on disk beyond it.
INDEX_MEMORY_BYTES = 130_000_000


def members(download: Download) -> Iterator[Member]:
    path = download.folder / f"{download.theme.slug}.gpkg"
    add_layer(path, download)
    yield Member(path.name, path)


def add_layer(path: Path, download: Download) -> list[str]:
    """The layer is named by the theme's slug, in a file that may already hold others.
    Gives the names of its related tables."""
    slug, asked = download.theme.slug, download.options.tables_of(download.theme)
    each_table = download.share(1 / (1 + len(asked)))
    _write_features(path, each_table)
    with closing(sqlite3.connect(path)) as file, file:
        file.execute("PRAGMA synchronous = OFF")  # a scratch file
        about = " ".join([f"{download.theme.title}.", *download.about("gpkg")])
        file.execute("UPDATE gpkg_contents SET description = ? WHERE table_name = ?", (about, slug))
        if download.options.tables:
            add_units(file, slug, schema_of(download.columns))
        for name in asked:
            add_related(file, slug, f"{slug}_{name}", tidy_table(each_table, name))
    return [f"{slug}_{name}" for name in asked]


def _write_features(path: Path, download: Download) -> None:
    import pyogrio

    theme, columns, placing = download.theme, download.columns, Placing(download)
    pyogrio.set_gdal_config_options({"OGR_GPKG_MAX_RAM_USAGE_RTREE": INDEX_MEMORY_BYTES})
    write = partial(
        pyogrio.write_arrow,
        path=path,
        layer=theme.slug,
        driver="GPKG",
        geometry_name=GEOMETRY,
        geometry_type=theme.geometry_type,
        crs=f"EPSG:{placing.epsg}",
        dataset_options={"VERSION": "1.2"},  # older programs warn about later versions
    )
    tables = (placing.read(piece, columns) for piece in download.pieces())
    feed(write, schema_of(columns, geometry=True), tables)
    placing.finish()
