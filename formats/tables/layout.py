"""Finds the headings, the units and the start of the data among a table's first rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import dropwhile
from typing import NamedTuple

from formats.table import Column
from formats.tables.formulas import unguard_text
from formats.tables.header_tiers import is_lower_tier, is_upper_tier, join_tiers
from formats.tables.rows import (
    Row,
    comment_mark,
    filled_width,
    is_comment,
    is_value,
    is_word,
    usual_width,
)
from formats.text.end_marks import is_end_mark
from formats.text.headings import split_unit
from formats.text.numbers import is_null
from translation import gettext as _

SAMPLE_ROWS = 2000

_UNIT = re.compile(
    r"[(\[].*[)\]]|[°º%].{0,2}|(?:[kcdmnuµμ]?(?:m|g|s|t|v|a|gal|hz|gy)|gr|ft|ohm|Ω|si|cgs|ucgs|gu"
    r"|cps|ppm|pct|deg\w*|grados|met(?:re|er|ro)s?|msnm|mgals|gammas?|unidad(?:es)?|units?)"
    r"(?:[-/·.*^ ].{0,12}|m|[23²³])?|(?:10|1e)\^?-[0-9].{0,6}",
    re.IGNORECASE,
)
_RULE = re.compile(r"(?:[-=_+:*]{3,})?")


@dataclass
class Layout:
    """`columns` are keyed by their place in a row. Rows above `first_line` hold no data."""

    columns: dict[int, Column]
    value_places: set[int]  # of the columns that hold numbers, angles or dates
    first_line: int
    headings: list[str] = field(default_factory=list)  # as written; none without a header
    preamble: list[Row] = field(default_factory=list)  # titles, header and units
    details: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: str = ""  # the lines round the header

    @property
    def width(self) -> int:
        return max(self.columns) + 1


class _HeaderRank(NamedTuple):
    """Why a row is the header. The first reason weighs most."""

    fits_the_data: bool = False
    is_no_comment: bool = False
    words: int = 0


def find_layout(rows: Sequence[Row], is_whole: bool, spaced: bool = False) -> Layout | None:
    """None where there are no rows of data. `is_whole` says that `rows` is the entire table.

    `spaced` says that spaces separate the cells, so that any title may look like a header.
    """
    plain = [row for row in rows if not is_comment(row)] or rows
    width = usual_width([row for row in plain if len(row.cells) > 1] or plain)
    regular = [row for row in plain if len(row.cells) == width]
    places = _value_places(regular)
    header = _find_header(rows, width, places, spaced)
    if header:
        top = [row for row in rows if row.line <= header.line]
        below = rows[len(top) :]
        headings = _uncommented(header, spaced)
    else:
        start = next((i for i, row in enumerate(rows) if _may_be_data(row, width, places)), 0)
        top, below, headings = list(rows[:start]), rows[start:], []
    notes = "\n".join(" ".join(row.cells) for row in top if row is not header)
    if header and not spaced:
        above = top[-2] if len(top) > 1 and top[-2].line == header.line - 1 else None
        if below and not is_comment(below[0]) and is_lower_tier(headings, below[0].cells, places):
            notes += "\n" + " ".join(headings)
            headings = join_tiers(headings, below[0].cells, _is_unit)
            top, below = [*top, below[0]], below[1:]
        elif above and not is_comment(above) and is_upper_tier(above.cells, headings, places):
            headings = join_tiers(above.cells[: len(headings)], headings, _is_unit)
    below = list(dropwhile(_is_dashes, below))
    units_row = below[0] if below else None
    units = _units(units_row, headings, places, spaced) if units_row else []
    if units_row and units:
        top.append(units_row)
        notes += "\n" + " ".join(units)
        below = list(dropwhile(_is_dashes, below[1:]))
    if not below:
        return None

    used = _used_places(below, headings, width, is_whole)
    if not used:
        return None
    layout = Layout({}, places, below[0].line, headings, notes=notes)
    layout.preamble = [row for row in top if not looks_like_data(row.cells, places)]
    _name_columns(layout, used, units)
    if header:
        layout.details["header_line"] = str(header.line)
    if units_row and units:
        layout.details["units_line"] = str(units_row.line)
    if any(looks_like_data(row.cells, places) and not is_comment(row) for row in top):
        message = _("The lines above line {line} were taken for a title, though they hold numbers.")
        layout.warnings.append(message.format(line=top[-1].line))
    return layout


def looks_like_data(cells: Sequence[str], value_places: set[int]) -> bool:
    """Whether the columns of values hold more values than words in this row."""
    held = [cell for place, cell in enumerate(cells) if place in value_places]
    return sum(map(is_value, held)) > sum(map(is_word, held))


def is_rule(cells: Sequence[str]) -> bool:
    """Whether a row is a line drawn with dashes or the like."""
    return all(map(_RULE.fullmatch, cells))


def _is_dashes(row: Row) -> bool:
    """A line or an end mark under the header, or a row of units that gives none."""
    return is_rule([cell for cell in row.cells if cell != "-"]) or is_end_mark(" ".join(row.cells))


def _value_places(rows: Sequence[Row]) -> set[int]:
    valued = [row.cells for row in rows[-200:] if any(map(is_value, row.cells))]
    return {
        place
        for place, cells in enumerate(zip(*valued, strict=True))
        if sum(map(is_value, cells)) >= max(1, sum(map(is_word, cells)))
    }


def _may_be_data(row: Row, width: int, places: set[int]) -> bool:
    """A faulty first row must be reported, not taken for a title."""
    if is_comment(row):
        return False
    has_values = any(map(is_value, row.cells))
    return looks_like_data(row.cells, places) or (len(row.cells) == width and has_values)


def _find_header(rows: Sequence[Row], width: int, places: set[int], spaced: bool) -> Row | None:
    """The fullest row of words above the data; failing that, one under a few rows of numbers."""
    data = [row for row in rows if not is_comment(row) and looks_like_data(row.cells, places)]
    for end_line in [row.line for row in data[: min(20, (len(data) + 1) // 2)]] or [0]:
        best, best_rank, previous_line = None, _HeaderRank(), 0
        for row in rows:
            if row.line == end_line:
                break
            rank = _header_rank(row, width, places, spaced)
            # Of equals the first is the header, unless a gap or its wording shows it for a title.
            under_title: bool = (
                best is not None and " " in best.cells[0] and " " not in "".join(row.cells)
            )
            wins_tie = bool(data) and (spaced or row.line > previous_line + 1 or under_title)
            if rank and (
                rank > best_rank or (rank == best_rank and wins_tie and not _are_units(row.cells))
            ):
                best, best_rank = row, rank
            previous_line = row.line
        # A header of the wrong width may yet be a title above a few numbers and the true one.
        if best and (
            best_rank.fits_the_data or not _has_fitting_header(rows[:50], width, places, spaced)
        ):
            return best
    return None


def _has_fitting_header(rows: Sequence[Row], width: int, places: set[int], spaced: bool) -> bool:
    return any(
        (_header_rank(row, width, places, spaced) or _HeaderRank()).fits_the_data for row in rows
    )


def _header_rank(row: Row, width: int, places: set[int], spaced: bool) -> _HeaderRank | None:
    cells = _uncommented(row, spaced)
    # A heading may be a word for a missing value, such as Na.
    words = sum(not is_value(cell) and any(map(str.isalpha, cell)) for cell in cells)
    fits = width in (len(cells), filled_width(cells)) or len(cells) > max(places, default=width)
    if spaced or is_comment(row):
        fits = width in (len(cells), filled_width(cells))
        if not fits and is_comment(row):
            return None
    needed = max(min(2, width), (len(places) + 1) // 2)
    if words < needed or looks_like_data(cells, places) or is_end_mark(" ".join(cells)):
        return None
    if sum(map(is_value, cells)) >= words or (not fits and any(map(is_value, cells))):
        return None
    return _HeaderRank(fits, cells == row.cells, words)


def _uncommented(row: Row, spaced: bool) -> list[str]:
    first, *others = row.cells
    if spaced and others and is_comment(row) and not first.strip("#/!%"):
        return others
    return [first.removeprefix(comment_mark(first)).strip(), *others]


def _is_unit(cell: str) -> bool:
    return _UNIT.fullmatch(cell) is not None


def _are_units(cells: Sequence[str]) -> bool:
    given = [cell for cell in cells if not is_null(cell)]
    known = sum(map(_is_unit, given))
    return bool(given) and 2 * known >= len(given) and not any(map(is_value, given))


def _units(row: Row, headings: list[str], places: set[int], spaced: bool) -> list[str]:
    cells = _uncommented(row, spaced)
    aligned = len(cells) == len(headings) if spaced else filled_width(cells) <= len(headings)
    over_values = [cell for place, cell in enumerate(cells) if place in places]
    if not aligned or cells == headings or not _are_units(over_values):
        return []
    bare = (cell[1:-1].strip() if cell[:1] + cell[-1:] in ("()", "[]") else cell for cell in cells)
    return ["" if is_null(unit) else unit for unit in bare]


def _used_places(rows: Sequence[Row], headings: list[str], width: int, is_whole: bool) -> list[int]:
    """Columns with neither heading nor data go: at the end, or anywhere if all rows are known."""
    fitting = [row for row in rows if len(row.cells) == (len(headings) or width)]
    used = {place for row in fitting for place, cell in enumerate(row.cells) if cell}
    used |= {place for place, heading in enumerate(headings) if heading}
    return sorted(used) if is_whole else list(range(max(used, default=-1) + 1))


def _name_columns(layout: Layout, places: list[int], units: list[str]) -> None:
    headings, declared = dict(enumerate(layout.headings)), dict(enumerate(units))
    taken: set[str] = set()
    for place in places:
        heading = " ".join(headings.get(place, "").split())
        name = heading or f"column{place + 1}"
        while name in taken:
            name += f"_column{place + 1}"
        if heading and name != heading:
            message = _("The heading {heading} is repeated; the later column is called {name}.")
            layout.warnings.append(message.format(heading=heading, name=name))
        taken.add(name)
        layout.columns[place] = Column(
            unguard_text(name), declared.get(place) or split_unit(heading)[1]
        )
