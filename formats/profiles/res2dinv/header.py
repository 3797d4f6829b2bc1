"""The lines before the readings."""

from dataclasses import dataclass

from formats.profiles.res2dinv.survey import ARRAYS, Polarisation, Survey
from formats.source import Source
from formats.text.decoding import head_text
from formats.text.number_lines import Cursor, Line, filled_lines
from translation import gettext as _

MAX_TITLE_LINES = 5
MAX_HEADER_LINES = 30
MAX_READINGS = 10_000_000
CROSS_BOREHOLE = (12, 13)
MEASUREMENT = r"type of (meas|data)|tipo de med|[^\W\d][^=]*0 ?=[^=]*1 ?= ?resist[ae]nc"
REMOTE, ERRORS, FACTOR = r"remote electrodes", r"error", r"type of geometric factor"


@dataclass
class Header:
    survey: Survey
    count: int = 0
    is_resistance: bool = False
    has_errors: bool = False
    has_relative_errors: bool = False


def recognises(source: Source) -> bool:
    return spacing_index(filled_lines(head_text(source, 8192).split("\n"))) is not None


def spacing_index(lines: list[Line]) -> int | None:
    """Where the header's numbers start: a spacing, an array's code and more, each on its line."""
    # An empty first line is an empty title. Otherwise the title may itself be a number.
    first = 0 if lines and lines[0].number > 1 else 1
    for index in (first, 1 - first, *range(2, MAX_TITLE_LINES + 1)):
        header = lines[index : index + MAX_HEADER_LINES]
        numbers = [each.numbers(1) for each in header]
        if len(numbers) < 6 or len(numbers[0]) != 1 or len(numbers[1]) != 1:
            continue
        singles = [each[0] for each in numbers if len(each) == 1]
        is_code = singles[1] in range(20) and len(singles) >= 5
        is_followed = len(numbers[2]) == 1 or header[2].says(f"{MEASUREMENT}|{REMOTE}")
        has_rows = any(len(each.numbers(3, 4, 5)) >= 3 for each in header[5:]) or (
            singles[1] in CROSS_BOREHOLE and any(each.says(".*electrode") for each in header)
        )
        is_empty = len(singles) >= len(lines) - index - 1 and not any(singles[-4:])
        if is_code and is_followed and (has_rows or (is_empty and singles[1] in ARRAYS)):
            return index
    return None


def read_header(cursor: Cursor) -> Header:
    """The cursor stands at the spacing."""
    title = cursor.lines[cursor.at - 1].text if cursor.at else ""
    line = cursor.take(_("electrode spacing"))
    if (spacing := line.numbers(1)[0]) <= 0:
        raise cursor.error(line, _("electrode spacing"), _("It must be greater than zero."))
    header = Header(Survey(" ".join(title.split()), spacing, _array(cursor), 0))
    lines = _single_numbers(cursor, header)
    if cursor.peek() is None:
        raise cursor.source.error(
            _("This RES2DINV file has no readings."),
            _("Export it again, and check that no filter leaves all readings out."),
        )
    *extra, count, location, has_polarisation = lines
    header.count = cursor.as_integer(count, _("number of readings"), range(1, MAX_READINGS))
    header.survey.x_location = cursor.as_integer(
        location, _("type of X location"), range(3), _("Write 0, 1 or 2.")
    )
    _read_extra(cursor, header, extra)
    if cursor.as_integer(has_polarisation, _("IP flag"), (0, 1, 11), _("Write 0 or 1.")):
        header.survey.polarisation = _polarisation(cursor)
    while _read_option(cursor, header):
        pass
    if cursor.next_says("general array"):
        cursor.at += 1
    return header


def _array(cursor: Cursor) -> int:
    what = _("array type")
    line = cursor.take(what)
    if line.numbers(1)[0] in CROSS_BOREHOLE:
        raise cursor.error(
            line,
            what,
            _("This is a cross-borehole survey, and the theme holds only surface profiles."),
        )
    return cursor.as_integer(line, what, ARRAYS, _("Write a code from 1 to 9, or 11."))


