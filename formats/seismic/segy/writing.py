"""Writes big-endian SEG-Y of revision 1, which every program reads."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from formats.seismic.segy.file import BLOCK_BYTES, IEEE_FLOAT, Segy, trace_type
from formats.seismic.segy.headers import (
    Headers,
    binary_header_type,
    is_valid_scalar,
    set_coordinates,
    set_field,
    trace_header_type,
)
from formats.seismic.segy.text import encode_text
from geophysics.arrays import Floats

REVISION_1_FORMATS = (1, 2, 3, 5, 8)
_SEISMIC_TRACE = _METRES = 1

# Gets the index of a block's first trace, its headers, which it may alter, and its samples.
# Returns new samples of the same shape, or None to keep them bit for bit.
Change = Callable[[int, Headers, Floats], ArrayLike | None]


def write_segy(
    path: Path,
    samples: ArrayLike,
    interval_ms: float,
    *,
    text: Sequence[str],
    x_m: ArrayLike | None = None,
    y_m: ArrayLike | None = None,
    delay_ms: int = 0,
    **fields: ArrayLike,
) -> None:
    """A stacked section in IEEE floats. `samples` has one row for each trace.

    `fields` are trace-header fields, such as `EnergySourcePoint`. `CDP` counts from 1 by default.
    """
    samples = np.asarray(samples)
    trace_count, sample_count = samples.shape
    numbers = np.arange(1, trace_count + 1)
    headers = np.zeros(trace_count, trace_header_type())
    defaults: dict[str, ArrayLike] = {
        "TRACE_SEQUENCE_LINE": numbers,
        "TRACE_SEQUENCE_FILE": numbers,
        "CDP": numbers,
        "CDP_TRACE": 1,
        "TraceIdentificationCode": _SEISMIC_TRACE,
        "DelayRecordingTime": delay_ms,
    }
    for name, values in (defaults | fields).items():
        set_field(headers, name, values)
    if x_m is not None and y_m is not None:
        position = (np.asarray(x_m, np.float64), np.asarray(y_m, np.float64))
        set_coordinates(headers, {"Source": position, "Group": position, "CDP_": position})
    binary = np.zeros(1, binary_header_type())
    binary["ensemble"], binary["measurement_system"] = (1, 0), _METRES
    step = max(BLOCK_BYTES // (4 * sample_count), 1)
    with path.open("wb") as stream:
        stream.write(_file_header(text, binary, IEEE_FLOAT, sample_count, interval_ms))
        for first in range(0, trace_count, step):
            block = slice(first, first + step)
            stream.write(_traces(headers[block], samples[block], IEEE_FLOAT, interval_ms))


def rewrite(
    segy: Segy,
    path: Path,
    *,
    text: Sequence[str] | None = None,
    change: Change | None = None,
    in_metres: bool = False,
) -> None:
    """A copy with true counts in its headers, and without extended text headers.

    Changed samples, and those in a format of revision 2, are written as IEEE floats.
    `in_metres` says that `change` puts the coordinates in metres.
    """
    binary = np.zeros(1, binary_header_type())
    for name in binary.dtype.names or ():
        binary[name] = segy.binary[name]
    if in_metres:
        binary["measurement_system"] = _METRES
    with path.open("wb") as stream:
        for first, traces in segy.raw_blocks():
            headers = traces["header"].astype(trace_header_type())
            # Other programs would scale every time by what these bytes happen to hold.
            time_scalars = headers["ScalarTraceHeader"]
            time_scalars[~is_valid_scalar(time_scalars) | (segy.revision == 0)] = 0
            decoded = segy.decode(traces["samples"])
            changed = change(first, headers, decoded) if change else None
            if first == 0:
                is_kept = changed is None and segy.format_code in REVISION_1_FORMATS
                code = segy.format_code if is_kept else IEEE_FLOAT
                lines = segy.text if text is None else text
                stream.write(_file_header(lines, binary, code, segy.sample_count, segy.interval_ms))
            if is_kept and changed is not None:
                raise ValueError("A change must return samples for the first block too.")
            samples = traces["samples"] if is_kept else decoded if changed is None else changed
            stream.write(_traces(headers, samples, code, segy.interval_ms))


def _file_header(
    text: Sequence[str], binary: Any, code: int, sample_count: int, interval_ms: float
) -> bytes:
    set_field(binary, "sample_count", sample_count)
    set_field(binary, "interval_us", interval_ms * 1000)
    binary["format"], binary["revision"], binary["fixed_length"] = code, (1, 0), 1
    binary["extended_headers"] = binary["long_sample_count"] = 0
    return encode_text(text) + bytes(binary.data)


def _traces(headers: Headers, samples: ArrayLike, code: int, interval_ms: float) -> bytes:
    sample_count = np.shape(samples)[1]
    traces = np.zeros(len(headers), trace_type(code, sample_count))
    traces["header"], traces["samples"] = headers, samples
    set_field(traces["header"], "TRACE_SAMPLE_COUNT", sample_count)
    set_field(traces["header"], "TRACE_SAMPLE_INTERVAL", interval_ms * 1000)
    return traces.tobytes()
