"""Interpex's TEMIX file: one transient sounding, in up to three sweeps."""

import math
import re
from dataclasses import dataclass, field

from formats.errors import FormatError, Problem
from formats.source import ReadOptions, Source
from formats.text.decoding import head_text, read_lines
from formats.text.fortran import (
    a_field,
    dos_file,
    e_fields,
    f_field,
    i_field,
    is_real,
    read_reals,
    real,
    split_cells,
)
from translation import gettext as _

FORMAT = "temix"
ARRAYS = ("CLHZ", "COHZ", "FLHZ")  # central loop, coincident loops, fixed transmitter
MAX_SWEEPS = 3
UNKNOWN_Z = -9999.0
MAX_LINE_LENGTH = 200

_FIRST_LINE = re.compile(
    r"(?P<name>.{0,60}?)(?P<array>[A-Z]{4})(?P<z>[-+ \t.,0-9]{0,30})TEM[XI][A-Z]{0,3}"
    r"(?P<xy>.{0,60}?)(?P<flag>[TF]?)",
    re.IGNORECASE,
)
_HEADING = re.compile(r"\s*No\b.{0,20}\bTIME\b", re.IGNORECASE)
_SETTINGS = (10, 10, 10, 10, 10, 5, 5)
_READING = (5, 13, 13)
_INDENT = " " * 5

Line = tuple[int, str]


@dataclass
class Sweep:
    """NaN is unknown. A reading is its channel, a time in ms and a voltage in nV/m²."""

    current_a: float
    frequency_hz: float
    ramp_us: float
    coil_area_m2: float
    delay_us: float
    gain: float
    instrument: float
    readings: list[tuple[float, float, float]] = field(default_factory=list, kw_only=True)


@dataclass(kw_only=True)
class Sounding:
    name: str
    array: str
    location_m: tuple[float, float, float]
    needs_gain_correction: bool  # channels 6-10 and 16-20 still hold a gain of 4
    client: str = ""
    date: str = ""  # as written: dd-mm-yyyy
    locality: str = ""
    number: str = ""
    province: str = ""
    project: str = ""
    loop_m: tuple[float, float]
    receiver_m: tuple[float, float]  # from the centre of the loop
    sweeps: list[Sweep]
    line: int = field(default=1, compare=False)


def recognises(source: Source) -> bool:
    lines = head_text(source, 4096).splitlines()
    is_heading = (_HEADING.match(line) and "nv/m" in line.lower() for line in lines)
    return any(map(_first_line, lines)) or any(is_heading)


def read(source: Source, options: ReadOptions) -> tuple[list[Sounding], list[Problem]]:
    """The soundings, of which joined files hold several, and the faults that cost one or a row."""
    lines = list(enumerate(read_lines(source, options.encoding), 1))
    starts = [n for n, (_number, line) in enumerate(lines) if _first_line(line)]
    if not starts:
        raise source.error(
            _("The first line of a TEMIX file is missing or damaged."),
            _("It holds the name, the array's code, Z, TEMXG, X, Y, and T or F."),
            line=1,
        )
    soundings: list[Sounding] = []
    problems: list[Problem] = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        try:
            soundings.append(_sounding(source, lines[start:end], problems))
        except FormatError as error:
            problems += error.problems
    return soundings, problems


def _first_line(line: str) -> re.Match[str] | None:
    match = _FIRST_LINE.fullmatch(line.strip())
    is_plain = match and (match["array"].upper() in ARRAYS or match["flag"])
    return match if is_plain and match and re.search("[0-9]", match["z"] + match["xy"]) else None


def _sounding(source: Source, lines: list[Line], problems: list[Problem]) -> Sounding:
    header, body = _split(source, lines)
    first = _first_line(header[0][1])
    assert first is not None
    (z,) = _reals(source, (header[0][0], first["z"]), "Z", (10,), 0)
    x, y = _reals(source, (header[0][0], first["xy"].strip().rjust(26)), "X, Y", (13, 13), 0)
    (client, date), (locality, number), (province, area), (project, frequency) = (
        _text_and_value(line) for _number, line in header[1:5]
    )
    (area_m2,) = _reals(source, (header[3][0], area), _("receiver area"), (10,), 0)
    (frequency_hz,) = _reals(source, (header[4][0], frequency), _("frequency"), (10,), 0)
    sweep = Sweep(*_reals(source, header[5], _("sweep settings"), _SETTINGS))
    sweep.frequency_hz, sweep.coil_area_m2 = frequency_hz, area_m2
    loop_x, receiver_x, receiver_y, loop_y = _reals(source, header[6], _("loop"), (10,) * 4)
    return Sounding(
        name=first["name"].strip(),
        array=first["array"].upper(),
        location_m=(x, y, math.nan if z == UNKNOWN_Z else z),
        needs_gain_correction=first["flag"].upper() == "T",
        client=client,
        date=date,
        locality=locality,
        number=number,
        province=province,
        project=project,
        loop_m=(loop_x, loop_y),
        receiver_m=(receiver_x, receiver_y),
        sweeps=_sweeps(source, sweep, body, problems),
        line=header[0][0],
    )


