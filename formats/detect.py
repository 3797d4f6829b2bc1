"""Chooses the reader for a file by its content."""

from typing import Protocol

from formats import grids, vector
from formats.signatures import known_kind
from formats.source import ReadOptions, Source
from formats.table import Table
from formats.tables import delimited, excel, gdf2, gem, geosoft_xyz, iaga, scintrex
from formats.tables.rows import RawSheet
from formats.text.decoding import head_text
from formats.unread import refuse_unread
from translation import gettext as _


class TableReader(Protocol):
    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source, options: ReadOptions) -> list[Table]: ...


# Delimited text is not listed: it takes whatever text these leave.
READERS: tuple[TableReader, ...] = (excel, vector, gdf2, grids, scintrex, iaga, gem, geosoft_xyz)


def read_tables(source: Source, options: ReadOptions) -> list[Table]:
    """The tables in a plain file: at least one, or a FormatError."""
    for reader in READERS:
        if reader.recognises(source):
            if reader is geosoft_xyz:  # which takes any rows of numbers under comments
                refuse_unread(source)
            return reader.read(source, options)
    _require_plain_text(source)
    return delimited.read(source, options)


def raw_sheets(source: Source, options: ReadOptions) -> list[RawSheet]:
    """The bare rows of a small text file or workbook, for readers of unusual layouts."""
    if excel.recognises(source):
        return excel.raw_sheets(source, options)
    _require_plain_text(source)
    return delimited.raw_sheets(source, options)


def seems_to_be(source: Source) -> str:
    """Words for what a file is, such as "a PDF document", to complete a refusal."""
    if kind := known_kind(source):
        return kind
    if not head_text(source):
        return _("a binary file of an unknown kind")
    return _("a table of delimited text") if delimited.recognises(source) else _("plain text")


def _require_plain_text(source: Source) -> None:
    refuse_unread(source)
    if known_kind(source) or not head_text(source):
        raise source.error(
            _("No table can be read from this file, which seems to be {kind}.").format(
                kind=seems_to_be(source)
            ),
            _("Check that it is the right file, and that the theme is the right one for it."),
        )
