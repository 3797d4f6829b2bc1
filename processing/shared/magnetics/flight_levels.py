"""Whether the lines of one survey were flown at one height, and reduced to one level."""

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _

from geophysics.arrays import Floats, Indices
from processing.shared.magnetics.flight_lines import number_lines
from themes.fields import Field
from themes.methods.flight_points import LINEA, THEME

# Above the ground, then above the sea, where the relief alone makes lines differ.
LEAST_STEP_M = {"RAD": 25.0, "GPS": 100.0, "BAR": 100.0}
FIELDS = (LINEA, *(THEME.fields[name] for name in LEAST_STEP_M))
STEP_SPREADS = 2  # a step is so many times as large as the spread of the lines on either side
STEP_DEVIATIONS = 6  # and, in a measurement, as the usual deviation along a line


def unlike_lines(table: pa.Table, field: Field) -> list[str]:
    """Warnings. `table` has the field, FIELDS and `dataset`."""
    from scipy.ndimage import median

    named = number_lines([table[LINEA.name].combine_chunks()])[0]
    keys = table["dataset"].to_numpy() * (named.max(initial=0) + 1) + named
    height = next((name for name in LEAST_STEP_M if table[name].null_count < len(table)), None)
    found = []
    for name in dict.fromkeys(filter(None, (field.name, height))):
        values = table[name].to_numpy()
        known = ~np.isnan(values)
        lines, line = np.unique(keys[known], return_inverse=True)
        if len(lines) < 2:
            continue
        levels = np.asarray(median(values[known], line, np.arange(len(lines))))
        least = LEAST_STEP_M.get(name) or _least_step(values[known], levels, line)
        if pair := _two_levels(levels, least):
            text = _(
                "Lines at two levels of {name}, about {low:.5g} and {high:.5g} {unit}, are gridded "
                "together. {name}__lte={middle:.5g} or {name}__gte={middle:.5g} selects one level."
            )
            (low, high), unit = pair, THEME.fields[name].unit
            found.append(
                text.format(name=name, low=low, high=high, middle=sum(pair) / 2, unit=unit)
            )
    return found


def _least_step(values: Floats, levels: Floats, line: Indices) -> float:
    return STEP_DEVIATIONS * float(np.median(np.abs(values - levels[line])))


def _two_levels(levels: Floats, least_step: float) -> tuple[float, float] | None:
    levels = np.sort(levels)
    lower, upper = np.split(levels, [np.diff(levels).argmax() + 1])
    spread = max(np.ptp(np.quantile(each, [0.1, 0.9])) for each in (lower, upper))
    if upper[0] - lower[-1] <= max(least_step, STEP_SPREADS * spread):
        return None
    return float(np.median(lower)), float(np.median(upper))