def _split(source: Source, lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """The seven lines above the headings, of which some may be blank, and those below."""
    at = next((n for n, (_number, line) in enumerate(lines) if n > 4 and _HEADING.match(line)), 0)
    header = lines[:at]
    if len(header) > 7:
        header = [each for each in header if each[1].strip()]
    if len(header) != 7:
        raise source.error(
            _("A TEMIX header has seven lines, and then the line “No. TIME (msec) nV/m**2”."),
            _("Restore the missing lines; those of unknown values stay, blank."),
            line=lines[0][0],
        )
    return header, lines[at + 1 :]


def _text_and_value(line: str) -> tuple[str, str]:
    """5X, A30, 10X and a value. Where the columns have shifted, a wide gap parts the two."""
    line = line[:MAX_LINE_LENGTH]
    is_indented = not line[:5].strip() and "\t" not in line
    if is_indented and line[45:].strip() and line[44] in " :":
        text, value = line[5:35], line[45:]
    else:
        gap = r"\s\s" if is_indented else r"\s"
        last = re.search(rf"(?:^|{gap})(\S*[0-9]\S*)$", line.rstrip())
        text, value = (line[: last.start()], last[1]) if last else (line, "")
    return " ".join(text.split()), value.strip()


def _reals(
    source: Source, line: Line, name: str, widths: tuple[int, ...], skip: int = len(_INDENT)
) -> list[float]:
    try:
        return read_reals(line[1], widths, skip)
    except ValueError:
        raise source.error(
            _("The numbers cannot be read; {count} were expected.").format(count=len(widths)),
            _("Correct the line."),
            line=line[0],
            field=name,
            value=line[1].strip()[:80],
        ) from None


def _sweeps(source: Source, first: Sweep, body: list[Line], problems: list[Problem]) -> list[Sweep]:
    sweeps, after_gap = [first], False
    for number, line in body:
        if not line.strip() or _HEADING.match(line):
            after_gap = True
            continue
        cells = split_cells(line, (len(_READING), len(_SETTINGS)))
        is_settings = len(cells) > len(_READING) or not cells or not cells[0].isdigit()
        if len(cells) == len(_SETTINGS) or (after_gap and sweeps[-1].readings and is_settings):
            sweeps.append(Sweep(*_reals(source, (number, line), _("sweep settings"), _SETTINGS)))
        elif reading := _reading(cells):
            sweeps[-1].readings.append(reading)
        else:
            message = _("A reading is a channel's number, a positive time and a voltage.")
            remedy = _("Correct or remove the line.")
            problems.append(Problem(message, remedy, source.name, number, value=line.strip()[:80]))
        after_gap = False
    last = next((each for each in reversed(body) if each[1].strip()), (0, ""))
    if _is_cut_off(last[1]) and _reading(split_cells(last[1], (len(_READING),))):
        sweeps[-1].readings.pop()
        remedy = _("Copy the file again, or complete or remove the row.")
        problems.append(Problem(_("The last row is cut off."), remedy, source.name, last[0]))
    if not any(each.readings for each in sweeps):
        raise source.error(_("The sounding has no readings."), line=body[0][0] if body else None)
    return [each for each in sweeps if each.readings]


def _reading(cells: list[str]) -> tuple[float, float, float] | None:
    if len(cells) != len(_READING) or not all(map(is_real, cells)):
        return None
    channel, time_ms, voltage = map(real, cells)
    is_valid = channel.is_integer() and 0 <= channel < 100_000 and time_ms > 0
    return (channel, time_ms, voltage) if is_valid else None


def _is_cut_off(line: str) -> bool:
    """A voltage that lost its exponent would be wrong by orders of magnitude."""
    exponents = re.findall(r"[0-9][ED]([-+][0-9]+)", line, re.IGNORECASE)
    return bool(exponents) and len(exponents[0]) > 2 and not re.search(r"[-+][0-9]{2,}\s*$", line)


def write(sounding: Sounding) -> bytes:
    if not 1 <= len(sounding.sweeps) <= MAX_SWEEPS:
        raise FormatError(Problem(_("A TEMIX file holds from one to three sweeps, in nV/m².")))
    if sounding.array not in ARRAYS:
        raise FormatError(Problem(_("A TEMIX file holds only the arrays CLHZ, COHZ and FLHZ.")))
    x, y, z = sounding.location_m
    first = sounding.sweeps[0]
    geometry = (sounding.loop_m[0], *sounding.receiver_m, sounding.loop_m[1])
    pairs = (
        (sounding.client, a_field(sounding.date, 10)),
        (sounding.locality, a_field(sounding.number, 5)),
        (sounding.province, f_field(first.coil_area_m2, 10, 2)),
        (sounding.project, f_field(first.frequency_hz, 10, 2)),
    )
    lines = [
        f"{a_field(sounding.name, 8)}  {a_field(sounding.array, 4)}"
        f"{f_field(UNKNOWN_Z if math.isnan(z) else z, 10, 3)} TEMXG"
        f"{f_field(x, 13, 4)}{f_field(y, 13, 4)} {'T' if sounding.needs_gain_correction else 'F'}",
        *(f"{a_field(text, 30)}{'':10}{value}" for text, value in pairs),
        _settings(first, 0.0, 0.0),
        "".join(f_field(each, 10, 3) for each in geometry),
    ]
    lines = [_INDENT + each for each in lines] + ["   No.     TIME (msec)     nV/m**2"]
    for sweep in sounding.sweeps:
        if sweep is not first:
            lines += [_INDENT, _INDENT + _settings(sweep, sweep.frequency_hz, sweep.coil_area_m2)]
        channels, times, voltages = zip(*sweep.readings, strict=True)
        cells = e_fields([*times, *voltages], 13, 4)
        rows = zip(channels, cells[: len(times)], cells[len(times) :], strict=True)
        lines += [_INDENT + i_field(channel, 5) + time + voltage for channel, time, voltage in rows]
    return dos_file(lines)


def _settings(sweep: Sweep, frequency_hz: float, coil_area_m2: float) -> str:
    reals = (sweep.current_a, frequency_hz, sweep.ramp_us, coil_area_m2, sweep.delay_us)
    integers = i_field(sweep.gain, 5) + i_field(sweep.instrument, 5)
    return "".join(f_field(each, 10, 3) for each in reals) + integers
