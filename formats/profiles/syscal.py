"""The text and CSV exports of Prosys, the program of IRIS's Syscal resistivity meters."""

import re

import numpy as np

from formats.errors import FormatError, Problem
from formats.profiles.quadrupoles import PLACES, as_columns, general_array, parse_row
from formats.profiles.res2dinv.survey import Polarisation, Survey
from formats.signatures import SYSCAL_HEADINGS
from formats.source import Source
from formats.tables.rows import Row, filled_width, is_value
from formats.tables.splitting import SPACES, Splitter
from formats.text.decoding import head_text, read_lines
from formats.text.headings import heading_key, split_unit
from formats.units import conversion_factor, ohm_metres_per
from geophysics.arrays import Floats
from translation import gettext as _

FORMAT = "syscal"

_SPACINGS = [f"{axis}{electrode}" for axis in "xyz" for electrode in "ABMN"]
# Each heading of Prosys II and III, with its column and the unit that Prosys gives it.
_COLUMNS = {
    **{f"spa{number}": (name, "m") for number, name in enumerate(_SPACINGS, 1)},
    **{name.lower(): (name, "m") for name in PLACES},
    "rho": ("RHO", "ohm·m"),
    **dict.fromkeys(("dev", "devrho"), ("DEVIATION", "%")),
    **dict.fromkeys(("vp", "vmn"), ("VOLTAGE", "mV")),
    **dict.fromkeys(("in", "iab"), ("CURRENT", "mA")),
    "sp": ("SP", "mV"),
    "m": ("IP", ""),
    "mdly": ("DELAY", ""),
    **{f"m{number}": (f"IP_{number}", "") for number in range(1, 21)},
    **{f"tm{number}": (f"WIDTH_{number}", "") for number in range(1, 21)},
}
_ONE_WORD = ("time", "stack", "rscheck", "vab", "pab", "rab", "channel")
_TOTALS = ("total", "totals", "sum", "suma", "mean", "media", "average", "promedio")
_DATE = re.compile(r"(?<![\w./-])([0-9]{1,4}([-/.])[0-9]{1,2}\2[0-9]{2,4}) +[0-9]{1,2}:")


def recognises(source: Source) -> bool:
    return re.search(SYSCAL_HEADINGS, head_text(source, 16_384), re.I | re.M) is not None


def read(source: Source, encoding: str | None = None) -> Survey:
    """Raises FormatError, except for single bad readings, which the survey lists."""
    lines = read_lines(source, encoding)
    first = next((n for n, each in enumerate(lines) if re.search(SYSCAL_HEADINGS, each, re.I)), 0)
    delimiter = next((each for each in "\t;," if each in lines[first]), SPACES)
    splitter = Splitter(delimiter)
    splitter.line = first + 1
    heading, *rows = splitter.split("\n".join(lines[first:]))
    if any(re.search(r"\bVES\b", " ".join(row.cells[:3])) for row in rows):
        raise source.error(
            _("This is a vertical sounding, and not a profile."),
            _("Save its AB/2, MN/2 and Rho under those headings, for the theme ves."),
        )
    if delimiter == SPACES:
        heading, rows = _without_words(heading, rows)
    found = _find_columns(source, heading)
    parsed: list[dict[str, float]] = []
    bad_rows: list[Problem] = []
    for row in rows:
        try:
            # Joined files repeat the headings, and a spreadsheet may add its totals.
            if (
                row.cells != heading.cells
                and _key("".join(row.cells[:2]).rstrip("0123456789.,")) not in _TOTALS
            ):
                parsed.append(_reading(source, row, heading, found))
        except FormatError as error:
            bad_rows += error.problems
    columns = as_columns(source, parsed, bad_rows)
    columns = {name: each * found[name][1] for name, each in columns.items()}
    if "VOLTAGE" in columns and "CURRENT" in columns:
        current = np.where(columns["CURRENT"] == 0, np.nan, columns["CURRENT"])
        columns["RESISTANCE"] = columns["VOLTAGE"] / current
    polarisation = _polarisation(columns)
    survey = general_array(source, "", columns)
    survey.format, survey.polarisation, survey.bad_rows = FORMAT, polarisation, bad_rows
    survey.dates = list(dict.fromkeys(each[1] for each in map(_DATE.search, lines) if each))
    # Prosys writes dates as its computer does, and this clock goes with the American order.
    survey.is_month_first = any(re.search(r":[0-9]{2} [AP]M\b", each) for each in lines)
    return survey


def _key(heading: str) -> str:
    return heading_key(split_unit(heading)[0])


def _without_words(heading: Row, rows: list[Row]) -> tuple[Row, list[Row]]:
    """Between spaces, the array's name and all from the first text on have no fixed width."""
    names = [each for each in heading.cells if _key(each) != "elarray"]
    known = [_key(each) in _COLUMNS or _key(each) in _ONE_WORD for each in names]
    width = [*known, False].index(False)

    def numbers(row: Row) -> Row:
        start = next((n for n, cell in enumerate(row.cells) if is_value(cell)), 0)
        return Row(row.line, row.cells[start : start + width])

    return Row(heading.line, names[:width]), [numbers(r) for r in rows if r.cells != heading.cells]


def _find_columns(source: Source, heading: Row) -> dict[str, tuple[int, float]]:
    """The place of each column, and the factor that brings it to its usual unit."""
    found: dict[str, tuple[int, float]] = {}
    for place, text in enumerate(heading.cells):
        name, unit = _COLUMNS.get(_key(text), ("", ""))
        stated = split_unit(text)[1]
        factor = conversion_factor(stated, unit) if stated and unit else 1.0
        if name == "RHO" and stated:
            factor = ohm_metres_per(stated)
        if factor is None:
            message = _("The unit of this column is not known.")
            remedy = _("Give its values in {unit}, and write that in its heading.")
            raise source.error(message, remedy.format(unit=unit), line=heading.line, field=text)
        if name:
            found.setdefault(name, (place, factor))
    has_values = "RHO" in found or {"VOLTAGE", "CURRENT"} <= found.keys()
    if not (has_values and set(_SPACINGS[:4]) <= found.keys()):
        raise source.error(
            _("The Syscal export lacks the electrodes' positions or the measured values."),
            _("Export it again with the four positions, Rho, the voltage and the current."),
            line=heading.line,
        )
    return found


def _reading(
    source: Source, row: Row, heading: Row, found: dict[str, tuple[int, float]]
) -> dict[str, float]:
    width = filled_width(heading.cells)
    if len(row.cells) < width or filled_width(row.cells) > width:
        message = _("The row has {found} values, and should have {count}.")
        message = message.format(found=filled_width(row.cells), count=width)
        raise source.error(message, _("Correct the row."), line=row.line)
    cells = {name: row.cells[place] for name, (place, _factor) in found.items()}
    measured = ["RHO"] if "RHO" in found else ["VOLTAGE", "CURRENT"]
    return parse_row(source, row.line, cells, [*PLACES, *measured])


def _polarisation(columns: dict[str, Floats]) -> Polarisation | None:
    """Takes the times out of the columns, and the zeros that stand for IP not measured."""
    for name in [each for each in columns if each.startswith("IP")]:
        if not np.nan_to_num(columns[name]).any():
            del columns[name]
    times = [each for each in columns if each.startswith(("DELAY", "WIDTH"))]
    times_s = {name: float(np.nan_to_num(columns.pop(name)[0])) / 1000 for name in times}
    if not any(name.startswith("IP") for name in columns):
        return None
    delay_s = times_s.pop("DELAY", 0.0)
    return Polarisation("Chargeability", "mV/V", [delay_s, round(sum(times_s.values()), 6)])
