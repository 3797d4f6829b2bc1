"""Turning the cells of a data section into curves."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.errors import FormatError, Problem
from formats.logs.las.header import Entry
from formats.logs.las.rows import Steps
from formats.logs.las.spool import CellSpool
from formats.measurements import Series
from formats.nulls import (
    HUGE_NULL,
    clear_nulls,
    in_step,
    is_usual_null,
    isolated_nulls,
    likely_filler,
)
from formats.text.numbers import DecimalMark, Parsed, detect_decimal, parse_numbers
from translation import gettext as _

_CHUNK_CELLS = 250_000
_MAX_PROBLEMS = 1000
_NOT_A_NUMBER = r"(?i)^\(?[-+]?(1[.,]#(inf|ind|qnan|snan|io|j)\d*|inf|infinity|null)\)?$"
_GROUPED = r"^[-+]?\d+[.,]\d{3}[.,]\d+$"
_UNSIGNED_NULLS = (999.25, 9999.25)  # only where repeated, since these can be depths
_MIN_UNSIGNED_COUNT = 3
_NEAR = 0.1
_ROUNDING = 6e-5
_NUMERIC_FORMATS = ("F", "E", "I", "AF", "AE", "AI")


@dataclass
class Columns:
    series: list[Series] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # each cost a step
    warnings: list[str] = field(default_factory=list)


def read_columns(
    steps: Steps,
    curves: list[Entry],
    null: float | None,
    decimal: DecimalMark | None,
    more_nulls: Sequence[float] = (),
) -> Columns:
    lines, cells = _gather(steps)
    result = Columns(problems=steps.problems)
    kept = np.ones(len(lines), dtype=bool)
    columns: list[NDArray[np.float64] | pa.Array] = []
    with_commas = []
    for place, curve in enumerate(curves):
        texts = cells.column(place)
        values, bad = _numbers(texts, decimal)
        is_null = (values == null) | np.isin(values, more_nulls)
        if place == 0:  # an index may pass through the NULL, and start at 0 where that is the NULL
            is_null[is_null] = ~in_step(values, is_null) & (values[is_null] != 0)
        missing = (np.isnan(values) & ~bad) | is_null
        if _is_text(curve, bad, missing):
            columns.append(pc.if_else(missing, None, texts))
            continue
        if not decimal and _is_comma_doubtful(texts):
            with_commas.append(curve.mnemonic)
        columns.append(np.where(missing, np.nan, values))
        kept &= ~bad
        result.problems += [
            _not_a_number(steps, int(lines[row]), curve, texts[row].as_py())
            for row in np.flatnonzero(bad)[: _MAX_PROBLEMS + 1].tolist()
        ]
    if not kept.any() or len(result.problems) > _MAX_PROBLEMS:
        raise FormatError(*result.problems[:_MAX_PROBLEMS])
    for curve in curves:
        column = columns.pop(0)  # so that no curve is held twice for long
        left = column[kept] if isinstance(column, np.ndarray) else column.filter(kept).to_pylist()
        result.series.append(Series(curve.mnemonic, left, curve.unit, curve.label))
    if with_commas:
        message = _("A comma was read as a decimal mark in {curves}.")
        result.warnings.append(message.format(curves=", ".join(with_commas)))
    if steps.parted_lines:
        message = _("Values that ran together were parted in {count} lines, first in line {line}.")
        result.warnings.append(
            message.format(count=len(steps.parted_lines), line=steps.parted_lines[0])
        )
    result.warnings += _clear_undeclared_nulls(result.series, null)
    return result


def _gather(steps: Steps) -> tuple[NDArray[np.int64], CellSpool]:
    """The first line of each step, and all cells."""
    lines, spool, stream = [np.zeros(0, np.int64)], CellSpool(steps.width), iter(steps)
    while chunk := list(islice(stream, _CHUNK_CELLS // steps.width + 1)):
        lines.append(np.array([line for line, _cells in chunk], np.int64))
        spool.extend([cell for _line, cells in chunk for cell in cells])
    return np.concatenate(lines), spool


def _numbers(texts: pa.Array, decimal: DecimalMark | None) -> Parsed:
    """LAS has no thousands separator, so either mark is decimal until a cell shows both."""
    if decimal is None and pc.any(pc.match_substring(texts, ",")).as_py():
        grouped = texts.filter(pc.match_substring_regex(texts, _GROUPED))
        decimal = detect_decimal(grouped[:100].to_pylist())
        if decimal is None:
            texts = pc.replace_substring(texts, ",", ".")
    values, bad = parse_numbers(texts, decimal or ".")
    if bad.any():
        bad &= ~pc.match_substring_regex(texts, _NOT_A_NUMBER).to_numpy(zero_copy_only=False)
    return values, bad


def _is_comma_doubtful(texts: pa.Array) -> bool:
    """Whether some cell is like 1,234 in a column that does not prove the decimal comma."""
    with_comma = texts.filter(pc.match_substring(texts, ","))
    if not pc.any(pc.match_substring_regex(with_comma, r"^[-+]?[1-9]\d{0,2},\d{3}$")).as_py():
        return False
    return detect_decimal(texts[:1000].to_pylist()) != ","


def _is_text(curve: Entry, bad: NDArray[np.bool_], missing: NDArray[np.bool_]) -> bool:
    if curve.format.startswith(("S", "AS")):
        return True
    words, given = bad.sum(), (~missing).sum()
    return bool(
        words == given > 0 if curve.format.startswith(_NUMERIC_FORMATS) else words * 2 > given
    )


def _not_a_number(steps: Steps, line: int, curve: Entry, text: str) -> Problem:
    remedy = _("Correct it, or write the NULL value in its place.")
    message = _("The value is not a number.")
    return Problem(message, remedy, steps.source.name, line, curve.mnemonic, text[:80])


def _undeclared_nulls(values: NDArray[np.float64], declared: float | None) -> list[float]:
    suspect = (values < -99) | (values >= HUGE_NULL)
    suspect[suspect] = is_usual_null(values[suspect])
    for null in _UNSIGNED_NULLS:
        if (rows := values == null).sum() >= _MIN_UNSIGNED_COUNT:
            suspect |= rows
    # A NULL as a curve's own format prints it: -999.2, or -999.98999 in single precision.
    for null in {-999.25, declared or 0}:
        if null < -99:
            suspect |= np.abs(values / null - 1) <= _ROUNDING
    return isolated_nulls(values, _NEAR, suspect)


def _clear_undeclared_nulls(table: list[Series], declared: float | None) -> list[str]:
    curves = {each.name: each.values for each in table if not isinstance(each.values, list)}
    warnings = clear_nulls(curves, partial(_undeclared_nulls, declared=declared))
    for name, values in curves.items():
        if (filler := likely_filler(values)) is not None:
            message = _(
                "{curve} holds {value} {count} times. It looks like a filler, but was kept. "
                "If it means no value, give --null {value}."
            )
            count = int((values == filler).sum())
            warnings.append(message.format(curve=name, value=filler, count=count))
    return warnings
