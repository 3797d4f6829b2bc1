"""Shapefiles under the documented names: one for each CRS, in parts where one would be too big."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import shapely
from django.utils.translation import gettext as _
from numpy.typing import NDArray
from pyproj import CRS
from pyproj.exceptions import CRSError

from downloads.download import Download, DownloadError, Member
from downloads.placing import Placing
from downloads.rows import GEOMETRY, schema_of
from downloads.writers import dbase
from downloads.writers.shapes import ShapeWriter, record_bytes
from geodesy import crs_name
from themes.fields import Field
from themes.models import Dataset
from themes.query.selection import Selection
from themes.theme import WGS84_EPSG

MAX_FILE_BYTES = 2_000_000_000  # programs take its offsets as signed 32-bit numbers
BATCH_ROWS = 10_000


def members(download: Download) -> Iterator[Member]:
    selection, theme = download.selection, download.theme
    asked = download.options.epsg
    by_epsg: dict[int, list[Dataset]] = {}
    for dataset in selection.counts:
        epsg = asked or theme.crs.shapefile_epsg(dataset.campaign.region)
        by_epsg.setdefault(epsg, []).append(dataset)
    columns = selection.columns(theme.shapefile)
    for epsg, datasets in sorted(by_epsg.items()) or [(asked or WGS84_EPSG, [])]:
        stem = theme.slug if epsg == WGS84_EPSG else f"{theme.slug}-{epsg}"
        part = selection if len(by_epsg) < 2 else selection.among(datasets)
        layers = _write_layers(download, part, columns, epsg)
        for number, layer in enumerate(layers, 1):
            yield from layer.members(f"{stem}-part{number}" if len(layers) > 1 else stem, epsg)


def _write_layers(
    download: Download, part: Selection, columns: Sequence[Field], epsg: int
) -> list["_Layer"]:
    def new_layer(number: int) -> _Layer:
        path = download.folder / f"{epsg}-{number}"
        return _Layer(path, schema_of(columns), download.theme.is_line)

    layers, placing = [new_layer(1)], Placing(download, None if download.options.epsg else epsg)
    for piece in download.pieces(part):
        table = placing.read(piece, columns)
        geometries = shapely.from_wkb(table[GEOMETRY].to_numpy())
        table = table.drop_columns(GEOMETRY)
        for start in range(0, len(table), BATCH_ROWS):
            batch = table.slice(start, BATCH_ROWS), geometries[start : start + BATCH_ROWS]
            if not layers[-1].has_room(*batch):
                layers.append(new_layer(len(layers) + 1))
            layers[-1].add(*batch)
    placing.finish()
    return layers


def projection_file(epsg: int) -> bytes:
    try:
        return CRS.from_epsg(epsg).to_wkt("WKT1_ESRI").encode()
    except CRSError:
        message = _("A Shapefile cannot describe EPSG:{epsg}. Choose GeoPackage.")
        raise DownloadError(message.format(epsg=epsg)) from None


class _Layer:
    """One Shapefile. Its attributes wait on disk until the widths of the columns are known."""

    def __init__(self, path: Path, schema: pa.Schema, is_line: bool) -> None:
        self._shapes = ShapeWriter(path, is_line)
        self._is_line, self._names = is_line, schema.names
        self._columns = dbase.columns_of(schema)
        self._waiting = path.with_suffix(".arrow")
        self._sink = pa.OSFile(str(self._waiting), "wb")
        self._attributes = pa.ipc.new_stream(self._sink, schema)

    def has_room(self, table: pa.Table, geometries: NDArray[Any]) -> bool:
        dbf_bytes = (self._shapes.count + len(table)) * (1 + sum(self._widths(table)))
        shp_bytes = self._shapes.size_bytes + record_bytes(geometries, self._is_line).sum()
        return not self._shapes.count or max(dbf_bytes, shp_bytes) <= MAX_FILE_BYTES

    def add(self, table: pa.Table, geometries: NDArray[Any]) -> None:
        for column, width in zip(self._columns, self._widths(table), strict=True):
            column.width = width
        self._attributes.write_table(table)
        self._shapes.add(geometries)

    def members(self, stem: str, epsg: int) -> Iterator[Member]:
        self._attributes.close()
        self._sink.close()
        self._shapes.finish()
        yield Member(f"{stem}.dbf", self._table())
        yield Member(f"{stem}.shp", self._shapes.shp, " ".join(self._notes(epsg)))
        yield Member(f"{stem}.shx", self._shapes.shx)
        yield Member(f"{stem}.prj", projection_file(epsg))
        yield Member(f"{stem}.cpg", b"UTF-8")

    def _widths(self, table: pa.Table) -> list[int]:
        pairs = zip(self._columns, table.columns, strict=True)
        return [column.width_for(values) for column, values in pairs]

    def _table(self) -> Iterator[bytes]:
        yield dbase.header(self._columns, self._shapes.count)
        with pa.OSFile(str(self._waiting)) as stream:
            for batch in pa.ipc.open_stream(stream):
                yield dbase.records(self._columns, batch)
        yield dbase.END

    def _notes(self, epsg: int) -> Iterator[str]:
        yield _("The geometry is in EPSG:{epsg} ({name}). A missing number is {null}.").format(
            epsg=epsg, name=crs_name(f"EPSG:{epsg}"), null=dbase.NULL
        )
        for name, column in zip(self._names, self._columns, strict=True):
            if column.name != name:
                message = _("{name} is called {short} here, the longest that the format allows.")
                yield message.format(name=name, short=column.name)
            if column.cut_values:
                yield _(
                    "Text of {name} was cut to {size} bytes in {count} of the records. The other "
                    "formats hold all of it."
                ).format(name=name, size=dbase.MAX_TEXT_BYTES, count=column.cut_values)
