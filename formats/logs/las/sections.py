"""Cutting a LAS file into its sections, and telling what each one is."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto

from formats.logs.las.spool import Line, LineSpool
from formats.text.end_marks import is_end_mark

LOG = "log"
HELD_LINES = 1000  # of a data section; enough to tell its layout

_NAMED = re.compile(r"(?P<group>\w+?)_(?P<part>parameters?|definition|data)\b")
_INDEX = re.compile(r"\w+ ?\[(\d{1,6})\]")
_STEP_IN_TITLE = re.compile(r"~[A-Za-z]+\s+(-?\d+\.\d+(?:\s+[-+.\deE]+)+)")
_LITHOLOGY_MARK = re.compile(r"#\s*(INICIO|FIN)[_ ]LITOLOG[IÍ]A", re.IGNORECASE)
_LITHOLOGY_CODE = re.compile(r"#\s*(-?\d{1,9}(?:[.,]\d{1,9})?)\s*=(.*)")


class Part(Enum):
    VERSION = auto()
    WELL = auto()
    PARAMETER = auto()
    DEFINITION = auto()
    DATA = auto()
    OTHER = auto()


# The standard goes by the first letter alone, which would take ~Core or ~Perforations for these.
_PLAIN_TITLES = {
    Part.VERSION: r"v\b|ver",
    Part.WELL: r"w\b|well",
    Part.DEFINITION: r"c\b|cur|log definition",
    Part.PARAMETER: r"p\b|par|log parameter",
    Part.DATA: r"a\b|asc|log data",
}
_NAMED_PARTS = {"par": Part.PARAMETER, "def": Part.DEFINITION, "dat": Part.DATA}


@dataclass
class Section:
    title: str
    line: int
    part: Part
    group: str = LOG  # what LAS 3.0 puts before the underscore: "core", "tops"
    index: int | None = None
    lines: list[Line] = field(default_factory=list)  # without comments and empty lines
    more_lines: LineSpool | None = None

    def add(self, line: Line) -> None:
        if len(self.lines) < HELD_LINES or self.part is not Part.DATA:
            self.lines.append(line)
        else:
            self.more_lines = self.more_lines or LineSpool()
            self.more_lines.append(line)

    @classmethod
    def titled(cls, title: str, line: int) -> "Section":
        name = title.lower().strip("~ \t")[:200]
        index = int(found[1]) if (found := _INDEX.match(name)) else None
        named = _NAMED.match(name)
        if named and named["group"] not in ("version", "well", "curve", "ascii", "parameter"):
            return cls(title, line, _NAMED_PARTS[named["part"][:3]], named["group"], index)
        parts = (part for part, start in _PLAIN_TITLES.items() if re.match(start, name))
        return cls(title, line, next(parts, Part.OTHER), LOG, index)


@dataclass
class Document:
    """The sections of one well. Files that were joined end to end give several."""

    sections: list[Section] = field(default_factory=list)
    lithology: dict[float, str] = field(default_factory=dict)

    def of(self, part: Part) -> list[Section]:
        return [each for each in self.sections if each.part is part]

    def lines(self, part: Part) -> list[Line]:
        return [line for each in self.of(part) for line in each.lines]

    def rejoin_curves(self) -> None:
        """A stray title may cut the list of curves. The width of the data tells whether it did."""
        data = next((each for each in self.of(Part.DATA) if each.lines), None)
        curves = next((each for each in self.of(Part.DEFINITION) if each.group == LOG), None)
        if not (data and curves and data.group == LOG and curves.line < data.line):
            return
        place = self.sections.index(curves) + 1
        stray, first = self.sections[place], data.lines[0][1]
        if stray.part is Part.DATA or stray.group != LOG or stray.index != curves.index:
            return
        widths = {len(first.split()), len(re.split(r"\s*[,;\s]\s*", first.strip()))}
        is_whole = len(curves.lines) in widths or (
            stray.part is Part.DEFINITION and len(stray.lines) in widths
        )
        completes = not is_whole and len(curves.lines) + len(stray.lines) in widths
        is_repeated = any(each.part is stray.part for each in self.sections[:place])
        if is_repeated and (completes or not (curves.lines and stray.lines)):
            curves.lines += stray.lines
            del self.sections[place]

    def serving(self, data: Section, part: Part) -> Section | None:
        """The definition or the parameters of a data section: named by it, else the nearest."""
        wanted = data
        if part is Part.DEFINITION and "|" in data.title:
            named = Section.titled(data.title.partition("|")[2], data.line)
            wanted = named if named.part is part else data
        group = [each for each in self.of(part) if each.group == wanted.group]
        numbered = [each for each in group if each.index == wanted.index]
        candidates = numbered or [each for each in group if each.index is None]
        before = [each for each in candidates if each.line < data.line]
        return before[-1] if before else next(iter(candidates), None)


def _holds(section: Section, line: str) -> bool:
    return section.part is Part.OTHER or not is_end_mark(line)


def split_documents(lines: Iterable[str]) -> list[Document]:
    documents = [Document()]
    section, in_lithology, has_data = None, False, False
    for number, line in enumerate(lines, 1):
        text = line.strip()
        if text.startswith("~"):
            section, in_lithology = Section.titled(text, number), False
            if section.part is Part.VERSION and has_data:
                documents.append(Document())
                has_data = False
            has_data |= section.part is Part.DATA
            documents[-1].sections.append(section)
            if section.part is Part.DATA and (step := _STEP_IN_TITLE.fullmatch(text)):
                section.lines.append((number, step[1]))
        elif text.startswith("#"):
            if mark := _LITHOLOGY_MARK.match(text):
                in_lithology = mark[1].upper() == "INICIO"
            elif in_lithology and (code := _LITHOLOGY_CODE.match(text)):
                documents[-1].lithology[float(code[1].replace(",", "."))] = code[2].strip()
        elif section and text.strip(",; \t") and (text[-1].isdigit() or _holds(section, text)):
            section.add((number, line.rstrip("\n")))
    for document in documents:
        document.rejoin_curves()
    return documents
