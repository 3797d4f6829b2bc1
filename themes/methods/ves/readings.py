"""The tables of a sounding's readings, whatever file they came from, and their checks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from numpy.typing import NDArray

from formats.errors import Problem
from formats.measurements import Series
from formats.soundings.mdl import RESISTIVITY_OHM_M
from geophysics.arrays import Floats
from geophysics.resistivity.ves import geometric_factor, wenner_mn2_m
from themes.items import Item
from themes.methods.ves.fields import AB2_MAX, DISPOSIT
from themes.shared.soundings import N_PUNTOS

AS_WRITTEN, TABLE = "readings", "sounding"
SCHLUMBERGER, WENNER = "SCHLUMBERGER", "WENNER"
SPACING_M = (1e-3, 1e5)
RESTART_RATIO = 4  # a splice goes back by less
TOLERANCE = 0.01  # field sheets round more finely than this

_COLUMNS = {
    "SPACING": ("m", gettext_noop("AB/2, half the distance between the current electrodes")),
    "MN2": ("m", gettext_noop("MN/2, half the distance between the potential electrodes")),
    "RESISTIVITY": ("ohm·m", gettext_noop("Apparent resistivity")),
}


def add_readings(
    item: Item, written: Sequence[Series], columns: Mapping[str, Floats], lines: NDArray[np.int64]
) -> list[Problem]:
    """Gives the item its tables, in the order measured, less the rows that are out of range.

    `columns` is `written` by meaning, with SPACING, MN2 and RESISTIVITY in metres and ohm·m.
    """
    problems, good = _check(item, columns, lines)
    columns = {name: values[good] for name, values in columns.items()}
    if not np.isfinite(columns["RESISTIVITY"]).any():
        message = _("The sounding {name} has no readings.").format(name=item.name)
        return [*problems, Problem(message, file=item.source.name, line=item.line)]
    item.measurements.tables = {
        AS_WRITTEN: [replace(each, values=each.numbers[good]) for each in written],
        TABLE: [
            Series(name, columns[name].round(9), *words)
            for name, words in _COLUMNS.items()
            if name in columns
        ],
    }
    ab2 = columns["SPACING"]
    item.values |= {N_PUNTOS.name: len(ab2), AB2_MAX.name: float(ab2.max())}
    if "MN2" in columns and not item.values.get(DISPOSIT.name):
        item.values[DISPOSIT.name] = _array(item, ab2, columns["MN2"])
    is_back_at_start = (ab2[1:] <= ab2[0]) & (ab2[:-1] >= RESTART_RATIO * ab2[0])
    if np.any((ab2[1:] < ab2[:-1] / 10) | is_back_at_start):
        item.warnings.append(_("AB/2 starts again, so these may be several soundings in one."))
    item.warnings += _disagreements(columns)
    return problems


def _check(
    item: Item, columns: Mapping[str, Floats], lines: NDArray[np.int64]
) -> tuple[list[Problem], NDArray[np.bool_]]:
    ab2, rho = columns["SPACING"], columns["RESISTIVITY"]
    mn2 = columns.get("MN2", np.full(len(ab2), np.nan))
    outside = _("The value is outside the valid range, {low:g} to {high:g} {unit}.")
    faults = {
        "SPACING": (
            ~((ab2 >= SPACING_M[0]) & (ab2 <= SPACING_M[1])),
            outside.format(low=SPACING_M[0], high=SPACING_M[1], unit="m"),
        ),
        "MN2": ((mn2 <= 0) | (mn2 >= ab2), _("MN/2 must lie between 0 and AB/2.")),
        "RESISTIVITY": (
            (rho < RESISTIVITY_OHM_M[0]) | (rho > RESISTIVITY_OHM_M[1]),
            outside.format(low=RESISTIVITY_OHM_M[0], high=RESISTIVITY_OHM_M[1], unit="ohm·m"),
        ),
    }
    remedy = _("Correct or remove the reading.")
    problems = [
        Problem(message, remedy, item.source.name, int(lines[n]), name, f"{columns[name][n]:g}")
        for name, (bad, message) in faults.items()
        for n in np.flatnonzero(bad)
    ]
    return problems, ~np.any([bad for bad, _message in faults.values()], axis=0)


def _array(item: Item, ab2: Floats, mn2: Floats) -> str:
    if np.mean(np.isclose(wenner_mn2_m(ab2), mn2, rtol=TOLERANCE)) < 0.8:
        return SCHLUMBERGER
    item.warnings.append(_("AB is three times MN, so the array is recorded as Wenner."))
    return WENNER


def _disagreements(columns: Mapping[str, Floats]) -> list[str]:
    """Where a field sheet's resistivity is not K·V/I, one of them was miscopied."""
    if not ({"V", "I"} <= set(columns) and {"K", "MN2"} & set(columns)):
        return []
    ab2, rho = columns["SPACING"], columns["RESISTIVITY"]
    with np.errstate(all="ignore"):
        factor = columns["K"] if "K" in columns else geometric_factor(ab2, columns["MN2"])
        computed = np.abs(factor * columns["V"] / columns["I"])
        usable = np.isfinite(np.log10(rho / computed))
        if not usable.any():
            return []
        # Volts may stand beside milliamperes.
        computed *= 1000 ** np.round(np.median(np.log10(rho / computed)[usable]) / 3)
        rows = np.flatnonzero(usable & (np.abs(rho / computed - 1) > TOLERANCE))
    message = _("At AB/2 = {ab2:g} m the resistivity is {given:g}, but K·V/I is {computed:.5g}.")
    found = [message.format(ab2=ab2[n], given=rho[n], computed=computed[n]) for n in rows[:5]]
    if len(rows) > len(found):
        message = _("In all, {count} resistivities disagree with K·V/I.")
        found.append(message.format(count=len(rows)))
    return found
