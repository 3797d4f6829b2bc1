"""An opened SEG-Y file, and its traces."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.seismic.segy.headers import ByteOrder, Headers, scaled, trace_header_type
from formats.source import Source
from geophysics.arrays import Floats
from translation import gettext as _

BLOCK_BYTES = 2 << 20
IBM_FLOAT, IEEE_FLOAT = 1, 5

# By format code: the name, and how NumPy holds a sample.
SAMPLE_FORMATS = {
    IBM_FLOAT: ("4-byte IBM float", "u4"),
    2: ("4-byte integer", "i4"),
    3: ("2-byte integer", "i2"),
    IEEE_FLOAT: ("4-byte IEEE float", "f4"),
    6: ("8-byte IEEE float", "f8"),
    7: ("3-byte integer", "3u1"),
    8: ("1-byte integer", "i1"),
    9: ("8-byte integer", "i8"),
    10: ("4-byte unsigned integer", "u4"),
    11: ("2-byte unsigned integer", "u2"),
    12: ("8-byte unsigned integer", "u8"),
    15: ("3-byte unsigned integer", "3u1"),
    16: ("1-byte unsigned integer", "u1"),
}
_SIGNED_THREE_BYTES = 7


def trace_type(format_code: int, sample_count: int, order: ByteOrder = ">") -> np.dtype[Any]:
    sample = np.dtype(SAMPLE_FORMATS[format_code][1]).newbyteorder(order)
    return np.dtype([("header", trace_header_type(order)), ("samples", sample, (sample_count,))])


@dataclass(frozen=True, kw_only=True)
class Segy:
    """Holds no open file. Traces count from 0, and `stop` is not included."""

    source: Source
    text: list[str]  # the 40 lines of the text header
    binary: Any  # of `binary_header_type`, as the file has it
    order: ByteOrder
    revision: int
    format_code: int
    sample_count: int
    interval_ms: float
    trace_count: int
    start_byte: int
    spare_bytes: int  # after the last whole trace
    declared_count: int = 0  # of traces, where revision 2 gives it
    warnings: list[str] = field(default_factory=list)

    @property
    def format_name(self) -> str:
        return SAMPLE_FORMATS[self.format_code][0]

    def cut_short(self) -> str:
        """What to say of a file that ends inside a trace. Empty for any other."""
        if not self.spare_bytes:
            return ""
        trace_bytes = trace_type(self.format_code, self.sample_count).itemsize
        count = max(self.declared_count, self.trace_count + 1)
        message = _(
            "The file ends in the middle of trace {number}. It has {found} bytes, and {count} "
            "traces need {expected}."
        )
        return message.format(
            number=self.trace_count + 1,
            found=self.source.path.stat().st_size,
            count=count,
            expected=self.start_byte + count * trace_bytes,
        )

    def raw(self, first: int, stop: int) -> NDArray[Any]:
        """Records of `trace_type`, as the file has them."""
        trace = trace_type(self.format_code, self.sample_count, self.order)
        count = max(min(stop, self.trace_count) - first, 0)
        offset = self.start_byte + first * trace.itemsize
        return np.fromfile(self.source.path, trace, count, offset=offset)

    def raw_blocks(self) -> Iterator[tuple[int, NDArray[Any]]]:
        """The whole file a few megabytes at a time, each block with its first trace's index."""
        step = max(BLOCK_BYTES // trace_type(self.format_code, self.sample_count).itemsize, 1)
        for first in range(0, self.trace_count, step):
            yield first, self.raw(first, first + step)

    def read(self, first: int, stop: int) -> tuple[Headers, Floats]:
        """The headers, and the samples with one row for each trace."""
        traces = self.raw(first, stop)
        return traces["header"], self.decode(traces["samples"])

    def decode(self, stored: NDArray[Any]) -> Floats:
        if self.format_code == IBM_FLOAT:
            import segyio._segyio  # `native` uses it without importing it

            stored = segyio.tools.native(stored.astype(">u4"), copy=False)
        elif stored.ndim == 3:
            places = [65_536, 256, 1] if self.order == ">" else [1, 256, 65_536]
            stored = stored.astype(np.int32) @ places
            if self.format_code == _SIGNED_THREE_BYTES:
                stored = np.where(stored >= 2**23, stored - 2**24, stored)
        with np.errstate(invalid="ignore"):
            return stored.astype(np.float64)

    def delays_ms(self, headers: Headers) -> Floats:
        """The time of each trace's first sample. Before revision 1 it had no scalar."""
        scalars = headers["ScalarTraceHeader"] if self.revision else 1
        return scaled(headers["DelayRecordingTime"], scalars)
