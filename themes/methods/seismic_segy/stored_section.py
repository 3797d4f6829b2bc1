"""A stored section: its file, and where its traces lie."""

from typing import TYPE_CHECKING

import numpy as np

from formats.seismic.segy import Segy, open_segy
from formats.source import Source
from geophysics.arrays import Floats
from themes.methods.seismic_segy.fields import DATA, TRACES
from themes.shared.seismic.stored_line import is_placed_at

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


def stored_segy(record: "StoredRecord") -> Segy:
    (kept,) = record.files_of(DATA)
    return open_segy(Source(kept.file.cached(), kept.name))


def is_placed_by_its_files(record: "StoredRecord") -> bool:
    x = record.measurements.series(TRACES, "x")
    return x is not None and is_placed_at(record, x.numbers[~np.isnan(x.numbers)])


def vertex_traces(record: "StoredRecord") -> Floats:
    """The trace, from 1, at each vertex. Along a line from --at or a table they spread evenly."""
    measured = record.measurements
    if is_placed_by_its_files(record):
        return measured.numbers(TRACES, "trace")[~np.isnan(measured.numbers(TRACES, "x"))]
    along_m = np.cumsum([0, *np.hypot(*np.diff(record.xy))])
    return 1 + along_m / along_m[-1] * (measured.header["traces"] - 1)


def trace_positions(record: "StoredRecord", traces: Floats) -> tuple[Floats, Floats]:
    """In the dataset's EPSG."""
    known, (x, y) = vertex_traces(record), record.xy
    return np.interp(traces, known, x), np.interp(traces, known, y)


def grid(record: "StoredRecord") -> dict[str, float]:
    """The traces, and the samples of a time axis that holds all of them."""
    header = record.measurements.header
    return {
        "traces": header["traces"],
        "samples": round((header["end_ms"] - header["start_ms"]) / header["interval_ms"]) + 1,
        "start_ms": header["start_ms"],
        "interval_ms": header["interval_ms"],
    }
