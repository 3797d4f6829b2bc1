"""Geosoft's Grid eXchange File, revision 3.

GDAL is not used: it drops #ROTATION, skips #TRANSFORM on plain values, takes any value that
begins like #DUMMY for a blank, and refuses rows that run north or south.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from formats.declared_crs import (
    Projection,
    crs_from_name,
    crs_from_projection,
    crs_from_sidecar,
    metres_per_unit,
)
from formats.grids.layout import (
    VALUE,
    Layout,
    blanked,
    export_again,
    header_count,
    header_number,
    open_end_warnings,
    text_values,
)
from formats.limits import limits
from formats.source import ReadOptions, Source
from formats.table import BATCH_ROWS, Batch, Column, Table
from formats.text.decoding import head_text, open_text
from translation import gettext as _

_LABELS = (
    *("DUMMY", "GRID", "GTYPE", "MAP_DATUM_TRANSFORM", "MAP_PROJECTION", "POINTS"),
    *("PTSEPARATION", "ROTATION", "ROWS", "RWSEPARATION", "SENSE", "TITLE", "TRANSFORM"),
    *("UNIT_LENGTH", "XORIGIN", "YORIGIN"),
)
_MAX_HEADER_LINES = 10_000
_VALUE = re.compile(r'[-+.\d"]')
# In the grid's own axes, as x + iy: which way a row runs, and which way the rows follow.
_SENSES = {
    1: (1, 1j),
    -1: (1j, 1),
    2: (-1j, 1),
    -2: (1, -1j),
    3: (-1, -1j),
    -3: (-1j, -1),
    4: (1j, -1),
    -4: (-1, 1j),
}
_BASE, _ZERO_DIGIT, _BLANK_MARK, _REPEAT_MARK = 90, ord("%"), "!", '"'


@dataclass(frozen=True)
class _Header:
    source: Source
    objects: dict[str, list[tuple[str, int]]]  # label to its lines and their numbers
    length: int

    def words(self, label: str, index: int = 0) -> list[str]:
        """Commas separate, or else spaces; a name with either is quoted."""
        text = "".join(line for line, _number in self.objects.get(label, [])[index : index + 1])
        words = re.findall(r'"[^"]*"|[^,]+' if "," in text else r'"[^"]*"|\S+', _tight(text))
        return [word.strip('" ') for word in words]

    def numbers(self, label: str, words: list[str]) -> list[float]:
        line = self.objects[label][0][1] if words else None
        parts = (part for word in words for part in word.split())
        return [header_number(self.source, f"#{label}", part, line) for part in parts]

    def number(self, label: str, default: float) -> float:
        entry = self._entry(label)
        return header_number(self.source, *entry) if entry else default

    def count(self, label: str, default: int | None = None) -> int:
        if entry := self._entry(label):
            return header_count(self.source, *entry)
        if default is None:
            message = _("The grid's header lacks {keyword}.").format(keyword=f"#{label}")
            raise self.source.error(message, export_again())
        return default

    def _entry(self, label: str) -> tuple[str, str, int] | None:
        if not self.objects.get(label):
            return None
        text, line = self.objects[label][0]
        return f"#{label}", text.split()[0].strip('",'), line


def recognises(source: Source) -> bool:
    text = head_text(source)
    labels = (rf"^#{label}[A-Z]*\s+\d" for label in ("POIN", "ROWS"))
    return all(re.search(label, text, re.MULTILINE | re.IGNORECASE) for label in labels)


def read(source: Source, options: ReadOptions) -> list[Table]:
    header = _read_header(source, options)
    digits = header.count("GTYPE", 0)
    if not 0 <= digits <= 9:
        raise source.error(_("#GTYPE must lie between 0 and 9."), export_again())
    scale, offset, unit = _transform(header)
    dummy = header.number("DUMMY", math.nan) if header.words("DUMMY") != ["*"] else math.nan

    def runs() -> Iterator[NDArray[np.floating]]:
        if digits:
            return _compressed_values(source, options, header.length, digits)
        return (blanked(run, dummy) for run in text_values(source, options, header.length))

    def batches() -> Iterator[Batch]:
        return layout.batches(source, (run * scale + offset for run in runs()))

    table = Table("gxf", source, [Column(VALUE, unit)], batches, has_points=True)
    _describe(table, header)
    layout = _layout(header, _length_factor(table, header), table.warnings)
    layout.check(source, limits().grid_cells if digits else source.path.stat().st_size / 2)
    if digits:  # a repeat never runs on into the next row
        layout.check(source, source.path.stat().st_size // digits * layout.points)
    else:
        table.warnings += open_end_warnings(source)
    table.lattice = layout.lattice()
    return [table]


def _tight(text: str) -> str:
    return re.sub(r",\s+", ",", text)


def _read_header(source: Source, options: ReadOptions) -> _Header:
    objects: dict[str, list[tuple[str, int]]] = {}
    lines: list[tuple[str, int]] = []
    with open_text(source, options.encoding) as stream:
        for number, line in enumerate(map(str.strip, islice(stream, _MAX_HEADER_LINES)), 1):
            if line.startswith("#"):
                word = line.split()[0][1:].upper()  # old writers stop at four letters
                label = next((x for x in _LABELS if word[3:] and x.startswith(word)), word)
                if label == "GRID":
                    return _Header(source, objects, number)
                beside = line[len(word) + 1 :].strip()  # a value belongs on the next line
                lines = objects[label] = [(beside, number)] if _VALUE.match(beside) else []
            elif lines and lines[-1][0].endswith("\\"):
                lines[-1] = (lines[-1][0][:-1] + line or "\\", lines[-1][1])
            elif line:
                lines.append((line, number))
    raise source.error(_("The grid's header lacks {keyword}.").format(keyword="#GRID"))


def _transform(header: _Header) -> tuple[float, float, str | None]:
    text = " ".join(line for line, _number in header.objects.get("TRANSFORM", [])[:1])
    if not text:
        return 1.0, 0.0, None
    spaced = re.fullmatch(r"-?\d+,\d+\s+-?\d+,\d+", text)  # with decimal commas
    words = text.split() if spaced else re.split(r"[,\s]+", text, maxsplit=2)
    scale, offset, *_more = [*header.numbers("TRANSFORM", words[:2]), 0.0, 0.0]
    if not scale or not math.isfinite(scale + offset):
        raise header.source.error(_("#TRANSFORM must give a scale and an offset."), export_again())
    return scale, offset, "".join(words[2:]).strip('", ') or None


def _describe(table: Table, header: _Header) -> None:
    for label, detail in (("TITLE", "title"), ("MAP_DATUM_TRANSFORM", "datum_transform")):
        if header.objects.get(label):
            table.details[detail] = header.objects[label][0][0].replace('"', "")
    name, earth, method = (header.words("MAP_PROJECTION", n) for n in range(3))
    named = crs_from_name(" ".join(name))
    if len(earth) >= 3:
        axis_m, shape, meridian_deg, *_more = [
            *header.numbers("MAP_PROJECTION", earth[1:]),
            0,
            0,
            0,
        ]
        is_projected = metres_per_unit(named) if named else "/" in "".join(name)
        projection = Projection(
            " ".join(name),
            earth[0],
            axis_m,
            shape,
            meridian_deg,
            method[0] if method else "" if is_projected else "Geographic",
            tuple(header.numbers("MAP_PROJECTION", method[1:])),
        )
        table.crs = crs_from_projection(projection, table.warnings)
    elif prj := table.source.companion(".prj"):
        table.crs, table.companions = crs_from_sidecar(prj, table.warnings), [prj]
    else:
        table.crs = named


def _length_factor(table: Table, header: _Header) -> float:
    """From the unit of the header's lengths to that of the coordinate system."""
    words = header.words("UNIT_LENGTH")
    if not words:
        return 1.0
    table.details["length_unit"] = words[0]
    unit_m = next(iter(header.numbers("UNIT_LENGTH", words[1:2])), 1.0)
    system_m = metres_per_unit(table.crs) if table.crs else None
    if table.crs is None and unit_m != 1:
        message = _("The grid's coordinates are in {unit}: its coordinate system must be too.")
        table.warnings.append(message.format(unit=words[0]))
    if system_m is None or not words[1:] or math.isclose(unit_m, system_m, rel_tol=1e-7):
        return 1.0
    return unit_m / system_m


