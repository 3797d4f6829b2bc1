"""Turning the cells of one column into the values of a field."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.nulls import SIGEOF_NULL, is_usual_null, isolated_nulls
from formats.text.dates import DateOrder, parse_dates
from formats.text.numbers import DecimalMark, as_text, is_ambiguous, parse_numbers
from formats.units import conversion_factor, units_like
from geophysics.arrays import Floats
from themes.columns.candidates import Match
from themes.columns.faults import Faults
from themes.fields import Field, Kind

SHORT_NULLS = (-99.0, -99.9, -99.99, -99.999)  # or real values, so they are only pointed out
TOWERING = 1.5
SIGNIFICANT_DIGITS = 13  # hides the binary noise of a change of unit
MAX_EXACT_INTEGER = 2**53
ARROW_TYPES = {Kind.INTEGER: pa.int64(), Kind.NUMBER: pa.float64()}


def arrow_type(field: Field) -> pa.DataType:
    return ARROW_TYPES.get(field.kind, pa.string())


@dataclass
class ColumnReader:
    """Reads one column, batch after batch, and remembers what must be said about it."""

    match: Match
    decimal: DecimalMark
    date_order: DateOrder | None = None
    nulls: Sequence[float] = ()
    _taken_as_null: Counter[float] = field(default_factory=Counter)
    _notes: dict[str, None] = field(default_factory=dict)
    _proven_order: DateOrder | None = None
    _guessed_order: bool = False
    _mixed_order: bool = False
    _guessed_date: tuple[str, str] | None = None

    @property
    def heading(self) -> str:
        return self.match.column.name

    def read(self, faults: Faults) -> pa.Array:
        cells = faults.batch.cells[self.heading]
        read = {Kind.TEXT: self._texts, Kind.DATE: self._dates, Kind.CODES: self._codes}
        return read.get(self.match.field.kind, self._numbers)(cells, faults)

    def warnings(self) -> Iterator[str]:
        for value, count in self._taken_as_null.items():
            text = _("In {column}, {value:.12g} was taken as a missing value. Rows: {count}.")
            yield text.format(column=self.heading, value=value, count=count)
        yield from self._notes
        if self._guessed_date:
            text = _("In {column}, {number} was read as {date}, not as a year and a day of it.")
            number, date = self._guessed_date
            yield text.format(column=self.heading, number=number, date=date)
        documented = self.match.field.day_first and self.match.evidence == "documented"
        if self._guessed_order and not (self._proven_order or documented):
            text = _("The dates in {column} were read day first. --date-order mdy reads the month.")
            yield text.format(column=self.heading)

    def problems(self, file: str) -> Iterator[Problem]:
        if self._mixed_order:
            message = _("Later dates have the month first, and earlier ones could have either.")
            yield Problem(message, _("Give --date-order."), file, field=self.heading)

    def _texts(self, cells: pa.Array, faults: Faults) -> pa.Array:
        texts = _composed(as_text(cells))
        broken = np.asarray(pc.match_substring(texts, "\0").fill_null(False))
        faults.add(broken, self.heading, _("The text holds a null character."), _("Remove it."))
        empty = pc.is_in(texts, pa.array(["", str(SIGEOF_NULL)]))
        return pc.if_else(empty, pa.scalar(None, pa.string()), texts)

    def _dates(self, cells: pa.Array, faults: Faults) -> pa.Array:
        dates = parse_dates(cells, self.date_order or self._proven_order, bool(self.date_order))
        remedy = _("Write it as yyyy-mm-dd, or give --date-order with dmy, mdy or ymd.")
        faults.add(dates.bad, self.heading, _("This is not a date."), remedy)
        if not (self.date_order or self._proven_order):
            self._mixed_order |= self._guessed_order and dates.proven_order == "mdy"
            self._guessed_order |= dates.ambiguous
            self._proven_order = dates.proven_order
        if dates.short_years:
            text = _("Some years in {column} have two digits. The latest past one was taken.")
            self._notes[text.format(column=self.heading)] = None
        self._guessed_date = self._guessed_date or dates.guessed
        return dates.iso

    def _codes(self, cells: pa.Array, faults: Faults) -> pa.Array:
        encoded = self._texts(cells, faults).dictionary_encode()
        low, high = self.match.field.valid or (0, 9)
        allowed = {str(code) for code in range(int(low), int(high) + 1)}
        sets = [_split_codes(text) for text in encoded.dictionary.to_pylist()]
        wrong = pa.array([not each <= allowed for each in sets], pa.bool_()).take(encoded.indices)
        message = _("The codes are {codes}.").format(codes=", ".join(sorted(allowed)))
        remedy = _("Write several as 1; 3.")
        faults.add(np.asarray(wrong.fill_null(False)), self.heading, message, remedy)
        texts = pa.array(["; ".join(sorted(each)) or None for each in sets], pa.string())
        return texts.take(encoded.indices)

    def _numbers(self, cells: pa.Array, faults: Faults) -> pa.Array:
        field = self.match.field
        cells = field.tidy(cells) if field.tidy else cells
        if field.unit == "%" and self.match.factor == 1 and pa.types.is_string(cells.type):
            cells = pc.utf8_rtrim(cells, "% \xa0")
        values, bad = parse_numbers(cells, self.decimal)
        remedy = _("Correct the value, or leave the cell empty.")
        faults.add_explained(bad, self.heading, partial(not_a_number, cells))
        values = self._without_nulls(values)
        if field.kind is Kind.INTEGER:
            broken = (values % 1 > 0) | (np.abs(values) > MAX_EXACT_INTEGER)
            faults.add(broken, self.heading, _("This is not a whole number."), remedy)
            values[broken] = np.nan
        elif self.match.factor not in (None, 1):
            values = _rounded(values * self.match.factor)
        return pa.array(values, from_pandas=True).cast(arrow_type(field))

    def _without_nulls(self, values: Floats) -> Floats:
        values = np.where(np.isin(values, (SIGEOF_NULL, *self.nulls)), np.nan, values)
        if self.match.field.kind is Kind.INTEGER and not self.match.field.valid:
            return values
        short = [
            each
            for each in SHORT_NULLS
            if isolated_nulls(values, 0.5, values == each) and (abs(values - each) > 0).any()
        ]
        for value in (*short, *isolated_nulls(values)):
            if value in short or self._is_plausible(value, values):
                text = _(
                    "{value:g} in {column} was kept. If it means no value, give --null {value:g}."
                )
                self._notes[text.format(value=value, column=self.heading)] = None
                continue
            rows = values == value
            self._taken_as_null[float(value)] += int(rows.sum())
            values[rows] = np.nan
        return values

    def _is_plausible(self, value: float, values: Floats) -> bool:
        """-999 is where the valid range dwarfs it. 9999 is not where it towers over the rest."""
        field = self.match.field
        low, high = field.valid or (-np.inf, np.inf)
        others = values[np.isfinite(values) & ~is_usual_null(values)]
        if field.unit and value >= 9999 and len(others) and value > TOWERING * others.max():
            return False
        value *= self.match.factor or 1
        return low <= value <= high if value > 0 else value > max(low / 20, -1000)


def not_a_number(cells: pa.Array, row: int) -> tuple[str, str]:
    if is_ambiguous(str(cells[row])):
        return _("The mark may be for decimals or thousands."), _("Correct it, or give --decimal.")
    return _("This is not a number."), _("Correct the value, or leave the cell empty.")


def _composed(texts: pa.Array) -> pa.Array:
    """One spelling for what looks the same, so that a filter finds it: macOS parts ñ in two."""
    if pc.all(pc.string_is_ascii(texts), min_count=0).as_py():
        return texts
    encoded = texts.dictionary_encode()
    spellings = (unicodedata.normalize("NFC", each) for each in encoded.dictionary.to_pylist())
    return pa.array([each.replace("\xa0", " ") for each in spellings]).take(encoded.indices)


def _split_codes(text: str) -> set[str]:
    for mark in (";", ",", "/", "+", " y ", " and "):
        text = text.replace(mark, " ")
    return {each.removesuffix(".0") for each in text.split()} - {"0"}


def _rounded(values: Floats) -> Floats:
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(SIGNIFICANT_DIGITS - np.ceil(np.log10(np.abs(values))), 0, 22)
        return np.round(values * scale) / scale


def check_range(field: Field, values: pa.Array, match: Match | None, faults: Faults) -> None:
    if not (field.valid and field.is_numeric) or values.null_count == len(values):
        return
    numbers = values.cast(pa.float64()).to_numpy(zero_copy_only=False)
    outside = (numbers < field.valid[0]) | (numbers > field.valid[1])
    if match is None:
        outside &= ~faults.bad  # derived from a value that is already reported
    heading = match.column.name if match else field.name
    faults.add_explained(outside, heading, partial(_out_of_range, field, numbers, match))


def range_message(field: Field) -> str:
    assert field.valid
    low, high = field.valid
    text = _("{field} must lie between {low:.10g} and {high}.")
    return text.format(field=field.name, low=low, high=f"{high:.10g} {field.unit}".strip())


def _out_of_range(field: Field, numbers: Floats, match: Match | None, row: int) -> tuple[str, str]:
    assert field.valid
    as_read = numbers[row] / ((match and match.factor) or 1)
    fitting = [
        unit
        for unit in units_like(field.unit)
        if field.valid[0] <= as_read * (conversion_factor(unit, field.unit) or 1) <= field.valid[1]
    ]
    remedy = _("Correct the value.")
    if len(fitting) == 1:
        remedy = _("Correct the value, or give --unit {field}={unit} if the column is in that.")
    elif fitting:
        remedy = _("Correct the value, or give the column's unit with --unit {field}=UNIT.")
    return range_message(field), remedy.format(field=field.name, unit="".join(fitting[:1]))
