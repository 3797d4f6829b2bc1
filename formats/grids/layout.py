"""What all grid readers share: from values in stored order to nodes on a north-up lattice."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.errors import FormatError
from formats.limits import limits
from formats.nulls import HUGE_NULL
from formats.source import ReadOptions, Source
from formats.table import BATCH_ROWS, Batch, Lattice
from formats.text.decoding import open_text
from formats.text.line_arrays import NUMBER, to_floats
from translation import gettext as _

VALUE = "value"
_LEAST_STEP = 1e-12  # as a share of the coordinates
_CHUNK_CHARS = 1 << 20
# As C, R and Fortran print what is no number. The largest double, rounded up, overflows.
NO_VALUE = r"^(?:[-+]?(?:nan(?:\(ind\))?|inf|1\.#(?:qnan|ind|inf)0*|1\.79\d*e\+?308)|\*+|null|na)$"

_TOUCHING = re.compile(r"(?<=\d)-(?=\d*\.)")  # Fortran fills a field with a negative number


@dataclass(frozen=True)
class Layout:
    """A grid as it is stored: `rows` runs of `points` values. Value i of run j lies at
    first_node + i point_step + j row_step."""

    points: int
    rows: int
    first_node: tuple[float, float]
    point_step: tuple[float, float]
    row_step: tuple[float, float]

    @property
    def size(self) -> int:
        return self.points * self.rows

    def check(self, source: Source, room_cells: float) -> None:
        """Refuse a header that places no grid, or claims more than the file has room for."""
        (a, d), (b, e) = self.point_step, self.row_step
        area = a * e - b * d
        steps = math.hypot(a, d), math.hypot(b, e)
        # Beside far larger numbers, a cell is lost in the rounding of its coordinates.
        reach = math.hypot(*self.first_node) + max(steps)
        is_finite = all(map(math.isfinite, (area, reach * reach)))
        if not (is_finite and abs(area) > 1e-100 and min(steps) > _LEAST_STEP * reach):
            raise source.error(_("The grid's origin or cell size is not usable."), export_again())
        if min(self.points, self.rows) < 1 or self.size > limits().grid_cells:
            message = _("A grid of {columns} by {rows} cells is outside the limit of 1 to {limit}.")
            remedy = _("Check the header, or split the grid.")
        elif self.size > room_cells:
            message = _("The file is too short for the {columns} by {rows} cells that it declares.")
            remedy = export_again()
        else:
            return
        size = {"columns": self.points, "rows": self.rows, "limit": limits().grid_cells}
        raise source.error(message.format(**size), remedy)

    def lattice(self) -> Lattice:
        """North-up, unless the grid is rotated: then it keeps its stored order."""
        (a, d), (b, e), (x, y) = self.point_step, self.row_step, self.first_node
        width, height = self.points, self.rows
        if a == e == 0:
            a, b, d, e, width, height = b, a, e, d, height, width
        if b == d == 0:
            x, y = min(x, x + a * (width - 1)), max(y, y + e * (height - 1))
            a, b, d, e = abs(a), 0.0, 0.0, -abs(e)
        return Lattice(width, height, (a, b, x - (a + b) / 2, d, e, y - (d + e) / 2))

    def windows(self) -> Iterator[tuple[slice, slice]]:
        """Whole rows, or pieces of one, so that each window is a run of the stored order."""
        height = max(BATCH_ROWS // self.points, 1)
        for row in range(0, self.rows, height):
            for point in range(0, self.points, BATCH_ROWS):
                end = min(point + BATCH_ROWS, self.points)
                yield slice(row, min(row + height, self.rows)), slice(point, end)

    def batch(self, start: int, bands: dict[str, np.ma.MaskedArray]) -> Batch:
        """The nodes that have a value, among those stored from position `start` on."""
        blanks = {name: np.ma.getmaskarray(v) | ~np.isfinite(v.data) for name, v in bands.items()}
        blank = np.logical_and.reduce(list(blanks.values()))
        kept = np.flatnonzero(~blank)
        j, i = np.divmod(start + kept, self.points)
        (a, d), (b, e), (x, y) = self.point_step, self.row_step, self.first_node
        if a == e == 0:
            lattice_row = i if d < 0 else self.points - 1 - i
        else:
            lattice_row = self.rows - 1 - j if b == d == 0 and e > 0 else j
        return Batch(
            {name: pa.array(v.data[kept], mask=blanks[name][kept]) for name, v in bands.items()},
            (lattice_row + 1).astype(np.int64),
            points=(x + a * i + b * j, y + d * i + e * j),
            fraction_read=(start + len(blank)) / self.size,
        )

    def batches(self, source: Source, runs: Iterable[NDArray[np.floating]]) -> Iterator[Batch]:
        """From the values of a single band, NaN where blank. Their count must be the header's."""
        count = 0
        for run in runs:
            if count + len(run) > self.size:
                message = _("The grid has more values than the {expected} that its header gives.")
                raise source.error(message.format(expected=self.size), export_again())
            for start in range(0, len(run), BATCH_ROWS):
                values = np.ma.asarray(run[start : start + BATCH_ROWS])
                yield self.batch(count + start, {VALUE: values})
            count += len(run)
        if count < self.size:
            message = _("The grid has {count} values, but its header gives {expected}.")
            raise source.error(message.format(count=count, expected=self.size), export_again())


