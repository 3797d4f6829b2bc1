"""The text files of Scintrex CG-3, CG-5 and CG-6 gravimeters."""

from formats.source import ReadOptions, Source
from formats.table import Table
from formats.tables.scintrex import cg3, cg5, cg6, lynx
from formats.tables.scintrex.survey import Reading, Survey
from formats.text.decoding import head_text

__all__ = ["Reading", "Survey", "read", "read_survey", "recognises"]

_READERS = (lynx, cg6, cg3, cg5)


def recognises(source: Source) -> bool:
    head = head_text(source)
    return any(reader.SIGNATURE.search(head) for reader in _READERS)


def read_survey(source: Source, options: ReadOptions | None = None) -> Survey:
    head = head_text(source)
    reader = next((each for each in _READERS if each.SIGNATURE.search(head)), cg5)
    survey: Survey = reader.read(source, options or ReadOptions())
    return survey


def read(source: Source, options: ReadOptions) -> list[Table]:
    return [read_survey(source, options).as_table()]
