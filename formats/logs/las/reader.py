"""Reading LAS 1.2, 2.0 and 3.0."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from formats.errors import FormatError
from formats.logs.las.data import Columns, read_columns
from formats.logs.las.header import Entry, find, parse_curves, parse_entry, parse_well
from formats.logs.las.log import LasFile, Log
from formats.logs.las.rows import DELIMITERS, SPACE, Steps
from formats.logs.las.sections import LOG, Document, Part, Section, split_documents
from formats.logs.las.spool import Line
from formats.measurements import Series
from formats.source import ReadOptions, Source
from formats.text.decoding import head_text, open_text
from formats.text.headings import heading_key
from formats.units import metres_per
from translation import gettext as _

_TITLE = re.compile(r"^[ \t]*~.*", re.MULTILINE)
_REQUIRED_LINE = re.compile(r"^[ \t]*(VERS|STRT|WELL|DEPTH?)[ \t]*\.", re.MULTILINE | re.IGNORECASE)
_MAX_SECTIONS = 1000


def is_las(source: Source) -> bool:
    head = head_text(source)
    parts = {Section.titled(title, 0).part for title in _TITLE.findall(head)}
    return bool(parts & {Part.VERSION, Part.WELL, Part.DEFINITION} and _REQUIRED_LINE.search(head))


def read_las(
    source: Source, options: ReadOptions | None = None, nulls: Sequence[float] = ()
) -> LasFile:
    """Every run of the file. Raises FormatError where there is none to be had."""
    options = options or ReadOptions()
    if source.head(4) == b"LASF":
        raise source.error(_("This is a LiDAR point cloud, not a well log."))
    with open_text(source, options.encoding) as stream:
        documents = split_documents(stream)
    if sum(len(each.sections) for each in documents) > _MAX_SECTIONS:
        raise source.error(
            _("The file has more than {count} sections.").format(count=_MAX_SECTIONS),
            _("Save each well as a file of its own."),
        )
    result = LasFile()
    for document in documents:
        _WellReader(source, options, document, nulls).read_into(result)
    return result


class _WellReader:
    def __init__(
        self, source: Source, options: ReadOptions, document: Document, more_nulls: Sequence[float]
    ) -> None:
        self.more_nulls = more_nulls
        self.source, self.options, self.document = source, options, document
        settings = [parse_entry(text) for _line, text in document.lines(Part.VERSION)]
        version, wrap, delimiter = (find(settings, name) for name in ("VERS", "WRAP", "DLM"))
        self.version = (version and version.number()) or 2.0
        self.wrapped = bool(wrap and wrap.value.upper().startswith(("Y", "S")))
        self.delimiter = DELIMITERS.get(delimiter.value.upper(), SPACE) if delimiter else SPACE
        well = parse_well(document.lines(Part.WELL), self.version)
        nulls = [each.number() for each in well if each.mnemonic.upper() == "NULL"]
        self.null = nulls[0] if nulls else None
        self.well = [self._cleared(each) for each in well]

    def read_into(self, result: LasFile) -> None:
        data = [each for each in self.document.of(Part.DATA) if each.lines]
        runs = [each for each in data if each.group == LOG]
        if not runs:
            raise self.source.error(
                _("The file has no values under ~ASCII or ~Log_Data."),
                _("Check that it is a LAS well log and that it was copied whole."),
            )
        tables, warnings = self._tables([each for each in data if each.group != LOG])
        for section in runs:
            curves, columns = self._columns(section)
            parameters = self.document.serving(section, Part.PARAMETER)
            lines = parameters.lines if parameters else []
            if len(runs) == 1:
                groups = self.document.of(Part.PARAMETER)
                lines = [line for each in groups if each.group == LOG for line in each.lines]
            log = Log(
                columns.series,
                curves,
                self.well,
                [self._cleared(parse_entry(text)) for _line, text in lines],
                self._other(),
                self.document.lithology,
                tables,
                version=f"{self.version:.1f}",
                has_other_sections=any(each.group != LOG for each in self.document.sections),
                run=section.index,
                line=section.line,
            )
            log.warnings = [*columns.warnings, *_index_warnings(log, len(runs) == 1), *warnings]
            result.logs.append(log)
            result.problems += columns.problems

    def _cleared(self, entry: Entry) -> Entry:
        is_null = self.null and entry.number() == self.null and entry.mnemonic.upper() != "NULL"
        return replace(entry, value="") if is_null else entry

    def _other(self) -> list[str]:
        lines = []
        for section in self.document.of(Part.OTHER):
            if not section.title.lower().startswith("~o"):
                lines.append(section.title.lstrip("~"))
            lines += [text.rstrip() for _line, text in section.lines]
        return lines

    def _tables(self, sections: list[Section]) -> tuple[dict[str, list[Series]], list[str]]:
        """A fault in tops or cores does not cost the log: the stored file still has them."""
        tables: dict[str, list[Series]] = {}
        warnings = []
        for section in sections:
            name = section.group if section.index is None else f"{section.group}[{section.index}]"
            try:
                columns = self._columns(section)[1]
                problems = columns.problems
            except FormatError as error:
                problems = list(error.problems)
            if problems:
                message = _("The section {title} was not read as a table: {problem}")
                warnings.append(message.format(title=section.title, problem=problems[0]))
            else:
                tables[f"{name} {section.line}" if name in tables else name] = columns.series
        return tables, warnings

    def _columns(self, data: Section) -> tuple[list[Entry], Columns]:
        definition = self.document.serving(data, Part.DEFINITION)
        if not definition or not definition.lines:
            raise self.source.error(
                _("No section defines the curves of these data."),
                _("Add ~Curve, with one line for each column."),
                line=data.line,
            )
        given = parse_curves(definition.lines)
        curves = _named_apart(given)
        if data.group == LOG:
            curves[0] = self._with_unit(curves[0])
        lines = data.lines
        for labels in ([each.mnemonic for each in given], [each.unit for each in given]):
            lines = lines[1:] if _is_heading(lines, labels) else lines
        steps = Steps(
            self.source, lines, len(curves), self.delimiter, self.wrapped, data.more_lines or ()
        )
        columns = read_columns(steps, curves, self.null, self.options.decimal, self.more_nulls)
        if _is_reordered(data.title.split()[1:], given):
            message = _(
                "The line {title} names the curves in another order than ~Curve, which was "
                "followed. Check which is right."
            )
            columns.warnings.append(message.format(title=data.title.split()[0]))
        renamed = [
            b.mnemonic for a, b in zip(given, curves, strict=True) if a.mnemonic != b.mnemonic
        ]
        if renamed:
            message = _("Curves with no name or a repeated one were named {names}.")
            columns.warnings.append(message.format(names=", ".join(renamed)))
        return curves, columns

    def _with_unit(self, index: Entry) -> Entry:
        """The index takes a unit that stands apart from its dot, or else that of STRT."""
        if index.unit:
            return index
        if metres_per(index.value):
            return replace(index, unit=index.value, value="")
        start = find(self.well, "STRT")
        return replace(index, unit=start.unit) if start else index


def _is_heading(lines: list[Line], labels: list[str]) -> bool:
    """Whether the data start with a line of these labels that lacks the mark of a comment."""
    names = heading_key("".join(labels))
    return len(lines) > 1 and heading_key(lines[0][1]) == names and bool(names.strip("0123456789"))


def _is_reordered(titles: list[str], curves: list[Entry]) -> bool:
    names = [each.mnemonic.upper() for each in curves]
    shared = [each for each in map(str.upper, titles) if each in names]
    is_one_each = len(set(shared)) == len(shared) and len(set(names)) == len(names)
    return is_one_each and shared != sorted(shared, key=names.index)


def _named_apart(curves: list[Entry]) -> list[Entry]:
    given = {each.mnemonic for each in curves}
    copies: dict[str, int] = {}
    named = []
    for curve in curves:
        name = stem = curve.mnemonic or "CURVE"
        copies[stem] = copies.get(stem, 0) + 1
        if copies[stem] > 1:
            while (name := f"{stem}_{copies[stem]}") in given:
                copies[stem] += 1
        named.append(replace(curve, mnemonic=name))
    return named


def _index_warnings(log: Log, is_only_run: bool) -> list[str]:
    index, warnings = log.series[0], []
    if log.depth_m is None:
        warnings.append(_("No curve is a depth in a known unit, so the log has no depth range."))
    if isinstance(index.values, list):
        return warnings
    values = index.values[np.isfinite(index.values)]
    if missing := len(index.values) - len(values):
        warnings.append(_("{count} steps have no {index}.").format(count=missing, index=index.name))
    later, earlier = values[1:], values[:-1]
    if (later == earlier).any() or ((later > earlier).any() and (later < earlier).any()):
        message = _("{index} repeats a value or turns back. The steps were kept in their order.")
        warnings.append(message.format(index=index.name))
    if is_only_run and len(values):
        for mnemonic, actual in (("STRT", values[0]), ("STOP", values[-1])):
            if entry := find(log.well, mnemonic):
                warnings += _disagreement(entry, float(actual), index.unit)
    return warnings


def _disagreement(entry: Entry, actual: float, unit: str) -> list[str]:
    declared, factors = entry.number(), (metres_per(entry.unit), metres_per(unit))
    other_unit = all(factors) and factors[0] != factors[1]
    if declared is None or (abs(declared - actual) < 0.01 and not other_unit):
        return []
    message = _("{mnemonic} is {declared}, but the data have {actual}. The data were followed.")
    return [
        message.format(
            mnemonic=entry.mnemonic,
            declared=f"{declared} {entry.unit}".strip(),
            actual=f"{actual} {unit}".strip(),
        )
    ]
