"""What all the meters' files hold."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.table import Batch, Column, Table, Unreduced
from formats.text.dates import DateOrder, parse_date
from formats.text.numbers import parse_number
from translation import gettext as _

MAX_PROBLEMS = 100
LARGEST_READING_MGAL = 1e6


class Reading(NamedTuple):
    """Unknown numbers are NaN."""

    line: int  # in the file
    meter: str
    survey_line: str
    station: str
    time_utc: datetime  # in the middle of the reading
    gravity_mgal: float  # relative, with the meter's corrections except tide and terrain
    tide_mgal: float  # the meter's own correction
    longitude: float
    latitude: float
    height_m: float
    instrument_height_m: float
    is_located: bool  # the position is the station's, and not just the survey's


class CellError(ValueError):
    """Its arguments are the heading, the cell and the message."""


@dataclass
class Survey:
    format: str
    source: Source
    units: Mapping[str, str]
    readings: list[Reading] = field(default_factory=list)
    rows: list[dict[str, str]] = field(default_factory=list)  # the readings' cells, by heading
    header: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def refuse(self, line: int, heading: str, cell: str | None, message: str) -> None:
        remedy = _("Correct the line, or put # before it.")
        self.problems.append(Problem(message, remedy, self.source.name, line, heading, cell))
        if len(self.problems) >= MAX_PROBLEMS:
            raise FormatError(*self.problems)

    def cells(self, line: int, headings: list[str], cells: list[str]) -> dict[str, str] | None:
        if len(cells) == len(headings):
            return dict(zip(headings, cells, strict=True))
        message = _("The line has {found} values instead of {wanted}.")
        self.refuse(line, "", None, message.format(found=len(cells), wanted=len(headings)))
        return None

    @contextmanager
    def taking(self, line: int, row: dict[str, str]) -> Iterator[None]:
        """The block adds the row's reading. A bad cell refuses the line instead."""
        try:
            yield
        except CellError as error:
            self.refuse(line, *error.args)
        else:
            self.rows.append(row)

    def checked(self) -> "Survey":
        if self.problems:
            raise FormatError(*self.problems)
        if not self.readings:
            raise self.source.error(_("The gravimeter file holds no readings."))
        return self

    def as_table(self) -> Table:
        names = list(dict.fromkeys(name for row in self.rows for name in row))

        def batches() -> Iterator[Batch]:
            cells = {
                name: pa.array([_or_null(row.get(name, "")) for row in self.rows], pa.string())
                for name in names
            }
            lines = np.array([each.line for each in self.readings])
            lon, lat = np.array([(each.longitude, each.latitude) for each in self.readings]).T
            yield Batch(cells, lines, points=(lon, lat), fraction_read=1.0)

        message = _("These are a gravimeter's relative readings, and not yet gravity.")
        remedy = _("Reduce them with sigeof process gravity-loop, and use its stations.csv.")
        return Table(
            self.format,
            self.source,
            [Column(name, self.units.get(name)) for name in names],
            batches,
            crs="EPSG:4326",
            has_points=True,
            details=self.header,
            warnings=self.warnings,
            unreduced=Unreduced("gravity", Problem(message, remedy, self.source.name)),
        )


def number(row: Mapping[str, str], heading: str, limit: float, *, needed: bool = False) -> float:
    """The meters write no thousands marks, so a comma is a decimal one."""
    cell = row.get(heading, "")
    try:
        value = parse_number(cell.replace(",", ".")) if _or_null(cell) else None
    except ValueError:
        raise CellError(heading, cell, _("This is not a number.")) from None
    if value is None and needed:
        raise CellError(heading, cell, _("The value is missing."))
    if abs(value or 0) > limit:
        raise CellError(heading, cell, _("The value is beyond ±{limit:g}.").format(limit=limit))
    return math.nan if value is None else value


def place(
    row: Mapping[str, str], longitude: str, latitude: str, height: str
) -> tuple[float, float, float] | None:
    """None where the meter had no position, which it may write as zeros."""
    lon, lat = number(row, longitude, 360), number(row, latitude, 90)
    if math.isnan(lon + lat) or not (lon or lat):
        return None
    return lon, lat, number(row, height, 1e5)


def label(cell: str) -> str:
    """15.0000000 is station 15, and 15.2500000 is 15.25."""
    return re.sub(r"(?:[.,]|([.,]\d*[1-9]))0*(?=[NSEW]?$)", r"\1", cell)


def moment(row: Mapping[str, str], date: str, time: str, order: DateOrder | None) -> datetime:
    text = f"{row.get(date, '')} {row.get(time, '')}"
    try:
        # The meters write the year first; any other order comes from a spreadsheet.
        day = parse_date(row.get(date, ""), order)
        if not (order or text[:4].isdigit()) and day != parse_date(row[date], "mdy"):
            raise CellError(date, row[date], _("The date needs --date-order."))
        return datetime.strptime(f"{day} {row.get(time)}", "%Y-%m-%d %H:%M:%S")
    except CellError:
        raise
    except (KeyError, ValueError):
        raise CellError(f"{date}, {time}", text, _("This is not a date and time.")) from None


def half_duration(row: Mapping[str, str], heading: str) -> timedelta:
    seconds = number(row, heading, 86_400)
    return timedelta(seconds=0 if math.isnan(seconds) else seconds / 2)


def _or_null(cell: str) -> str | None:
    return cell if cell.strip("-") else None
