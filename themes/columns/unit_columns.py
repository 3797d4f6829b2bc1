"""Columns that give another column's unit, such as ELEV_UNIT."""

import re
from collections.abc import Iterable

from formats.table import Table
from formats.text.headings import heading_key
from formats.text.numbers import as_text, is_null

MAX_UNITS = 10
_OF_UNITS = re.compile(r"(?:units?|unidad(?:es)?)?(.{3,}?)(?:units?|uom|unidad(?:es)?)?")


def unit_column(heading: str, others: Iterable[str]) -> str:
    """Empty if there is none."""
    for other in others:
        found = _OF_UNITS.fullmatch(heading_key(other))
        if found and found[1] != found[0] and found[1] in heading_key(heading):
            return other
    return ""


def units_in(table: Table, heading: str) -> list[str]:
    """Of the whole table: a compilation changes unit from one survey to the next."""
    units: set[str] = set()
    for batch in table.batches():
        units.update(as_text(batch.cells[heading]).drop_null().unique()[:MAX_UNITS].to_pylist())
    return sorted(each for each in units if not is_null(each))[:MAX_UNITS]
