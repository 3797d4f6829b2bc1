"""Excel workbooks. Text is stored as text, so nothing in it runs as a formula."""

import math
from collections.abc import Iterator
from functools import partial

import pyarrow as pa

from downloads.download import Download, Member
from downloads.rows import feed, read_table, schema_of

MAX_ROWS = 1_048_575  # a worksheet's, less the header


def part_count(download: Download) -> int:
    return max(1, math.ceil(download.selection.count / MAX_ROWS))


def members(download: Download) -> Iterator[Member]:
    """One workbook, or as many parts as the rows need."""
    from rustpy_xlsxwriter import write_worksheet

    slug, columns = download.theme.slug, download.columns
    parts = part_count(download)
    rows = _Rows(read_table(piece, columns) for piece in download.pieces())
    for part in range(1, parts + 1):
        path = download.folder / (f"{slug}-part{part}.xlsx" if parts > 1 else f"{slug}.xlsx")
        write = partial(
            write_worksheet,
            file_name=path,
            sheet_name=slug,
            freeze_row=1,
            bold_headers=True,
            column_width=14,
        )
        feed(write, schema_of(columns), rows.take(MAX_ROWS))
        yield Member(path.name, path)


class _Rows:
    """Tables that can be taken a number of rows at a time."""

    def __init__(self, tables: Iterator[pa.Table]) -> None:
        self._tables = tables
        self._left: pa.Table | None = None

    def take(self, count: int) -> Iterator[pa.Table]:
        while count and (table := self._left or next(self._tables, None)) is not None:
            taken, self._left = table.slice(0, count), table.slice(min(count, len(table)))
            count -= len(taken)
            yield taken
