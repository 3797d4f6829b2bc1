"""The measurements of a well: its logs, the summary of their curves, and its documents."""

from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from formats.logs.las import Log
from formats.measurements import Measurements, Series, plain
from themes.methods.hydrocarbon_wells.documents import Document

CURVE_COLUMNS = ("curve", "description", "unit", "top", "bottom", "minimum", "maximum", "file")
DOCUMENT_COLUMNS = ("category", "file", "format", "company", "description")

_NUMBER_UNITS = {"top": "m", "bottom": "m", "minimum": "", "maximum": ""}


def measurements_of(documents: Sequence[Document]) -> Measurements:
    logs = [(each.source.name, log) for each in documents for log in each.logs]
    result = Measurements(header={"logs": {}})
    for number, (file, log) in enumerate(logs, 1):
        name = f"log {number}"
        result.tables[name] = log.series
        result.tables |= {f"{name} {title}": table for title, table in log.tables.items()}
        result.header["logs"][name] = {"file": file, **log.header()}
    if curves := [row for file, log in logs for row in _summary(file, log)]:
        result.tables["curves"] = _table(CURVE_COLUMNS, curves)
    result.tables["documents"] = _table(DOCUMENT_COLUMNS, [_listed(each) for each in documents])
    return result


def logs_in(measurements: Measurements) -> Iterator[tuple[str, Log]]:
    """Each log, with the name of its file."""
    for name, header in measurements.header.get("logs", {}).items():
        log = Log.from_header(header, measurements.tables[name])
        log.tables = {
            title.removeprefix(f"{name} "): table
            for title, table in measurements.tables.items()
            if title.startswith(f"{name} ")
        }
        yield PurePosixPath(header["file"]).name, log


def rows_in(measurements: Measurements, table: str) -> list[dict[str, Any]]:
    columns = {each.name: plain(each.values) for each in measurements.tables.get(table, ())}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _summary(file: str, log: Log) -> Iterator[tuple[Any, ...]]:
    """The interval in which each curve has values, and the least and greatest of them."""
    depth_m = log.depth_m
    for series in log.measured:
        is_text = isinstance(series.values, list)
        given = np.not_equal(series.values, None) if is_text else np.isfinite(series.numbers)  # type: ignore[call-overload]
        interval = _ends(np.array([]) if depth_m is None else depth_m[given])
        extremes = _ends(np.array([]) if is_text else series.numbers)
        name = PurePosixPath(file).name
        yield series.name, series.description, series.unit, *interval, *extremes, name


def _ends(values: np.ndarray) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    return (known.min(), known.max()) if len(known) else (np.nan, np.nan)


def _listed(document: Document) -> tuple[str, ...]:
    listing = document.listing
    company, description = (listing.company, listing.description) if listing else ("", "")
    return document.category, document.source.name, document.format, company, description


def _table(names: Sequence[str], rows: Sequence[tuple[Any, ...]]) -> list[Series]:
    return [
        Series(name, np.array(column, dtype=np.float64), _NUMBER_UNITS[name])
        if name in _NUMBER_UNITS
        else Series(name, [each or None for each in column])
        for name, column in zip(names, zip(*rows, strict=True), strict=True)
    ]


def named_logs(data: Measurements) -> dict[str, Log]:
    names = (f"{name}: {header['file']}" for name, header in data.header.get("logs", {}).items())
    return {name: log for name, (_file, log) in zip(names, logs_in(data), strict=True)}


def drawn_readings(data: Measurements) -> dict[str, list[Series]]:
    return {name: log.series for name, log in named_logs(data).items()}
