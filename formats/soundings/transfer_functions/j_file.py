"""Jones's J-format, as BIRRP and the MTNet archives write it."""

import math
import re
from dataclasses import dataclass

import numpy as np

from formats.nulls import SURE_NULLS, is_null_height
from formats.signatures import J_FILE_BLOCK
from formats.soundings.edi import COMPONENTS, Resistivity, Sounding
from formats.soundings.edi.position import set_place
from formats.soundings.edi.reader import FIELD_UNITS_PER_OHM
from formats.source import Source
from formats.text.decoding import head_text, read_lines
from formats.text.fortran import real
from formats.text.number_lines import Cursor, Line, filled_lines
from formats.text.numbers import parse_angle
from geophysics.arrays import Complexes, Floats
from geophysics.mt.impedance import apparent_resistivity_ohm_m
from translation import gettext as _

FORMAT = "j-file"

_HEADING = re.compile(r"([RSZQCT])(XX|XY|YX|YY|TE|TM|AV|DE|ZX|ZY)\b(.*)", re.IGNORECASE)
_MODES = {"TE": "XY", "TM": "YX"}  # X is then the strike
# After the period: the real and imaginary parts, the error and the weight; or else resistivity,
# phase, the upper and lower limit of each, and the weight of each.
_WIDTHS = {"Z": 4, "T": 4, "R": 8}


@dataclass
class _Block:
    unit: str
    rows: dict[float, list[float]]  # by frequency


def recognises(source: Source) -> bool:
    return re.search(J_FILE_BLOCK, head_text(source, 16_384), re.I | re.M) is not None


def read(source: Source, encoding: str | None = None) -> list[Sounding]:
    lines = filled_lines(read_lines(source, encoding))
    cursor = Cursor(source, [each for each in lines if each.text[0] not in "#>"])
    name, blocks = _read_blocks(cursor)
    frequencies = list(dict.fromkeys(hz for block in blocks.values() for hz in block.rows))
    if not frequencies:
        raise source.error(
            _("The sounding has no readings."), _("Check that the file is complete.")
        )
    sounding = Sounding(name or source.stem, np.array(frequencies))
    sounding.info = "\n".join(each.text.lstrip("# ") for each in lines if each.text[0] == "#")
    stated = {key: _stated(cursor, lines, key) for key in ("LON", "LAT", "ELEV", "AZIM")}
    set_place(sounding, stated["LON"], stated["LAT"], source)
    if not (math.isnan(stated["ELEV"]) or is_null_height(stated["ELEV"])):
        sounding.elevation_m = stated["ELEV"]
    rotation_deg = np.full(len(frequencies), np.nan_to_num(stated["AZIM"]))

    def table(kind: str, parts: tuple[str, ...]) -> Floats:
        absent = [math.nan] * _WIDTHS[kind]
        rows = [blocks[kind + each].rows if kind + each in blocks else {} for each in parts]
        return np.array([[each.get(hz, absent) for each in rows] for hz in frequencies])

    sounding.resistivity = _resistivity(table("R", tuple(COMPONENTS)), rotation_deg)
    if tipper := _complexes(table("T", ("ZX", "ZY"))):
        sounding.tipper, sounding.tipper_variance = tipper
        sounding.tipper_rotation_deg = rotation_deg
    if found := _complexes(table("Z", tuple(COMPONENTS))):
        impedance, variance = found[0].reshape(-1, 2, 2), found[1].reshape(-1, 2, 2)
        unit = " ".join(block.unit for key, block in blocks.items() if key[0] == "Z")
        scale = _scale(sounding, impedance, unit)
        sounding.impedance, sounding.impedance_variance = impedance * scale, variance * scale**2
        sounding.impedance_rotation_deg = rotation_deg
    return [sounding]


def _stated(cursor: Cursor, lines: list[Line], key: str) -> float:
    line = next((each for each in lines if each.says(rf"> ?{key}\w* ?=")), None)
    words = line.text.partition("=")[2].split() if line else []
    if not (line and words):
        return math.nan
    try:
        value = parse_angle(words[0]) if ":" in words[0] else real(words[0])
    except ValueError:
        raise cursor.error(line, key, _("This is not a number."), _("Correct the value.")) from None
    return math.nan if value is None or value in SURE_NULLS else value


