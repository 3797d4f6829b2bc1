"""Recordings as a table: one channel a column, one sample a row, and perhaps a column of times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from formats.errors import FormatError, Problem
from formats.table import Column, Table
from formats.text.headings import heading_key, split_unit
from formats.text.numbers import DecimalMark, as_text, parse_numbers
from formats.timeseries.trace import Trace
from translation import gettext as _

FORMAT = "columns"
CHANNELS = ("hx", "hy", "hz", "ex", "ey", "rx", "ry")
TIME, SKIP = "time", "skip"
LISTED_FAULTS = 50
LARGEST_VALUE = 1e15  # beyond it lie only the marks for a missing value, such as 1e32
MAX_SLOTS_PER_ROW = 10

_HEADINGS = (
    {name: name for name in CHANNELS}
    | {f"b{axis}": f"h{axis}" for axis in "xyz"}
    | dict.fromkeys(("t", TIME, "timestamp", "datetime", "utc", "seconds", "tiempo"), TIME)
)


@dataclass(frozen=True)
class Layout:
    """What the user says of a table."""

    channels: Sequence[str] = ()  # of the columns in their order; else the headings name them
    headings: Mapping[str, str] = field(default_factory=dict)  # by channel
    rate_hz: float | None = None
    nulls: Sequence[float] = ()


def read(table: Table, layout: Layout) -> list[Trace]:
    """An empty cell, and a time that has no row, become NaN."""
    columns = _columns(table, layout)
    values, lines = _values(table, columns)
    rate_hz, start_s, slots = layout.rate_hz, None, None
    if TIME in values:
        times_s = values.pop(TIME)
        if not (rate_hz or _is_in_seconds(table, columns[TIME])):
            raise table.source.error(
                _("The times have no unit, and could be days or milliseconds."),
                _("Give --rate, or write (s) in the heading."),
                field=columns[TIME].name,
            )
        rate_hz, slots = _slots(table, times_s, lines, rate_hz)
        start_s = float(times_s[0])
    traces = []
    for name, samples in values.items():
        samples[np.isin(samples, layout.nulls) | (np.abs(samples) > LARGEST_VALUE)] = np.nan
        if slots is not None:
            samples, given = np.full(slots[-1] + 1, np.nan), samples
            samples[slots] = given
        traces.append(
            Trace(
                source=table.source,
                format=FORMAT,
                channel=name,
                samples=samples,
                unit=columns[name].unit,
                rate_hz=rate_hz,
                start_s=start_s,
                warnings=table.warnings,
            )
        )
    return traces


def moment_s(text: str) -> float:
    """Seconds since 1970, of an ISO time that is UTC unless it says otherwise. Or ValueError."""
    moment = datetime.fromisoformat(text.strip())
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def _columns(table: Table, layout: Layout) -> dict[str, Column]:
    source = table.source
    own = [_HEADINGS.get(heading_key(split_unit(each.name)[0]), SKIP) for each in table.columns]
    names = list(layout.channels or own)
    if len(names) != len(own):
        message = _("The file has {count} columns, but {given} channels were named.")
        remedy = _("Name every column in --channels, with skip for one that is not wanted.")
        raise source.error(message.format(count=len(own), given=len(names)), remedy)
    for column, heading, name in zip(table.columns, own, names, strict=True):
        if SKIP not in (heading, name) and heading != name:
            message = _("--channels takes this column for {channel}.").format(channel=name)
            remedy = _("Correct --channels, or give --map to overrule the headings.")
            raise source.error(message, remedy, field=column.name)
        if name != SKIP and names.count(name) > 1:
            message = _("Several columns hold {channel}.").format(channel=name)
            raise source.error(message, _("Give --channels, with skip for the others."))
    found = {name: each for name, each in zip(names, table.columns, strict=True) if name != SKIP}
    by_heading = {heading_key(each.name): each for each in table.columns}
    mapped = {name: by_heading.get(heading_key(each)) for name, each in layout.headings.items()}
    for name, heading in layout.headings.items():
        if heading and not mapped[name]:
            raise source.error(_("There is no such column."), field="--map", value=heading)
    found = {
        n: each for n, each in found.items() if n not in mapped and each not in mapped.values()
    }
    found |= {name: each for name, each in mapped.items() if each}
    if not found.keys() - {TIME}:
        raise source.error(
            _("Nothing says which channel each column holds."),
            _("Give --channels, such as hx,hy,hz,ex,ey."),
        )
    return found


def _values(
    table: Table, columns: Mapping[str, Column]
) -> tuple[dict[str, NDArray[np.float64]], NDArray[np.int64]]:
    parts: dict[str, list[NDArray[np.float64]]] = {name: [] for name in columns}
    lines, problems = [], []
    for batch in table.batches():
        problems += batch.problems
        lines.append(batch.lines)
        for name, column in columns.items():
            cells = batch.cells[column.name]
            values, bad = (_times_s if name == TIME else parse_numbers)(cells, table.decimal)
            parts[name].append(values)
            message = _("This is not a number.")
            remedy = _("Correct it, or leave the cell empty for a gap.")
            if name == TIME:
                message = _("This is neither seconds nor a time such as 2024-05-31T14:00:00.")
                remedy = _("Correct it, or skip the column of times and give --rate.")
            for row in np.flatnonzero(bad)[:LISTED_FAULTS]:
                where = table.source.name, int(batch.lines[row]), column.name
                problems.append(Problem(message, remedy, *where, str(cells[row].as_py() or "")))
        if len(problems) >= LISTED_FAULTS:
            break
    if problems:
        raise FormatError(*problems)
    if sum(map(len, lines)) < 2:
        raise table.source.error(_("The record is too short: it has fewer than two rows."))
    return {name: np.concatenate(parts.pop(name)) for name in columns}, np.concatenate(lines)


def _is_in_seconds(table: Table, column: Column) -> bool:
    if heading_key(column.unit or column.name) in ("s", "sec", "seg", "seconds", "segundos"):
        return True
    return _are_dates(next(filter(len, table.batches())).cells[column.name])


def _are_dates(cells: pa.Array) -> bool:
    return len(cells) > 0 and ":" in (as_text(cells[:1])[0].as_py() or "")


def _times_s(
    cells: pa.Array, decimal: DecimalMark
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    if _are_dates(cells):
        values = np.array([_moment_or_nan(each or "") for each in as_text(cells).to_pylist()])
    else:
        values = parse_numbers(cells, decimal)[0]
    return values, np.isnan(values)


def _moment_or_nan(text: str) -> float:
    try:
        return moment_s(text)
    except ValueError:
        return np.nan


def _slots(
    table: Table, times_s: NDArray[np.float64], lines: NDArray[np.int64], rate_hz: float | None
) -> tuple[float, NDArray[np.int64]]:
    """The rate, and each row's place among evenly spaced samples."""
    steps_s, source = np.diff(times_s), table.source
    if (back := np.flatnonzero(steps_s <= 0)).size:
        raise source.error(
            _("The time does not advance."),
            _("Sort the rows, or skip the column of times and give --rate."),
            line=int(lines[back[0] + 1]),
        )
    own_hz = float(f"{1 / steps_s[steps_s < 1.5 * np.median(steps_s)].mean():.6g}")
    if rate_hz and abs(rate_hz / own_hz - 1) > 0.001:
        message = _("The times give {own:g} samples a second, but --rate says {given:g}.")
        raise source.error(message.format(own=own_hz, given=rate_hz), _("Correct --rate."))
    rate_hz = rate_hz or own_hz
    counts = steps_s * rate_hz
    if counts.sum() > MAX_SLOTS_PER_ROW * len(times_s):
        raise source.error(
            _("The times jump further than the record is long."),
            _("Correct the time, or put each run in a file of its own."),
            line=int(lines[np.argmax(counts) + 1]),
        )
    if (uneven := np.flatnonzero(np.abs(counts - np.maximum(counts.round(), 1)) > 0.3)).size:
        raise source.error(
            _("The samples are not evenly spaced in time."),
            _("Correct the time, or skip the column of times and give --rate."),
            line=int(lines[uneven[0] + 1]),
        )
    return rate_hz, np.r_[0, np.cumsum(counts.round())].astype(np.int64)
