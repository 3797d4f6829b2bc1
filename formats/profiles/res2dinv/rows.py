"""The readings: X, A, perhaps N, and the values; or else each electrode's X and Z."""

import math
from collections import Counter

import numpy as np

from formats.errors import FormatError
from formats.nulls import clear_nulls
from formats.profiles.res2dinv.header import Header, window_widths
from formats.profiles.res2dinv.survey import ELECTRODES, WITH_FACTOR, Survey
from formats.text.fortran import is_real, real
from formats.text.number_lines import LARGEST, Cursor, Line
from translation import gettext as _

IN_USE = {2: ("C1", "P1"), 3: ("C1", "P1", "P2"), 4: ELECTRODES}
GENERAL_COLUMNS = [f"{name}_{axis}" for name in ELECTRODES for axis in "XZ"]
PLACEHOLDERS = [10**digits - 1 for digits in range(4, 10)]
LARGEST_FRACTION = 0.3  # of a usual relative error
AFTER_READINGS = r"topo|global|[a-z ]*coordinates"


def read_rows(cursor: Cursor, header: Header) -> None:
    """Fills the survey's columns, and lists its bad rows."""
    survey, values = header.survey, _value_names(header)
    lines = _lines(cursor, header)
    # SIGEOF gives code 9 the rows of a dipole-dipole array.
    is_general = survey.array == 11 or (
        survey.array == 9 and len(lines[0].cells(3 + len(values))) >= 5 + len(values)
    )
    places = GENERAL_COLUMNS if is_general else ["X", "A", "N"][: 2 + (survey.array in WITH_FACTOR)]
    cells = [_cells(line, is_general, len(places), len(values)) for line in lines]
    surplus = Counter(len(own) - len(_names(own, places, values)) for own in cells)
    if (extra := surplus.most_common(1)[0][0]) > 0:
        _allow_extra(cursor, lines[0], header, cells, extra)
        values += [f"EXTRA_{n + 1}" for n in range(extra)]
    rows = []
    for line, own in zip(lines, cells, strict=True):
        try:
            rows.append(_row(cursor, line, own, _names(own, places, values)))
        except FormatError as error:
            survey.bad_rows += error.problems
    if len(rows) < len(survey.bad_rows):
        raise FormatError(*survey.bad_rows)
    survey.columns = {
        name: np.array([row.get(name, math.nan) for row in rows]) for name in (*places, *values)
    }
    survey.warnings += clear_nulls({name: survey.columns[name] for name in values})
    if not (is_read := np.isfinite(survey.columns[values[0]])).any():
        raise cursor.source.error(_("No row that can be loaded holds a measurement."))
    survey.columns = {name: each[is_read] for name, each in survey.columns.items()}
    if is_general:
        _clear_placeholders(survey)
    if header.has_relative_errors:
        _scale_errors(survey, values[1])


def _scale_errors(survey: Survey, first: str) -> None:
    """The format does not say whether a relative error is a fraction or a percentage."""
    columns = survey.columns
    in_per_cent = (columns[first] > LARGEST_FRACTION).mean() > 0.5
    for name in [each for each in columns if each.endswith("_ERROR")]:
        size = np.abs(columns[name.removesuffix("_ERROR")])
        columns[name] = columns[name] * size / (100 if in_per_cent else 1)
    survey.warnings.append(
        _("The relative errors were read as percentages.")
        if in_per_cent
        else _("The relative errors were read as fractions: 0.03 is 3 %.")
    )


def _clear_placeholders(survey: Survey) -> None:
    """Some programs list four electrodes always, and put a remote one at 9999999."""
    columns = survey.columns
    reach_m = np.abs([columns["C1_X"], columns["P1_X"]]).max()
    for name in ("C2", "P2"):
        x = np.abs(columns[f"{name}_X"])
        if (is_remote := np.isin(x, PLACEHOLDERS) & (x > 2 * reach_m)).any():
            message = _("{electrode} at X = {x:.0f} was read as an electrode at infinity.")
            survey.warnings.append(message.format(electrode=name, x=x[is_remote][0]))
            columns[f"{name}_X"][is_remote] = columns[f"{name}_Z"][is_remote] = np.nan