def _read_blocks(cursor: Cursor) -> tuple[str, dict[str, _Block]]:
    """The station's name stands before the first block, and may stand before each."""
    name, blocks, seen = "", {}, set()
    while line := cursor.peek():
        cursor.at += 1
        heading, following = _HEADING.match(line.text), cursor.peek()
        if not (heading and following and len(following.numbers(1)) == 1):
            if len(line.numbers()) > 3:
                message = _("The block has more rows than it announces.")
                raise cursor.error(line, "", message, _("Correct the number under its name."))
            name = name or line.text.split()[0]
            continue
        kind, part = heading[1].upper(), heading[2].upper()
        if kind + part in seen:
            message = _("The file has this block twice.")
            raise cursor.error(line, "", message, _("Give each station a file of its own."))
        seen.add(kind + part)
        count = cursor.integer(kind + part, range(100_000))
        rows = [cursor.take(kind + part) for _row in range(count)]
        key = kind + _MODES.get(part, part)
        if kind in _WIDTHS and (key not in blocks or part not in _MODES):
            parsed = filter(None, (_row(cursor, each, _WIDTHS[kind]) for each in rows))
            blocks[key] = _Block(heading[3], dict(parsed))
    return name, blocks


def _row(cursor: Cursor, line: Line, width: int) -> tuple[float, list[float]] | None:
    """A negative period is a frequency. The weights may be absent."""
    least = width - width // 4 + 1
    try:
        numbers = [
            math.nan if "inf" in each.lower() else real(each) for each in line.cells(width + 1)
        ]
    except ValueError:
        numbers = []
    if len(numbers) < least:
        message = _("The line should hold {count} numbers.").format(count=width + 1)
        raise cursor.error(line, "", message, _("Correct the row."))
    period, *values = (math.nan if each in SURE_NULLS else each for each in numbers)
    if math.isnan(period) or period == 0:
        return None
    return (1 / period if period > 0 else -period), [*values, 1.0, 1.0][:width]


def _complexes(table: Floats) -> tuple[Complexes, Floats] | None:
    """A negative weight marks an estimate that was rejected."""
    first, second, error, weight = np.moveaxis(table, -1, 0)
    values = np.where(weight < 0, np.nan, first) + 1j * second
    values[np.isnan(values)] = complex(np.nan, np.nan)
    return (values, error**2) if np.isfinite(values).any() else None


def _resistivity(table: Floats, rotation_deg: Floats) -> Resistivity | None:
    ohm_m, phase, most, least, latest, earliest, *weights = table.transpose(2, 0, 1).reshape(
        8, -1, 2, 2
    )
    ohm_m = np.where((ohm_m <= 0) | (weights[0] < 0), np.nan, ohm_m)
    if np.isnan(ohm_m).all():
        return None
    phase = np.where(weights[1] < 0, np.nan, phase)
    errors = np.abs(most - least) / 2, np.abs(latest - earliest) / 2
    return Resistivity(ohm_m, errors[0], phase, errors[1], rotation_deg)


def _scale(sounding: Sounding, impedance: Complexes, unit: str) -> float:
    """BIRRP writes "S.I." over mV/km/nT, so the file's own resistivities come before its word."""
    in_ohms = (
        re.search(r"S\.?I\b|ohm", unit, re.IGNORECASE) and "BIRRP" not in sounding.info.upper()
    )
    if sounding.resistivity:
        computed = apparent_resistivity_ohm_m(impedance, sounding.frequency_hz)
        ratios = sounding.resistivity.ohm_m / computed
        if np.isfinite(ratios).any():
            # The two units differ by the square of this factor.
            in_ohms = float(np.median(ratios[np.isfinite(ratios)])) > FIELD_UNITS_PER_OHM
    if in_ohms:
        sounding.warnings.append(_("The impedances were converted from ohms to mV/km/nT."))
    return FIELD_UNITS_PER_OHM if in_ohms else 1.0
