"""GeoPackage, with a spatial index."""

from collections.abc import Iterator
from functools import partial

from downloads.download import Download, Member
from downloads.readme import credits_of
from downloads.rows import GEOMETRY, feed, read_features, schema_of

# GDAL builds the index in memory up to this size, and on disk beyond it.
INDEX_MEMORY_BYTES = 130_000_000


def members(download: Download) -> Iterator[Member]:
    import pyogrio

    theme, columns, selection = download.theme, download.columns, download.selection
    path = download.folder / f"{theme.slug}.gpkg"
    about = [f"{theme.title}.", *selection.warnings, *credits_of(selection)]
    pyogrio.set_gdal_config_options({"OGR_GPKG_MAX_RAM_USAGE_RTREE": INDEX_MEMORY_BYTES})
    write = partial(
        pyogrio.write_arrow,
        path=path,
        layer=theme.slug,
        driver="GPKG",
        geometry_name=GEOMETRY,
        geometry_type=theme.geometry_type,
        crs="EPSG:4326",
        dataset_options={"VERSION": "1.2"},  # older programs warn about later versions
        layer_options={"DESCRIPTION": " ".join(about)},
    )
    tables = (read_features(piece, columns) for piece in download.pieces())
    feed(write, schema_of(columns, geometry=True), tables)
    yield Member(path.name, path)
