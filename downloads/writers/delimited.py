"""CSV, written by PostgreSQL itself."""

from collections.abc import Iterator

from downloads.download import SPANISH, Download, Member
from downloads.tidy.choice import tidy_table
from downloads.tidy.text import tidy_csv
from themes.fields import Field, Kind
from themes.query.copying import copy_chunks

FORMULA_STARTS = ", ".join(str(ord(each)) for each in "=+-@\t\r")
APOSTROPHE = ord("'")


def members(download: Download) -> Iterator[Member]:
    tables, dialect = download.options.tables, download.options.dialect
    chunks = tidy_csv(tidy_table(download, tables), dialect) if tables else _chunks(download)
    yield Member(f"{download.stem}.csv", chunks)


def _chunks(download: Download) -> Iterator[bytes]:
    spanish = download.options.dialect == SPANISH
    delimiter, columns = ";" if spanish else ",", download.columns
    header = delimiter.join(each.name for each in columns) + "\n"
    yield header.encode("utf-8-sig" if spanish else "utf-8")
    cells = ", ".join(_cell(each, spanish) for each in columns)
    for piece in download.pieces(streamed=True):
        query = f"SELECT {cells} FROM ({piece.sql(columns)}) shown"
        yield from copy_chunks(query, f"FORMAT csv, DELIMITER '{delimiter}'")


def _cell(field: Field, decimal_comma: bool) -> str:
    name = f'"{field.name}"'
    if field.kind is Kind.NUMBER and decimal_comma:
        return f"replace({name}::text, '.', ',')"
    if field.kind is not Kind.TEXT:
        return name
    # An apostrophe keeps a spreadsheet from running the text. Text that already looks escaped
    # gets one too, so that taking one off always gives back the original.
    is_formula = f"ascii({name}) IN ({FORMULA_STARTS}, {APOSTROPHE})"  # spares most texts the rest
    is_formula += f" AND ascii(ltrim({name}, '''')) IN ({FORMULA_STARTS})"
    is_formula += f" AND {name} <> '--'"  # SIGEOF's word for no
    return f"CASE WHEN {is_formula} THEN '''' || {name} ELSE {name} END"
