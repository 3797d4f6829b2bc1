"""Well logs of any format."""

from collections.abc import Sequence

from formats.logs import dlis
from formats.logs.las import LasFile, is_las, read_las
from formats.signatures import binary_log_format
from formats.source import ReadOptions, Source


def log_format(source: Source) -> str | None:
    """LAS, DLIS or LIS."""
    return binary_log_format(source) or ("LAS" if is_las(source) else None)


def read_logs(source: Source, options: ReadOptions, nulls: Sequence[float] = ()) -> LasFile:
    if binary_log_format(source):
        return dlis.read(source, nulls)
    return read_las(source, options, nulls)
