"""Turns the rows under a header into batches, for delimited text and worksheets alike."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from formats.errors import Problem
from formats.source import Source
from formats.table import Batch
from formats.tables.formulas import unguard
from formats.tables.layout import Layout, is_rule, looks_like_data
from formats.tables.rows import Row, comment_mark, filled_width, is_comment, is_value
from formats.text.numbers import OTHER_MARK, DecimalMark, is_ambiguous, proven_mark
from translation import gettext as _

_MARKS = "#/!%-=_+:*"  # with which a comment or a drawn line can begin
_MARKED = r"^([#/!%]|[-=_+:*]{3})"


class Body:
    """Tells data from comments and repeated headers, and reports rows of the wrong width."""

    def __init__(
        self, source: Source, layout: Layout, warnings: list[str], is_tabbed: bool = False
    ) -> None:
        self._is_tabbed = is_tabbed
        self._source = source
        self._layout = layout
        self._warnings = warnings
        self._width = layout.width
        self._repeats = {_folded(row.cells) for row in layout.preamble} | {_folded(layout.headings)}
        self._headings = set(filter(None, _folded(layout.headings)))
        # One column is enough to notice a row that may repeat something from the top.
        self._probe = next((place for place, name in enumerate(layout.headings) if name), 0)
        self._probe_words = self._headings | {
            cells[self._probe] for cells in self._repeats if len(cells) > self._probe
        }

    def batch(self, rows: Iterable[Row]) -> Batch:
        kept, problems = [], []
        for row in rows:
            if row.line < self._layout.first_line or self._is_no_data(row):
                continue
            if self._is_tabbed and len(row.cells) > self._width:
                row = self._without_aligning_tabs(row)
            if problem := self._problem(row):
                problems.append(problem)
            else:
                kept.append(row)
        cells = {
            column.name: unguard(pa.array([row.cells[place] or None for row in kept], pa.string()))
            for place, column in self._layout.columns.items()
        }
        return Batch(cells, np.array([row.line for row in kept], np.int64), problems)

    def is_plain_data(self, columns: Sequence[pa.Array]) -> bool:
        """Whether `batch` would keep all these rows, given as columns of trimmed text."""
        if any(column.null_count < len(column) for column in columns[self._width :]):
            return False
        if pc.any(pc.match_substring_regex(columns[0], _MARKED)).as_py():
            return False
        words = pa.array(self._probe_words, pa.string())
        probed = columns[self._probe]
        return not pc.any(pc.is_in(pc.utf8_lower(probed), words)).as_py() and (
            probed.null_count == 0 or "" not in self._probe_words
        )

    def _is_no_data(self, row: Row) -> bool:
        cells = row.cells
        if cells[0][:1] in _MARKS and (is_rule(cells) or self._is_comment(row)):
            return True
        if len(cells) > self._probe and cells[self._probe].lower() not in self._probe_words:
            return False
        folded = _folded(cells)
        if folded in self._repeats:
            return True
        shared = self._headings.intersection(folded)
        if len(shared) > max(1, len(self._headings) // 2) and not any(map(is_value, cells)):
            raise self._source.error(
                _("Another table begins here, with other columns or in another order."),
                _("Put each table in a file of its own."),
                line=row.line,
            )
        return False

    def _is_comment(self, row: Row) -> bool:
        """A full row that begins with a name such as #12 is data."""
        if not is_comment(row):
            return False
        first, places = row.cells[0], self._layout.value_places
        if len(row.cells) < self._width or not looks_like_data(row.cells, places):
            return True
        rest = first.removeprefix(comment_mark(first))
        is_name = first.startswith("#") and rest[:1] != " " and not (0 in places and is_value(rest))
        if is_name and filled_width(row.cells) <= self._width:
            return False
        warning = _("Rows that begin with a comment mark were left out.")
        if warning not in self._warnings:
            self._warnings.append(warning)
        return True

    def _without_aligning_tabs(self, row: Row) -> Row:
        """A typist adds a tab after a short value. The row then overflows, with a cell to spare."""
        cells = list(filter(None, row.cells))
        if not any(row.cells[self._width :]) or len(cells) != self._width:
            return row
        if not all(is_value(cells[place]) for place in self._layout.value_places):
            return row
        warning = _("In rows with a cell too many, two tabs in a row were read as one.")
        if warning not in self._warnings:
            self._warnings.append(warning)
        return Row(row.line, cells, row.unclosed_quote)

    def _problem(self, row: Row) -> Problem | None:
        found = len(row.cells)
        if row.unclosed_quote:
            message = _("A quotation mark opens a cell and is not closed.")
            remedy = _("Close it or remove it.")
        elif found < self._width or (found > self._width and any(row.cells[self._width :])):
            message = _("The row has {found} cells where the table has {expected}.")
            message = message.format(found=found, expected=self._width)
            remedy = (
                _("Add the missing cells, even if they are empty.")
                if found < self._width
                else _("Remove the extra cells, or put quotes round text that holds the delimiter.")
            )
        else:
            return None
        return Problem(message, remedy, self._source.name, row.line, value=excerpt(row))


def excerpt(row: Row) -> str:
    text = " | ".join(row.cells)
    return text if len(text) <= 80 else text[:79] + "…"


def find_decimal(
    source: Source, row_groups: Iterable[Iterable[Row]], assumed: DecimalMark | None = None
) -> DecimalMark:
    """The mark that the first group of rows to prove one proves.

    Without proof, a number such as 1,234 is an error, unless its mark is the `assumed` one.
    """
    doubt: tuple[int, str] | None = None
    for rows in row_groups:
        marked = [
            (row.line, cell) for row in rows for cell in row.cells if "." in cell or "," in cell
        ]
        votes = Counter(proven_mark(cell) for _line, cell in marked)
        if votes["."] != votes[","]:
            return "." if votes["."] > votes[","] else ","
        doubts = (one for one in marked if is_ambiguous(one[1]) and (assumed or "?") not in one[1])
        doubt = doubt or next(doubts, None)
    if doubt:
        raise source.error(
            _("Nothing in the file shows whether this mark stands for decimals or for thousands."),
            _("Give the decimal mark: --decimal . or --decimal ,"),
            line=doubt[0],
            value=doubt[1],
        )
    return assumed or "."


def shows_thousands(rows: Iterable[Row], layout: Layout, decimal: DecimalMark) -> bool:
    """Whether cells such as 4.474.700 prove that the other mark groups, and none that it is not."""
    other, places = OTHER_MARK[decimal], layout.value_places
    data = (row for row in rows if row.line >= layout.first_line)
    cells = (cell for row in data for place, cell in enumerate(row.cells) if place in places)
    return {proven_mark(cell) for cell in cells if other in cell} - {None} == {decimal}


def thousands_warning(decimal: DecimalMark) -> str:
    text = _("The file groups thousands, so a number such as 1{mark}250 was read as 1250.")
    return text.format(mark=OTHER_MARK[decimal])


def drop_thousands_marks(batch: Batch, layout: Layout, decimal: DecimalMark) -> None:
    """Once the decimal mark is certain, the other one in 1.234 groups the thousands."""
    pattern = rf"^([-+]?[1-9][0-9]{{0,2}})[{'.' if decimal == ',' else ','}]([0-9]{{3}})$"
    for place in layout.value_places & layout.columns.keys():
        name = layout.columns[place].name
        batch.cells[name] = pc.replace_substring_regex(batch.cells[name], pattern, r"\1\2")


def _folded(cells: Sequence[str]) -> tuple[str, ...]:
    return tuple(cell.lower() for cell in cells[: filled_width(cells)])
