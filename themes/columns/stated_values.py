"""What the titles and comments of a table say of its units and of its missing values."""

import re
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from formats.nulls import SIGEOF_NULL
from formats.table import Table
from formats.text.headings import heading_key
from formats.units import conversion_factor, find_unit

MAX_LINE_LENGTH = 500
_CLAUSE_END = re.compile(r";|[,.](?:\s|$)")
_UNIT = re.compile(
    r"(?i)(?:\b(?:in|en)\s+|\b(?:units?|unidad(?:es)?)\s*[:=]\s*|[(\[]|[:=]\s*"
    r"|\b(?=(?:feet|foot|ft|pies)\b))"
    r"(?=(?P<unit>[^\s()\[\]]+)(?P<rest>.*))"
)
_DEFINITION = re.compile(r"\s*[:=]|\s+-\s")
_HISTORY = re.compile(r"(?i)conver|origin|precisi|accura|error|resolu")
_NO_VALUE = (
    r"\b(?:no[ _-]?data|gap(?=[ _]?value)|"
    r"nulls?|nulos?|dumm(?:y|ies)|missing|ausentes?|sin (?:datos?|valor|medida))"
)
_FILLER = r"(?:[ _]?(?:values?|data|valor|is|are|es|son|as|como|con|by|marked|coded|se indican?))*"
_NUMBER = r"(?P<number>-?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)(?![\w/%-]|[.,]\d)"
_NULLS = (
    re.compile(rf"(?i){_NO_VALUE}{_FILLER}[\s:=(]+{_NUMBER}"),
    re.compile(
        rf"(?i)(?<![\w.,/-]){_NUMBER}\s*(?:[=:]|means|indicates|denotes|indica|significa)"
        rf"\s*(?:valor |dato )?{_NO_VALUE}"
    ),
)


def _lines(notes: str) -> list[str]:
    return [each.strip("#/! \t")[:MAX_LINE_LENGTH] for each in notes.replace("−", "-").split("\n")]


def _unit_mentions(notes: str) -> Iterator[tuple[str, str, str, str]]:
    """Each clause that names a unit, the words before the unit, the unit, and those after it."""
    for clause in (each.strip() for line in _lines(notes) for each in _CLAUSE_END.split(line)):
        for found in _UNIT.finditer(clause):
            if find_unit(found["unit"]):
                yield clause, clause[: found.start()], found["unit"], found["rest"].strip(" )]")


def stated_unit(notes: str, heading: str, like: str) -> str | None:
    """From "Cotas en pies" or "RALT: radar altimeter (ft)", which name the column itself."""
    key = heading_key(heading)
    units = {
        unit
        for clause, before, unit, after in _unit_mentions(notes)
        if heading_key(_DEFINITION.split(before)[0]) in (key, f"{key}s", f"{key}es")
        and not (after or _HISTORY.search(clause))
        and conversion_factor(unit, like)
    }
    return units.pop() if len(units) == 1 else None


def clause_with_other_unit(notes: str, unit: str) -> str | None:
    """One that may or may not be about a column assumed to be in `unit`."""
    for clause, _before, other, _after in _unit_mentions(notes):
        if conversion_factor(other, unit) not in (None, 1):
            return clause
    return None


def stated_nulls(notes: str) -> tuple[list[float], list[float]]:
    """The sure ones, and the doubtful: "missing values: 12" may be a count."""
    texts = (
        found["number"]
        for line in _lines(notes)
        for each in _NULLS
        for found in each.finditer(line)
    )
    values = sorted({float(text.replace(",", ".")) for text in texts})
    sure = [each for each in values if each < 0 or each >= 1e29 or f"{each:f}".startswith("999")]
    return sure, [each for each in values if each not in sure]


def nulls_to_follow(table: Table, told: Sequence[float]) -> tuple[tuple[float, ...], list[str]]:
    """Those of --null and those that the table states, and what must be said of them."""
    sure, doubtful = stated_nulls(f"{table.notes}\n{table.cover}")
    said = (
        (sure, _("{value:.12g} was taken as a missing value, as the file says.")),
        (doubtful, _("If the file means that {value:g} is no value, give --null {value:g}.")),
    )
    news = ((each, text) for values, text in said for each in values)
    return (*told, *sure), [
        text.format(value=n) for n, text in news if n not in (SIGEOF_NULL, *told)
    ]
