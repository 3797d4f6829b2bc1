"""Rows of cells before anything is known about their table, and what their cells look like."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from formats.text.numbers import DecimalMark, is_null

_VALUE = re.compile(
    r"[-+−–]?(?:[0-9]{1,3}(?:[ \u00a0\u202f][0-9]{3})+|[0-9]{1,3}(?:[.,][0-9]{3})+|[0-9]*)"
    r"(?:[.,][0-9]+|(?<=[0-9])\.?)(?:[eEdD][-+]?[0-9]+)?(?: ?[NSEWO%])?"  # number
    r"""|[-+−NSEWO]? ?[0-9]{1,3}(?:[.,][0-9]+)? ?[°º][0-9 .,'"′″’”´]*[NSEWO]?"""  # angle
    r"|[0-9]{1,4}[-/.:][0-9]{1,2}[-/.:][0-9]{1,4}(?:[ T.][0-9:.+Z]+)?"  # date or time
)
_COMMENT_MARK = re.compile(r"#+(?!N/?[AD]|[A-Z¡¿/0]+[!?]|#|$)|//+|[/!%](?= )")


class Row(NamedTuple):
    """Trimmed cells, and the line on which they begin."""

    line: int
    cells: list[str]
    unclosed_quote: bool = False


class RawSheet(NamedTuple):
    """The rows of a worksheet, or of a text file (which has no name). Empty rows are left out."""

    name: str | None
    rows: list[Row]
    decimal: DecimalMark


def is_value(cell: str) -> bool:
    """Whether a cell has the look of a number, an angle, a date or a time."""
    return len(cell) < 60 and _VALUE.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    return not is_value(cell) and not is_null(cell)


def comment_mark(cell: str) -> str:
    """The mark with which a cell opens a comment, if any. A spreadsheet's #REF! has none."""
    match = _COMMENT_MARK.match(cell)
    return match[0] if match else ""


def is_comment(row: Row) -> bool:
    return bool(comment_mark(row.cells[0])) or row.cells[0] in ("#", "/", "!", "%")


def filled_width(cells: Sequence[str]) -> int:
    """The number of cells up to the last that holds something."""
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest number of cells, among those that some row with a value has."""
    counts = Counter(len(row.cells) for row in rows)
    with_values = {len(row.cells) for row in rows if any(map(is_value, row.cells))}
    return max(with_values or counts, key=lambda width: (counts[width], width), default=0)
