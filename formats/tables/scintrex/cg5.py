"""The CG-5's text dump. Its header blocks may recur, and hold for the readings after them."""

import math
import re
from datetime import date, timedelta

from formats.source import ReadOptions, Source
from formats.tables.scintrex.survey import (
    LARGEST_READING_MGAL,
    CellError,
    Reading,
    Survey,
    half_duration,
    label,
    moment,
    number,
)
from formats.text.decoding import read_lines
from translation import gettext as _

SIGNATURE = re.compile(r"^[ \t]*/(?:[ \t]*CG-5 (?:SOFT|SURVEY|SETUP)|-.*-GRAV\.?-.*-TILTX)", re.M)
USUAL_HEADINGS = "ALT GRAV SD TILTX TILTY TEMP TIDE DUR REJ TIME DEC.TIME+DATE TERRAIN DATE"
UNITS = dict.fromkeys(("GRAV", "SD", "TIDE", "TERRAIN"), "mGal") | {"ALT": "m", "DUR": "s"}
SURVEY_REACH_DEG = 5

_BARE_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d*)?")
_HEADER_ANGLE = re.compile(r"(\d{1,3}(?:[.,]\d*)?)\s*([NSEW])")


def read(source: Source, options: ReadOptions) -> Survey:
    survey = Survey("Scintrex CG-5", source, UNITS)
    headings: list[str] = []
    note, note_is_new = "", False
    marked_line: dict[str, str] = {}
    first_row: dict[str, str] = {}
    for line, raw in enumerate(read_lines(source, options.encoding), 1):
        text = raw.strip()
        if not text or text.startswith("#"):
            continue
        if text.startswith("Line"):  # not every dump has a column for it
            marked_line = {"LINE": text.removeprefix("Line").strip()}
        elif "CG-5 SURVEY" in text:
            note, marked_line, first_row = "", {}, {}
        elif text.startswith("/-"):
            headings = [each.rstrip(".") for each in re.findall(r"[^-/\s]+", text)]
        elif text.startswith("/"):
            key, colon, value = (each.strip() for each in text[1:].partition(":"))
            if key != "Note":
                survey.header |= {key: value} if colon else {}
            # A bare number beside a name is something else, such as the air pressure.
            elif value and not (note_is_new and _is_number(value) and not _is_number(note)):
                note, note_is_new = value, True
        else:
            cells = text.split()
            headings = headings or _guessed_headings(cells, survey)
            if row := survey.cells(line, headings, cells):
                note_is_new = False
                row = marked_line | row | ({"Note": note} if note else {})
                with survey.taking(line, row):
                    first_row = first_row or row
                    row["DATE"] = row.get("DATE") or _counted_date(survey, first_row, row)
                    survey.readings.append(_reading(line, row, survey.header, options))
    assumed = {
        "GMT DIFF.": _("The header has no GMT DIFF., so the times were taken as UTC."),
        "Tide Correction": _("The header has no Tide Correction, so it was taken to be on."),
    }
    survey.warnings += [text for key, text in assumed.items() if key not in survey.header]
    return survey.checked()


def _counted_date(survey: Survey, first: dict[str, str], row: dict[str, str]) -> str:
    """Early firmware writes no date, and its count of days follows no calendar."""
    text = _("The readings have no dates. The first of each survey was given its header's date.")
    survey.warnings += [text] * (text not in survey.warnings)
    start, end = (number(each, "DEC.TIME+DATE", 1e6, needed=True) // 1 for each in (first, row))
    stated = survey.header.get("Date", "")
    try:
        return str(date(*map(int, stated.split("/"))) + timedelta(days=end - start))
    except (ValueError, TypeError, OverflowError):
        raise CellError("Date", stated, _("This is not a date and time.")) from None


def _is_number(text: str) -> bool:
    return bool(_BARE_NUMBER.fullmatch(text))


def _guessed_headings(cells: list[str], survey: Survey) -> list[str]:
    """The first two columns are a position if they have decimals and lie near the survey's."""
    given = [float(each.replace(",", ".")) for each in cells[:2] if _is_number(each)]
    stated = [_header_angle(survey.header, key) for key in ("LAT", "LONG")]
    near = all(abs(a - b) < SURVEY_REACH_DEG for a, b in zip(given, stated, strict=False))
    first = ["LAT", "LONG"] if near and any(each % 1 for each in given) else ["LINE", "STATION"]
    text = _("The columns have no headings. The first two were taken as {first} and {second}.")
    survey.warnings.append(text.format(first=first[0], second=first[1]))
    return first + USUAL_HEADINGS.split()


def _header_angle(header: dict[str, str], key: str) -> float:
    match = _HEADER_ANGLE.fullmatch(header.get(key, ""))
    if not match:
        return math.nan
    return float(match[1].replace(",", ".")) * (-1 if match[2] in "SW" else 1)


def _reading(
    line: int, row: dict[str, str], header: dict[str, str], options: ReadOptions
) -> Reading:
    gravity = number(row, "GRAV", LARGEST_READING_MGAL, needed=True)
    tide = number(row, "TIDE", 1, needed=True)
    if header.get("Tide Correction", "YES").upper() == "YES":
        gravity -= tide
    if header.get("Terrain Corr.", "NO").upper() == "YES":
        gravity -= number(row, "TERRAIN", 1000, needed=True)
    hours_behind_utc = number({"GMT DIFF.": "0"} | header, "GMT DIFF.", 24, needed=True)
    time = moment(row, "DATE", "TIME", options.date_order) + timedelta(hours=hours_behind_utc)
    if is_located := "LAT" in row:
        lon, lat = number(row, "LONG", 360), number(row, "LAT", 90)
        station = row["Note"].split()[0] if "Note" in row else f"{lat:.5f} {lon:.5f}"
    else:
        lon, lat = _header_angle(header, "LONG"), _header_angle(header, "LAT")
        station = label(row.get("STATION", ""))
    return Reading(
        line=line,
        meter=f"CG-5 {header.get('Instrument S/N', '')}".strip(),
        survey_line=label(row.get("LINE", "")),
        station=station,
        time_utc=time + half_duration(row, "DUR"),
        gravity_mgal=gravity,
        tide_mgal=tide,
        longitude=lon if lon or lat else math.nan,
        latitude=lat if lon or lat else math.nan,
        height_m=number(row, "ALT", 1e5),
        instrument_height_m=math.nan,
        is_located=is_located,
    )
