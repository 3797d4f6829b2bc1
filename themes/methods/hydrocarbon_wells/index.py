"""The table that lists a delivery's documents, with the columns of SIGEOF's own."""

import csv
import io
import re
from collections.abc import Iterable
from typing import NamedTuple

from formats.detect import raw_sheets
from formats.errors import FormatError
from formats.source import ReadOptions, Source
from formats.tables import excel
from formats.tables.formulas import guard, unguard_text
from formats.text.decoding import head_text
from formats.text.headings import heading_key

HEADINGS = ("SONDEO", "COMPAÑÍA", "INFORMACIÓN", "NOMBRE DEL ARCHIVO", "DESCRIPCIÓN")

_MAX_BYTES = 20 << 20
_MAX_TITLE_ROWS = 20
_KEYS = {
    "well": ("sondeo", "pozo", "well", "wellname", "nombre"),
    "company": ("compania", "company"),
    "category": ("informacion", "categoria", "category", "filetype"),
    "file": ("nombredelarchivo", "archivo", "fichero", "file", "filename"),
    "description": ("descripcion", "description"),
}


class Listing(NamedTuple):
    well: str
    company: str
    category: str
    file: str
    description: str
    line: int = 0


def is_index(source: Source) -> bool:
    """Whether it is a table with a column of files and one of categories or descriptions."""
    head = heading_key(head_text(source, 4096))
    may_be = any(key in head for key in _KEYS["file"]) or excel.recognises(source)
    try:
        small = source.path.stat().st_size <= _MAX_BYTES
        return may_be and small and bool(read_index(source, ReadOptions()))
    except (FormatError, OSError):
        return False


def read_index(source: Source, options: ReadOptions) -> list[Listing]:
    listings = []
    for sheet in raw_sheets(source, options):
        for start, heading in enumerate(sheet.rows[:_MAX_TITLE_ROWS], 1):
            if places := _places(heading.cells):
                for row in sheet.rows[start:]:
                    cells = {n: unguard_text(cell or "") for n, cell in enumerate(row.cells)}
                    named = {name: (cells.get(places.get(name, -1)) or "") for name in _KEYS}
                    # A table copied from a document repeats its headings on each page.
                    if named["file"] and row.cells != heading.cells:
                        listings.append(Listing(**named, line=row.line))
                break
    return listings


def write_index(listings: Iterable[Listing]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [HEADINGS, *(map(guard, each[: len(HEADINGS)]) for each in listings)]
    )
    return text.getvalue().encode("utf-8-sig")


def _places(headings: list[str]) -> dict[str, int]:
    keys = [heading_key(each) for each in headings]
    places = {
        name: keys.index(key)
        for name, spellings in _KEYS.items()
        for key in reversed(spellings)
        if key in keys
    }
    is_of_positions = any(re.match("x|coor|utm|lat|east", key) for key in keys)
    describes = "category" in places or "description" in places
    return places if "file" in places and describes and not is_of_positions else {}
