"""Grids, as one row for each node that has a value, or whole as an array."""

from formats.grids import esri_ascii, geotiff, gxf, netcdf, surfer
from formats.grids.whole import Grid, assemble
from formats.grids.writers import Band, write_bands, write_geotiff, write_surfer
from formats.i18n import gettext as _
from formats.source import ReadOptions, Source
from formats.table import Table

__all__ = [
    "Band",
    "Grid",
    "assemble",
    "read",
    "read_grid",
    "recognises",
    "write_bands",
    "write_geotiff",
    "write_surfer",
]

_READERS = (geotiff, netcdf, surfer, esri_ascii, gxf)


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


def read_grid(
    source: Source, options: ReadOptions | None = None, warnings: list[str] | None = None
) -> Grid:
    """A file's one grid. Where it has several bands or variables, `options.layer` names one.
    The reader's doubts are added to `warnings`."""
    options = options or ReadOptions()
    bands = [(table, column.name) for table in read(source, options) for column in table.columns]
    chosen = [band for band in bands if options.layer in (None, band[1]) or len(bands) == 1]
    if len(chosen) != 1:
        names = ", ".join(name for _table, name in bands)
        raise source.error(
            _("The file holds these grids: {names}.").format(names=names),
            _("Name one with --layer."),
        )
    table, band = chosen[0]
    grid = assemble(table, band)
    if warnings is not None:
        warnings += [f"{source.name}: {text}" for text in table.warnings]
    return grid
