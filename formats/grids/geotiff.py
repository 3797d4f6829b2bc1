"""GeoTIFF grids, through GDAL."""

import math
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from formats.declared_crs import crs_from_definition, crs_from_sidecar
from formats.grids.layout import VALUE, Layout, export_again, header_number
from formats.grids.tiff_citation import points_outside
from formats.source import ReadOptions, Source
from formats.table import Batch, Column, Table, unique_names
from formats.text.decoding import head_text
from translation import gettext as _

_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_CACHE_BYTES = 128 << 20
_MAX_BLOCK_BYTES = 1 << 30
_MAX_BANDS = 256
_MAX_COMPRESSION = 100_000


def recognises(source: Source) -> bool:
    return source.head(4) in _SIGNATURES


def read(source: Source, options: ReadOptions) -> list[Table]:
    with opened(source) as dataset:
        _refuse_pictures(source, dataset)
        layout, world_file = placed_layout(source, dataset)
        layout.check(source, _room_cells(source, dataset))
        refuse_huge_blocks(source, dataset)
        bands = _bands(dataset)
        wkt = dataset.crs.to_wkt(version="WKT2_2019") if dataset.crs else None

    def batches() -> Iterator[Batch]:
        with opened(source) as dataset:
            for rows, points in layout.windows():
                window = (rows.start, rows.stop), (points.start, points.stop)
                values = {band.name: _values(dataset, n, window) for n, band in bands.items()}
                yield layout.batch(rows.start * layout.points + points.start, values)

    table = Table("geotiff", source, list(bands.values()), batches, has_points=True)
    table.lattice, table.companions = layout.lattice(), [world_file] if world_file else []
    table.warnings += _unread_sidecars(source)
    table.crs = crs_from_definition(wkt, table.warnings) if wkt else None
    if table.crs is None and (prj := source.companion(".prj")):
        table.crs = crs_from_sidecar(prj, table.warnings)
        table.companions.append(prj)
    return [table]


@contextmanager
def opened(source: Source) -> Iterator[Any]:
    """Alone in a folder, where GDAL finds no sidecar to follow."""
    import rasterio
    from rasterio._err import CPLE_BaseError
    from rasterio.errors import NotGeoreferencedWarning, RasterioError

    with TemporaryDirectory() as folder:
        link = Path(folder, "grid.tif")
        link.symlink_to(source.path.resolve())
        try:
            if points_outside(source):
                raise source.error(
                    _("The TIFF's coordinate system names another file."),
                    _("Export the grid again, with an EPSG code."),
                )
            with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
                dataset = rasterio.open(link, driver="GTiff")
            with dataset:
                yield dataset
        except (RasterioError, CPLE_BaseError, ValueError, struct.error) as error:
            raise source.error(_("The TIFF is damaged or cut off."), export_again()) from error


def is_coloured(dataset: Any) -> bool:
    roles = {role.name for role in dataset.colorinterp} & {"red", "palette", "cyan", "Y"}
    return bool(roles) and dataset.dtypes[0] in ("uint8", "uint16")


def _refuse_pictures(source: Source, dataset: Any) -> None:
    kind = dataset.dtypes[0]
    if kind.startswith("complex"):
        raise source.error(_("The TIFF holds complex numbers."), _("Export one part as a grid."))
    if is_coloured(dataset):
        raise source.error(
            _("This TIFF is a picture, such as a coloured map or a scan, and holds no values."),
            _("Export the grid itself, as a GeoTIFF of data values."),
        )


def refuse_huge_blocks(source: Source, dataset: Any) -> None:
    """GDAL allocates a whole strip or tile, of the size that the header claims."""
    block_bytes = math.prod(dataset.block_shapes[0]) * np.dtype(dataset.dtypes[0]).itemsize
    if block_bytes * dataset.count > _MAX_BLOCK_BYTES or dataset.count > _MAX_BANDS:
        raise source.error(
            _("The TIFF has too many bands, or strips too large to read."),
            _("Export the bands that you need as a tiled GeoTIFF."),
        )


def placed_layout(source: Source, dataset: Any) -> tuple[Layout, Source | None]:
    """GDAL has already moved a PixelIsPoint origin to the cell's corner."""
    if not dataset.transform.is_identity:
        a, b, x, d, e, y = dataset.transform[:6]
        first_node = (x + (a + b) / 2, y + (d + e) / 2)
        return Layout(dataset.width, dataset.height, first_node, (a, d), (b, e)), None
    world_file = source.companion(".tfw", ".tifw", ".tiffw", ".wld")
    if world_file is None:
        if dataset.gcps[0]:
            message = _("This TIFF is tied to control points, like a scanned map, and is no grid.")
        else:
            message = _("This TIFF has no georeferencing: it seems to be a plain image or a scan.")
        raise source.error(message, _("Add its .tfw file, or export the grid as a GeoTIFF."))
    words = head_text(world_file).split()
    if len(words) != 6:
        raise world_file.error(_("A world file must hold six numbers."), export_again())
    a, d, b, e, x, y = (header_number(world_file, "", word, n) for n, word in enumerate(words, 1))
    return Layout(dataset.width, dataset.height, (x, y), (a, d), (b, e)), world_file


def _room_cells(source: Source, dataset: Any) -> float:
    """GDAL fills in missing blocks: with the null where there is one, else with false zeros."""
    cells = source.path.stat().st_size / np.dtype(dataset.dtypes[0]).itemsize / dataset.count
    packed = dataset.compression or "NBITS" in dataset.tags(1, "IMAGE_STRUCTURE")
    return float(cells * _MAX_COMPRESSION if packed or dataset.nodata is not None else cells)


def _bands(dataset: Any) -> dict[int, Column]:
    roles = dataset.colorinterp
    indexes = [n for n in dataset.indexes if n == 1 or roles[n - 1].name != "alpha"]
    names = unique_names(
        [
            (dataset.descriptions[n - 1] or "").strip() or (f"band{n}" if indexes[1:] else VALUE)
            for n in indexes
        ]
    )
    units = (dataset.units[n - 1] or dataset.tags(n).get("units") for n in indexes)
    return {n: Column(name, unit) for n, name, unit in zip(indexes, names, units, strict=True)}


def _values(dataset: Any, band: int, window: Any) -> np.ma.MaskedArray:
    import rasterio

    with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
        values = dataset.read(band, window=window).ravel()
        blank = dataset.read_masks(band, window=window).ravel() == 0
    if (null := dataset.nodatavals[band - 1]) is not None:
        blank |= values == null  # GDAL forgets the null where there is a mask as well
    scale, offset = dataset.scales[band - 1], dataset.offsets[band - 1]
    if (scale, offset) != (1, 0):
        values = values.astype(np.float64) * scale + offset
    return np.ma.masked_array(values, blank)


def _unread_sidecars(source: Source) -> Iterator[str]:
    message = _("{file} is not read. If it holds nulls or positions, export a single GeoTIFF.")
    if mask := source.companion(f"{source.suffix}.msk"):
        yield message.format(file=mask.name)
    notes = source.companion(f"{source.suffix}.aux.xml")
    if notes and re.search("<(SRS|GeoTransform|NoDataValue|Scale|Offset)", head_text(notes)):
        yield message.format(file=notes.name)
