"""Transient soundings from a USF file."""

import math
import re
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.measurements import Series
from formats.soundings import temix, usf
from formats.source import Source
from formats.text.headings import heading_key
from formats.units import conversion_factor
from geophysics.arrays import Floats
from themes.items import Delivery, Item, Reading
from themes.methods.tem.decay import MICRO, MILLI, NANO, READINGS, Decay, add_tables
from themes.methods.tem.fields import DISPOSIT
from themes.shared.soundings import usf_item, usf_metres

_VOLTAGE_UNIT = re.compile(r"(?P<prefix>[muμnp]?)(?:v(?:olts?)?|(?P<tesla>ts(?:ec)?))(?P<per>.*)")
_PER = re.compile(r"(?P<ampere>a(?:mps?|mpere)?)?(?P<area>m2)?(?P<last>a(?:mps?)?)?")
_ARRAYS = {"CENTRAL|IN.?LOOP": "CLHZ", "COINCIDENT|SINGLE": "COHZ", "FIXED": "FLHZ"}
_ERRORS = ("ST_DEV", "ERROR_BAR")
_LIKELY_ERROR_PERCENT = (0.01, 100)


class _Unit(NamedTuple):
    volts: float
    per_ampere: bool
    per_area: bool


def read_usf(source: Source, delivery: Delivery, reading: Reading) -> None:
    found = usf.read(source, delivery.options)
    reading.problems += found.problems
    reading.warnings += [f"{source.name}: {each}" for each in found.warnings]
    for number, sweeps in enumerate(found.soundings, 1):
        if "SPACING" in sweeps[0].columns:
            message = _(
                "{file}: The sounding at line {line} is an electrical one, and was left out."
            )
            reading.warnings.append(message.format(file=source.name, line=sweeps[0].line))
            continue
        try:
            item = usf_item(sweeps[0], number, len(found.soundings), delivery.options.date_order)
            _fill(item, sweeps, delivery)
            reading.items.append(item)
        except FormatError as error:
            reading.problems += error.problems


def _fill(item: Item, sweeps: usf.Sounding, delivery: Delivery) -> None:
    for sweep in sweeps:
        if not ({"TIME", "VOLTAGE"} <= set(sweep.columns) and sweep.rows):
            raise item.source.error(
                _("A sweep needs readings in the columns TIME and VOLTAGE."),
                _("Check that this is a transient sounding."),
                line=sweep.line,
                value=", ".join(sweep.columns)[:80],
            )
        for name, unit in delivery.of(item.source).units.items():
            sweep.keywords[f"{name}_UNITS"] = unit
    first = sweeps[0]
    written = (first.text("ARRAY") or "").upper()
    array = next((code for words, code in _ARRAYS.items() if re.search(words, written)), written)
    item.values[DISPOSIT.name] = array or None
    metres = usf_metres(first)
    side_x, side_y = (each * metres for each in first.numbers("LOOP_SIZE", (1, 2)))
    receiver_m = [each * metres for each in first.numbers("COIL_LOCATION", (2, 3))[:2]]
    item.measurements.header |= {"format": usf.FORMAT, "receiver_m": receiver_m}
    if any(each.text("FIELD_SHIFT_FACTOR") for each in sweeps):
        item.measurements.header["shift_factors"] = [e.number("FIELD_SHIFT_FACTOR") for e in sweeps]
    _settle_error_unit(item, sweeps)
    item.measurements.tables[READINGS] = _as_written(sweeps)

    loop_area_m2 = side_x * (side_y if side_y > 0 else side_x)
    settings = [_settings(each, loop_area_m2 if array == "COHZ" else math.nan) for each in sweeps]
    parts = [_decay(n, *pair) for n, pair in enumerate(zip(sweeps, settings, strict=True), 1)]
    decay = Decay(*map(np.concatenate, zip(*parts, strict=True)))
    if not np.isfinite(decay.response).any():
        item.warnings.append(
            _(
                "The voltages are kept as written, with no resistivity: their unit, the current or "
                "the receiver's area is not known. --unit VOLTAGE=V/AM2 gives the unit."
            )
        )
    add_tables(item, settings, decay, (side_x, side_y))


def _settle_error_unit(item: Item, sweeps: usf.Sounding) -> None:
    """ERROR_BAR is meant to be in per cent, but some programs write it in the voltage's unit."""
    columns = usf.joined_columns(sweeps)
    if "ERROR_BAR" not in columns or sweeps[0].text("ERROR_BAR_UNITS"):
        return
    known = (columns["ERROR_BAR"] > 0) & np.isfinite(columns["VOLTAGE"])
    if not known.any():
        return
    error, voltage = (np.median(np.abs(columns[name][known])) for name in ("ERROR_BAR", "VOLTAGE"))
    least, most = _LIKELY_ERROR_PERCENT
    if not least <= error <= most and error <= 10 * voltage:
        for sweep in sweeps:
            unit = sweep.text("VOLTAGE_UNITS") or ""
            sweep.keywords["ERROR_BAR_UNITS"] = unit if _voltage_unit(unit) else "V"
        item.warnings.append(
            _(
                "ERROR_BAR does not look like per cent, and was read in the voltage's unit. "
                "If it is in per cent, give --unit ERROR_BAR=%"
            )
        )