def export_again() -> str:
    return _("Copy or export the grid again.")


def header_number(source: Source, field: str, text: str, line: int | None = None) -> float:
    if not re.fullmatch(NUMBER, text, re.ASCII):
        raise _not_a_number(source, text, line, field)
    return float(re.sub("[dD]", "e", text.replace(",", ".")))


def header_count(source: Source, field: str, text: str, line: int | None = None) -> int:
    number = header_number(source, field, text, line)
    if not number.is_integer():
        message = _("This is not a whole number.")
        raise source.error(message, export_again(), line=line, field=field, value=text)
    return int(number)


def text_values(
    source: Source, options: ReadOptions, header_lines: int
) -> Iterator[NDArray[np.float64]]:
    """The numbers that follow a header, however they are spread over lines."""
    with open_text(source, options.encoding) as stream:
        for _line in range(header_lines):
            stream.readline()
        line, rest = header_lines + 1, ""
        while text := rest + (chunk := stream.read(_CHUNK_CHARS)):
            end = max(map(text.rfind, " \t\n")) + 1 if chunk else 0
            text, rest = (text[:end], text[end:]) if end else (text, "")
            yield _parse(source, _without_commas(text, options), line)
            line += text.count("\n")


def blanked(run: NDArray[np.floating], null: float = math.nan) -> NDArray[np.floating]:
    """NaN for the null, which header and values may print in different precisions, and for the
    huge blanks that a grid keeps from the program it was converted from."""
    with np.errstate(over="ignore"):
        is_null = run.astype(np.float32) == np.float32(null) if abs(null) > 1 else run == null
    return np.where(is_null | (np.abs(run) >= HUGE_NULL * 0.999), np.nan, run)


def open_end_warnings(source: Source) -> list[str]:
    """A text grid that is cut inside its last number still has the right count of values."""
    with source.path.open("rb") as stream:
        stream.seek(max(source.path.stat().st_size - 4, 0))
        if not re.search(rb"[0-9.,]\0*\Z", stream.read()):
            return []
    return [_("The file has no final line end. If it was cut off, its last value is wrong.")]


def _without_commas(text: str, options: ReadOptions) -> str:
    """A comma is a decimal mark or a separator. A wrong choice shows in the count of values."""
    text = text.replace(";", " ")
    if "," not in text:
        return text
    separates = "." in text or re.search(r",(?:\s|[^\s,]*,)", text)
    decimal = options.decimal or ("." if separates else ",")
    return text.replace(",", "." if decimal == "," else " ")


def _parse(source: Source, text: str, first_line: int) -> NDArray[np.float64]:
    words = pa.array(text.split(), pa.string())
    values = to_floats(words)
    if not np.isfinite(values).all() and (parted := _TOUCHING.sub(" -", text)) != text:
        return _parse(source, parted, first_line)
    unread = words.filter(pa.array(~np.isfinite(values)))
    bad = unread.filter(pc.invert(pc.match_substring_regex(unread, NO_VALUE, ignore_case=True)))
    if len(bad):
        word = bad[0].as_py()
        offset = next(n for n, line in enumerate(text.split("\n")) if word in line.split())
        raise _not_a_number(source, word, first_line + offset, VALUE)
    return values


def _not_a_number(source: Source, text: str, line: int | None, field: str) -> FormatError:
    message = _("This is not a number.")
    return source.error(message, export_again(), line=line, field=field, value=text[:40])
