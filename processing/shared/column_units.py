"""Columns of times and electrical readings. Their units are single letters, which the general
reading of headings would find everywhere, so only the tools that expect them look for them."""

import numpy as np
from django.utils.translation import gettext as _

from formats.text.headings import heading_key
from formats.units import conversion_factor, units_like
from geophysics.arrays import Floats
from processing.run import Run
from processing.shared.tables import Readings
from themes.columns.headings import expected_unit


def declared_size(run: Run, table: Readings, name: str, wanted: str) -> float | None:
    """The size, in `wanted`, of the unit that --unit or the heading gives, if either does."""
    heading = table.headings.get(name, "")
    column = next((each for each in table.table.columns if each.name == heading), None)
    unit = column and (run.options.units.get(name) or expected_unit(column, wanted))
    if not unit:
        return None
    size = conversion_factor(unit, wanted) or conversion_factor(heading_key(unit), wanted)
    if size is None:
        units = ", ".join(units_like(wanted))
        raise table.table.source.error(
            _("The unit {unit} does not suit this column.").format(unit=unit),
            _("Give --unit {field}= one of {units}.").format(field=name, units=units),
            field=heading,
        )
    return size


def times_ms(run: Run, table: Readings, name: str, seconds_below: float) -> Floats:
    """Times without a unit are seconds if all are below `seconds_below`."""
    times, size = table.numbers(name), declared_size(run, table, name, "ms")
    if size is None and table.has(name):
        unit = "s" if np.nanmax(times) < seconds_below else "ms"
        text = _(
            "{column} declares no unit, and was read in {unit}. --unit {field}= gives another."
        )
        run.warn(text.format(column=table.headings[name], unit=unit, field=name))
        size = conversion_factor(unit, "ms")
    return times * (size or 1)
