"""ESRI ASCII grids: a few keywords, then the rows from north to south."""

import re
from collections.abc import Iterator

import numpy as np

from formats.declared_crs import crs_from_sidecar
from formats.grids.layout import (
    NO_VALUE,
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
from formats.table import Batch, Column, Table
from formats.text.decoding import head_text
from translation import gettext as _

_KEYWORD = re.compile(
    r"\s*(ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|[xy]dim|d[xy]|nodata(?:_value)?)"
    r"\s+([-+.,\d]\S*|nan?|null|inf|\*)\s*",
    re.IGNORECASE,
)
_SPELLINGS = {"xdim": "dx", "ydim": "dy", "nodata": "nodata_value"}
_DEFAULT_NULL = "-9999"  # ESRI's, where the header names none

Header = dict[str, tuple[str, int]]  # keyword to its value and line


def recognises(source: Source) -> bool:
    header, length = _header(source)
    # The .hdr of a binary grid has the same keywords, but goes on with "byteorder".
    following = "".join(head_text(source).split("\n")[length : length + 1])
    return {"ncols", "nrows"} <= header.keys() and not re.match(r"(?i)\s*(byte|nb)", following)


def read(source: Source, options: ReadOptions) -> list[Table]:
    header, length = _header(source)
    layout = _layout(source, header)
    layout.check(source, source.path.stat().st_size / 2)
    declared = header.get("nodata_value", (_DEFAULT_NULL, 0))
    has_null = not re.match(NO_VALUE, declared[0], re.IGNORECASE)
    null = header_number(source, "nodata_value", *declared) if has_null else np.nan

    def batches() -> Iterator[Batch]:
        runs = text_values(source, options, length)
        return layout.batches(source, (blanked(run, null) for run in runs))

    table = Table("esri-ascii", source, [Column(VALUE)], batches, has_points=True)
    table.lattice, table.warnings = layout.lattice(), open_end_warnings(source)
    if prj := source.companion(".prj"):
        table.crs, table.companions = crs_from_sidecar(prj, table.warnings), [prj]
    return [table]


def _header(source: Source) -> tuple[Header, int]:
    """The keywords, and how many lines they take."""
    header: Header = {}
    length = 0
    for number, line in enumerate(head_text(source).split("\n"), 1):
        if match := _KEYWORD.fullmatch(line):
            keyword = match[1].lower().replace("centre", "center")
            header[_SPELLINGS.get(keyword, keyword)] = (match[2], number)
            length = number
        elif line.strip():
            break
    return header, length


def _layout(source: Source, header: Header) -> Layout:
    def entry(*keywords: str) -> tuple[str, str, int]:
        for keyword in keywords:
            if keyword in header:
                return keyword, *header[keyword]
        message = _("The grid's header lacks {keyword}.").format(keyword=keywords[-1])
        raise source.error(message, export_again())

    def first_centre(axis: str, step: float) -> float:
        keyword, text, line = entry(f"{axis}llcenter", f"{axis}llcorner")
        origin = header_number(source, keyword, text, line)
        return origin + step / 2 if keyword.endswith("corner") else origin

    columns, rows = (header_count(source, *entry(keyword)) for keyword in ("ncols", "nrows"))
    dx, dy = (header_number(source, *entry(keyword, "cellsize")) for keyword in ("dx", "dy"))
    if min(dx, dy) <= 0:
        raise source.error(_("The grid's cell size must be above zero."), export_again())
    north_west = (first_centre("x", dx), first_centre("y", dy) + (rows - 1) * dy)
    return Layout(columns, rows, north_west, (dx, 0.0), (0.0, -dy))