def _layout(header: _Header, factor: float, warnings: list[str]) -> Layout:
    sense = header.count("SENSE", 1)
    if sense not in _SENSES:
        raise header.source.error(_("#SENSE must be one of ±1, ±2, ±3 and ±4."), export_again())
    if abs(sense) != 1:
        warnings.append(
            _(
                "The origin is taken as the bottom left node, as GXF defines it. Some programs "
                "write the first stored node instead, so check the grid's position."
            )
        )
    placing = ("XORIGIN", "YORIGIN", "PTSEPARATION", "RWSEPARATION")
    if missing := [f"#{label}" for label in placing if not header.objects.get(label)]:
        message = _("The header lacks {keywords}: GXF then means an origin of 0 and steps of 1.")
        warnings.append(message.format(keywords=", ".join(missing)))
    points, rows = header.count("POINTS"), header.count("ROWS")
    along = _SENSES[sense][0] * header.number("PTSEPARATION", 1)
    across = _SENSES[sense][1] * header.number("RWSEPARATION", 1)
    span = along * (points - 1) + across * (rows - 1)
    backwards = sum(_SENSES[sense])
    first = complex(-span.real * (backwards.real < 0), -span.imag * (backwards.imag < 0))
    angle = math.radians(header.number("ROTATION", 0) % 360)
    turn = complex(round(math.cos(angle), 15), round(math.sin(angle), 15))
    origin = complex(header.number("XORIGIN", 0), header.number("YORIGIN", 0))
    vectors = (origin + first * turn, along * turn, across * turn)
    return Layout(points, rows, *((z.real * factor, z.imag * factor) for z in vectors))


