"""One grid as a GeoTIFF in its source CRS, with a band for each field that has values."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from affine import Affine
from django.db.models import Count, F

from downloads.download import Download, Member
from downloads.placing import canarias_cautions
from downloads.rows import schema_of
from downloads.writers.dbase import NULL
from downloads.writers.lattices import Grid, grid_of, no_lattice
from themes.fields import Field
from themes.query.copying import read_query
from themes.query.selection import Selection
from themes.wording import manifest

STRIP_CELLS = 1_000_000
NO_GRID = Grid("", "EPSG:4326", Affine(1, 0, -0.5, 0, -1, 0.5))


def members(download: Download) -> Iterator[Member]:
    """Nodes keep their cells and their values; nothing is resampled."""
    selection, measured = download.selection, download.theme.measured_fields
    grid = grid_of(selection) if selection.count else NO_GRID
    download.cautions.extend(canarias_cautions(grid.crs, selection.counts))
    filled = selection.rows().aggregate(**{each.name: Count(each.column) for each in measured})
    bands = [each for each in measured if filled[each.name]] or measured[:1]

    node = np.dtype([("row", "i8"), ("column", "i8"), ("values", "f8", (len(bands),))])
    spooled = []
    for number, piece in enumerate(download.pieces()):
        spooled.append(download.folder / f"{number}.npy")
        np.save(spooled[-1], _nodes(piece, grid, bands, node))
    path = download.folder / f"{download.theme.slug}.tif"
    tags = {
        "TIFFTAG_IMAGEDESCRIPTION": " ".join([grid.name, *download.about("tif")]),
        "SIGEOF_CITATION": json.dumps(download.citation("tif").to_json()),
    }
    for dataset in selection.counts:  # one grid is of one campaign
        tags |= {manifest.CAMPAIGN_TAG: str(dataset.campaign_id), manifest.GRID_TAG: grid.name}
    _write(path, grid, bands, spooled, tags)
    yield Member(path.name, path)


def _nodes(piece: Selection, grid: Grid, bands: Sequence[Field], node: np.dtype[Any]) -> Any:
    schema = pa.schema([*schema_of(bands), ("x", pa.float64()), ("y", pa.float64())])
    table = read_query(piece.sql(bands, x=F("source_x"), y=F("source_y")), schema)
    nodes = np.empty(len(table), node)
    nodes["row"], nodes["column"] = grid.cells(table["x"].to_numpy(), table["y"].to_numpy())
    for number, band in enumerate(bands):
        nodes["values"][:, number] = table[band.name].fill_null(NULL).to_numpy()
    return nodes


def _span(spooled: Sequence[Path], axis: str) -> range:
    ends = [end(np.load(each)[axis]) for each in spooled for end in (np.min, np.max)] or [0]
    return range(min(ends), max(ends) + 1)


def _write(
    path: Path, grid: Grid, bands: Sequence[Field], spooled: Sequence[Path], tags: dict[str, str]
) -> None:
    import rasterio
    from rasterio.windows import Window

    rows, columns = _span(spooled, "row"), _span(spooled, "column")
    a, b, c, d, e, f = grid.transform[:6]
    west, north = a * columns[0] + b * rows[0] + c, d * columns[0] + e * rows[0] + f
    profile = {
        "driver": "GTiff",
        "width": len(columns),
        "height": len(rows),
        "count": len(bands),
        "dtype": "float64",
        "nodata": NULL,
        "crs": grid.crs,
        "transform": Affine(a, b, west, d, e, north),
        "compress": "deflate",
        "zlevel": 1,
        "bigtiff": "if_safer",
    }
    height = max(1, STRIP_CELLS // len(columns))
    with rasterio.Env(GDAL_CACHEMAX=32 << 20), rasterio.open(path, "w", **profile) as raster:
        raster.descriptions = [each.name for each in bands]
        raster.units = [each.unit for each in bands]
        raster.update_tags(**tags)
        for top in range(0, len(rows), height):
            strip = _strip(spooled, rows[top : top + height], columns, len(bands))
            raster.write(strip, window=Window(0, top, len(columns), strip.shape[1]))


def _strip(spooled: Sequence[Path], rows: range, columns: range, band_count: int) -> Any:
    strip = np.full((band_count, len(rows), len(columns)), float(NULL))
    taken, count = np.zeros(strip.shape[1:], bool), 0
    for each in spooled:
        nodes = np.load(each)
        nodes = nodes[(nodes["row"] >= rows.start) & (nodes["row"] < rows.stop)]
        row, column = nodes["row"] - rows.start, nodes["column"] - columns.start
        strip[:, row, column], taken[row, column] = nodes["values"].T, True
        count += len(nodes)
    if taken.sum() < count:  # two nodes in one cell
        raise no_lattice()
    return strip
