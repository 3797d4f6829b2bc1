"""Tables in worksheets: .xlsx, .xls and .ods."""

import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

from formats.containers.zip_members import open_member
from formats.signatures import OLE_SIGNATURE, ZIP_SIGNATURE
from formats.source import ReadOptions, Source
from formats.table import Batch, Table
from formats.tables import workbook_dump
from formats.tables.body import Body, drop_thousands_marks, find_decimal
from formats.tables.layout import SAMPLE_ROWS, Layout, find_layout
from formats.tables.rows import RawSheet, Row, is_value
from formats.text.headings import heading_key
from formats.text.numbers import DecimalMark
from translation import gettext as _

FORMAT = "excel"

_BATCH_ROWS = 16_384
_COVER_ROWS = 200
_NOTES = {"readme", "leeme", "leame"}
_ODS_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
_OLE_STREAMS = re.compile(
    b"|".join(f"{name}\0".encode("utf-16-le") for name in ("Workbook", "Book", "EncryptedPackage"))
)


@dataclass
class _Sheet:
    name: str
    hidden: bool
    encoded_rows: list[bytes] = field(default_factory=list)

    def rows(self, decimal: DecimalMark = ".") -> Iterator[Row]:
        """Numeric cells are spelt with the mark of those that were typed as text."""
        for line, cells in map(json.loads, self.encoded_rows):
            yield Row(line, [c if type(c) is str else repr(c).replace(".", decimal) for c in cells])

    def decimal(self, source: Source, options: ReadOptions, first_line: int) -> DecimalMark:
        typed_as_text = (
            Row(line, [cell for cell in cells if type(cell) is str])
            for line, cells in map(json.loads, self.encoded_rows)
            if line >= first_line
        )
        return options.decimal or find_decimal(source, _groups(typed_as_text))


def recognises(source: Source) -> bool:
    try:
        head = source.head(8)
        if head == OLE_SIGNATURE:
            return _OLE_STREAMS.search(source.head(256 << 20)) is not None
        if not head.startswith(ZIP_SIGNATURE):
            return False
        with zipfile.ZipFile(source.path) as archive:
            if {"xl/workbook.xml", "xl/workbook.bin"} & set(archive.namelist()):
                return True
            with open_member(archive, archive.getinfo("mimetype")) as stream:
                return stream.read(len(_ODS_TYPE)) == _ODS_TYPE
    except Exception:  # a damaged ZIP raises errors of a dozen kinds
        return False


def read(source: Source, options: ReadOptions) -> list[Table]:
    tables, sheets = [], _load(source)
    cover = "\n".join(map(_as_cover, sheets))
    for sheet in _chosen_sheets(source, sheets, options):
        sample = list(islice(sheet.rows(), SAMPLE_ROWS))
        layout = find_layout(sample, len(sample) == len(sheet.encoded_rows))
        if layout and (options.layer or (len(layout.columns) > 1 and layout.value_places)):
            tables.append(replace(_table(source, sheet, layout, options), cover=cover))
    if not tables:
        raise source.error(
            _("No worksheet holds rows of data."),
            _("If one does, give its name to --layer."),
        )
    return tables


def raw_sheets(source: Source, options: ReadOptions) -> list[RawSheet]:
    """Every row of each worksheet, with no search for a header."""
    sheets = [each for each in _chosen_sheets(source, _load(source), options) if each.encoded_rows]
    marks = [sheet.decimal(source, options, 1) for sheet in sheets]
    return [
        RawSheet(sheet.name, list(sheet.rows(mark)), mark)
        for sheet, mark in zip(sheets, marks, strict=True)
    ]


def _table(source: Source, sheet: _Sheet, layout: Layout, options: ReadOptions) -> Table:
    decimal = sheet.decimal(source, options, layout.first_line)
    warnings = list(layout.warnings)
    return Table(
        FORMAT,
        source,
        list(layout.columns.values()),
        partial(_batches, sheet, Body(source, layout, warnings), layout, decimal, options),
        decimal=decimal,
        details={"layer": sheet.name} | layout.details,
        warnings=warnings,
        notes=layout.notes,
    )


def _batches(
    sheet: _Sheet, body: Body, layout: Layout, decimal: DecimalMark, options: ReadOptions
) -> Iterator[Batch]:
    rows_read = 0
    for rows in _groups(sheet.rows(decimal)):
        batch = body.batch(rows)
        if options.decimal:
            drop_thousands_marks(batch, layout, decimal)
        rows_read += len(rows)
        batch.fraction_read = rows_read / len(sheet.encoded_rows)
        yield batch


def _groups(rows: Iterator[Row]) -> Iterator[list[Row]]:
    while group := list(islice(rows, _BATCH_ROWS)):
        yield group


def _as_cover(sheet: _Sheet) -> str:
    """The text of a short sheet of words. The titles of a table describe that table alone."""
    if sheet.hidden or len(sheet.encoded_rows) > _COVER_ROWS:
        return ""
    rows = list(sheet.rows())
    if heading_key(sheet.name) not in _NOTES and any(sum(map(is_value, r.cells)) > 1 for r in rows):
        return ""
    return "\n".join(" ".join(filter(None, row.cells)) for row in rows)


def _chosen_sheets(source: Source, sheets: list[_Sheet], options: ReadOptions) -> list[_Sheet]:
    if not options.layer:
        return [s for s in sheets if not s.hidden and heading_key(s.name) not in _NOTES]
    chosen = [sheet for sheet in sheets if sheet.name == options.layer] or [
        sheet for sheet in sheets if heading_key(sheet.name) == heading_key(options.layer)
    ]
    if len(chosen) != 1:
        names = ", ".join(sheet.name for sheet in sheets)
        raise source.error(
            _("There is no worksheet named {name}.").format(name=options.layer),
            _("Give --layer one of these: {names}.").format(names=names),
        )
    return chosen


def _load(source: Source) -> list[_Sheet]:
    # -P keeps this folder off the path, where numbers.py would hide the standard module.
    command = [sys.executable, "-P", workbook_dump.__file__, str(source.path.absolute())]
    sheets: list[_Sheet] = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        for line in process.stdout or ():
            if line.startswith(b"["):
                sheets[-1].encoded_rows.append(line)
            elif line.endswith(b"}\n"):
                sheets.append(_Sheet(**json.loads(line)))
    if process.returncode == workbook_dump.PASSWORD_STATUS:
        raise source.error(
            _("The workbook is protected by a password."), _("Save a copy without the password.")
        )
    if process.returncode:
        raise source.error(
            _("The workbook is damaged, or a worksheet is too large to be read."),
            _("Delete any stray cells far from the table and save it again, or save it as CSV."),
        )
    return sheets
