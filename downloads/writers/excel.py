"""Excel workbooks. Text is stored as text, so nothing in it runs as a formula."""

import math
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc
from django.utils.translation import gettext as _

from downloads.download import Download, DownloadError, Member
from downloads.rows import read_table
from downloads.writers import workbook

MAX_ROWS = 1_048_575  # a worksheet's, less the header
MAX_CHARACTERS = 32_767  # of a cell


def part_count(download: Download) -> int:
    return max(1, math.ceil(download.selection.count / MAX_ROWS))


def members(download: Download) -> Iterator[Member]:
    """One workbook, or as many parts as the rows need."""
    slug, columns = download.theme.slug, download.columns
    parts = part_count(download)
    rows = _Rows(_checked(read_table(piece, columns)) for piece in download.pieces())
    for part in range(1, parts + 1):
        path = download.folder / (f"{slug}-part{part}.xlsx" if parts > 1 else f"{slug}.xlsx")
        count = min(MAX_ROWS, download.selection.count - (part - 1) * MAX_ROWS)
        names, about = [each.name for each in columns], " ".join(download.about("xlsx"))
        workbook.write(path, slug, names, count, rows.take(MAX_ROWS), about)
        yield Member(path.name, path)


def _checked(table: pa.Table) -> pa.Table:
    for name, values in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_string(values.type):
            too_long = table["ID"].filter(pc.greater(pc.utf8_length(values), MAX_CHARACTERS))
            if len(too_long):
                message = _("{field} of record {id} is too long for Excel. Choose another format.")
                raise DownloadError(message.format(field=name, id=too_long[0].as_py()))
    return table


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
