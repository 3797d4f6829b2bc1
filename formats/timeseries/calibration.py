"""Calibration tables of induction coils, as Metronix prints them: frequency, amplitude, phase."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.text.decoding import head_text, read_lines
from formats.text.numbers import parse_number
from formats.timeseries.trace import Response
from translation import gettext as _

MAX_BYTES = 1 << 20
FEWEST_LEADING_ROWS = 4
JUMP_FACTOR = 4  # between neighbouring rows, beyond what their frequencies explain

_MARK = re.compile(r"chopper\W*(on|off)|^\W*freq\w*.*(magnitude|amplitud).*(ph|f)ase", re.I | re.M)
_CHOPPER = re.compile(r"chopper\W*(on|off)", re.IGNORECASE)
_COIL = re.compile(r"magnetometer\W*(?:([a-z]+[-_ ]?\d\d[a-z]?)(?:\W+|(?<=[a-z])))?(\d+)", re.I)
_NAMED_COIL = re.compile(
    r"(?:(?:.*[\W_])??([a-z]{3,4}[-_ ]?\d\d[a-z]?)[\W_]*|\D*)(\d{1,6})", re.IGNORECASE
)
_UNIT = re.compile(r"([muµμ]?)V\s*/\s*\(?\s*(?:nT|gamma)(\W{0,3}Hz)?", re.IGNORECASE)
_RADIANS = re.compile(r"(?<![a-z])rad(?:ian(?:e?s)?)?(?![a-z/])", re.IGNORECASE)
_MILLIVOLTS = {"": 1000, "m": 1}  # any other prefix is micro
_ROW_START = re.compile(r"[-+−]?[.,]?\d[\d.,]*([eEdD][-+−]?\d+)?")


@dataclass(frozen=True)
class Coil:
    model: str  # such as MFS06e; empty where it is not said
    serial: int


class Unit(NamedTuple):
    millivolts: float
    is_per_hertz: bool
    is_in_radians: bool = False


METRONIX_UNIT = Unit(1000, is_per_hertz=True)


@dataclass
class Calibration:
    source: Source
    coil: Coil | None  # by the heading
    named_coil: Coil | None  # by the file's name
    responses: dict[bool | None, Response] = field(default_factory=dict)  # by the chopper's state
    warnings: dict[bool | None, list[str]] = field(default_factory=dict)


def recognises(source: Source) -> bool:
    head = head_text(source, 4096)
    is_text = not head.lstrip().startswith(("<", "{")) and source.path.stat().st_size < MAX_BYTES
    return is_text and _MARK.search(head) is not None


def read(source: Source, encoding: str | None = None) -> Calibration:
    if not recognises(source):
        raise source.error(
            _("This is not a calibration table."),
            _("It needs the headings FREQUENCY, MAGNITUDE and PHASE, and the magnitude's unit."),
        )
    lines = read_lines(source, encoding)
    text = "\n".join(lines)
    found = Calibration(
        source, _coil(_COIL.search(text)), _coil(_NAMED_COIL.fullmatch(source.stem))
    )
    unit = unit_of(text)
    if not (unit or _CHOPPER.search(text)):
        raise source.error(
            _("The table does not give the unit of its amplitudes."),
            _("Write V/(nT*Hz), V/nT or mV/nT in its heading."),
        )
    for chopper, rows in _tables(source, lines).items():
        if not unit:
            said = _("{file} names no unit, so its amplitudes were read as Metronix's V/(nT·Hz).")
            found.warnings[chopper] = [said.format(file=source.name)]
        add_response(found, chopper, rows, unit or METRONIX_UNIT)
    return found


def unit_of(heading: str) -> Unit | None:
    if not (unit := _UNIT.search(heading)):
        return None
    millivolts = _MILLIVOLTS.get(unit[1].lower(), 0.001)
    return Unit(millivolts, bool(unit[2]), bool(_RADIANS.search(heading)))


def add_response(
    found: Calibration, chopper: bool | None, rows: list[list[float]], unit: Unit
) -> None:
    """From rows of frequency, amplitude and phase, in rising order."""
    warnings = found.warnings.setdefault(chopper, [])
    frequency_hz, amplitude, phase = _without_jumps(found.source, np.array(rows), warnings).T
    size = unit.millivolts * (frequency_hz if unit.is_per_hertz else 1)
    phase_rad = phase if unit.is_in_radians else np.radians(phase)
    response = found.responses[chopper] = Response(
        frequency_hz, size * amplitude * np.exp(1j * phase_rad)
    )
    warnings += _unlike_a_coil(found.source, response)


def _unlike_a_coil(source: Source, response: Response) -> list[str]:
    """Below its corner a coil leads by 90°, and its output grows in step with the frequency."""
    phase_deg = np.degrees(np.angle(response.mv_per_nt))
    below = np.logical_and.accumulate(phase_deg > 70) & (phase_deg < 100)
    if below.sum() >= FEWEST_LEADING_ROWS:
        ends = np.log([response.frequency_hz[below], np.abs(response.mv_per_nt[below])])[:, [0, -1]]
        run, rise = ends[:, 1] - ends[:, 0]
        if abs(rise / run - 1) > 0.7:
            text = _(
                "The amplitudes in {file} do not grow with frequency as a coil's do, so the "
                "resistivities may be wrong. Check whether its unit is per hertz."
            )
            return [text.format(file=source.name)]
    if phase_deg[0] < -45:
        text = _(
            "The phase in {file} starts at {phase:.0f}°, where a coil leads by up to 90°. "
            "Check its sign: it was used as it stands."
        )
        return [text.format(file=source.name, phase=phase_deg[0])]
    return []


def _coil(match: re.Match[str] | None) -> Coil | None:
    return Coil(match[1] or "", int(match[2][:9])) if match else None


def _tables(source: Source, lines: list[str]) -> dict[bool | None, list[list[float]]]:
    tables: dict[bool | None, dict[float, list[float]]] = {}
    chopper, problems = None, []
    for number, line in enumerate(lines, 1):
        if state := _CHOPPER.search(line):
            chopper = state[1].lower() == "on"
            continue
        cells = _cells(line)
        is_row = sum(_ROW_START.fullmatch(cell) is not None for cell in cells[:3])
        if not cells or is_row < (1 if chopper in tables and len(cells) <= 3 else 2):
            continue
        row = _row(cells)
        if row is None:
            message = _("A row needs a frequency and an amplitude above zero, and a phase.")
        elif tables.setdefault(chopper, {}).setdefault(row[0], row) != row:
            message = _("This frequency already has another value.")
        else:
            continue
        remedy = _("Correct or remove the row.")
        problems.append(Problem(message, remedy, source.name, number, value=line.strip()[:80]))
    if problems:
        raise FormatError(*problems)
    if not tables or min(map(len, tables.values())) < 2:
        raise source.error(_("A calibration table needs at least two rows."))
    return {state: sorted(rows.values()) for state, rows in tables.items()}


def _cells(line: str) -> list[str]:
    """Commas part the cells only where nothing else does, or where the numbers have points."""
    cells = re.sub(r'[;|"]', " ", line).split()
    return " ".join(cells).replace(",", " ").split() if "." in line or len(cells) < 3 else cells


def _row(cells: list[str]) -> list[float] | None:
    try:
        row = [parse_number(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return None
    values = [each for each in row if each is not None]
    is_sound = len(row) == len(values) == 3 and all(1e-12 < each < 1e12 for each in values[:2])
    return values if is_sound else None


def _without_jumps(
    source: Source, rows: NDArray[np.float64], warnings: list[str]
) -> NDArray[np.float64]:
    """The longest smooth part. People paste in rows that were computed for another coil."""
    steps = np.abs(np.diff(np.log(rows[:, :2]), axis=0))
    jumps = np.flatnonzero(steps[:, 1] > np.log(JUMP_FACTOR) + 3 * steps[:, 0])
    kept = max(np.split(rows, jumps + 1), key=len)
    if len(jumps):
        text = _(
            "The amplitudes in {file} jump at {frequency:g} Hz, as no coil does."
            " Only the rows from {low:g} to {high:g} Hz were used."
        )
        ends = {"low": kept[0, 0], "high": kept[-1, 0]}
        warnings.append(text.format(file=source.name, frequency=rows[jumps[0] + 1, 0], **ends))
    return kept
