"""The loggers' own files among others."""

from collections.abc import Sequence

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.timeseries import ats, mms03e
from formats.timeseries.trace import Trace


def read_logger_files(sources: Sequence[Source]) -> list[Trace]:
    """Empty where there are none. A file that only its suffix marks as one is refused."""
    traces: list[Trace] = []
    problems: list[Problem] = []
    for source in sources:
        try:
            if mms03e.recognises(source):
                traces += mms03e.read(source)
            elif ats.recognises(source) or source.suffix == ".ats":
                traces.append(ats.read(source))
            elif source.suffix == ".03e":
                traces += mms03e.read(source)
        except FormatError as error:
            problems += error.problems
    if problems:
        raise FormatError(*problems)
    return traces
