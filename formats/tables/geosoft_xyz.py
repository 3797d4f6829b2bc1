"""Geosoft XYZ: comments after a slash, Line and Tie markers, and a record to each line."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.declared_crs import crs_from_sidecar
from formats.source import ReadOptions, Source
from formats.table import Batch, Column, Table, unique_names
from formats.text.decoding import choose_encoding, head_text
from formats.text.headings import split_unit
from formats.text.line_arrays import (
    NUMBER,
    Block,
    choose_separator,
    cut_number,
    matches,
    miscounted,
    null_where,
    read_blocks,
    split_cells,
    trimmed,
)
from formats.text.numbers import detect_decimal
from translation import gettext as _

# These patterns serve both Python and Arrow.
_MARKER = (
    r"(?i)^\s*(?:(line|tie|base|trend|test|random|special|li|ti)"
    r"(?:[\s,;]+([^\s,;]*\d[^\s,;]*)|(\d[^\s,;]*))|([lt])(\d[\d.:]*)|(line|tie) +([a-z_]+))"
    r"(?:\s+/.*)?[\s,;]*$"
)
_SHORT_TYPES = {"l": "line", "t": "tie", "li": "line", "ti": "tie"}  # as in L10 and TI 90
_COMMENT = r"^\s*/"
_NOT_A_RECORD = f"{_MARKER}|{_COMMENT}"
_NOTE = re.compile(r"\s*//\s*(flight|date)\b[\s:=,;]*([^\s,;]*)[\s,;]*$", re.IGNORECASE)
_RULER = re.compile(r"[-=_*/\s,;]*")
_POSITION = re.compile(r"(?i)(utm_?|coor_?)?[xy](_.*)?|(lon|lat|east|north).*")
_UNIT = re.compile(r"(?i)[(\[].*[)\]]|m|ft|nt|mgal|deg\w*|met[re]+s|s|sec|cps|ppm|%|-")
_MARKED_COLUMNS = ("Line", "LineType", "Flight", "Date")
_VALUE = re.compile(rf"{NUMBER}|\*|-?\d+(?:[.:/]\d+){{2,3}}")  # or an angle, a time, a date
_QUOTED = re.compile(r'"([^"]*)"')
_HELD = "\ue000"  # stands for a separator within quotes
_SAMPLE_LINES = 2000
_MAX_BARE_LINES = 20


@dataclass(frozen=True)
class _Layout:
    separator: str | None
    headings: list[str]
    marked: list[str]  # the columns that markers and notes fill
    bare_comments: list[str]


def recognises(source: Source) -> bool:
    text = head_text(source)
    if re.search(r"(?im)^/\s*CG-\d\w* +survey", text):  # Scintrex uses slashes and "Line" too
        return False
    lines = [line for line in text.split("\n")[:_SAMPLE_LINES] if line.strip(" \t,;")]
    lines = _with_slashes(lines, _bare_comments(lines))
    comments, records = _comments_and_records(lines)
    if not records or not re.match(_NOT_A_RECORD, lines[0]):
        return False
    is_numbered = re.match(_MARKER, lines[0]) and re.search(r"\d", lines[0])  # else a heading
    return _count_values(records[0]) >= 2 and bool(comments or is_numbered)


def read(source: Source, options: ReadOptions) -> list[Table]:
    encoding = choose_encoding(source, options.encoding)
    sample, marked = _survey(source, encoding)
    bare_comments = _bare_comments(sample)
    comments, records = _comments_and_records(_with_slashes(sample, bare_comments))
    if not records:
        raise source.error(_("The file holds no records."))
    separator = (options.delimiter or "").strip() or None
    separator = separator if options.delimiter else _separator(records)
    rows = [_words(_unquoted(record, separator), separator) for record in records]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    headings, units = _headings(comments, separator, width)
    layout = _Layout(separator, headings, marked, bare_comments)

    def batches() -> Iterator[Batch]:
        state: dict[str, str | None] = dict.fromkeys(_MARKED_COLUMNS)
        for block in read_blocks(source, encoding):
            batch = _batch(table, layout, block, state)
            yield cut_number(table, block) if block.ends_mid_number and len(batch) else batch

    names = unique_names([*headings, *marked])
    units = [unit or split_unit(name)[1] for name, unit in zip(headings, units, strict=True)]
    units = [None if unit and unit.isdigit() else unit for unit in units]  # EM[3] is an element
    columns = list(map(Column, names, [*units, *[None] * len(marked)]))
    table = Table("geosoft-xyz", source, columns, batches, details={"encoding": encoding})
    table.decimal = options.decimal or detect_decimal(c for row in rows[:200] for c in row) or "."
    notes = "\n".join(each for each in comments if _heading_words(each, separator) != headings)
    table.notes = re.sub(r"(?m)^DUMMY\n", "DUMMY: ", notes)  # Aarhus Workbench takes two lines
    if not any(headings):
        message = _("No comment names the {count} columns. Assign them with --map.")
        table.warnings.append(message.format(count=width))
    if prj := source.companion(".prj"):
        table.crs, table.companions = crs_from_sidecar(prj, table.warnings), [prj]
    return [table]


def _survey(source: Source, encoding: str) -> tuple[list[str], list[str]]:
    """The first lines, and the columns that markers fill anywhere in the file."""
    sample: list[str] = []
    found: set[str] = set()
    for block in read_blocks(source, encoding):
        sample += block.text[: _SAMPLE_LINES - len(sample)].to_pylist()
        for line in block.text.filter(matches(block.text, _NOT_A_RECORD)).to_pylist():
            found.update(_marks(line))
    return sample, [name for name in _MARKED_COLUMNS if name in found]


def _count_values(line: str) -> int:
    return sum(bool(_VALUE.fullmatch(word)) for word in re.split(r"[\s,;]+", line.strip()))


def _bare_comments(lines: list[str]) -> list[str]:
    """The lines without a slash above the first marker, if the columns are named right above it."""
    end = next((n for n, line in enumerate(lines) if _marks(line)), 0)
    above = [line for line in lines[:end] if not _RULER.fullmatch(line)]
    bare = [line for line in lines[:end] if not re.match(_COMMENT, line)]
    if not above or len(bare) > _MAX_BARE_LINES or _count_values(above[-1]):
        return []
    names_position = any(map(_POSITION.fullmatch, re.split(r"[\s,;/]+", above[-1])))
    has_record = any(3 * _count_values(line) >= 2 * len(line.split()) for line in bare)
    return bare if names_position and not has_record else []


def _with_slashes(lines: list[str], bare_comments: list[str]) -> list[str]:
    return [f"/{line}" if line in bare_comments else line for line in lines]


def _separator(records: list[str]) -> str | None:
    """Tabs count one by one where a spreadsheet has left cells empty."""
    records = [_QUOTED.sub("text", record) for record in records]
    tabs, words = ({len(record.split(mark)) for record in records} for mark in ("\t", None))
    has_gaps = len(tabs) == 1 and len(words) > 1 and tabs == {max(words)}
    return "\t" if has_gaps else choose_separator(records)


def _unquoted(record: str, separator: str | None) -> str:
    return _QUOTED.sub(lambda text: text[1].replace(separator or " ", _HELD) or "*", record)


def _split(
    records: pa.Array, separator: str | None, width: int
) -> tuple[NDArray[np.int64], list[pa.Array]]:
    if not pc.any(pc.match_substring(records, '"')).as_py():
        return split_cells(records, separator, width)
    records = pa.array([_unquoted(record, separator) for record in records.to_pylist()])
    counts, cells = split_cells(records, separator, width)
    return counts, [pc.replace_substring(each, _HELD, separator or " ") for each in cells]


def _comments_and_records(lines: list[str]) -> tuple[list[str], list[str]]:
    """The comments are those above the first record, without their slashes."""
    comments: list[str] = []
    records: list[str] = []
    for line in lines:
        if not re.match(_NOT_A_RECORD, line):
            records.append(line)
        elif not records and not _marks(line):
            comments.append(line.strip().lstrip("/"))
    return comments, records


def _marks(line: str) -> dict[str, str | None]:
    if marker := re.match(_MARKER, line):
        kind, name = filter(None, marker.groups())
        return {"Line": name, "LineType": _SHORT_TYPES.get(kind.lower(), kind).capitalize()}
    if note := _NOTE.match(line):
        return {note[1].capitalize(): note[2].strip("*") or None}
    return {}


def _words(line: str, separator: str | None) -> list[str]:
    return [word.strip() for word in line.split(separator)]


def _heading_words(comment: str, separator: str | None) -> list[str]:
    """A unit in brackets belongs to the name before it."""
    if separator and separator in comment:
        return _words(comment, separator)
    return re.findall(r"[(\[]\S*|[^\s,;]+(?: [(\[][^\s)\]]*[)\]])?", comment)


def _headings(
    comments: list[str], separator: str | None, width: int
) -> tuple[list[str], list[str | None]]:
    """Of the comments with a word for each column, the last that names a position or is
    underlined, else the very last. Units may stand below it."""
    rows = [[] if _RULER.fullmatch(text) else _heading_words(text, separator) for text in comments]
    ranked = []
    for n, (words, below) in enumerate(pairwise([*rows, None])):
        if words and len(words) == width and not _are_units(words):
            positions = min(sum(bool(_POSITION.fullmatch(word)) for word in words), 2)
            if positions == 2 or not any(row and not _are_units(row) for row in rows[n + 1 :]):
                ranked.append((positions, below == [], n))
    if not ranked:
        return [""] * width, [None] * width
    n = max(ranked)[-1]
    units = next((row for row in rows[n + 1 :] if len(row) == width and _are_units(row)), None)
    return rows[n], [unit.strip("()[]-") or None for unit in units or [""] * width]


def _are_units(words: list[str]) -> bool:
    return 2 * sum(bool(_UNIT.fullmatch(word)) for word in words) > len(words)


def _batch(table: Table, layout: _Layout, block: Block, state: dict[str, str | None]) -> Batch:
    """`state` holds the marks in force, and carries them on to the next block."""
    is_other = matches(block.text, _NOT_A_RECORD)
    if layout.bare_comments:
        is_other = is_other | np.asarray(pc.is_in(block.text, pa.array(layout.bare_comments)))
    states = [dict(state)]
    others = block.text.filter(is_other).to_pylist()
    for line, number in zip(others, block.numbers[is_other], strict=True):
        if marks := _marks(line):
            state.update(marks)
        else:
            _refuse_other_headings(table.source, layout, line, int(number))
        states.append(dict(state))
    width, records = len(layout.headings), np.flatnonzero(~is_other)
    counts, cells = _split(block.text.take(records), layout.separator, width)
    problems = miscounted(table.source, block, records, counts, width)
    whole = records[counts == width]
    arrays = [null_where(texts, pc.equal(texts, "*")) for texts in map(trimmed, cells)]
    in_force = np.cumsum(is_other)[whole]
    for name in layout.marked:
        arrays.append(pa.array([marks[name] for marks in states], pa.string()).take(in_force))
    named = {column.name: array for column, array in zip(table.columns, arrays, strict=True)}
    return Batch(named, block.numbers[whole], problems, fraction_read=block.fraction_read)


def _refuse_other_headings(source: Source, layout: _Layout, comment: str, line: int) -> None:
    """Exports that were joined into one file need not have the same columns."""
    words = [w.lower() for w in _heading_words(comment.strip().lstrip("/"), layout.separator)]
    known = [heading.lower() for heading in layout.headings]
    if len(words) == len(known) and words != known and 2 * len({*words} & {*known}) > len(known):
        raise source.error(
            _("The columns change in the middle of the file."),
            _("Split the file here, and give both parts."),
            line=line,
        )
