"""Angles whose minutes, seconds or hemisphere stand in the columns after their degrees."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from formats.numbers import as_text
from formats.table import Batch, Column
from ingest.axes import Axis, Pair

# In their order: the mark that follows each part in an angle, and the headings that name it.
_PARTS = {
    "'": r"['′’](?!['′’])|\bmin(s|ut[eo]s?)?\b|^(lon|lat)[a-z]*\W*m(in)?$",
    '"': r"[\"″”]|''|\bse[cg](s|onds?|undos?)?\b|^(lon|lat)[a-z]*\W*s(e[cg])?$",
    "": r"\b(e\W?[wo]|[wo]\W?e|n\W?s|s\W?n|hem|hemisphere|hemisferio|signo)\b"
    r"|^(lon|lat)[a-z]*\W*(dir|ref|hem)",
}


def with_parts(pair: Pair, columns: Sequence[Column]) -> Pair:
    """Minutes or seconds after one axis alone are a time of day."""
    x, y = (_with_parts(axis, columns) for axis in pair)
    x_marks, y_marks = ([mark for _heading, mark in axis.parts if mark] for axis in (x, y))
    return (x, y) if x_marks == y_marks else pair


def _with_parts(axis: Axis, columns: Sequence[Column]) -> Axis:
    following = list(columns[columns.index(axis.column) + 1 :])
    parts = []
    for mark, pattern in _PARTS.items():
        heading = following[0].name.lower().replace("_", " ") if following else ""
        # A merged cell "Longitud" leaves the other columns that it spans without a heading.
        is_spanned = axis.in_degrees and re.fullmatch(r"column\d+", heading)
        if is_spanned or re.search(pattern, heading):
            parts.append((following.pop(0).name, mark))
    return replace(axis, parts=tuple(parts))


def whole_angles(axis: Axis, batch: Batch) -> pa.Array:
    """The parts joined as text. An empty one spoils the angle, rather than count as 0 or east."""
    degrees = batch.cells[axis.column.name]
    if not axis.parts:
        return degrees
    pieces = [pc.utf8_rtrim(as_text(degrees), "°º"), "° "]
    for heading, mark in axis.parts:
        pieces += [pc.utf8_rtrim(as_text(batch.cells[heading]), "'\"").fill_null("?"), f"{mark} "]
    return pc.binary_join_element_wise(*pieces, "")
