"""Where a field sheet's columns put the four electrodes of each reading."""

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from geophysics.resistivity import layouts
from geophysics.resistivity.ves import wenner_mn2_m
from processing.run import Run
from processing.shared.fill_down import numbers_filled_down
from processing.shared.tables import Readings, look_like_degrees, refuse, row_faults
from processing.tools.resistivity.parameters import ELECTRODES, Parameters


def column(table: Readings, name: str, constant: float | None) -> Floats:
    return table.numbers(name) if constant is None else np.full(len(table), constant)


def read_layout(run: Run, table: Readings, given: Parameters) -> tuple[Floats, Floats]:
    """The electrodes' places, and AB/2 for the rows that give no more than that."""
    ab2, mn2 = (
        np.where(np.isnan(half), table.numbers(whole) / 2, half)
        for half, whole in (
            (column(table, "AB2", given.ab2), "AB"),
            (column(table, "MN2", given.mn2), "MN"),
        )
    )
    a = column(table, "A", given.spacing)
    if table.has("XA") or table.has("XM"):
        layout = _placed(run, table, given)
    elif given.array and given.array != "schlumberger" and np.isfinite(a).any():
        layout = _named(run, table, given, given.array, a)
    elif given.array not in (None, "schlumberger", "wenner", "wenner-schlumberger"):
        table.require("A")
    else:
        mn2 = np.where(np.isnan(mn2), wenner_mn2_m(ab2), mn2) if given.array == "wenner" else mn2
        layout = _symmetric(run, table, ab2, mn2)
    # Only B and N can be at infinity.
    layout[np.isnan(layout[:, ::2]).any(axis=(1, 2))] = np.nan
    return layout, ab2


def _symmetric(run: Run, table: Readings, ab2: Floats, written_mn2: Floats) -> Floats:
    mn2 = numbers_filled_down(written_mn2)
    if count := np.count_nonzero(np.isnan(written_mn2) & np.isfinite(ab2 + mn2)):
        text = _("{file}: {count} rows have no MN, and took that of the row above.")
        run.warn(text.format(file=table.table.source.name, count=count))
    message, remedy = _("MN/2 must lie between 0 and AB/2."), _("Correct the row.")
    refuse(row_faults(table, mn2 >= ab2, "MN" if table.has("MN") else "MN2", message, remedy))
    return layouts.symmetric_layout(ab2, mn2)


def _named(run: Run, table: Readings, given: Parameters, array: layouts.Array, a: Floats) -> Floats:
    level = column(table, "LEVEL", given.level)
    is_told = given.level is not None or bool(run.options.columns.get("LEVEL"))
    if layouts.needs_level(array) or is_told:
        if given.level is None:
            table.require("LEVEL")
        message, remedy = _("The level n must be positive."), _("Correct the row.")
        refuse(row_faults(table, level <= 0, "LEVEL", message, remedy))
        return layouts.array_layout(array, a if layouts.needs_level(array) else a * level, level)
    both = np.array([level, a])[:, np.isfinite(level + a)]
    levels, spacings = (len(np.unique(each)) for each in both)
    follows_level = spacings > 1 and np.unique(both, axis=1).shape[1] == levels
    if levels > 1 and not follows_level:
        remedy = _(
            "If they are, give --map LEVEL={column}. If they are a apart, give --map LEVEL=."
        )
        raise table.table.source.error(
            _("The electrodes of this array may be n times a apart."),
            remedy.format(column=table.headings["LEVEL"]),
        )
    return layouts.array_layout(array, a, level)


def _placed(run: Run, table: Readings, given: Parameters) -> Floats:
    table.require("XA", "XM")
    x, y = (np.column_stack([table.numbers(axis + e) for e in ELECTRODES]) for axis in "XY")
    if np.isnan(y).all():
        x = _along_a_line(run, table, given, x)
        return np.stack([x, 0 * x], axis=-1)
    message = _("The electrode has one coordinate only.")
    remedy = _("Fill in both, or leave both empty for an electrode at infinity.")
    for n, name in enumerate(ELECTRODES):
        refuse(
            row_faults(table, np.isnan(x[:, n]) != np.isnan(y[:, n]), f"Y{name}", message, remedy)
        )
    if look_like_degrees(x, y):
        raise table.table.source.error(
            _("The coordinates look like degrees."), _("Give the electrodes' places in metres.")
        )
    return np.stack([x, y], axis=-1)


def _along_a_line(run: Run, table: Readings, given: Parameters, x: Floats) -> Floats:
    """With --spacing, these are the electrodes' numbers on a cable."""
    used = np.unique(x[np.isfinite(x)])
    is_whole = bool((used == used.round()).all())
    if given.spacing is None:
        if is_whole and used[0] in (0, 1) and 1 in np.diff(used):
            text = _("{file}: If A, B, M and N are electrode numbers, not metres, give --spacing.")
            run.warn(text.format(file=table.table.source.name))
        return x
    if not is_whole:
        raise table.table.source.error(
            _("With --spacing, A, B, M and N are electrode numbers, but these are not whole."),
            _("Leave out --spacing if they are distances."),
        )
    is_remote = ~(np.abs(x) > 0).any(axis=0) & np.array([False, True, False, True])
    return np.where(is_remote, np.nan, (x - 1) * given.spacing)
