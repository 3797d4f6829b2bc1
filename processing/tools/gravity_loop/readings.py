"""Gravimeter readings in one shape, from the meters' files or from field sheets."""

import math
import re
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.tables import scintrex
from formats.tables.scintrex import Reading
from processing.run import Run
from processing.shared.gravity.fields import STATION
from processing.shared.gravity.station_table import warn_of_rows
from processing.shared.tables import Readings, read_readings, refuse
from themes.fields import Field, Kind, Label
from themes.methods.gravity import COORZ

SHEET_FIELDS = (
    STATION,
    Field(
        "READING",
        Kind.NUMBER,
        Label("Reading, in divisions of the dial", "Lectura, en divisiones del tambor"),
        valid=(-1e7, 1e7),
        aliases="lectura lectura_tambor dial dial_reading meter_reading counter_reading",
    ),
    Field("TIME", Kind.TEXT, Label("Time of day", "Hora"), aliases="hora hour datetime fecha_hora"),
    Field("DATE", Kind.DATE, Label("Date", "Fecha"), aliases="fecha dia day"),
    Field("METER", Kind.TEXT, Label("Meter", "Gravímetro"), aliases="gravimetro gravimeter"),
    Field("RANGE", Kind.TEXT, Label("Range of the dial", "Rango del tambor"), aliases="rango"),
    Field(
        "NOTE",
        Kind.TEXT,
        Label("Notes", "Notas"),
        aliases="notes nota notas remarks comments observaciones",
    ),
    COORZ,
    Field(
        "HI",
        Kind.NUMBER,
        Label("Height of the meter over the station", "Altura del gravímetro sobre la estación"),
        unit="m",
        valid=(-5, 5),
        aliases="instrument_height instr_height altura_instrumento",
    ),
)
UNDATED = "2000-01-01"

_RANGE_CHANGE = re.compile(r"range change|change of range|\breset\b|cambio de (rango|tambor)", re.I)
_TIME = re.compile(
    r"(?:(\d{4}-\d\d-\d\d)[ T])?(\d{1,2})[:h ](\d\d)(?::(\d\d)(?:[.,]\d+)?)?"
    r"\s*(?:([ap])\.? ?m\.?)?",
    re.I,
)


class Entry(NamedTuple):
    """A reading in mGal, with its origin."""

    file: str
    reading: Reading
    is_sheet: bool = False
    is_dated: bool = True
    starts_range: bool = False


def read_entries(
    run: Run, constant_mgal: float | None, scale: float, utc_offset_h: float
) -> list[Entry]:
    entries, sheets = [], []
    for source in run.sources["readings"]:
        if not scintrex.recognises(source):
            sheets.append(source)
            continue
        survey = scintrex.read_survey(source, run.options.read)
        for text in survey.warnings:
            run.warn(f"{source.name}: {text}")
        scaled = (each._replace(gravity_mgal=scale * each.gravity_mgal) for each in survey.readings)
        entries += [Entry(source.name, each) for each in scaled]
    for sheet in read_readings(run, sheets, SHEET_FIELDS, position="optional") if sheets else ():
        sheet.require("STATION", "READING", "TIME")
        if constant_mgal is None:
            remedy = _("Give --constant in mGal a division; 1 if the readings are in mGal.")
            raise sheet.table.source.error(_("A field sheet needs the meter's constant."), remedy)
        unread = np.isnan(sheet.numbers("READING")) & np.asarray(sheet.values["TIME"].is_valid())
        warn_of_rows(run, sheet, unread, _("Rows with a time but no reading were left out."))
        entries += _from_sheet(sheet, constant_mgal, utc_offset_h)
    return entries


def _from_sheet(sheet: Readings, constant_mgal: float, utc_offset_h: float) -> list[Entry]:
    """A date, a meter and a range hold until the next one. A row without a reading is a note."""
    name, entries, problems = sheet.table.source.name, [], []
    cells = {field: each.to_pylist() for field, each in sheet.values.items()}
    height, instrument_height = sheet.numbers("COORZ"), sheet.numbers("HI")
    date, meter, dial_range, starts_range = None, "", None, False
    latest: dict[str, datetime] = {}
    for index, line in enumerate(sheet.lines.tolist()):
        row = {field: each[index] for field, each in cells.items()}
        starts_range |= bool(_RANGE_CHANGE.search(f"{row['NOTE']} {row['STATION']}"))
        starts_range |= row["RANGE"] not in (None, dial_range)
        date, meter, dial_range = (
            row["DATE"] or date,
            row["METER"] or meter,
            row["RANGE"] or dial_range,
        )
        if row["READING"] is None:
            continue
        if not row["STATION"]:
            problems.append(Problem(_("The reading has no station."), "", name, line, "STATION"))
        try:
            time, date = _moment(row["TIME"] or "", date)
            if time < latest.get(meter, time):
                message = _("The time is earlier than the row before.")
                remedy = _("Put the rows in order, with 24-hour times, and date each day.")
                problems.append(Problem(message, remedy, name, line, "TIME", row["TIME"]))
            latest[meter] = time
        except ValueError:
            message, remedy = _("This is no time on a full date."), _("Write it as 14:05.")
            problems.append(Problem(message, remedy, name, line, "TIME", row["TIME"] or ""))
            continue
        reading = Reading(
            line=line,
            meter=meter or name,
            survey_line="",
            station=row["STATION"],
            time_utc=time - timedelta(hours=utc_offset_h),
            gravity_mgal=constant_mgal * row["READING"],
            tide_mgal=math.nan,
            longitude=sheet.lon[index],
            latitude=sheet.lat[index],
            height_m=height[index],
            instrument_height_m=instrument_height[index],
            is_located="X" in sheet.headings or sheet.table.has_points,
        )
        entries.append(Entry(name, reading, True, date is not None, starts_range))
        starts_range = False
    refuse(problems)
    return entries


def _moment(text: str, date: str | None) -> tuple[datetime, str | None]:
    """Also gives the date, which may come with the time. Raises ValueError."""
    match = _TIME.fullmatch(text.strip())
    if not match:
        raise ValueError(text)
    day, hour, minute, second, half = match.groups()
    if day and day > "1905":  # a spreadsheet puts a bare time on its first day
        date = day
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    midnight = datetime.strptime(date or UNDATED, "%Y-%m-%d")
    return midnight.replace(hour=hours, minute=int(minute), second=int(second or 0)), date
