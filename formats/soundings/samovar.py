"""The tables in the files of a magnetic resonance sounding: NUMIS's .inp and Samovar's .nov.

Only their columns are described in public, not their headers, so the tables are found by shape.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from formats.errors import Problem
from formats.measurements import Series
from formats.nulls import clear_nulls
from formats.source import ReadOptions, Source
from formats.text.decoding import head_text, read_lines
from formats.text.fortran import is_real, real, split_cells
from translation import gettext as _
from translation import gettext_noop

FORMAT = "samovar"
MAX_ROWS = 1000

# Name, unit and description.
PULSE_COLUMNS = (
    ("N", "", gettext_noop("Number of the pulse moment")),
    ("Q", "A·ms", gettext_noop("Pulse moment")),
    ("E", "nV", gettext_noop("Initial amplitude")),
    ("T2", "ms", gettext_noop("Decay time T2*")),
    ("NOISE", "nV", gettext_noop("Noise")),
    ("UDC", "V", gettext_noop("Transmitter voltage")),
    ("FREQ", "Hz", gettext_noop("Frequency")),
    ("PHASE", "°", gettext_noop("Phase")),
)
LAYER_COLUMNS = (
    ("TOP", "m", gettext_noop("Depth to the top")),
    ("BOTTOM", "m", gettext_noop("Depth to the bottom")),
    ("MIDDLE", "m", gettext_noop("Mean depth")),
    ("WATER", "%", gettext_noop("Water content")),
    ("T2", "ms", gettext_noop("Decay time T2*")),
    (
        "WATER_EXTR",
        "%",
        gettext_noop("Water content, with the amplitude extrapolated to time zero"),
    ),
    ("T1", "ms", gettext_noop("Relaxation time T1")),
    ("K", "m/s", gettext_noop("Permeability")),
    ("T", "m²/s", gettext_noop("Transmissivity")),
)
FIT_COLUMNS = (
    ("Q1", "A·ms", gettext_noop("Moment of the first pulse")),
    ("FID1", "nV", gettext_noop("Initial amplitude")),
    ("FID1_INV", "nV", gettext_noop("Amplitude of the model")),
    ("T2", "ms", gettext_noop("Decay time T2*")),
    ("FREQ", "Hz", gettext_noop("Frequency")),
    ("PHASE", "°", gettext_noop("Phase")),
    ("NOISE", "nV", gettext_noop("Mean noise")),
    ("FID1_MEAN", "nV", gettext_noop("Mean amplitude")),
    ("S_N", "", gettext_noop("Signal to noise")),
    ("AMBIENT_NOISE", "nV", gettext_noop("Ambient noise")),
    ("Q2", "A·ms", gettext_noop("Moment of the second pulse")),
    ("FID2", "nV", gettext_noop("Initial amplitude after the second pulse")),
    ("T1", "ms", gettext_noop("Relaxation time T1")),
    ("FID1_REC", "nV", gettext_noop("Recomputed amplitude, first pulse")),
    ("FID2_REC", "nV", gettext_noop("Recomputed amplitude, second pulse")),
    ("T1_REC", "ms", gettext_noop("Recomputed T1")),
    ("FID2_MEAN", "nV", gettext_noop("Mean amplitude, second pulse")),
    ("FID_AM", "nV", gettext_noop("Mean amplitude of the first pulse when there are two")),
    ("FID2_MOD", "nV", gettext_noop("Amplitude of the model, second pulse")),
)
TIMING = tuple(f"B{n}" for n in range(1, 12))
SETTINGS = ("layers", "pulses", "inclination_deg", "amplification", "loop_type", "loop_size_m")

_FIRST_PULSE_WIDTH = 10  # the columns of a sounding without a second pulse
_HEADING = re.compile(r"\W*n\W+q\W.{0,12}\be\b.{0,12}\bt2", re.IGNORECASE)
_LOOP = re.compile(
    r"\s*[^\s0-9]+\s+(?P<type>[0-9]{1,2})\s*[^\w\s.]\s*(?P<size>[0-9]{1,4}([.,][0-9]+)?)\b"
)


class _Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Content:
    tables: dict[str, list[Series]] = field(default_factory=dict)
    header: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)  # each cost a row
    warnings: list[str] = field(default_factory=list)


def has_pulse_table(source: Source) -> bool:
    lines = head_text(source).splitlines()
    return _table_start(lines) is not None


def has_pulse_heading(source: Source) -> bool:
    return any(map(_HEADING.match, head_text(source, 4096).splitlines()))


def has_numbers(source: Source) -> bool:
    return bool(_numeric_rows(head_text(source).splitlines()))


def has_layers(source: Source) -> bool:
    return any(_is_layer(row.cells) for row in _numeric_rows(head_text(source).splitlines())[2:])


def read_pulses(source: Source, options: ReadOptions) -> Content:
    """An .inp or .in2 file, as the table `pulses`. Columns after the eighth are left out."""
    lines = read_lines(source, options.encoding)
    start = _table_start(lines)
    if start is None:
        raise source.error(
            _("No table of pulse moments was found."),
            _("Its columns are N, q, e, t2, noise, Udc, freq and phase."),
        )
    content = Content(header={"text": [line for line in lines[:start] if line.strip()]})
    if loop := next(filter(None, map(_LOOP.match, content.header["text"][1:2])), None):
        content.header |= {"loop_type": float(loop["type"]), "loop_size_m": real(loop["size"])}
    rows = [row for row in _numeric_rows(lines) if row.line > start]
    widths = [len(row.cells) for row in rows]
    usual = max(len(PULSE_COLUMNS), max(sorted(set(widths)), key=widths.count, default=0))
    table = _table(source, rows, PULSE_COLUMNS, range(usual, 1000), content)
    if not len(table[0].values):
        raise source.error(_("The table of pulse moments has no row that can be read."))
    if table[0].numbers[0] > 1 or np.any(np.diff(table[0].numbers) != 1):
        content.warnings.append(_("The numbers of the pulse moments have gaps."))
    content.tables["pulses"] = table
    return content


def read_inversion(source: Source, options: ReadOptions) -> Content:
    """A .nov file, as the tables `layers` and, where it has one, `fit`."""
    rows = _numeric_rows(read_lines(source, options.encoding))
    last = max((n for n, row in enumerate(rows) if n > 1 and _is_layer(row.cells)), default=0)
    if not last:
        raise source.error(
            _("No table of layers was found."),
            _("It follows two rows of settings, and starts with the depths from, to and mean."),
        )
    first = next(n for n, row in enumerate(rows) if n > 1 and _is_layer(row.cells))
    content = Content()
    for names, row in zip((TIMING, SETTINGS), rows, strict=False):
        if len(row.cells) == len(names):
            values = (real(cell) if is_real(cell) else cell for cell in row.cells)
            content.header |= dict(zip(names, values, strict=True))
    # A faulty row beside the table belongs to it, if it is not as wide as a measurement.
    while last + 1 < len(rows) and len(rows[last + 1].cells) < _FIRST_PULSE_WIDTH:
        last += 1
    layers, fit = rows[min(first, 2) : last + 1], rows[last + 1 :]
    widest = min(max(len(row.cells) for row in layers), len(LAYER_COLUMNS))
    # K and T are written only where T1 was measured.
    widths = {widest, min(widest, len(LAYER_COLUMNS) - 2)}
    content.tables["layers"] = _table(source, layers, LAYER_COLUMNS[:widest], widths, content)
    if fit:
        widest = min(max(len(row.cells) for row in fit), len(FIT_COLUMNS))
        widths = {widest, _FIRST_PULSE_WIDTH}
        content.tables["fit"] = _table(source, fit, FIT_COLUMNS[:widest], widths, content)
    found = (len(layers), len(fit))
    if "layers" in content.header and (content.header["layers"], content.header["pulses"]) != found:
        message = _("{layers} layers and {pulses} pulses were read; the header gives other counts.")
        content.warnings.append(message.format(layers=found[0], pulses=found[1]))
    return content


def _numeric_rows(lines: Sequence[str]) -> list[_Row]:
    """The lines that are mostly numbers. Fortran lets a negative number touch the one before."""
    rows = []
    for number, line in enumerate(lines, 1):
        cells = split_cells(re.sub(r"(?<=[.,][0-9])([0-9]*)-(?=[0-9]+[.,])", r"\1 -", line))
        if len(cells) > 1 and 2 * sum(map(is_real, cells)) > len(cells):
            rows.append(_Row(number, cells))
    return rows


def _table_start(lines: Sequence[str]) -> int | None:
    """How many lines stand above the table: those to its headings, or to its row number 1."""
    heading = next((n for n, line in enumerate(lines, 1) if _HEADING.match(line)), None)
    rows = [row for row in _numeric_rows(lines) if len(row.cells) >= len(PULSE_COLUMNS)]
    if heading and any(row.line > heading for row in rows):
        return heading
    numbers = [real(row.cells[0]) if is_real(row.cells[0]) else math.nan for row in rows]
    for row, number, following in zip(rows, numbers, [*numbers[1:], 2], strict=False):
        if number.is_integer() and following == number + 1:
            return row.line - 1
    return None


def _is_layer(cells: list[str]) -> bool:
    if not (5 <= len(cells) <= len(LAYER_COLUMNS) and all(map(is_real, cells[:3]))):
        return False
    top, bottom, middle = map(real, cells[:3])
    return 0 <= top <= middle <= bottom and top < bottom


def _table(
    source: Source,
    rows: Sequence[_Row],
    columns: Sequence[tuple[str, str, str]],
    widths: "range | set[int]",
    content: Content,
) -> list[Series]:
    if len(rows) > MAX_ROWS:
        message = _("The table has more than {limit} rows, too many for soundings.")
        raise source.error(message.format(limit=MAX_ROWS), line=rows[0].line)
    values = []
    remedy = _("Correct or remove the line.")
    for line, cells in rows:
        if len(cells) not in widths:
            message = _("The row has {count} values, unlike the others of its table.")
            message = message.format(count=len(cells))
            content.problems.append(Problem(message, remedy, source.name, line))
            continue
        row = []
        for (name, _unit, _description), cell in zip(columns, cells, strict=False):
            try:
                row.append(real(cell))
            except ValueError:
                message = _("This is not a number.")
                content.problems.append(Problem(message, remedy, source.name, line, name, cell))
        if len(row) == min(len(cells), len(columns)):
            values.append(row + [math.nan] * (len(columns) - len(row)))
    matrix = np.array(values, dtype=np.float64).reshape(-1, len(columns))
    content.warnings += clear_nulls({each[0]: matrix[:, n] for n, each in enumerate(columns)})
    return [Series(name, matrix[:, n], *words) for n, (name, *words) in enumerate(columns)]
