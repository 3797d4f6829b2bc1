"""Soundings from a USF file."""

import math

import numpy as np
from django.utils.translation import gettext as _

from formats.detect import read_tables
from formats.errors import FormatError
from formats.measurements import Series
from formats.soundings import usf
from formats.source import ReadOptions, Source
from formats.text.numbers import parse_numbers
from formats.units import ohm_metres_per
from geophysics.resistivity.ves import WENNER_AB2
from themes.items import Delivery, Item, Reading
from themes.methods.ves.fields import AZIMUT, DISPOSIT
from themes.methods.ves.readings import TOLERANCE, WENNER, add_readings
from themes.shared import further_columns
from themes.shared.soundings import usf_item, usf_metres

_SPELLINGS = {"AB/2": "SPACING", "MN/2": "MN2", "RHO": "RESISTIVITY", "RHO_A": "RESISTIVITY"}


def read_usf(source: Source, delivery: Delivery, reading: Reading) -> None:
    found = usf.read(source, delivery.options)
    reading.problems += found.problems
    reading.warnings += [f"{source.name}: {each}" for each in found.warnings]
    for number, sweeps in enumerate(found.soundings, 1):
        if "TIME" in sweeps[0].columns:
            message = _("{file}: The sounding at line {line} is a transient one, and was left out.")
            reading.warnings.append(message.format(file=source.name, line=sweeps[0].line))
            continue
        try:
            item = usf_item(sweeps[0], number, len(found.soundings), delivery.options.date_order)
            _fill(item, sweeps, delivery, reading)
        except FormatError as error:
            reading.problems += error.problems


def _fill(item: Item, sweeps: usf.Sounding, delivery: Delivery, reading: Reading) -> None:
    first = sweeps[0]
    written = usf.joined_columns(sweeps)
    if "SPACING" in written and not {"MN", "MN/2", "MN2"} & set(written):
        written |= _mn2_beside(item, written["SPACING"])
    columns = {_SPELLINGS.get(name, name): values for name, values in written.items()}
    if not {"SPACING", "RESISTIVITY"} <= set(columns):
        raise item.source.error(
            _("The table needs the columns SPACING and RESISTIVITY."),
            _("Check that this is a vertical electrical sounding."),
            line=first.line,
            value=", ".join(first.columns)[:80],
        )
    metres = usf_metres(first, delivery.units.get("SPACING"))
    unit = delivery.units.get("RESISTIVITY") or first.text("RESISTIVITY_UNITS") or "ohm.m"
    if not (size := ohm_metres_per(unit)):
        message = _("This is not a unit of resistivity.")
        raise first.error("RESISTIVITY_UNITS", message, _("Give --unit RESISTIVITY=ohm.m."))
    if "MN" in columns:
        columns.setdefault("MN2", columns["MN"] / 2)
    for name, factor in {"SPACING": metres, "MN2": metres, "RESISTIVITY": size}.items():
        if name in columns:
            columns[name] = columns[name] * factor

    if masked := np.count_nonzero(columns.get("MASK", np.ones(1)) == 0):
        text = _("Readings with a MASK of 0 have no resistivity in the curve: {count}.")
        item.warnings.append(text.format(count=masked))
        columns["RESISTIVITY"] = np.where(columns["MASK"] == 0, np.nan, columns["RESISTIVITY"])

    array = (first.text("ARRAY") or "").upper()
    if array.startswith(WENNER):
        columns["SPACING"] = columns["SPACING"] * _wenner_factor(item, columns)
    azimuth = first.number("AZIMUTH")
    item.values[DISPOSIT.name] = array or None
    item.values[AZIMUT.name] = None if math.isnan(azimuth) else azimuth
    lines = np.array([line for each in sweeps for line in each.row_lines], dtype=np.int64)
    length_unit = delivery.units.get("SPACING") or first.text("LENGTH_UNITS") or "m"
    units = dict.fromkeys(("SPACING", "MN", "MN2"), length_unit) | {"RESISTIVITY": unit}
    table = [Series(k, v, units.get(_SPELLINGS.get(k, k), "")) for k, v in written.items()]
    reading.problems += add_readings(item, table, columns, lines)
    if item.measurements.tables:
        reading.items.append(item)


def _mn2_beside(item: Item, ab2_m: np.ndarray) -> dict[str, np.ndarray]:
    """From the table that `native.zip` puts beside the file."""
    if not (source := item.source.companion(further_columns.SUFFIX)):
        return {}
    table = read_tables(source, ReadOptions())[0]
    batch = next(table.batches())
    given = {n: parse_numbers(cells, table.decimal)[0] for n, cells in batch.cells.items()}
    if "MN/2 (m)" not in given:
        return {}
    if len(batch) == len(ab2_m) and np.allclose(given.get("AB/2 (m)", np.nan), ab2_m):
        return {"MN2": given["MN/2 (m)"]}
    text = _("{file} has other spacings than the sounding, so its MN/2 was not used.")
    item.warnings.append(text.format(file=source.name))
    return {}


def _wenner_factor(item: Item, columns: dict[str, np.ndarray]) -> float:
    """What turns SPACING into AB/2. Only MN can show that it is the electrodes' distance, a."""
    if "MN2" not in columns:
        item.warnings.append(
            _("SPACING is taken as AB/2, as SIGEOF defines it, not as Wenner's a.")
        )
    elif np.allclose(columns["SPACING"], 2 * columns["MN2"], rtol=TOLERANCE):
        item.warnings.append(_("SPACING equals MN, so it was multiplied by 1.5 to give AB/2."))
        return WENNER_AB2
    return 1
