"""Readers and writers, one module a format. The names in `__all__` are stable."""

from typing import TYPE_CHECKING, Any

from formats.errors import FormatError, Problem
from formats.source import ReadOptions, Source

if TYPE_CHECKING:
    from formats.detect import read_tables

__all__ = ["FormatError", "Problem", "ReadOptions", "Source", "read_tables"]


def __getattr__(name: str) -> Any:
    """The readers load on first use, since every command imports this package."""
    if name != "read_tables":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from formats.detect import read_tables

    return read_tables
