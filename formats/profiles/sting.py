"""The .stg files of AGI's SuperSting resistivity meters."""

import re

import numpy as np

from formats.errors import FormatError, Problem
from formats.profiles.quadrupoles import PLACES, as_columns, general_array, parse_row
from formats.profiles.res2dinv.survey import Polarisation, Survey
from formats.signatures import STING_TITLE
from formats.source import Source
from formats.text.decoding import head_text, read_lines
from formats.text.number_lines import Line, filled_lines
from formats.units import metres_per
from translation import gettext as _

FORMAT = "agi-stg"

# After the record's number, its user, date and time. The error is in tenths of a per cent.
_VALUES = ("RESISTANCE", "DEVIATION", "CURRENT", "RHO")
_FIRST_VALUE, _FIRST_PLACE = 4, 9
# After "IP:". The chargeabilities are integrals of V/V over time, in seconds.
_POLARISATION = ("WIDTH", "CYCLE", *(f"IP_{number}" for number in range(1, 7)), "IP")


def recognises(source: Source) -> bool:
    return re.search(STING_TITLE, head_text(source, 4096), re.I | re.M) is not None


def read(source: Source, encoding: str | None = None) -> Survey:
    """Raises FormatError, except for single bad readings, which the survey lists."""
    lines = filled_lines(read_lines(source, encoding))
    header = "\n".join(each.text for each in lines if not each.says("[0-9]"))
    records = [each for each in lines if each.says("[0-9]")]
    rows: list[dict[str, float]] = []
    bad_rows: list[Problem] = []
    for line in records:
        try:
            rows.append(_reading(source, line))
        except FormatError as error:
            bad_rows += error.problems
    columns = as_columns(source, rows, bad_rows)
    columns["DEVIATION"] /= 10
    if (metres := _metres_per_unit(source, header)) != 1:
        columns |= {name: columns[name] * metres for name in PLACES}
        del columns["RHO"]  # in ohms times either unit, while the resistance leaves no doubt
    polarisation = None
    if "IP" in columns:
        columns |= {name: columns[name] * 1000 for name in _POLARISATION[2:]}
        width_s = float(np.nan_to_num(np.fmax.reduce(columns.pop("WIDTH")))) / 1000
        polarisation = Polarisation("Chargeability", "ms", [0.0, round(6 * width_s, 6)])
        del columns["CYCLE"]
    survey = general_array(source, "", columns)
    survey.format, survey.polarisation, survey.bad_rows = FORMAT, polarisation, bad_rows
    date = re.search(r"\b([12][0-9]{3})([01][0-9])([0-3][0-9])\b", records[0].text)
    survey.dates = ["-".join(date.groups())] if date else []
    announced = sum(map(int, re.findall(r"Records:\s*([0-9]{1,9})", header)))
    if announced > len(records):
        text = _("The header announces {count} readings, and {found} follow.")
        survey.warnings.append(text.format(count=announced, found=len(records)))
    return survey


def _metres_per_unit(source: Source, header: str) -> float:
    units = {
        metres_per(each) for each in re.findall(r"Units?:[^\S\n]*(\w+)", header, re.IGNORECASE)
    }
    if len(units) != 1 or (metres := units.pop()) is None:
        raise source.error(
            _("The header does not give one unit for the electrodes' positions."),
            _("Its third line should be “Unit: meter” or “Unit: feet”."),
        )
    return metres


def _reading(source: Source, line: Line) -> dict[str, float]:
    delimiter = next((each for each in "\t;" if each in line.text), ",")
    cells = [each.strip(' "') for each in line.text.split(delimiter)]
    end = next((n for n, each in enumerate(cells) if re.match(r"IP:|\w+=", each)), len(cells))
    if end != (count := _FIRST_PLACE + len(PLACES)):
        message = _("The row has {found} values, and should have {count}.")
        message = message.format(found=end, count=count)
        raise source.error(message, _("Correct the row."), line=line.number)
    named = dict(zip(_VALUES, cells[_FIRST_VALUE:], strict=False))
    named |= zip(PLACES, cells[_FIRST_PLACE:], strict=False)
    if cells[end : end + 1] == ["IP:"]:
        padded = [*cells[end + 1 :], *["?"] * len(_POLARISATION)]
        named |= zip(_POLARISATION, padded, strict=False)
    return parse_row(source, line.number, named, [*PLACES, "RESISTANCE", "RHO"])
