"""The tables that every transient sounding has in the same units, whatever its file used."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from formats.measurements import Series
from formats.soundings.temix import Sweep
from geophysics.arrays import Floats
from geophysics.tem import late_time_resistivity
from themes.items import Item
from themes.methods.tem.fields import BUCLE_X, BUCLE_Y, N_BARRIDOS
from themes.shared.soundings import N_PUNTOS, significant

READINGS, DECAY, SWEEPS = "readings", "decay", "sweeps"
NANO, MILLI, MICRO = 1e-9, 1e-3, 1e-6

# The columns of the table of sweeps, by the attribute of a TEMIX sweep.
SETTINGS = {
    "current_a": ("CURRENT", "A", gettext_noop("Transmitter current, times the loop's turns")),
    "frequency_hz": ("FREQUENCY", "Hz", gettext_noop("Repetition frequency")),
    "ramp_us": ("RAMP", "µs", gettext_noop("Turn-off time")),
    "coil_area_m2": ("COIL_AREA", "m²", gettext_noop("Effective area of the receiver")),
    "delay_us": ("DELAY", "µs", gettext_noop("Delay before the first window")),
    "gain": ("GAIN", "", gettext_noop("Gain setting")),
    "instrument": ("INSTRUMENT", "", gettext_noop("Code of the instrument")),
}


class Decay(NamedTuple):
    """One value a reading. The response and its error are in nV/(A·m²); NaN where unknown."""

    sweep: Floats
    channel: Floats
    time_ms: Floats
    response: Floats
    error: Floats


def add_tables(
    item: Item, sweeps: Sequence[Sweep], decay: Decay, loop_m: tuple[float, float]
) -> None:
    """The item already has its readings. A loop with one side given is square."""
    sides = [each for each in loop_m if each > 0]
    area_m2 = sides[0] * sides[-1] if sides else np.nan
    tables = item.measurements.tables
    item.values |= {N_BARRIDOS.name: len(sweeps), N_PUNTOS.name: len(tables[READINGS][0].values)}
    if sides:
        item.values |= {BUCLE_X.name: sides[0], BUCLE_Y.name: sides[-1]}
    else:
        item.warnings.append(_("The loop's size is not given, so there is no resistivity."))
    if np.isfinite(decay.response).any():
        rho = late_time_resistivity(decay.time_ms * MILLI, decay.response * NANO, area_m2)
        tables[DECAY] = [
            Series("SWEEP", decay.sweep),
            Series("CHANNEL", decay.channel),
            Series("TIME", significant(decay.time_ms, 10), "ms"),
            Series(
                "RESPONSE",
                significant(decay.response, 10),
                "nV/(A·m²)",
                gettext_noop("Voltage by current and area"),
            ),
            Series(
                "ERROR",
                significant(decay.error, 10),
                "nV/(A·m²)",
                gettext_noop("Standard deviation"),
            ),
            Series(
                "RHO_LATE",
                significant(rho),
                "ohm·m",
                gettext_noop("Late-time apparent resistivity"),
            ),
        ]
    tables[SWEEPS] = [
        Series("SWEEP", np.arange(1.0, len(sweeps) + 1)),
        *(
            Series(name, significant([getattr(each, attribute) for each in sweeps], 10), *words)
            for attribute, (name, *words) in SETTINGS.items()
        ),
    ]
