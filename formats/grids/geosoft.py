"""Geosoft's binary grids, version 2: a header of 512 bytes, then vectors from the south-west."""

import math
import re
import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.declared_crs import crs_from_definition, crs_from_name, crs_from_sidecar
from formats.grids.layout import VALUE, Layout, blanked, export_again
from formats.source import ReadOptions, Source
from formats.table import BATCH_ROWS, Batch, Column, Table
from formats.text.decoding import head_text
from translation import gettext as _

_HEADER, _HEADER_BYTES = struct.Struct("<5i7d"), 512
_COMPRESSED, _COLOUR = 1024, 3
_BLOCK_HEADER_BYTES = 16
_MAX_BLOCK_BYTES = 1 << 28
_MAX_COMPRESSION = 1100  # of zlib
# By the size of a sample and its kind: the type, and the dummy that it stores for no value.
_SAMPLES = {
    (1, 0): ("u1", 255),
    (1, 1): ("i1", -127),
    (2, 0): ("<u2", 65_535),
    (2, 1): ("<i2", -32_767),
    (4, 0): ("<u4", 4_294_967_295),
    (4, 1): ("<i4", -2_147_483_647),
    (4, 2): ("<f4", -1e32),
    (8, 2): ("<f8", -1e32),
}


class _Header(NamedTuple):
    sample_bytes: int  # plus _COMPRESSED
    kind: int  # unsigned, signed, floating or colour
    points: int
    vectors: int
    order: int  # 1 for vectors that run east, and -1 for north
    point_step: float
    vector_step: float
    x: float
    y: float
    rotation_deg: float  # anticlockwise
    base: float
    multiplier: float


def recognises(source: Source) -> bool:
    """The format has no signature, but few files start with five such integers."""
    if len(head := source.head(_HEADER.size)) < _HEADER.size:
        return False
    header = _Header(*_HEADER.unpack(head))
    is_sample = header.sample_bytes & ~_COMPRESSED in (1, 2, 4, 8) and header.kind in range(4)
    return is_sample and min(header.points, header.vectors) > 0 and 0 < abs(header.order) <= 4


def read(source: Source, options: ReadOptions) -> list[Table]:
    header = _Header(*_HEADER.unpack(source.head(_HEADER.size)))
    sample_bytes = header.sample_bytes & ~_COMPRESSED
    if header.kind == _COLOUR:
        raise source.error(
            _("This Geosoft grid holds colours, and no values."),
            _("Export the grid itself, as a GeoTIFF of data values."),
        )
    numbers = (header.rotation_deg, header.base, header.multiplier)
    is_usable = all(map(math.isfinite, numbers)) and header.multiplier and abs(header.order) == 1
    if not is_usable or (sample_bytes, header.kind) not in _SAMPLES:
        message = _("The grid's type of sample, order or scale is not usable.")
        raise source.error(message, export_again())
    if not min(header.point_step, header.vector_step) > 0:
        raise source.error(_("The grid's cell size must be above zero."), export_again())
    layout, room = _layout(header), (source.path.stat().st_size - _HEADER_BYTES) / sample_bytes
    layout.check(source, room * (_MAX_COMPRESSION if header.sample_bytes & _COMPRESSED else 1))

    def batches() -> Iterator[Batch]:
        return layout.batches(source, _values(source, header))

    table = Table("geosoft-grd", source, [Column(VALUE)], batches, has_points=True)
    table.lattice = layout.lattice()
    _read_companions(table)
    return [table]


def _layout(header: _Header) -> Layout:
    angle = math.radians(header.rotation_deg % 360)
    cos, sin = round(math.cos(angle), 15), round(math.sin(angle), 15)
    along, across = ((cos, sin), (-sin, cos))[:: header.order]
    return Layout(
        header.points,
        header.vectors,
        (header.x, header.y),
        (along[0] * header.point_step, along[1] * header.point_step),
        (across[0] * header.vector_step, across[1] * header.vector_step),
    )


def _values(source: Source, header: _Header) -> Iterator[NDArray[np.floating]]:
    sample_bytes, left = header.sample_bytes & ~_COMPRESSED, header.points * header.vectors
    dtype, dummy = _SAMPLES[sample_bytes, header.kind]
    with source.path.open("rb") as stream:
        stream.seek(_HEADER_BYTES)
        blocks = iter(lambda: stream.read(BATCH_ROWS * sample_bytes), b"")
        for block in _inflated(source, stream) if header.sample_bytes & _COMPRESSED else blocks:
            # The file, and its last block, may be padded.
            stored = np.frombuffer(block, dtype, min(len(block) // sample_bytes, left))
            is_float = stored.dtype.kind == "f"
            values = blanked(stored) if is_float else np.where(stored == dummy, np.nan, stored)
            if (header.base, header.multiplier) != (0, 1):
                values = values.astype(np.float64) / header.multiplier + header.base
            yield values
            if not (left := left - len(stored)):
                return


def _inflated(source: Source, stream: BinaryIO) -> Iterator[bytes]:
    """The blocks are in zlib's form, whichever method the header names."""
    size_bytes = source.path.stat().st_size
    try:
        (count,) = struct.unpack("<8xI4x", stream.read(16))
        index = stream.read(min(12 * count, size_bytes))
        places = struct.unpack(f"<{count}Q{count}I", index)
        for start, length in zip(places[:count], places[count:], strict=True):
            stream.seek(min(start, size_bytes))
            packed = stream.read(min(length, size_bytes))[_BLOCK_HEADER_BYTES:]
            inflater = zlib.decompressobj()
            block = inflater.decompress(packed, _MAX_BLOCK_BYTES)
            if not inflater.eof:
                raise zlib.error
            yield block
    except (struct.error, zlib.error):
        raise source.error(
            _("The compressed grid is damaged, or its compression is not known."),
            _("Copy it again, or save it without compression."),
        ) from None


def _read_companions(table: Table) -> None:
    """Oasis montaj writes the CRS twice: in a .gi of closed format, and in an .xml."""
    source = table.source
    notes, closed = (source.companion(source.suffix + each, each) for each in (".xml", ".gi"))
    prj = source.companion(".prj")
    table.companions = [each for each in (notes, closed, prj) if each]
    text = head_text(notes, 1 << 22) if notes else ""
    # The lineage holds the systems of the grids that this one was made from.
    found = re.search(r"<projection\b[^<>]*", text.partition("<georeference")[2])
    stated = dict(re.findall(r'(\w{1,40})="([^"]*)"', found[0])) if found else {}
    if code := stated.get("wellknown_epsg", "").lstrip("0"):
        table.crs = crs_from_definition(f"EPSG:{code}", table.warnings)
    elif name := stated.get("name", "").strip("*").replace("unknown", ""):
        table.crs, table.notes = crs_from_name(name), name
    table.crs = table.crs or crs_from_sidecar(prj, table.warnings)
    if closed and not table.crs:
        message = _("{file} is not read. If it names the grid's CRS, give that with --epsg.")
        table.warnings.append(message.format(file=closed.name))
