"""The lines of the header sections: MNEMONIC.UNIT VALUE : DESCRIPTION {FORMAT} | ASSOCIATION."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from formats.logs.las.spool import Line
from formats.nulls import HUGE_NULL, is_usual_null
from formats.text.headings import heading_key
from formats.text.numbers import is_null, parse_number
from formats.units import find_unit, ohm_metres_per

INDEX_MNEMONICS = ("STRT", "STOP", "STEP", "NULL")

_MAX_LINE_LENGTH = 10_000
# These have no unit, so what touches the dot is already their value.
_UNITLESS = {"VERS", "WRAP", "DLM", "WELL", "COMP", "FLD", "LOC", "PROV", "GDAT", "HZCS"}
_MNEMONIC = re.compile(r"(?P<mnemonic>[^.:]*(?:\.(?=\.\D))?)\.(?P<rest>.*)")
# Curves whose names hold a dot or a colon: "I. Res..OHMM", "R0.5.OHMM", "GR:2.API".
_ODD_CURVE = re.compile(
    r"(?P<mnemonic>[^.:]+\. ?[A-Za-z]+\.|[^.:\s]+[.:]\d+) *\.(?P<rest>(?:[A-Za-z%]|\s).*)"
)
_STRAY_DOT = re.compile(r"\.([A-Za-z]\w* *\.(?!\d)[^\s:]*)")
_QUOTED = re.compile(r'(?P<unit>[^\s":]*)\s*"(?P<value>[^"]*)"\s*(?::(?P<description>.*))?')
_FORMAT = re.compile(r"\{([^{}]*)\}")
# Best first: a colon in a time, a scale or a description seldom stands beside a space.
_COLONS = tuple(map(re.compile, (r"(?<=\s):", r":(?=\s|$)", r"(?<!\d):|:(?!\d)", ":")))
_LABELS = {
    "WELL": {"well", "wellname"},
    "COMP": {"company", "companyname", "comp"},
    "FLD": {"field", "fieldname", "fld"},
    "LOC": {"location", "welllocation", "fieldlocation", "loc"},
    "SRVC": {"servicecompany", "srvc"},
    "DATE": {"date", "logdate"},
}


@dataclass(frozen=True)
class Entry:
    mnemonic: str
    unit: str = ""
    value: str = ""
    description: str = ""  # with its format and associations

    @property
    def format(self) -> str:
        found = _FORMAT.search(self.description)
        return found[1].strip().upper() if found else ""

    @property
    def label(self) -> str:
        """The description alone."""
        return " ".join(_FORMAT.sub("", self.description).partition("|")[0].split())

    @property
    def is_missing(self) -> bool:
        number = self.number() or 0
        return is_null(self.value) or bool(not 0 <= number < HUGE_NULL and is_usual_null(number))

    def number(self) -> float | None:
        """None where the value is no number. A lone comma is a decimal mark."""
        try:
            return parse_number(self.value, "." if "." in self.value else ",")
        except ValueError:
            return None


def find(entries: Iterable[Entry], *mnemonics: str) -> Entry | None:
    """The first entry with a value, trying the mnemonics in turn."""
    entries = list(entries)
    matches = (each for name in mnemonics for each in entries if each.mnemonic.upper() == name)
    return next((each for each in matches if not each.is_missing), None)


def parse_entry(line: str, *, first_colon: bool = False) -> Entry:
    """`first_colon` is for lines whose value cannot hold a colon."""
    line = _without_stray_dot(line.strip()[:_MAX_LINE_LENGTH])
    match = _MNEMONIC.fullmatch(line)
    if not match:
        mnemonic, _, description = line.partition(":")
        return Entry(mnemonic.strip(), description=description.strip())
    mnemonic, rest = match["mnemonic"].strip(), match["rest"]
    if quoted := _QUOTED.fullmatch(rest):
        description = (quoted["description"] or "").strip()
        return Entry(mnemonic, quoted["unit"], quoted["value"].strip(), description)
    before, description = _split_at_colon(rest, first_colon)
    unit = re.split(r"\s", before, maxsplit=1)[0]
    value = before[len(unit) :].strip()
    is_bare_number = not value and Entry("", value=unit).number() is not None
    if mnemonic.upper() in _UNITLESS or (is_bare_number and not first_colon):
        unit, value = "", before.strip()
    return Entry(mnemonic, unit, value, description.strip())


def parse_curves(lines: list[Line]) -> list[Entry]:
    curves = []
    for _number, text in lines:
        odd = _ODD_CURVE.fullmatch(text.strip()[:_MAX_LINE_LENGTH])
        entry = parse_entry(f"_.{odd['rest']}" if odd else text, first_colon=True)
        curves.append(replace(entry, mnemonic=odd["mnemonic"]) if odd else entry)
    return curves


def parse_well(lines: list[Line], version: float) -> list[Entry]:
    """LAS 1.2 puts the values after the colon. As files mix this up, their labels decide."""
    entries = [parse_entry(text) for _, text in lines]
    cut_early = [parse_entry(text, first_colon=True) for _, text in lines]
    labels_before = sum(_is_label(each.mnemonic, each.value) for each in cut_early)
    labels_after = sum(_is_label(each.mnemonic, each.description) for each in entries)
    if labels_after > labels_before or (labels_after == labels_before and version >= 2):
        return entries
    return [
        entry if _has_value_first(early) else _swapped(early)
        for entry, early in zip(entries, cut_early, strict=True)
    ]


def _without_stray_dot(line: str) -> str:
    """.ILD.OHMM is the curve ILD, but .OHM.M is one with a unit and no name."""
    found = _STRAY_DOT.match(line)
    is_unit = found and (find_unit(found[1]) or ohm_metres_per(found[1]))
    return line[1:] if found and not is_unit else line


def _has_value_first(entry: Entry) -> bool:
    return entry.mnemonic.upper() in INDEX_MNEMONICS or entry.number() is not None


def _swapped(entry: Entry) -> Entry:
    return replace(entry, value=entry.description.strip('"'), description=entry.value)


def _is_label(mnemonic: str, text: str) -> bool:
    return heading_key(text) in _LABELS.get(mnemonic.upper(), ())


def _split_at_colon(text: str, first: bool) -> tuple[str, str]:
    if first:
        in_unit = re.match(r"[hH]+(?::[mMsS]+)+\b", text)  # hh:mm:ss
        place = text.find(":", in_unit.end() if in_unit else 0)
        return (text[:place], text[place + 1 :]) if place >= 0 else (text, "")
    masked = _FORMAT.sub(lambda found: "_" * len(found[0]), text)
    for colon in _COLONS:
        if places := [found.start() for found in colon.finditer(masked)]:
            return text[: places[-1]], text[places[-1] + 1 :]
    return text, ""
