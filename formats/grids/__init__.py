"""Grids, as one row for each node that has a value, or whole as an array."""

from formats.grids import er_mapper, esri_ascii, geosoft, geotiff, gxf, netcdf, surfer
from formats.grids.whole import Grid, assemble
from formats.grids.writers import Band, write_bands, write_geotiff, write_surfer
from formats.source import ReadOptions, Source
from formats.table import Column, Table
from translation import gettext as _

__all__ = [
    "Band",
    "Grid",
    "assemble",
    "find_band",
    "read",
    "read_grid",
    "recognises",
    "write_bands",
    "write_geotiff",
    "write_surfer",
]

_READERS = (geotiff, netcdf, surfer, geosoft, er_mapper, esri_ascii, gxf)


def recognises(source: Source) -> bool:
    return any(reader.recognises(source) for reader in _READERS)


def read(source: Source, options: ReadOptions) -> list[Table]:
    for reader in _READERS:
        if reader.recognises(source):
            tables: list[Table] = reader.read(source, options)
            return tables
    raise source.error(
        _("This is not a grid in a known format."),
        _("Export it as GeoTIFF, netCDF, GXF, Surfer or ESRI ASCII."),
    )


def find_band(source: Source, options: ReadOptions) -> tuple[Table, Column]:
    """A file's one grid. Where it has several bands or variables, `options.layer` names one."""
    bands = [(table, column) for table in read(source, options) for column in table.columns]
    chosen = [band for band in bands if options.layer in (None, band[1].name) or len(bands) == 1]
    if len(chosen) != 1:
        names = ", ".join(column.name for _table, column in bands)
        raise source.error(
            _("The file holds these grids: {names}.").format(names=names),
            _("Name one with --layer."),
        )
    return chosen[0]


def read_grid(source: Source, options: ReadOptions | None = None) -> Grid:
    table, column = find_band(source, options or ReadOptions())
    return assemble(table, column.name)
