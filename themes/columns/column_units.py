"""The unit of a column whose heading gives none."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.table import Table
from formats.text.headings import heading_key
from formats.text.numbers import as_text, is_null
from formats.units import conversion_factor
from themes.columns.candidates import Match
from themes.columns.findings import Remark
from themes.columns.options import as_typed
from themes.columns.stated_values import clause_with_other_unit, stated_unit

MAX_UNITS = 10
_OF_UNITS = re.compile(r"(?:units?|unidad(?:es)?)?(.{3,}?)(?:units?|uom|unidad(?:es)?)?")


def settle_units(matches: dict[str, Match], table: Table, unused: Collection[str]) -> list[Remark]:
    """Gives each match the unit that a column such as ELEV_UNIT states, or else a title."""
    remarks: list[Remark] = []
    notes = f"{table.notes}\n{table.cover}"
    for name, match in matches.items():
        if match.unit or not match.field.unit:
            continue
        heading = _unit_column(match.column.name, unused)
        units = _units_in(table, heading) if heading else []
        factors = {conversion_factor(each, match.field.unit) for each in units}
        if len(factors) > 1 or None in factors:
            message = _("{other} gives no single known unit for {column}: {units}.")
            remedy = _("Give --unit {field}=UNIT if all rows share one. Otherwise split the file.")
            message = match.fill(message, other=heading, units=", ".join(units))
            remarks.append(Problem(message, match.fill(remedy), table.source.name))
        elif unit := units[0] if units else stated_unit(notes, match.column.name, match.field.unit):
            matches[name] = stated = replace(match, unit=unit)
            if stated.factor != 1:
                text = _("{column} was read in {unit}, as the file says. --unit gives another.")
                remarks.append(stated.fill(text))
        elif clause := clause_with_other_unit(notes, match.field.unit):
            text = _(
                "The file says “{clause}”, but {column} was read in {documented}. "
                "--unit {field}=UNIT gives another."
            )
            remarks.append(match.fill(text, clause=clause))
    return [*remarks, *_assumptions(matches.values(), table.source.name)]


def _assumptions(matches: Collection[Match], file: str) -> Iterator[Remark]:
    """A column without a unit is taken in the documented one, unless its like are in another."""
    foreign = {each.field.unit: each.unit for each in matches if each.factor != 1}
    assumed = [each for each in matches if each.unit_is_assumed]
    for each in assumed:
        if other := foreign.get(each.field.unit):
            message = _("{column} declares no unit, and other columns are in {other}.")
            remedy = _("Give --unit {field}={other} or --unit {field}={documented}.")
            yield Problem(
                each.fill(message, other=other), each.fill(remedy, other=as_typed(other)), file
            )
    if assumed:
        listed = ", ".join(f"{each.column.name} ({each.field.unit})" for each in assumed)
        text = _("No unit is declared, so these were assumed: {columns}. --unit gives others.")
        yield text.format(columns=listed)


def _unit_column(heading: str, others: Collection[str]) -> str:
    """Empty if there is none."""
    for other in others:
        found = _OF_UNITS.fullmatch(heading_key(other))
        if found and found[1] != found[0] and found[1] in heading_key(heading):
            return other
    return ""


def _units_in(table: Table, heading: str) -> list[str]:
    """Of the whole table: a compilation changes unit from one survey to the next."""
    units: set[str] = set()
    for batch in table.batches():
        units.update(as_text(batch.cells[heading]).drop_null().unique()[:MAX_UNITS].to_pylist())
    return sorted(each for each in units if not is_null(each))[:MAX_UNITS]
