"""Dates as people write them, turned into ISO text that keeps their precision."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.text.numbers import as_text, is_null

DateOrder = Literal["dmy", "mdy", "ymd"]

_YEARS = range(1800, 2101)
_EXCEL_EPOCH = date(1899, 12, 30)
_MONTH_NAMES = (
    "enero january",
    "febrero february",
    "marzo march",
    "abril april",
    "mayo may",
    "junio june",
    "julio july",
    "agosto august",
    "septiembre setiembre september",
    "octubre october",
    "noviembre november",
    "diciembre december",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_WEEKDAY = re.compile(
    r"^(?:lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo"
    r"|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)\b"
)
_TIME = re.compile(
    r"(?:(?:t|,? )[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?|t[0-9]{6})"
    r"(?: ?[ap]\.? ?m\.?)? ?(?:z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?)?$"
)
_FILLER = re.compile(r"\b(?:del?|of)\b|(?<=[0-9])(?:st|nd|rd|th|º)\b|[-–/., ]")
_NUMBER = re.compile(r"(?P<whole>[0-9]{5,8}|[0-9]{4}(?![.,]0*[1-9]))(?:[.,](?P<fraction>[0-9]+))?")
_ORDINAL = re.compile(r"(?:19|20)?[0-9]{2}(?:[0-2][0-9]{2}|3[0-5][0-9]|36[0-6])")
_MAX_LENGTH = 80


class ParsedDates(NamedTuple):
    iso: pa.Array  # "yyyy-mm-dd", "yyyy-mm" or "yyyy"; null where missing or bad
    bad: NDArray[np.bool_]
    ambiguous: bool  # day and month could be swapped, and nothing settled it
    proven_order: DateOrder | None
    short_years: bool  # some century was assumed
    guessed: tuple[str, str] | None  # a number that may be a year and its day, and its reading


@dataclass(frozen=True)
class _Reading:
    """A cell's date in each order; None where that gives no date."""

    dmy: str | None = None
    mdy: str | None = None
    short_year: bool = False


def parse_date(text: str, order: DateOrder | None = None) -> str | None:
    """One date as ISO text, None if missing. Raises ValueError for what is not a date."""
    parsed = parse_dates(pa.array([text], pa.string()), order)
    if parsed.bad[0]:
        raise ValueError(f"{text!r} is not a date")
    return parsed.iso[0].as_py()


def parse_dates(
    cells: pa.Array, order: DateOrder | None = None, is_sure: bool = False
) -> ParsedDates:
    """Without `order`, values that prove one settle it for all; otherwise the day comes first.

    Six digits in a row need an order that is sure, as ymd always is: nothing else leads to it.
    """
    if pa.types.is_timestamp(cells.type):
        cells = cells.cast(pa.date32())
    encoded = pc.dictionary_encode(as_text(cells).fill_null(""))
    texts = encoded.dictionary.to_pylist()
    sure_order = order if is_sure or order == "ymd" else None
    readings = [_read_in_order(text, sure_order) or _read(text) for text in texts]
    day_first = sum(1 for reading in readings if reading.dmy and not reading.mdy)
    month_first = sum(1 for reading in readings if reading.mdy and not reading.dmy)
    likely: DateOrder = "mdy" if month_first > day_first else "dmy"
    proven = likely if bool(day_first) != bool(month_first) else None
    dates = [reading.mdy if (order or likely) == "mdy" else reading.dmy for reading in readings]
    bad = np.array([not (iso or is_null(t)) for iso, t in zip(dates, texts, strict=True)], bool)
    swappable = any(one.dmy and one.mdy and one.dmy != one.mdy for one in readings)
    guesses = (
        (t, iso)
        for t, iso in zip(texts, dates, strict=True)
        if iso and _ORDINAL.fullmatch(t) and order != "ymd"
    )
    return ParsedDates(
        iso=pa.array(dates, pa.string()).take(encoded.indices),
        bad=bad[encoded.indices.to_numpy()],
        ambiguous=swappable and not (order or proven),
        proven_order=proven,
        short_years=any(one.short_year and (one.dmy or one.mdy) for one in readings),
        guessed=next(guesses, None),
    )