def _single_numbers(cursor: Cursor, header: Header) -> list[Line]:
    """They end with the count, the type of location and the IP flag."""
    lines = []
    while line := cursor.peek():
        if len(line.numbers(1, 3, 4, 5)) == 1 and not _is_spoilt_row(line):
            lines.append(cursor.take(""))
        elif len(lines) >= 3 or not _read_option(cursor, header):
            break
    if len(lines) < 3:
        raise cursor.error(
            cursor.take(_("header")),
            _("header"),
            _("The header is short of a line."),
            _("It needs the number of readings, the type of X location and the IP flag."),
        )
    return lines


def _is_spoilt_row(line: Line) -> bool:
    cells = line.cells(3, 4, 5)
    return len(cells) > 2 and cells[-1][-1].isdigit() and "=" not in line.text


def _read_extra(cursor: Cursor, header: Header, extra: list[Line]) -> None:
    survey = header.survey
    if survey.array == 8 and len(extra) == 1:
        survey.dipole_length_m = extra[0].numbers(1)[0]
    elif survey.array in (9, 11) and len(extra) in (1, 2):
        survey.sub_array = cursor.as_integer(extra[0], _("array sub-type"), range(100))
        if len(extra) == 2:  # the type of measurement, without its heading
            header.is_resistance = _is_resistance(cursor, extra[1])
    elif extra:
        raise cursor.error(
            extra[0],
            _("header"),
            _("The header has more lines than this array type needs."),
            _("Check the array type. The format of RES3DINV is not read."),
        )


def _is_resistance(cursor: Cursor, line: Line) -> bool:
    remedy = _("Write 0 for apparent resistivity or 1 for resistance.")
    return bool(cursor.as_integer(line, _("type of measurement"), (0, 1), remedy))


def _read_option(cursor: Cursor, header: Header) -> bool:
    """One of the sections that start with a heading, if it comes next."""
    if cursor.next_says(MEASUREMENT):
        cursor.at += 1
        header.is_resistance = _is_resistance(cursor, cursor.take(_("type of measurement")))
    elif cursor.next_says(FACTOR):
        cursor.at += 1
        remedy = _("Write 0 for horizontal distances or 1 for linear ones.")
        kind = cursor.integer(_("type of geometric factor"), (0, 1), remedy)
        header.survey.has_level_factor = kind == 0
    elif cursor.next_says("time sequence"):
        raise cursor.error(
            cursor.take(""),
            _("header"),
            _("This file holds several surveys of a time-lapse series."),
            _("Save each survey as a file of its own."),
        )
    elif cursor.next_says(ERRORS):
        cursor.skip_headings()
        remedy = _("Write 0 for errors in the unit of the data, or 1 for relative ones.")
        header.has_relative_errors = bool(
            cursor.integer(_("type of error estimate"), (0, 1), remedy)
        )
        header.has_errors = True
    elif cursor.next_says(REMOTE):
        cursor.at += 1
        for name in ("C2", "P2"):
            if cursor.next_says(name):
                cursor.at += 1
                header.survey.remote_electrodes_m[name] = cursor.row(name, 3)
        if cursor.next_says(".*geometric factor"):
            cursor.at += 1
    else:
        return False
    return True


def _polarisation(cursor: Cursor) -> Polarisation:
    kind = cursor.take(_("type of IP data"))
    following = cursor.peek()
    is_blank = following and following.number > kind.number + 1 and len(following.numbers(2)) > 1
    unit = Line(kind.number + 1, "") if is_blank else cursor.take(_("unit of IP data"))
    if not kind.is_heading:
        message = _("The IP flag is set, so this line should name the IP data, as Chargeability.")
        raise cursor.error(kind, _("type of IP data"), message)
    line = cursor.take(_("IP times"))
    times = line.numbers(2)
    if not times or (len(times) > 2 and not window_widths(times)):
        raise cursor.error(line, _("IP times"), _("Give the delay and the integration time."))
    return Polarisation(" ".join(kind.text.split()), " ".join(unit.text.split()), times)


def window_widths(times: list[float]) -> list[float]:
    """Of a decay, whose times are the count, the delay, each width, and the on and off times."""
    is_decay = len(times) > 2 and times[0] in (len(times) - 2, len(times) - 4)
    return times[2 : 2 + int(times[0])] if is_decay else []
