"""A record as the inversion needs it: its loop, and its gates timed from the end of the ramp."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from formats.soundings import tem_fast
from geophysics.errors import GeophysicsError
from geophysics.tem import GateRule, Gates, Loop, Sweep, choose_gates
from themes.interpretation import Measured
from themes.methods.tem.decay import DECAY, MICRO, MILLI, NANO, SWEEPS
from themes.methods.tem.fields import BUCLE_X, BUCLE_Y, DISPOSIT
from translation import gettext as _

# Keywords that only the USF files of WalkTEM and its relatives have.
AARHUS_KEYWORDS = ("TX_RAMP", "RAMP_TIME_ON", "TX_TURNONTIME", "FIELD_SHIFT_FACTOR")
TIME_S, LONGEST_RAMP_S = (1e-8, 100), 0.1
MOST_GATES = 500  # after stacking


@dataclass(frozen=True, kw_only=True)
class Settings:
    """None leaves a setting to the file. They are stored with a model, so their names stay."""

    error_percent: float = 3.0
    noisiest_percent: float = 15.0
    gates: Literal["automatic", "all"] = "automatic"
    first_ms: float | None = None
    last_ms: float | None = None
    time_origin: Literal["start", "end"] | None = None  # of the ramp
    ramp_us: float | None = None
    delay_us: float | None = None
    receiver_m: tuple[float, ...] = ()
    earlier_pulses: bool = True


@dataclass(frozen=True)
class Sounding:
    loop: Loop
    gates: Gates
    warnings: list[str]

    @classmethod
    def of(cls, record: Measured, settings: Settings) -> "Sounding":
        if DECAY not in record.measurements.tables:
            raise GeophysicsError(
                "The voltages' unit, the current or the receiver's area is not known."
            )
        warnings: list[str] = []
        loop = _loop(record, settings, warnings)
        rule = GateRule(
            settings.error_percent / 100,
            max(settings.noisiest_percent, settings.error_percent) / 100,
            ((settings.first_ms or 0) * MILLI, (settings.last_ms or np.inf) * MILLI),
            settings.gates == "automatic",
        )
        gates = choose_gates(loop, _sweeps(record, settings, warnings), rule)
        if len(gates.time_s) > MOST_GATES:
            raise GeophysicsError("The sounding has more than {limit} readings.", limit=MOST_GATES)
        if gates.is_reversed:
            warnings.append(_("The voltages are negative, so the receiver was taken as reversed."))
        return cls(loop, gates, list(dict.fromkeys(warnings)))


def _loop(record: Measured, settings: Settings, warnings: list[str]) -> Loop:
    sides_m = record.values.get(BUCLE_X.name) or 0.0, record.values.get(BUCLE_Y.name) or 0.0
    array = record.values.get(DISPOSIT.name) or ""
    if not min(sides_m) > 0:
        raise GeophysicsError("The loop's size is not known.")
    if settings.receiver_m:
        return Loop(sides_m, (settings.receiver_m[0], settings.receiver_m[1]))
    if array == "COHZ":
        return Loop(sides_m, None)
    stated = np.array(record.measurements.header.get("receiver_m", (None, None)), float)
    x, y = np.nan_to_num(stated).tolist()
    if np.isnan(stated).all() and array not in ("CLHZ", ""):
        raise GeophysicsError("The receiver's place is not known. Give it with --receiver X,Y.")
    if (array == "CLHZ" and (x or y)) or not array:
        text = _("The receiver was taken to be at {x:g}, {y:g} m from the loop's centre.")
        warnings.append(text.format(x=x, y=y))
    return Loop(sides_m, (x, y))


def _sweeps(record: Measured, settings: Settings, warnings: list[str]) -> list[Sweep]:
    data = record.measurements
    header, is_aarhus = data.header, any(each in data.header for each in AARHUS_KEYWORDS)
    is_tem_fast = header["format"] == tem_fast.FORMAT
    origin = settings.time_origin or ("start" if is_aarhus or is_tem_fast else "end")
    number, time_ms, response, error = (
        data.numbers(DECAY, name) for name in ("SWEEP", "TIME", "RESPONSE", "ERROR")
    )
    stated = np.column_stack(
        [data.numbers(SWEEPS, e) for e in ("RAMP", "DELAY", "FREQUENCY", "CURRENT", "COIL_AREA")]
    )
    factors, sweeps = shift_factors(header, len(stated)), []
    for n, own in enumerate(np.nan_to_num(stated, posinf=0, neginf=0).tolist()):
        ramp_us, delay_us, frequency_hz, current_a, area_m2 = own
        if settings.ramp_us is not None:
            ramp_us = settings.ramp_us
        elif not (ramp_us or is_tem_fast):
            warnings.append(_("No ramp is given, so the turn-off was taken as instant."))
        if settings.delay_us is not None:
            delay_us = settings.delay_us
        elif delay_us and not is_aarhus:
            text = _("The times were taken to include the delay of {delay:g} µs. --delay adds one.")
            warnings.append(text.format(delay=delay_us))
            delay_us = 0
        if not 0 <= ramp_us * MICRO <= LONGEST_RAMP_S:
            raise GeophysicsError(
                "A ramp of {ramp:g} µs is not possible. Give --ramp.", ramp=ramp_us
            )
        time_s = time_ms * MILLI + (delay_us - ramp_us * (origin == "start")) * MICRO
        time_s[np.abs(time_s) < TIME_S[0]] = 0
        rows = (number == n + 1) & np.isfinite(response) & (np.abs(time_s) < TIME_S[1])
        if rows.any():
            scale = NANO * factors[n]
            gates = time_s[rows], scale * response[rows], scale * np.abs(error[rows])
            frequency_hz *= settings.earlier_pulses and frequency_hz > 1 / TIME_S[1]
            sweeps.append(
                Sweep(*gates, ramp_us * MICRO, frequency_hz, abs(current_a) or 1, area_m2)
            )
    if not sweeps:
        raise GeophysicsError("The sounding has no readings.")
    return sweeps


def shift_factors(header: dict[str, Any], count: int) -> list[float]:
    """Each sweep's calibration. A record of release 0.1.0 has only its first sweep's."""
    try:
        first = float(header.get("FIELD_SHIFT_FACTOR", 1))
    except ValueError:
        first = 1
    given = header.get("shift_factors") or [first] * count
    return [each if each and 0.5 < each < 2 else 1.0 for each in given]
