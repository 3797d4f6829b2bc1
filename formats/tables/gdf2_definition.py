"""The .dfn file of ASEG-GDF2, which says what the records hold."""

import re
from dataclasses import dataclass, replace

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.text.decoding import read_lines
from translation import gettext as _

MAX_FIELDS = 10_000

_DEFN = re.compile(r"\s*DEFN[^;]*?\bRT\s*=\s*(\w*)[^;]*;(.*)", re.IGNORECASE)
_FIELD = re.compile(
    r"(?P<name>[^:*]*?)\s*(?:\*\s*(?P<start>\d{1,6}))?\s*:\s*(?:\dP)?(?P<repeat>\d{0,6})\s*"
    r"(?:(?P<kind>[AIFEDGL])S?(?P<width>[1-9]\d{0,3})(?:\.(?P<places>\d{1,3})(?:E\d)?)?|X)"
    r"\s*(?:[:,\s](?P<rest>.*))?",
    re.IGNORECASE,
)
_KEY = r"(?:UNITS?|NULL(?:_?VALUE)?|NAME)"
_ATTRIBUTE = re.compile(rf"(?:^|[:,]|\s(?=\w+\s*=))\s*({_KEY})\s*[=:]", re.IGNORECASE)
_NEXT_FIELD = re.compile(rf";(?!\s*{_KEY}\s*=)", re.IGNORECASE)


@dataclass(frozen=True)
class Field:
    """`kind` is Fortran's letter; X is a gap."""

    name: str
    kind: str
    width: int
    places: int = 0
    unit: str | None = None
    null: str | None = None
    description: str = ""

    @property
    def is_numeric(self) -> bool:
        return self.kind in "IFEDG"


def read_definition(source: Source, encoding: str | None) -> dict[str, list[Field]]:
    """The fields of each type of record, with an array as one field for each element."""
    records: dict[str, list[Field]] = {}
    problems = []
    remedy = _("Write it like this: DEFN 1 ST=RECD,RT=;MAG:F10.3:UNIT=nT,NULL=-9999.0")
    for number, line in enumerate(read_lines(source, encoding), 1):
        if not line.strip().upper().startswith("DEFN"):
            continue
        match = _DEFN.match(line)
        record, texts = (match[1].upper(), _field_texts(match[2])) if match else ("", [line])
        for text in map(str.strip, texts):
            if not text or re.fullmatch(r"END\s*DEFN", text, re.IGNORECASE):
                continue
            fields = records.setdefault(record, [])
            if field := _FIELD.fullmatch(text):
                fields += _elements(field)
            elif not _is_remark(text, texts):
                message = _("This is not the definition of a field.")
                problems.append(Problem(message, remedy, source.name, number, value=text[:40]))
            if len(fields) > MAX_FIELDS:
                message = _("A record has more than {limit} fields.").format(limit=MAX_FIELDS)
                raise source.error(message, line=number)
    if problems:
        raise FormatError(*problems)
    return records


def _field_texts(text: str) -> list[str]:
    """A semicolon should end a field, but some writers put it between attributes too."""
    return [each.replace(";", ",") for each in _NEXT_FIELD.split(text)]


def _is_remark(text: str, texts: list[str]) -> bool:
    """Whether it is the rest of a description that has a semicolon in it."""
    return ":" not in text and text != texts[0].strip()


def _elements(match: re.Match[str]) -> list[Field]:
    repeat = min(int(match["repeat"] or 1), MAX_FIELDS + 1)
    if not match["kind"]:
        return [Field("", "X", repeat)]
    remark, *pairs = _ATTRIBUTE.split(match["rest"] or "")
    attributes, remarks = {}, [remark]
    for key, text in zip(pairs[::2], pairs[1::2], strict=True):
        value, *more = [text] if key.upper() == "NAME" else re.split("[,:]", text, maxsplit=1)
        if key.upper().startswith("NULL") and match["kind"].upper() != "A":
            value, *words = value.split() or [""]
            more = words + more
        attributes[key.upper()[:4]] = value.strip()
        remarks += more
    field = Field(
        match["name"],
        match["kind"].upper(),
        int(match["width"]),
        int(match["places"] or 0),
        attributes.get("UNIT") or None,
        attributes.get("NULL") or None,
        attributes.get("NAME") or " ".join(remarks).strip(),
    )
    if repeat == 1 and not match["start"]:
        return [field]
    first = int(match["start"] or 1)
    return [replace(field, name=f"{field.name}[{first + n}]") for n in range(repeat)]
