"""Point layers of a GIS, and Parquet tables."""

from formats.source import ReadOptions, Source
from formats.table import Table
from formats.vector import geojson, geopackage, parquet, shapefile
from translation import gettext as _

_READERS = (shapefile, geopackage, parquet, geojson)


def recognises(source: Source) -> bool:
    return any(reader.recognises(source) for reader in _READERS)


def read(source: Source, options: ReadOptions) -> list[Table]:
    for reader in _READERS:
        if reader.recognises(source):
            tables: list[Table] = reader.read(source, options)
            return tables
    raise source.error(_("This is not a Shapefile, a GeoPackage, a GeoJSON or a Parquet file."))
