"""The text files of Scintrex CG-5 and CG-6 gravimeters."""

from formats.scintrex import cg5, cg6
from formats.scintrex.survey import Reading, Survey
from formats.source import ReadOptions, Source
from formats.table import Table
from formats.text import head_text

__all__ = ["Reading", "Survey", "read", "read_survey", "recognises"]


def recognises(source: Source) -> bool:
    head = head_text(source)
    return bool(cg5.SIGNATURE.search(head) or cg6.SIGNATURE.search(head))


def read_survey(source: Source, options: ReadOptions | None = None) -> Survey:
    reader = cg6 if cg6.SIGNATURE.search(head_text(source)) else cg5
    survey: Survey = reader.read(source, options or ReadOptions())
    return survey


def read(source: Source, options: ReadOptions) -> list[Table]:
    return [read_survey(source, options).as_table()]
