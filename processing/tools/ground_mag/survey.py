"""Reading the tables of a ground survey, and their times."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.text.clock import DAY_S, parse_clock
from formats.text.dates import is_date, parse_dates
from formats.text.headings import heading_key
from geophysics.arrays import Floats
from processing.parameters import option_error
from processing.run import Run
from processing.shared.fill_down import texts_filled_down
from processing.shared.magnetics.dates import day_s
from processing.shared.tables import Readings, look_like_degrees, read_readings, refuse, row_faults
from processing.tools.ground_mag.fields import LOCAL_AXES
from processing.tools.ground_mag.parameters import Parameters
from themes.fields import Field

Place = Literal["optional", "local", "ignored"]

CLOCK_BACK_S = 3 * 3600
PAUSE_AT_MIDNIGHT_S = 4 * 3600
_IDLE_ZEROS = re.compile(r"(?<![0-9.,])0+(?=[0-9])|(?<=[0-9])[.,]0+$")


@dataclass(frozen=True)
class Rows:
    """The tables of one input, end to end."""

    tables: list[Readings]
    is_local: bool = False  # x and y are metres, with no longitude or latitude

    @property
    def is_placed(self) -> bool:
        return not np.isnan(self.coordinate("x") + self.coordinate("y")).all()

    def __len__(self) -> int:
        return sum(map(len, self.tables))

    def has(self, name: str) -> bool:
        return any(each.has(name) for each in self.tables)

    def numbers(self, name: str) -> Floats:
        return np.concatenate([each.numbers(name) for each in self.tables])

    def texts(self, name: str) -> list[str]:
        return [text or "" for each in self.tables for text in each.values[name].to_pylist()]

    def stations(self, name: str) -> list[str]:
        return [station_key(text) for text in self.texts(name)]

    def lines(self, name: str) -> list[str]:
        """Filled down where each is named once, in its first row."""
        found: list[str] = []
        for table in self.tables:
            cells = [text or "" for text in table.values[name].to_pylist()]
            named = list(filter(None, cells))
            found += texts_filled_down(cells) if len(set(named)) == len(named) else cells
        return found

    def coordinate(self, axis: Literal["x", "y", "lon", "lat"]) -> Floats:
        return np.concatenate([getattr(each, axis) for each in self.tables])

    def require(self, *names: str) -> None:
        for each in self.tables:
            each.require(*names)

    def refuse(self, rows: np.ndarray, name: str, message: str, remedy: str) -> None:
        """Raise a problem for each of these rows, if there are any."""
        problems, start = [], 0
        for table in self.tables:
            problems += row_faults(table, rows[start : start + len(table)], name, message, remedy)
            start += len(table)
        refuse(problems)

    def filled(self, name: str) -> Floats:
        """A column that every row must have."""
        self.require(name)
        values = self.numbers(name)
        remedy = _("Fill it in, or remove the row.")
        self.refuse(np.isnan(values), name, _("The value is missing."), remedy)
        return values


def station_key(name: str) -> str:
    """`Base 7` is `BASE7` and `007` is `7.0`, but `1-12` is not `11-2`."""
    name = _IDLE_ZEROS.sub("", name)
    return "".join(heading_key(each) or each for each in name if not each.isspace())


def read_rows(run: Run, name: str, fields: Sequence[Field], place: Place = "ignored") -> Rows:
    options = run.options if name == "readings" else replace(run.options, at=())
    sources = run.sources[name]
    if place != "local":
        try:
            return Rows(read_readings(run, sources, fields, position=place, options=options))
        except FormatError as error:
            raise FormatError(*map(_offering_local, error.problems)) from None
    tables = read_readings(
        run, sources, (*LOCAL_AXES, *fields), position="ignored", options=options
    )
    for each in tables:
        if each.has("X") or each.has("Y"):
            each.require("X", "Y")
        if look_like_degrees(each.numbers("X"), each.numbers("Y")):
            remedy = _("Give --epsg 4326 in place of --local.")
            raise each.table.source.error(_("The coordinates look like degrees."), remedy)
    return Rows([replace(e, x=e.numbers("X"), y=e.numbers("Y")) for e in tables], is_local=True)


def _offering_local(problem: Problem) -> Problem:
    if problem.line or "--epsg" not in problem.remedy:
        return problem
    return replace(problem, remedy=problem.remedy + " " + _("For a local grid, give --local."))


def read_times(
    run: Run, rows: Rows, time: Field, date: Field, parameters: Parameters
) -> tuple[Floats, Floats, bool]:
    """Each row's day and time of day, in seconds from 1970 and from midnight, with NaN for none;
    and whether the table has dates. Without them, times count on past midnight."""
    seconds, bad = np.full(len(rows), np.nan), np.zeros(len(rows), bool)
    in_front: list[str | None] = [None] * len(rows)
    for row, text in enumerate(rows.texts(time.name)):
        try:
            if text:
                seconds[row], in_front[row] = parse_clock(text, parameters.time_format)
        except ValueError:
            bad[row], in_front[row], seconds[row] = True, text, 0
    if bad.any() and any(text and not fault for text, fault in zip(in_front, bad, strict=True)):
        # Among dates with times, a spreadsheet writes midnight as the date alone.
        bad &= [":" in (text or "") or not is_date(text or "") for text in in_front]
    remedy = _("Write it as 9:53 or 09:53:20, or say with --time-format what a bare number means.")
    rows.refuse(bad, time.name, _("This is not a time of day."), remedy)
    dates = parse_dates(pa.array(in_front, pa.string()), run.options.read.date_order)
    remedy = _("Write it as yyyy-mm-dd, or give --date-order.")
    rows.refuse(dates.bad, time.name, _("This is not a date."), remedy)
    if dates.ambiguous:
        text = _("The dates in {column} were read day first. --date-order mdy reads the month.")
        run.warn(text.format(column=time.name))
    # A date column comes first: spreadsheets put a day of their own in front of a bare time.
    pairs = zip(rows.texts(date.name), dates.iso.to_pylist(), strict=True)
    texts = [own or other or "" for own, other in pairs]
    has_dates, start = any(texts), 0
    for table in rows.tables:
        part, start = slice(start, start + len(table)), start + len(table)
        if any(texts[part]):
            texts[part] = texts_filled_down(texts[part])
        else:
            seconds[part] = _past_midnight(seconds[part])
    partial = np.array([0 < len(each) < len("yyyy-mm-dd") for each in texts])
    rows.refuse(partial, date.name, _("The date has no day."), _("Write it as yyyy-mm-dd."))
    days = np.array(texts, "datetime64[D]")
    day = np.where(np.isnat(days), np.nan, days.astype(np.int64) * float(DAY_S))
    if parameters.date:
        day[np.isnan(day)] = day_s(parameters.date, run)
    if not np.isnan(day).all():
        remedy = _("Fill it in, or give --date.")
        rows.refuse(np.isnan(day), date.name, _("The value is missing."), remedy)
    return day, seconds, has_dates


def _past_midnight(clock_s: Floats) -> Floats:
    """0:10 after 23:50 is the next day's."""
    timed, counted = ~np.isnan(clock_s), clock_s.copy()
    counted[timed] = np.unwrap(clock_s[timed], DAY_S - PAUSE_AT_MIDNIGHT_S, period=DAY_S)
    return counted


@dataclass(frozen=True)
class Survey:
    rows: Rows
    reading_nt: Floats  # NaN where the instrument gave none
    day_s: Floats  # all NaN without dates
    clock_s: Floats
    has_own_dates: bool  # rather than that of --date

    @property
    def is_dated(self) -> bool:
        return not np.isnan(self.day_s).any()

    def time_s(self, name: str = "TIME") -> Floats:
        """Refuses rows without a time."""
        self.rows.require(name)
        remedy = _("Fill it in, or remove the row.")
        self.rows.refuse(np.isnan(self.clock_s), name, _("The value is missing."), remedy)
        return np.nan_to_num(self.day_s) + self.clock_s

    def unix_time_s(self) -> Floats:
        if not self.is_dated:
            raise option_error(
                "--date", _("The readings have no date."), _("Give one, as yyyy-mm-dd.")
            )
        return self.day_s + np.nan_to_num(self.clock_s, nan=DAY_S / 2)
