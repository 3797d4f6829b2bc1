"""Columns of times and electrical readings. Their units are single letters, which the general
reading of headings would find everywhere, so only the tools that expect them look for them."""

import re
from collections.abc import Mapping

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from formats.errors import FormatError, Problem
from formats.text.headings import heading_key, split_unit
from geophysics.arrays import Floats
from processing.run import Run
from processing.shared.tables import Readings

MILLISECONDS = {"ms": 1.0, "s": 1000.0, "msec": 1.0, "mseg": 1.0, "sec": 1000.0, "seg": 1000.0}
MAX_ROWS_REPORTED = 50


def declared_size(run: Run, table: Readings, name: str, sizes: Mapping[str, float]) -> float | None:
    """The size of the unit that --unit or the heading gives. None where neither gives one."""
    heading = table.headings.get(name, "")
    column = next((each for each in table.table.columns if each.name == heading), None)
    by_key = {heading_key(unit): size for unit, size in sizes.items()}
    unit = run.options.units.get(name) or (column and column.unit) or split_unit(heading)[1]
    if not unit or not column:
        return by_key.get(heading_key("".join(re.split(r"[\s_/]+", heading)[1:][-1:])))
    if unit in sizes:  # only case tells MΩ from mΩ
        return sizes[unit]
    if heading_key(unit) not in by_key:
        raise table.table.source.error(
            _("The unit {unit} does not suit this column.").format(unit=unit),
            _("Give --unit {field}= one of {units}.").format(field=name, units=", ".join(sizes)),
            field=heading,
        )
    return by_key[heading_key(unit)]


def times_ms(run: Run, table: Readings, name: str, seconds_below: float) -> Floats:
    """Times without a unit are seconds if all are below `seconds_below`."""
    times, size = table.numbers(name), declared_size(run, table, name, MILLISECONDS)
    if size is None and table.has(name):
        unit = "s" if np.nanmax(times) < seconds_below else "ms"
        text = _(
            "{column} declares no unit, and was read in {unit}. --unit {field}= gives another."
        )
        run.warn(text.format(column=table.headings[name], unit=unit, field=name))
        size = MILLISECONDS[unit]
    return times * (size or 1)


def row_faults(
    table: Readings, rows: NDArray[np.bool_], name: str, message: str, remedy: str
) -> list[Problem]:
    def fault(row: int) -> Problem:
        value = table.values[name][row].as_py()
        place = table.table.source.name, int(table.lines[row]), table.headings.get(name, name)
        return Problem(message, remedy, *place, None if value is None else str(value))

    return [fault(int(row)) for row in np.flatnonzero(rows)[:MAX_ROWS_REPORTED]]


def refuse(problems: list[Problem]) -> None:
    if problems:
        raise FormatError(*problems)
