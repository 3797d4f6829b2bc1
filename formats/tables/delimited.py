"""Tables as text: cells between commas, semicolons, tabs, bars or runs of spaces."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from formats.declared_crs import crs_from_sidecar
from formats.errors import Problem
from formats.signatures import known_kind
from formats.source import ReadOptions, Source
from formats.table import Batch, Table
from formats.tables.body import (
    Body,
    drop_thousands_marks,
    excerpt,
    find_decimal,
    shows_thousands,
    thousands_warning,
)
from formats.tables.formulas import unguard
from formats.tables.layout import SAMPLE_ROWS, Layout, find_layout
from formats.tables.rows import RawSheet, Row, is_comment
from formats.tables.splitting import SPACES, WIDE_SPACES, Splitter, find_delimiter
from formats.text.decoding import choose_encoding, head_text, line_blocks
from formats.text.numbers import DecimalMark
from translation import gettext as _

FORMAT = "csv"
MAX_COLUMNS = 16_384

_HEAD_BYTES = 1 << 18
_NAMED = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": SPACES}
_NAMES = {delimiter: name for name, delimiter in _NAMED.items()} | {WIDE_SPACES: "space"}
_DECLARATION = re.compile(r'"?sep=([^\w"\n])"?[,;\t ]*(?=\n)', re.IGNORECASE)


@dataclass(frozen=True)
class _Text:
    """A file whose encoding and delimiter are known, with its first rows."""

    source: Source
    encoding: str
    delimiter: str
    sample: list[Row]
    is_whole: bool

    def blocks(self) -> Iterator[tuple[bytes, float]]:
        return line_blocks(self.source, self.encoding)

    def row_groups(self) -> Iterator[list[Row]]:
        splitter = Splitter(self.delimiter)
        for block, _fraction in self.blocks():
            yield splitter.split(block.decode(), is_last=False)
        yield splitter.split("")


def recognises(source: Source) -> bool:
    head = head_text(source, _HEAD_BYTES)
    return not known_kind(source) and bool(_DECLARATION.match(head) or find_delimiter(head))


def read(source: Source, options: ReadOptions) -> list[Table]:
    text = _open(source, options)
    layout = find_layout(text.sample, text.is_whole, text.delimiter in (SPACES, WIDE_SPACES))
    if layout is None:
        raise source.error(_("The file holds no rows of data."))
    warnings = list(layout.warnings)
    decimal = options.decimal or _decimal(text, layout.first_line)
    if not options.decimal and shows_thousands(text.sample, layout, decimal):
        options = replace(options, decimal=decimal)
        warnings.append(thousands_warning(decimal))
    details = {
        "encoding": text.encoding,
        "delimiter": _NAMES.get(text.delimiter, text.delimiter),
        "decimal": decimal,
    }
    table = Table(
        FORMAT,
        source,
        list(layout.columns.values()),
        partial(_batches, text, layout, options, warnings),
        decimal=decimal,
        details=details | layout.details,
        warnings=warnings,
        notes=layout.notes,
    )
    # GDAL and QGIS write both beside a CSV.
    prj, types = source.companion(".prj"), source.companion(".csvt")
    if source not in (prj, types):
        table.companions = [each for each in (prj, types) if each]
        table.crs = crs_from_sidecar(prj, warnings)
    return [table]


def raw_sheets(source: Source, options: ReadOptions) -> list[RawSheet]:
    """Every row of a small file, with no search for a header."""
    text = _open(source, options)
    rows = [row for rows in text.row_groups() for row in rows if row.line >= text.sample[0].line]
    return [RawSheet(None, rows, options.decimal or _decimal(text, 1))]


def _open(source: Source, options: ReadOptions) -> _Text:
    encoding = choose_encoding(source, options.encoding)
    start, is_whole = b"", True
    for block, _fraction in line_blocks(source, encoding):
        if len(start) > _HEAD_BYTES:
            is_whole = False
            break
        start += block
    cut = start.find(b"\n", _HEAD_BYTES) + 1 or len(start)
    head, is_whole = start[:cut].decode(), is_whole and cut == len(start)
    declared = _DECLARATION.match(head)
    if declared:
        head = head[declared.end() :]
    if not head.strip():
        raise source.error(_("The file is empty."))
    delimiter = _requested(source, options) or (declared[1] if declared else find_delimiter(head))
    if delimiter is None:
        raise source.error(
            _("No table was found in the text."),
            _("If it holds one, give --delimiter the character between its cells."),
        )
    rows = Splitter(delimiter).split(head)
    if not rows:
        raise source.error(_("The file holds no rows of data."))
    if any(len(row.cells) > MAX_COLUMNS for row in rows):
        raise source.error(_("A row has more than {limit} cells.").format(limit=MAX_COLUMNS))
    is_whole = is_whole and len(rows) <= SAMPLE_ROWS
    return _Text(source, encoding, delimiter, rows[:SAMPLE_ROWS], is_whole)


def _requested(source: Source, options: ReadOptions) -> str | None:
    if not options.delimiter:
        return None
    delimiter = _NAMED.get(options.delimiter.lower(), options.delimiter.replace("\\t", "\t"))
    if not re.fullmatch(r'(?![\w"])[\t -~]', delimiter):
        raise source.error(
            _("{delimiter} cannot be the delimiter.").format(delimiter=repr(options.delimiter)),
            _("Give --delimiter one punctuation mark, or comma, semicolon, tab, bar or space."),
        )
    return delimiter


def _decimal(text: _Text, first_line: int) -> DecimalMark:
    """Spreadsheets group thousands with points, but then separate cells by neither of these."""
    assumed: DecimalMark | None = "." if text.delimiter in (",", SPACES, WIDE_SPACES) else None

    def groups() -> Iterator[list[Row]]:
        yield text.sample[:200]
        yield text.sample[200:]
        if not assumed and not text.is_whole:
            yield from text.row_groups()

    data = ([r for r in rows if r.line >= first_line and not is_comment(r)] for rows in groups())
    return find_decimal(text.source, data, assumed)


def _batches(
    text: _Text, layout: Layout, options: ReadOptions, warnings: list[str]
) -> Iterator[Batch]:
    body = Body(text.source, layout, warnings, is_tabbed=text.delimiter == "\t")
    for batch in _split_blocks(text, layout, body):
        if options.decimal:
            drop_thousands_marks(batch, layout, options.decimal)
        if len(batch) or batch.problems:
            yield batch


def _split_blocks(text: _Text, layout: Layout, body: Body) -> Iterator[Batch]:
    """Arrow takes each block that is nothing but regular rows. The rest go row by row."""
    splitter = Splitter(text.delimiter)
    is_unfinished = False
    for block, fraction_read in text.blocks():
        if to_skip := max(layout.first_line - splitter.line, 0):
            *skipped, block = block.split(b"\n", to_skip)
            splitter.line += len(skipped)
        if is_unfinished := bool(block) and not block.endswith(b"\n"):
            splitter.held += block.decode()
            break
        columns = None if splitter.held else _regular_columns(block, text.delimiter)
        if columns and len(columns) >= layout.width and body.is_plain_data(columns):
            batch = _regular_batch(columns, layout, splitter.line)
            splitter.line += len(columns[0])
        elif block:
            batch = body.batch(splitter.split(block.decode(), is_last=False))
        else:
            continue
        batch.fraction_read = fraction_read
        yield batch
    rows = splitter.split("")
    batch = body.batch(rows)
    if is_unfinished and rows and _is_cut_off(rows[-1], text.sample, layout):
        batch = body.batch(rows[:-1])
        message = _("The last row is cut off.")
        remedy = _("Copy the file again, or complete or remove the row.")
        batch.problems.append(
            Problem(message, remedy, text.source.name, rows[-1].line, value=excerpt(rows[-1]))
        )
    batch.fraction_read = 1.0
    yield batch


def _regular_columns(block: bytes, delimiter: str) -> list[pa.Array] | None:
    """Trimmed columns, if each line is one row of the same width, with orthodox quotes."""
    if delimiter == WIDE_SPACES or not delimiter.isascii():
        return None
    if delimiter == SPACES:
        if any(mark in block for mark in b'"(['):
            return None
        block = b"\n".join([b" ".join(line.split()) for line in block.split(b"\n")])
    if b'"' in block:
        mark = rf"\x{ord(delimiter):02x}"
        orthodox = rf'^(("([^"\n]|"")*"|[^"\n{mark}]*)[\n{mark}])*$'
        if not pc.match_substring_regex(pa.scalar(block), orthodox).as_py():
            return None
    first_rows = Splitter(delimiter).split(block[: block.find(b"\n") + 1].decode())
    if not first_rows:
        return None
    names = [str(place) for place in range(len(first_rows[0].cells))]
    try:
        table = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = [column.combine_chunks() for column in table.columns]
    if not block.isascii() or any(pad in block for pad in b" \t\v\f" if chr(pad) != delimiter):
        trimmed = map(pc.utf8_trim_whitespace, columns)
        columns = [pc.if_else(pc.equal(cells, ""), None, cells) for cells in trimmed]
    return columns


def _regular_batch(columns: list[pa.Array], layout: Layout, first_line: int) -> Batch:
    lines = np.arange(first_line, first_line + len(columns[0]), dtype=np.int64)
    if all(column.null_count for column in columns):
        filled = reduce(pc.or_, (column.is_valid() for column in columns))
        columns = [column.filter(filled) for column in columns]
        lines = lines[filled.to_numpy(zero_copy_only=False)]
    cells = {column.name: unguard(columns[place]) for place, column in layout.columns.items()}
    return Batch(cells, lines)


def _is_cut_off(row: Row, sample: list[Row], layout: Layout) -> bool:
    """Whether a row with no line end lacks cells, or decimals that all the others have."""
    if is_comment(row):
        return False
    if len(row.cells) != layout.width:
        return len(row.cells) < layout.width
    others = [other.cells[-1] for other in sample if layout.first_line <= other.line < row.line]
    decimals = {_decimals(cell) for cell in others}
    # A final zero shows that the writer pads its numbers.
    is_fixed = len(others) >= 10 and len(decimals) == 1 and any(c.endswith("0") for c in others)
    return is_fixed and _decimals(row.cells[-1]) < decimals.pop()


def _decimals(cell: str) -> int:
    match = re.search(r"[.,]([0-9]*)$", cell)
    return len(match[1]) if match else 0
