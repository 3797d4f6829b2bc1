"""A part of a section at the size of a screen."""

import numpy as np
from numpy.typing import NDArray

from formats.seismic.segy.file import Segy


def decimated(
    segy: Segy, traces: range, samples: range, columns: int, rows: int, start_ms: float
) -> NDArray[np.float32]:
    """`columns` evenly chosen traces, each as `rows` values: the strongest of those it stands for.

    `samples` count from the time `start_ms`, so traces of different delays line up. Where there
    is no number the value is zero.
    """
    chosen = traces.start + ((np.arange(columns) + 0.5) * len(traces) / columns).astype(int)
    result = np.zeros((columns, rows), np.float32)
    for column, index in enumerate(chosen.tolist()):
        headers, (values,) = segy.read(index, index + 1)
        values[~(np.abs(values) <= np.finfo(np.float32).max)] = 0
        shift = round((segy.delays_ms(headers)[0] - start_ms) / segy.interval_ms) - samples.start
        first, stop = max(-shift, 0), min(len(samples) - shift, len(values))
        if first < stop:
            row_of = (np.arange(first, stop) + shift) * rows // len(samples)
            starts = np.flatnonzero(np.diff(row_of, prepend=-1))
            peaks = np.maximum.reduceat(values[first:stop], starts)
            troughs = np.minimum.reduceat(values[first:stop], starts)
            result[column, row_of[starts]] = np.where(peaks >= -troughs, peaks, troughs)
    return result
