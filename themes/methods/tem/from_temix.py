"""Soundings from a TEMIX file."""

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from formats.measurements import Series
from formats.nulls import clear_nulls
from formats.soundings import temix
from formats.source import Source
from themes.items import Delivery, Item, Reading
from themes.methods.tem.decay import READINGS, Decay, add_tables
from themes.methods.tem.fields import CLIENTE, DISPOSIT, LOCALIDAD, PROVINCIA
from themes.shared.soundings import NFICHERO, dated, is_short, located

EXTRA_GAIN = 4
AMPLIFIED_CHANNELS = (*range(6, 11), *range(16, 21))


def read_temix(source: Source, delivery: Delivery, reading: Reading) -> None:
    soundings, problems = temix.read(source, delivery.options)
    reading.problems += problems
    for sounding in soundings:
        item = Item(sounding.name or source.stem, temix.FORMAT, source)
        if len(soundings) > 1:
            item.line = sounding.line
        elif is_short(source.stem, 8):
            item.values[NFICHERO.name] = source.stem
        located(item, sounding.location_m)
        dated(item, sounding.date, delivery.options.date_order or "dmy")
        item.values |= {
            DISPOSIT.name: sounding.array,
            CLIENTE.name: sounding.client or None,
            LOCALIDAD.name: sounding.locality or None,
            PROVINCIA.name: sounding.province or None,
        }
        item.measurements.header = {
            "format": temix.FORMAT,
            "project": sounding.project,
            "number": sounding.number,
            "receiver_m": sounding.receiver_m,
            "needs_gain_correction": sounding.needs_gain_correction,
        }
        _add_readings(item, sounding)
        reading.items.append(item)


def _add_readings(item: Item, sounding: temix.Sounding) -> None:
    rows = [
        (*reading, number, sweep.current_a)
        for number, sweep in enumerate(sounding.sweeps, 1)
        for reading in sweep.readings
    ]
    channel, time_ms, voltage, sweep, current_a = np.array(rows).T
    item.warnings += clear_nulls({"VOLTAGE": voltage})
    item.measurements.tables[READINGS] = [
        Series("INDEX", channel, "", gettext_noop("Channel")),
        Series("TIME", time_ms, "ms"),
        Series("VOLTAGE", voltage, "nV/m²", gettext_noop("As in the file")),
        Series("SWEEP", sweep),
    ]
    if not np.all(current_a > 0):
        item.warnings.append(_("A sweep with no current has no response and no resistivity."))
    response = voltage / np.where(current_a > 0, current_a, np.nan)
    if sounding.needs_gain_correction:
        response[np.isin(channel, AMPLIFIED_CHANNELS)] /= EXTRA_GAIN
        item.warnings.append(
            _(
                "The file marks channels 6 to 10 and 16 to 20 as holding a gain of 4. The decay "
                "and the plot are corrected for it; the readings and the TEM file are not."
            )
        )
    decay = Decay(sweep, channel, time_ms, response, np.full(len(rows), np.nan))
    add_tables(item, sounding.sweeps, decay, sounding.loop_m)
