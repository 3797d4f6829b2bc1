"""The ways in which a column's heading can be read."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from formats.table import Column
from formats.text.headings import heading_key, split_unit
from formats.units import conversion_factor, find_unit

MAX_WORDS_OF_A_UNIT = 3
IMPLIED_UNITS = {"eth": "ppm"}  # equivalent thorium is a concentration, never a count
_REPEATED = re.compile(r"(?<=.)(_column[0-9]+)+$")  # how readers tell equal headings apart
_ELEVATION = re.compile(r"(?i)elev|cota|altitud")
_SEA_LEVEL = re.compile(
    r"(?i)(?<![a-z])(?:a\.?m?\.?s\.?l\.?|msl|s\.?n\.?m\.?|ahd"
    r"|(?:navd|ngvd|cgvd|egm)[ _]?\d+)(?![a-z])"
)


class Meaning(NamedTuple):
    key: str
    unit: str | None


def whole_name(column: Column) -> str:
    """The heading as the file has it."""
    return _REPEATED.sub("", column.name)


def bare_name(column: Column) -> str:
    """The heading without what it holds in brackets at its end."""
    return split_unit(whole_name(column))[0]


def bare_key(column: Column) -> str:
    return heading_key(bare_name(column))


def meanings(column: Column) -> list[Meaning]:
    """The whole heading first, then without what may be a unit: `Cota (m)`, `vp_km_s`."""
    heading = whole_name(column)
    name, bracketed = split_unit(heading)
    declared = column.unit or bracketed or IMPLIED_UNITS.get(heading_key(name))
    # In "Bouguer (2.67)", the brackets are part of the name.
    in_name = declared is not None and declared == bracketed and not find_unit(declared)
    found = [Meaning(heading_key(heading), None if in_name else declared)]
    found.append(Meaning(heading_key(name), declared))
    words = re.split(r"[_\s]+", name.strip())
    for count in range(min(MAX_WORDS_OF_A_UNIT, len(words) - 1), 0, -1):
        if find_unit(suffix := "_".join(words[-count:])):
            rest = [word for word in words[:-count] if word.casefold() not in ("in", "en")]
            found.append(Meaning(heading_key("".join(rest)), column.unit or suffix))
    if _ELEVATION.search(name) and _SEA_LEVEL.search(f"{column.name} {declared}"):
        found += meanings(Column(_without_sea_level(column.name), _without_sea_level(declared)))
    return found


def _without_sea_level(text: str | None) -> str:
    return re.sub(r"\(\W*\)|[ ,_]+(?=\))", "", _SEA_LEVEL.sub("", text or "")).strip(" ,_")


def declared_unit(column: Column) -> str | None:
    """The unit of a column whose name need not be known."""
    known = (each.unit for each in meanings(column) if each.unit and find_unit(each.unit))
    return next(known, None)


def expected_unit(column: Column, like: str) -> str | None:
    """Where the quantity is known, a last word such as the s of `uphole_s` is a unit too."""
    last = heading_key("".join(re.split(r"[\s_/]+", column.name)[1:][-1:]))
    declared = column.unit or split_unit(column.name)[1]
    return declared or (last if conversion_factor(last, like) else None)


def find_column(columns: Sequence[Column], wanted: str) -> Column | None:
    """By exact heading, else without regard to case, accents and unit."""
    for column in columns:
        if column.name == wanted:
            return column
    key = heading_key(wanted)
    if key.isdigit() and all(heading_key(each.name) != key for each in columns):
        key = f"column{key}"  # of a table without a header
    whole = [each for each in columns if heading_key(each.name) == key]
    partly = [each for each in columns if any(key == meaning.key for meaning in meanings(each))]
    return next(iter(whole or partly), None) if key else None
