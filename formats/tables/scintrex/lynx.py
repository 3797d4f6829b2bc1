"""A CG-6 logged by the tablet program LynxLG, whose header lists the columns one to a line."""

import math
import re
from datetime import datetime

from formats.source import ReadOptions, Source
from formats.tables.scintrex.survey import (
    LARGEST_READING_MGAL,
    CellError,
    Reading,
    Survey,
    number,
    place,
)
from formats.text.decoding import read_lines
from formats.text.headings import split_unit
from translation import gettext as _

SIGNATURE = re.compile(r"^[ \t]*/[ \t]*CG-6 Gravity Survey", re.M)
UNITS = dict.fromkeys(("RawGravity", "CorrGravity", "TidalCorr"), "mGal")

_CLOCK = ("Year", "Month", "DayOfMonth", "Hour", "Minute", "Second")
_METRES = {"cm": 0.01, "m": 1.0}


def read(source: Source, options: ReadOptions) -> Survey:
    survey = Survey("Scintrex CG-6", source, UNITS)
    units: dict[str, str | None] = {}  # by heading
    is_listing = False
    for line, raw in enumerate(read_lines(source, options.encoding), 1):
        text = raw.strip()
        if not text or text.startswith("#"):
            continue
        if text.startswith("/"):
            key, colon, value = (each.strip() for each in text[1:].partition(":"))
            if key == "Column Headers":
                units, is_listing = {}, True
            elif colon:
                survey.header[key], is_listing = value, False
            elif key and is_listing:
                units.update([split_unit(key)])
            continue
        is_listing = False
        if row := survey.cells(line, list(units), text.split()):
            # A file of samples names its station in the header alone.
            row = {key: survey.header.get(key, "") for key in ("Station", "Line")} | row
            with survey.taking(line, row):
                survey.readings.append(_reading(line, row, survey.header, units))
    return survey.checked()


def _reading(
    line: int, row: dict[str, str], header: dict[str, str], units: dict[str, str | None]
) -> Reading:
    gravity = number(row, "CorrGravity", LARGEST_READING_MGAL, needed=True)
    tide = number(row, "TidalCorr", 1, needed=True)
    if not row["Station"]:
        raise CellError("Station", "", _("The value is missing."))
    lon, lat, height = (
        place(row, "GPSLong", "GPSLat", "GPSOrthHgt")
        or place(row, "Longitude", "Latitude", "Elevation")
        or (math.nan,) * 3
    )
    unit_m = _METRES.get(units.get("InstHeight") or "", 1.0)
    return Reading(
        line=line,
        meter=f"CG-6 {header.get('Meter', '').lstrip('0')}".strip(),
        survey_line=row["Line"],
        station=row["Station"],
        time_utc=_moment(row),
        gravity_mgal=gravity if header.get("Tidal Correction") == "Disabled" else gravity - tide,
        tide_mgal=tide,
        longitude=lon,
        latitude=lat,
        height_m=height,
        instrument_height_m=number(row, "InstHeight", 1000) * unit_m,
        is_located=True,
    )


def _moment(row: dict[str, str]) -> datetime:
    text = " ".join(row.get(each, "") for each in _CLOCK)
    try:
        return datetime.strptime(text, "%Y %m %d %H %M %S")
    except ValueError:
        raise CellError(", ".join(_CLOCK), text, _("This is not a date and time.")) from None