def _compressed_values(
    source: Source, options: ReadOptions, header_lines: int, digits: int
) -> Iterator[NDArray[np.float64]]:
    """Numbers of `digits` base-90 digits. A repeat mark is followed by a count and a value."""
    values: list[float] = []
    words = _base_90_words(source, options, header_lines, digits)
    for value in words:
        count = 1
        if value is None:
            times, value = next(words, None), next(words, None)
            if times is None or value is None or not times <= limits().grid_cells:
                raise source.error(_("A repeat lacks its count or its value."), export_again())
            count = int(times)
        while count:
            step = min(count, BATCH_ROWS - len(values))
            values += [value] * step
            count -= step
            if len(values) == BATCH_ROWS:
                yield np.array(values)
                values = []
    yield np.array(values)


def _base_90_words(
    source: Source, options: ReadOptions, header_lines: int, digits: int
) -> Iterator[float | None]:
    """NaN for a blank, None for a repeat mark."""
    valid = re.compile(rf'(?:[%-~]{{{digits}}}|[!"].{{{digits - 1}}})*')
    with open_text(source, options.encoding) as stream:
        for number, line in enumerate(islice(stream, header_lines, None), header_lines + 1):
            text = line.strip(" \t\n")
            if text.startswith("$"):  # a comment
                continue
            if not valid.fullmatch(text):
                message = _("This is not a line of compressed values.")
                raise source.error(message, export_again(), line=number, value=text[:40])
            for start in range(0, len(text), digits):
                yield _base_90(text[start : start + digits])


def _base_90(word: str) -> float | None:
    if word[0] == _REPEAT_MARK:
        return None
    if word[0] == _BLANK_MARK:
        return math.nan
    value = 0
    for digit in word:
        value = value * _BASE + ord(digit) - _ZERO_DIGIT
    return float(value)