def _value_names(header: Header) -> list[str]:
    names = ["RESISTANCE" if header.is_resistance else "RHO"]
    if polarisation := header.survey.polarisation:
        windows = len(window_widths(polarisation.times))
        names += [f"IP_{n + 1}" for n in range(windows)] or ["IP"]
    if header.has_errors:
        return [name for each in names for name in (each, f"{each}_ERROR")]
    return names


def _lines(cursor: Cursor, header: Header) -> list[Line]:
    """Up to the flag that follows them, so that a wrong count cannot shift the sections."""
    start = end = cursor.at
    for line in cursor.lines[start:]:
        is_flag = len(line.cells(3, 4, 5)) == 1 or (
            len(line.numbers(3, 4, 5)) < 3 and end - start >= header.count
        )
        if is_flag or line.says(AFTER_READINGS) or _is_zeros(line):
            break
        end += 1
    if end - start != header.count:
        message = _("The header announces {count} readings, and {found} follow.")
        raise cursor.source.error(
            message.format(count=header.count, found=end - start),
            _("Check that the file is complete, and the number in its header."),
            line=cursor.lines[min(end, len(cursor.lines) - 1)].number,
        )
    cursor.at = end
    return cursor.lines[start:end]


def _is_zeros(line: Line) -> bool:
    """Some programs put the closing zeros on one line."""
    return not line.text.strip("0,; \t")


def _cells(line: Line, is_general: bool, places: int, values: int) -> list[str]:
    counts = [1 + 2 * each + values for each in IN_USE] if is_general else [places + values]
    if is_general and line.text[0] in "234":
        counts = [1 + 2 * int(line.text[0]) + values]
    return line.cells(*counts)


def _names(cells: list[str], places: list[str], values: list[str]) -> list[str]:
    if places is not GENERAL_COLUMNS:
        return places + values
    used = IN_USE.get(real(cells[0]) if is_real(cells[0]) else 4, ELECTRODES)  # type: ignore[arg-type]
    return ["ELECTRODES", *(f"{name}_{axis}" for name in used for axis in "XZ"), *values]


def _allow_extra(
    cursor: Cursor, first: Line, header: Header, cells: list[list[str]], extra: int
) -> None:
    """Under the wrong code, the factor N would pass for the resistivity."""
    thirds = [real(own[2]) for own in cells if len(own) > 2 and is_real(own[2])]
    lacks_factor = header.survey.array not in (*WITH_FACTOR, 11)
    is_factor = lacks_factor and all(abs(each) <= 100 and each % 0.5 == 0 for each in thirds)
    is_general = header.survey.array not in (9, 11) and extra >= 5
    if is_factor or is_general:
        message = _("The rows have more columns than array type {code} needs.")
        raise cursor.error(
            first,
            _("readings"),
            message.format(code=header.survey.array),
            _("Check the array type and the IP flag."),
        )
    message = _("The header does not explain the last {count} columns. They are kept as EXTRA.")
    header.survey.warnings.append(message.format(count=extra))


def _row(cursor: Cursor, line: Line, cells: list[str], names: list[str]) -> dict[str, float]:
    if len(cells) != len(names):
        message = _("The row has {found} values, and should have {count}: {names}.")
        message = message.format(found=len(cells), count=len(names), names=", ".join(names))
        raise cursor.error(line, "", message, _("Check the row, the array type and the IP flag."))
    row = {}
    for name, cell in zip(names, cells, strict=True):
        try:
            row[name] = real(cell)
        except ValueError:
            row[name] = math.inf
        if message := _fault(name, row[name]):
            remedy = _("Correct the value.")
            raise cursor.source.error(message, remedy, line=line.number, field=name, value=cell)
    return row


def _fault(name: str, value: float) -> str:
    may_lack = name.startswith(("IP", "EXTRA")) or name.endswith("ERROR")
    if abs(value) >= LARGEST or (math.isnan(value) and not may_lack):
        return _("This is not a number.")
    if name == "ELECTRODES" and value not in IN_USE:
        return _("A reading has 2, 3 or 4 electrodes.")
    if name == "A" and value <= 0:
        return _("It must be greater than zero.")
    return _("It cannot be zero.") if name == "N" and value == 0 else ""
