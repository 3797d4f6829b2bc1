"""The decay of the voltage, and the late-time apparent resistivity."""

from typing import TYPE_CHECKING

import numpy as np
from django.utils.formats import number_format
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from formats.measurements import Measurements, Series
from themes.methods.tem.decay import DECAY, READINGS, SWEEPS
from themes.native import Plot
from themes.shared.curve_plot import Axis, Curve, Panel, curves

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord

MAX_SWEEPS_APART = 6
HEIGHT_PX = 440


def plots(record: "StoredRecord") -> list[Plot]:
    data = record.measurements
    table, name = (DECAY, "RESPONSE") if DECAY in data.tables else (READINGS, "VOLTAGE")
    columns = {each.name: each for each in data.tables[table]}
    time, voltage = columns["TIME"].numbers, columns[name].numbers
    error = columns["ERROR"].numbers if table == DECAY else np.full(len(time), np.nan)
    low, high = np.abs(voltage) - error, np.abs(voltage) + error
    groups = _groups(data, columns["SWEEP"].numbers)
    decays = [
        Curve(
            label,
            time[rows],
            np.abs(voltage[rows]),
            y_low=low[rows],
            y_high=high[rows],
            colour=n,
            hollow=hollow,
        )
        for n, (label, group) in enumerate(groups.items())
        for hollow, rows in ((False, group & (voltage > 0)), (True, group & (voltage < 0)))
        if rows.any()
    ]
    x = Axis(_("Time"), columns["TIME"].unit, log=True)
    panels = [Panel(x, Axis(_("Voltage"), columns[name].unit, log=True), decays, HEIGHT_PX)]
    notes = [_("Hollow markers are negative voltages.")] if np.any(voltage < 0) else []
    if table == DECAY and np.isfinite(rho := columns["RHO_LATE"].numbers).any():
        y = Axis(_("Late-time apparent resistivity"), "Ω·m", log=True)
        drawn = [
            Curve(label, time[rows], rho[rows], colour=n)
            for n, (label, rows) in enumerate(groups.items())
        ]
        panels.append(Panel(x, y, drawn, HEIGHT_PX))
        notes.append(
            _("The resistivity assumes an instant turn-off, and is too high at early times.")
        )
    return [curves(_("Transient decay"), panels, side_by_side=True, note=" ".join(notes))]


def _groups(data: Measurements, sweep: NDArray[np.float64]) -> dict[str, NDArray[np.bool_]]:
    """The rows of each sweep or, where sweeps are many, of each frequency."""
    frequencies = data.numbers(SWEEPS, "FREQUENCY")
    groups: dict[str, NDArray[np.bool_]] = {}
    for number in np.unique(sweep).astype(int):
        frequency = frequencies[number - 1]
        words = [number_format(f"{frequency:g}") + " Hz"] if frequency > 0 else []
        if len(frequencies) <= MAX_SWEEPS_APART:
            words.insert(0, _("Sweep {number}").format(number=number))
        label = ", ".join(words) or _("Measured")
        groups[label] = groups.get(label, False) | (sweep == number)
    return groups


def drawn_readings(data: Measurements) -> dict[str, list[Series]]:
    table = DECAY if DECAY in data.tables else READINGS
    return {table: data.tables[table]}
