"""The CG-3's text dump: a header for each day's line, then readings with a time but no date."""

import math
import re
from datetime import datetime, timedelta

from formats.source import ReadOptions, Source
from formats.tables.scintrex.survey import (
    LARGEST_READING_MGAL,
    CellError,
    Reading,
    Survey,
    half_duration,
    label,
    number,
)
from formats.text.decoding import read_lines
from translation import gettext as _

SIGNATURE = re.compile(r"^[ \t]*SCINTREX V[\d.]+ +AUTOGRAV", re.M)
UNITS = dict.fromkeys(("Grav", "SD", "ETC"), "mGal") | {"Dur": "s"}

_USUAL_HEADINGS = ["Station", "Grav", "SD", "Tilt x", "Tilt y", "Temp", "ETC", "Dur", "Rej", "Time"]
_HEADING = re.compile(r"Tilt [xy]|[A-Za-z]+")
_SETTING = re.compile(r"(Ser No|Line|Date|Deg\.Lat|Deg\.Long|GMT Difference)\w*\.?: *([-+\d./]+)")
_RECORD = re.compile(r"-?\d.*\d:\d\d")
_HALF_DAY = timedelta(hours=12)


def read(source: Source, options: ReadOptions) -> Survey:
    survey = Survey("Scintrex CG-3", source, UNITS)
    headings = _USUAL_HEADINGS
    latest: datetime | None = None
    for line, raw in enumerate(read_lines(source, options.encoding), 1):
        text = raw.strip()
        if text.startswith("Station"):
            headings = _HEADING.findall(text.replace(".", ""))
        elif not _RECORD.match(text):
            settings = dict(_SETTING.findall(text))
            if "Line" in settings:
                latest = None
            else:
                settings.pop("Date", None)  # the drift's zero
            survey.header |= settings
        # An asterisk marks a reading that is corrected for tilt.
        elif row := survey.cells(line, headings, text.replace("*", " ").split()):
            with survey.taking(line, row):
                latest = _local_time(row, survey.header, latest)
                survey.readings.append(_reading(line, row, survey.header, latest))
    return survey.checked()


def _local_time(row: dict[str, str], header: dict[str, str], latest: datetime | None) -> datetime:
    text = f"{header.get('Date', '')} {row.get('Time', '')}"
    try:
        time = datetime.strptime(text, "%y/%m/%d %H:%M:%S")
    except ValueError:
        raise CellError("Date, Time", text, _("This is not a date and time.")) from None
    while latest and time < latest - _HALF_DAY:  # past midnight
        time += timedelta(days=1)
    return time


def _reading(line: int, row: dict[str, str], header: dict[str, str], time: datetime) -> Reading:
    tide = number(row, "ETC", 1, needed=True)
    hours_behind_utc = number(header, "GMT Difference", 24, needed=True)
    west, north = number(header, "Deg.Long", 360), number(header, "Deg.Lat", 90)
    return Reading(
        line=line,
        meter=f"CG-3 {label(header.get('Ser No', ''))}".strip(),
        survey_line=label(header.get("Line", "")),
        station=label(row["Station"]),
        time_utc=time + timedelta(hours=hours_behind_utc) + half_duration(row, "Dur"),
        gravity_mgal=number(row, "Grav", LARGEST_READING_MGAL, needed=True) - tide,
        tide_mgal=tide,
        longitude=-west if west or north else math.nan,
        latitude=north if west or north else math.nan,
        height_m=math.nan,
        instrument_height_m=math.nan,
        is_located=False,
    )
