"""Soundings from a TEM-FAST file."""

import math

import numpy as np

from formats.measurements import Series
from formats.soundings import tem_fast, temix
from formats.source import Source
from themes.items import Delivery, Item, Reading
from themes.methods.tem.decay import DECAY, MILLI, NANO, READINGS, Decay, add_tables
from themes.methods.tem.fields import DISPOSIT, LOCALIDAD
from themes.shared.soundings import EQUIPO, dated, located
from translation import gettext as _
from translation import gettext_noop

AGREEMENT = 0.05  # between the instrument's resistivities and ours


def read_tem_fast(source: Source, delivery: Delivery, reading: Reading) -> None:
    soundings, problems = tem_fast.read(source, delivery.options)
    reading.problems += problems
    for number, sounding in enumerate(soundings, 1):
        is_alone = len(soundings) == 1
        name = sounding.name or (source.stem if is_alone else f"{source.stem}-{number}")
        item = Item(name, tem_fast.FORMAT, source, line=None if is_alone else sounding.line)
        settings = sounding.settings
        located(item, [settings[axis] for axis in "xyz"])
        dated(item, sounding.date, None)
        is_coincident = not abs(settings["transmitter_m"] - settings["receiver_m"]) > 0
        item.values |= {
            DISPOSIT.name: "COHZ" if is_coincident else "CLHZ",
            EQUIPO.name: sounding.instrument,
            LOCALIDAD.name: sounding.place or None,
        }
        item.measurements.header = {
            "format": tem_fast.FORMAT,
            "receiver_m": [0.0, 0.0],
            "comments": sounding.comments,
            "settings": settings,
        }
        item.warnings += sounding.warnings
        with np.errstate(all="ignore"):
            _add_readings(item, sounding)
        reading.items.append(item)


def _add_readings(item: Item, sounding: tem_fast.Sounding) -> None:
    channel, time_us, voltage, error, ohm_m = sounding.gates.T
    sweep, settings = np.ones(len(channel)), sounding.settings
    item.measurements.tables[READINGS] = [
        Series("INDEX", channel, "", gettext_noop("Channel")),
        Series("TIME", time_us, "µs"),
        Series("VOLTAGE", voltage, "V/A", gettext_noop("As in the file")),
        Series("ST_DEV", error, "V/A"),
        Series("RHO", ohm_m, "ohm·m", gettext_noop("As in the file")),
        Series("SWEEP", sweep),
    ]
    # Both loops have this many turns.
    turns = settings["turns"] if settings["turns"] > 0 else 1
    area_m2 = np.square(settings["receiver_m"]) * turns
    factor = 1 / (NANO * turns * area_m2) if area_m2 > 0 else math.nan
    columns = (sweep, channel, time_us * MILLI, voltage * factor, error * factor)
    is_measured = np.isfinite(voltage)
    unknown = math.nan
    used = temix.Sweep(settings["current_a"] * turns, unknown, unknown, area_m2, *[unknown] * 3)
    side_m = settings["transmitter_m"]
    add_tables(item, [used], Decay(*(each[is_measured] for each in columns)), (side_m, side_m))
    if DECAY not in item.measurements.tables:
        item.warnings.append(_("No gate has a voltage, or the receiver's size is not given."))
        return
    ratio = ohm_m[is_measured] / item.measurements.numbers(DECAY, "RHO_LATE")
    ratio = ratio[np.isfinite(ratio)]
    if len(ratio) and abs(np.median(ratio) - 1) > AGREEMENT:
        text = _(
            "The file's resistivities are {factor:.3g} times those that its voltages and loops "
            "give. Check T-LOOP, R-LOOP and TURN."
        )
        item.warnings.append(text.format(factor=np.median(ratio)))