def is_date(text: str) -> bool:
    """Whether the text is a date in either order."""
    reading = _read(text)
    return bool(reading.dmy or reading.mdy)


def _read_in_order(text: str, order: DateOrder | None) -> _Reading | None:
    """020917, and year first also 02/09/17 and the 20917 that a spreadsheet leaves of it."""
    pattern = r"(\d\d?)[-/.]?(\d\d)[-/.]?(\d\d)" if order == "ymd" else r"(\d\d)(\d\d)(\d\d)"
    if order == "ymd":
        text = re.sub(r"(?<=[-/.])(?=\d\b)", "0", _TIME.sub("", text.strip()))
    if not (order and (found := re.fullmatch(rf"{pattern}(?:\.0+)?", text, re.ASCII))):
        return None
    parts = dict(zip(order, found.groups(), strict=True))
    return _fixed(parts["y"].zfill(2), int(parts["m"]), int(parts["d"]))


def _read(text: str) -> _Reading:
    text = " ".join(text.lower().split())
    if len(text) > _MAX_LENGTH or text.startswith("-"):
        return _Reading()
    text = _TIME.sub("", _WEEKDAY.sub("", text))
    if number := _NUMBER.fullmatch(text):
        return _read_number(number["whole"], bool((number["fraction"] or "").strip("0")))
    parts = re.findall(r"[0-9]+|[^0-9 ]+", _FILLER.sub(" ", text))
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    words = [part for part in parts if part not in numbers]
    if not words:
        # 2009.5 is a decimal year, not May.
        return _Reading() if re.fullmatch(r"[0-9]{4}[.,][0-9]+", text) else _read_parts(numbers)
    if len(words) == 1 and words[0] in _MONTHS:
        return _read_named_month(_MONTHS[words[0]], numbers, parts[0] in words)
    return _Reading()


def _read_number(digits: str, has_fraction: bool) -> _Reading:
    """Six digits are refused: they could be ddmmyy, yymmdd or yyyymm."""
    if len(digits) == 5 and not digits.startswith("0"):
        day = _EXCEL_EPOCH + timedelta(days=int(digits))
        return _fixed(str(day.year), day.month, day.day) if day <= date.today() else _Reading()
    if has_fraction or len(digits) in (5, 6):
        return _Reading()
    if len(digits) == 4:
        return _fixed(digits)
    digits = digits.zfill(8)
    year_first = _fixed(digits[:4], int(digits[4:6]), int(digits[6:]))
    return year_first if year_first.dmy else _read_parts([digits[:2], digits[2:4], digits[4:]])


def _read_parts(parts: list[str]) -> _Reading:
    match parts:
        case [year, month, day] if len(year) == 4:
            return _fixed(year, int(month), int(day))
        case [first, second, year]:
            dmy, mdy = _iso(year, int(second), int(first)), _iso(year, int(first), int(second))
            return _Reading(dmy, mdy, len(year) == 2)
        case [year, month] if len(year) == 4:
            return _fixed(year, int(month))
        case [month, year] if len(year) == 4:
            return _fixed(year, int(month))
    return _Reading()


def _read_named_month(month: int, numbers: list[str], month_leads: bool) -> _Reading:
    match numbers:
        case [year, day] if len(year) == 4:
            return _fixed(year, month, int(day))
        case [day, year]:
            return _fixed(year, month, int(day))
        case [year] if len(year) == 4 or month_leads:
            return _fixed(year, month)
    return _Reading()


def _fixed(year: str, month: int | None = None, day: int | None = None) -> _Reading:
    """A date whose spelling leaves no doubt about the order."""
    iso = _iso(year, month, day)
    return _Reading(iso, iso, len(year) == 2)


def _iso(year: str, month: int | None, day: int | None) -> str | None:
    given = [part for part in (month, day) if part is not None]
    month, day = [*given, 1, 1][:2]
    number = int(year)
    if len(year) == 2:
        in_future = (2000 + number, month, day) > date.today().timetuple()[:3]
        number += 1900 if in_future else 2000
    try:
        iso = date(number, month, day).isoformat()
    except (ValueError, OverflowError):
        return None
    return iso[: len("yyyy") + len("-mm") * len(given)] if number in _YEARS else None
