"""The CG-6's survey file: tab-separated readings, timed in UTC."""

import math
import re

from formats.source import ReadOptions, Source
from formats.tables.scintrex.survey import (
    LARGEST_READING_MGAL,
    CellError,
    Reading,
    Survey,
    half_duration,
    moment,
    number,
    place,
)
from formats.text.decoding import read_lines
from translation import gettext as _

SIGNATURE = re.compile(
    r"^[ \t]*/(?:[ \t]*CG-6 (?:Survey|Calibration)|Station\W.*CorrGrav)"
    r"|^Station\W+Date\W+Time\W+CorrGrav\W.*TideCorr",
    re.M,
)
IN_MGAL = "CorrGrav StdDev StdErr RawGrav TideCorr TiltCorr TempCorr DriftCorr"
UNITS = dict.fromkeys(IN_MGAL.split(), "mGal") | {"MeasurDur": "s"}
UNITS |= dict.fromkeys(("InstrHeight", "ElevUser", "ElevGPS"), "m")

_HEADINGS = re.compile(r"/?Station(\W)")
_FLAGS = re.compile(r"Corrections\[(.*)\]")


def read(source: Source, options: ReadOptions) -> Survey:
    survey = Survey("Scintrex CG-6", source, UNITS)
    headings: list[str] = []
    delimiter: str | None = None
    for line, raw in enumerate(read_lines(source, options.encoding), 1):
        text = raw.strip()
        if not text.strip(";,") or text.startswith("#"):
            continue
        if (match := _HEADINGS.match(text)) and "CorrGrav" in text:
            delimiter = match[1] if match[1] != " " else None
            headings = [each.strip() for each in text.lstrip("/").split(delimiter)]
        elif text.startswith("/"):
            key, colon, value = (each.strip("\t ;,") for each in text[1:].partition(":"))
            survey.header |= {key: value} if colon else {}
        elif not headings:
            message = _("No line of headings, which starts with /Station, precedes the readings.")
            raise source.error(message, _("Copy the file from the meter again."), line=line)
        elif row := survey.cells(line, headings, [each.strip() for each in text.split(delimiter)]):
            with survey.taking(line, row):
                survey.readings.append(_reading(line, row, survey.header, options))
    return survey.checked()


def _reading(
    line: int, row: dict[str, str], header: dict[str, str], options: ReadOptions
) -> Reading:
    tide = number(row, "TideCorr", 1, needed=True)
    gravity = number(row, "CorrGrav", LARGEST_READING_MGAL, needed=True)
    # The meter takes its tide from the position that the user entered, which may be stale.
    lon, lat, height = _position(row, "GPS") or _position(row, "User") or (math.nan,) * 3
    return Reading(
        line=line,
        meter=f"CG-6 {header.get('Instrument Serial Number', '').lstrip('0')}".strip(),
        survey_line=row.get("Line", ""),
        station=row["Station"],
        time_utc=moment(row, "Date", "Time", options.date_order) + half_duration(row, "MeasurDur"),
        gravity_mgal=gravity - tide if _tide_is_applied(row) else gravity,
        tide_mgal=tide,
        longitude=lon,
        latitude=lat,
        height_m=height,
        instrument_height_m=number(row, "InstrHeight", 100),
        is_located=True,
    )


def _position(row: dict[str, str], origin: str) -> tuple[float, float, float] | None:
    return place(row, f"Lon{origin}", f"Lat{origin}", f"Elev{origin}")


def _tide_is_applied(row: dict[str, str]) -> bool:
    """The last heading names the digits of its column: Corrections[drift-temp-na-tide-tilt]."""
    for heading, cell in row.items():
        if (match := _FLAGS.fullmatch(heading)) and "tide" in (names := match[1].split("-")):
            if not re.fullmatch(f"[01]{{1,{len(names)}}}", cell):
                raise CellError(heading, cell, _("These are not the flags of the corrections."))
            return cell.zfill(len(names))[names.index("tide")] == "1"
    return True
