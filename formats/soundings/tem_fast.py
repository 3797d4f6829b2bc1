"""The text export of a TEM-FAST 48: labelled lines and a row a gate, for each sounding."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from formats.errors import FormatError, Problem
from formats.source import ReadOptions, Source
from formats.text.decoding import head_text, read_lines
from formats.text.fortran import is_real, real
from formats.text.number_lines import Cursor, Line, filled_lines
from translation import gettext as _

FORMAT = "tem-fast"
NO_RESISTIVITY = 99999.99

_START = re.compile(r'^[ \t"]*TEM-FAST\b.*\bDate\b', re.IGNORECASE | re.MULTILINE)
_COLUMNS = r"channel time\b"
_GAP = r'[\s;,"]*'
_NUMBER = rf"{_GAP}([-+]?[0-9]+(?:[.,][0-9]+(?![0-9.]))?)"
_SETTINGS = {
    "current_a": r"\bI ?=",
    "transmitter_m": r"T-LOOP ?\(m\)",
    "receiver_m": r"R-LOOP ?\(m\)",
    "turns": r"TURNS? ?=",
    "time_range": r"Time-Range",
    "stacks": r"Stacks",
    "deff_us": r"deff ?=",
    "filter_hz": r"FILTE?R ?=",
    "x": r"Location: ?x ?=",
    "y": r"Location:.*\by ?=",
    "z": r"Location:.*\bz ?=",
}


@dataclass(frozen=True)
class Sounding:
    name: str
    instrument: str
    date: str  # as "07 Mar 2006", by the instrument's clock
    place: str
    comments: str
    settings: dict[str, float]  # by the keys of _SETTINGS; NaN where not given
    # Rows of channel, time in µs, voltage and its error in V/A, and resistivity in ohm·m.
    gates: NDArray[np.float64]
    line: int
    warnings: list[str]


def recognises(source: Source) -> bool:
    return _START.search(head_text(source, 1024)) is not None


def read(source: Source, options: ReadOptions) -> tuple[list[Sounding], list[Problem]]:
    """The soundings, and the faults that cost one of them or a gate."""
    lines = filled_lines(read_lines(source, options.encoding))
    starts = [n for n, line in enumerate(lines) if _START.match(line.text)]
    soundings: list[Sounding] = []
    problems: list[Problem] = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        try:
            soundings.append(_sounding(Cursor(source, lines[start:end]), problems))
        except FormatError as error:
            problems += error.problems
    return soundings, problems


def _sounding(cursor: Cursor, problems: list[Problem]) -> Sounding:
    first = cursor.lines[0]
    split = next((n for n, line in enumerate(cursor.lines) if line.says(_COLUMNS)), None)
    if split is None or not re.search(r"E/I ?\[V/A\]", cursor.lines[split].text, re.IGNORECASE):
        message = _("The sounding lacks the line of columns: Channel, Time, E/I[V/A], Err[V/A].")
        raise cursor.error(first, "", message, _("Check that the file is complete."))
    header = "\n".join(line.text for line in cursor.lines[:split])
    # Free text may hold anything, such as "I=4".
    labelled = re.sub(r'(?im)^"?(Place|#Set|Comments).*', "", header)
    settings = {name: _setting(labelled, label) for name, label in _SETTINGS.items()}
    gates = _gates(cursor, split, problems)
    warnings = []
    # The first time range has 16 gates, and each further one adds 4.
    if len(cursor.lines) - split - 1 < (expected := 12 + 4 * settings["time_range"]):
        text = _(
            "Its time range has {count:g} gates, and fewer follow. It may have been cut short."
        )
        warnings.append(text.format(count=expected))
    date = re.search(r"([A-Za-z]{3}) +([0-9]{1,2}) +[0-9:]+ +([0-9]{4})", first.text)
    return Sounding(
        name=_text(header, "#Set"),
        instrument=re.split("(?i)date", first.text)[0].strip(' \t,;"'),
        date=f"{date[2]} {date[1]} {date[3]}" if date else _text(header, ".*Date:"),
        place=_text(header, "Place:"),
        comments=_text(header, "Comments:"),
        settings=settings,
        gates=gates,
        line=first.number,
        warnings=warnings,
    )


def _setting(header: str, label: str) -> float:
    found = re.search(label + _NUMBER, header, re.IGNORECASE)
    return real(found[1]) if found and is_real(found[1]) else math.nan


def _text(header: str, label: str) -> str:
    found = re.search(rf'^"?{label}(.*)', header, re.IGNORECASE | re.MULTILINE)
    return " ".join(found[1].strip(' \t,;"').split()) if found else ""


def _gates(cursor: Cursor, heading: int, problems: list[Problem]) -> NDArray[np.float64]:
    width = 5 if "res" in cursor.lines[heading].text.lower() else 4
    rows = []
    for line in cursor.lines[heading + 1 :]:
        numbers = _parted(line).numbers(width)
        if len(numbers) == width and numbers[1] > 0:
            rows.append([*numbers, math.nan][:5])
        else:
            message = _("The line should hold {count} numbers.").format(count=width)
            problems += cursor.error(line, "", message, _("Correct the row.")).problems
    if not rows:
        raise cursor.error(cursor.lines[0], "", _("The sounding has no readings."))
    gates = np.array(rows)
    # The instrument writes zeros for a gate that overloads its amplifier.
    gates[(gates[:, 2] == 0) & (gates[:, 3] == 0), 2:] = np.nan
    gates[np.abs(gates[:, 4]) >= NO_RESISTIVITY, 4] = np.nan
    return gates


def _parted(line: Line) -> Line:
    """Where tabs were lost, a minus sign is all that parts two values."""
    return Line(line.number, re.sub(r"(?<=[0-9])-", " -", line.text))
