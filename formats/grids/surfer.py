"""Surfer grids: ASCII (DSAA), version 6 (DSBB) and version 7 (DSRB). Rows run south to north."""

import re
import struct
from collections.abc import Callable, Iterator
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from formats.declared_crs import crs_from_sidecar
from formats.grids.layout import (
    VALUE,
    Layout,
    blanked,
    export_again,
    header_count,
    header_number,
    open_end_warnings,
    text_values,
)
from formats.source import ReadOptions, Source
from formats.table import BATCH_ROWS, Batch, Column, Table
from formats.text.decoding import head_text
from translation import gettext as _

Runs = Callable[[], Iterator[NDArray[np.floating]]]


def recognises(source: Source) -> bool:
    head = source.head(64)
    if head.startswith((b"DSBB", b"DSRB")):
        return b"\0" in head
    return bool(re.match(r"\s*DSAA\s", head_text(source)))


def read(source: Source, options: ReadOptions) -> list[Table]:
    warnings: list[str] = []
    try:
        with source.path.open("rb") as stream:
            match stream.read(4):
                case b"DSBB":
                    version, (layout, runs) = "6", _version_6(source, stream)
                case b"DSRB":
                    version, (layout, runs) = "7", _version_7(source, stream, warnings)
                case _:
                    version, (layout, runs) = "ASCII", _ascii(source, options)
                    warnings += open_end_warnings(source)
    except struct.error:
        raise source.error(_("The grid's header is cut off."), export_again()) from None
    if min(layout.point_step[0], layout.row_step[1]) < 0:
        raise source.error(_("The grid's cell size must be above zero."), export_again())

    def batches() -> Iterator[Batch]:
        return layout.batches(source, map(blanked, runs()))

    table = Table("surfer", source, [Column(VALUE)], batches, has_points=True, warnings=warnings)
    table.lattice, table.details = layout.lattice(), {"version": version}
    if prj := source.companion(".prj"):
        table.crs, table.companions = crs_from_sidecar(prj, warnings), [prj]
    return [table]


def _between(columns: int, rows: int, limits: list[float]) -> Layout:
    """The limits are those of the outer nodes, not of cells around them."""
    west, east, south, north = limits
    dx, dy = (east - west) / max(columns - 1, 1), (north - south) / max(rows - 1, 1)
    return Layout(columns, rows, (west, south), (dx, 0.0), (0.0, dy))


def _ascii(source: Source, options: ReadOptions) -> tuple[Layout, Runs]:
    words: list[tuple[str, int]] = []
    for number, line in enumerate(head_text(source).split("\n"), 1):
        untitled = re.sub(r"(?<=DSAA)\s+[^\d\s].*", "", line)
        found = re.split(r",?\s+", untitled.strip())
        found = found[0].split(",") if len(found) == 1 else found
        words += [(word, number) for word in found if word]
        if len(words) >= 9:
            break
    if len(words) != 9:
        message = _("The header must give the grid's size and its limits in x, y and z.")
        raise source.error(message, export_again())
    columns, rows = header_count(source, "nx", *words[1]), header_count(source, "ny", *words[2])
    names = ("xlo", "xhi", "ylo", "yhi")
    limits = [header_number(source, name, *words[n]) for n, name in enumerate(names, 3)]
    layout = _between(columns, rows, limits)
    layout.check(source, source.path.stat().st_size / 2)
    return layout, lambda: text_values(source, options, words[-1][1])


def _version_6(source: Source, stream: BinaryIO) -> tuple[Layout, Runs]:
    columns, rows, *limits = struct.unpack("<2H4d16x", stream.read(52))
    layout, start = _between(columns, rows, limits), stream.tell()
    room_cells = (source.path.stat().st_size - start) // 4
    layout.check(source, room_cells)
    return layout, lambda: _binary_values(source, start, room_cells, "<f4")


def _version_7(source: Source, stream: BinaryIO, warnings: list[str]) -> tuple[Layout, Runs]:
    header_bytes, version = struct.unpack("<II", stream.read(8))
    stream.seek(8 + header_bytes)
    grid_bytes = _find_section(stream, b"GRID")
    rows, columns, x, y, dx, dy, rotation, blank = struct.unpack("<2i4d16x2d", stream.read(72))
    stream.seek(max(grid_bytes - 72, 0), 1)
    data_bytes, start = _find_section(stream, b"DATA"), stream.tell()
    layout = Layout(columns, rows, (x, y), (dx, 0.0), (0.0, dy))
    layout.check(source, (source.path.stat().st_size - start) // 8)
    if rotation:
        message = _("The header's rotation of {angle:g}° is ignored, as it is in Surfer.")
        warnings.append(message.format(angle=rotation))
    count = data_bytes // 8 if layout.size * 8 < 2**31 else layout.size  # the length has 32 bits

    def runs() -> Iterator[NDArray[np.floating]]:
        for run in _binary_values(source, start, count, "<f8"):
            # Version 1 blanks from the value upwards; GDAL writes it with any null, though.
            is_blank = run >= blank if version == 1 and blank > 1e29 else run == blank
            yield np.where(is_blank, np.nan, run)

    return layout, runs


def _find_section(stream: BinaryIO, wanted: bytes) -> int:
    """Move to the section's content, and give its length in bytes."""
    while True:
        tag, size_bytes = struct.unpack("<4sI", stream.read(8))
        if tag == wanted:
            return int(size_bytes)
        stream.seek(size_bytes, 1)


def _binary_values(
    source: Source, start: int, count: int, dtype: str
) -> Iterator[NDArray[np.floating]]:
    with source.path.open("rb") as stream:
        stream.seek(start)
        while count and len(run := np.fromfile(stream, dtype, min(count, BATCH_ROWS))):
            count -= len(run)
            yield run
