"""Angles whose minutes, seconds or hemisphere stand in columns of their own."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from formats.table import Batch, Column
from formats.text.numbers import as_text, parse_numbers
from themes.columns.positions.axes import Axis, Pair

# In their order: the mark that follows each part in an angle, and the headings that name it.
_PARTS = {
    "'": r"['′’](?!['′’])|\bmin(s|ut[eo]s?)?\b|^(lon|lat)[a-z]*\W*m(in)?$",
    '"': r"[\"″”]|''|\bse[cg](s|onds?|undos?)?\b|^(lon|lat)[a-z]*\W*s(e[cg])?$",
    "": r"\b(e\W?[wo]|[wo]\W?e|n\W?s|s\W?n|hem|hemisphere|hemisferio|signo)\b"
    r"|^(lon|lat)[a-z]*\W*(dir|ref|hem)",
}
_NAMES = ("lon", "lat")
_LETTERS = (r"^([ewo]|east|west|o?este)$", r"^([ns]|north|south|norte|sur)$")


def with_parts(pair: Pair, columns: Sequence[Column], sample: Batch) -> Pair:
    """Minutes or seconds after one axis alone are a time of day."""
    x, y = (_with_parts(axis, index, columns, sample) for index, axis in enumerate(pair))
    x_marks, y_marks = ([mark for _heading, mark in axis.parts if mark] for axis in (x, y))
    return (x, y) if x_marks == y_marks else pair


def _with_parts(axis: Axis, index: int, columns: Sequence[Column], sample: Batch) -> Axis:
    following = [each.name for each in columns[columns.index(axis.column) + 1 :]]
    others = [each.name for each in columns if each != axis.column]
    degrees = parse_numbers(sample.cells[axis.column.name])
    is_whole = not (degrees[1].any() or (degrees[0] % 1 > 0).any())
    parts = []
    for mark, pattern in _PARTS.items():
        heading = _spaced(following[0]) if following else ""
        # A merged cell "Longitud" leaves the other columns that it spans without a heading.
        is_spanned = axis.in_degrees and re.fullmatch(r"column\d+", heading)
        fitting = [
            each
            for each in others
            if re.search(pattern, _spaced(each))
            and not _spaced(each).startswith(_NAMES[1 - index])
            and (mark or not _has_letters(sample, each, 1 - index))
        ]
        # Further away, a part must show whose it is. Beside decimals, LAT_MIN is a minimum.
        own = [
            each
            for each in fitting
            if (_spaced(each).startswith(_NAMES[index]) and (is_whole or not mark))
            or (not mark and _has_letters(sample, each, index))
        ]
        if is_spanned or (following and following[0] in fitting):
            parts.append((following.pop(0), mark))
        elif len(own) == 1:
            parts.append((own[0], mark))
    return replace(axis, parts=tuple(parts))


def _spaced(heading: str) -> str:
    return heading.lower().replace("_", " ")


def _has_letters(sample: Batch, heading: str, index: int) -> bool:
    """Whether a column names hemispheres of that axis, and of no other."""
    cells = as_text(sample.cells[heading])
    return bool(pc.all(pc.match_substring_regex(cells, _LETTERS[index], ignore_case=True)).as_py())


def whole_angles(axis: Axis, batch: Batch) -> pa.Array:
    """The parts joined as text. An empty one spoils the angle, rather than count as 0 or east."""
    degrees = batch.cells[axis.column.name]
    if not axis.parts:
        return degrees
    pieces = [pc.utf8_rtrim(as_text(degrees), "°º"), "° "]
    for heading, mark in axis.parts:
        pieces += [pc.utf8_rtrim(as_text(batch.cells[heading]), "'\"").fill_null("?"), f"{mark} "]
    return pc.binary_join_element_wise(*pieces, "")