def _as_written(sweeps: usf.Sounding) -> list[Series]:
    first = sweeps[0]
    for key in ("VOLTAGE_UNITS", "TIME_UNITS"):
        if other := next((each for each in sweeps if each.text(key) != first.text(key)), None):
            raise other.error(key, _("The sweeps of a sounding differ in unit."), _("Use one."))
    voltage_unit, time_unit = first.text("VOLTAGE_UNITS") or "", first.text("TIME_UNITS") or "s"
    units = {"TIME": time_unit, "VOLTAGE": voltage_unit, "ST_DEV": voltage_unit}
    units["ERROR_BAR"] = "%"
    units |= {name: unit for name in _ERRORS if (unit := first.text(f"{name}_UNITS"))}
    columns = usf.joined_columns(sweeps)
    lengths = [len(each.rows) for each in sweeps]
    columns["SWEEP"] = np.repeat(np.arange(1.0, len(sweeps) + 1), lengths)
    return [Series(name, values, units.get(name, "")) for name, values in columns.items()]


def _turns(sweep: usf.Sweep) -> float:
    turns = sweep.number("LOOP_TURNS")
    return turns if turns > 0 else 1


def _settings(sweep: usf.Sweep, coincident_area_m2: float) -> temix.Sweep:
    coil_area_m2 = sweep.number("COIL_SIZE") * usf_metres(sweep) ** 2
    return temix.Sweep(
        current_a=sweep.number("CURRENT") * _turns(sweep),
        frequency_hz=sweep.number("FREQUENCY"),
        ramp_us=sweep.number("RAMP_TIME") / MICRO,
        coil_area_m2=coil_area_m2 if coil_area_m2 > 0 else coincident_area_m2 * _turns(sweep),
        delay_us=sweep.number("TIME_DELAY") / MICRO,
        gain=math.nan,
        instrument=math.nan,
    )


def _decay(number: int, sweep: usf.Sweep, settings: temix.Sweep) -> Decay:
    """Without noise sweeps, and without the readings that the file itself rejects."""
    unit = _voltage_unit(sweep.text("VOLTAGE_UNITS") or "")
    factor = _response_per(unit, sweep, settings)
    time_ms = sweep.column("TIME") * _seconds(sweep) / MILLI
    voltage = sweep.column("VOLTAGE")
    error = np.fmax(*(_error(name, sweep, unit, settings) for name in _ERRORS))
    is_good = (sweep.column("QUALITY") != 0) & (sweep.column("MASK") != 0)
    is_good &= (time_ms > 0) & np.isfinite(voltage) & (sweep.text("SWEEP_IS_NOISE") != "1")
    channel = np.arange(1.0, len(voltage) + 1)
    columns = (
        np.full(len(voltage), float(number)),
        channel,
        time_ms,
        voltage * factor,
        error,
    )
    return Decay(*(each[is_good] for each in columns))


def _response_per(unit: _Unit | None, sweep: usf.Sweep, settings: temix.Sweep) -> float:
    """The nV/(A·m²) in one of the unit."""
    if unit is None:
        return math.nan
    amperes = _turns(sweep) if unit.per_ampere else settings.current_a
    divisor = amperes * (1 if unit.per_area else settings.coil_area_m2)
    return unit.volts / NANO / divisor if divisor > 0 else math.nan


def _error(name: str, sweep: usf.Sweep, of_voltage: _Unit | None, settings: temix.Sweep) -> Floats:
    """In nV/(A·m²). A bare mV is divided by the current and the area as the voltage is."""
    spelling = sweep.text(f"{name}_UNITS") or ("%" if name == "ERROR_BAR" else "")
    unit, values = _voltage_unit(spelling), sweep.column(name)
    if unit is None:
        if spelling:
            share = (conversion_factor(spelling, "%") or 1) / 100
            values = values * share * np.abs(sweep.column("VOLTAGE"))
        unit = of_voltage
    elif of_voltage and not (unit.per_ampere or unit.per_area):
        unit = of_voltage._replace(volts=unit.volts)
    return values * _response_per(unit, sweep, settings)


def _voltage_unit(spelling: str) -> _Unit | None:
    """V, V/AMP, V/M2, V/AM2 or T/SEC, with or without a prefix."""
    match = _VOLTAGE_UNIT.fullmatch(heading_key(spelling))
    per = _PER.fullmatch(match["per"]) if match else None
    if not (match and per):
        return None
    volts = conversion_factor(f"{match['prefix']}V", "V") or 1
    per_ampere, per_area = per["ampere"] or per["last"], per["area"] or match["tesla"]
    return _Unit(volts, bool(per_ampere), bool(per_area))


def _seconds(sweep: usf.Sweep) -> float:
    seconds = conversion_factor(heading_key(sweep.text("TIME_UNITS") or "s"), "s")
    if not seconds:
        raise sweep.error("TIME_UNITS", _("This is not a unit of time."), _("Write s, ms or us."))
    return seconds
