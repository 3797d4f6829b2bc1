"""The small tables that steer an import, as a spreadsheet saves them."""

from collections.abc import Collection, Iterator

from django.utils.translation import gettext as _

from formats.detect import raw_sheets
from formats.errors import FormatError
from formats.source import ReadOptions, Source
from formats.tables.formulas import unguard_text
from formats.text.headings import heading_key
from themes.models.campaign import MAX_IDTR
from themes.registry import all_themes

Cells = dict[str, str]  # by heading


def rows_of(source: Source, needed: Collection[str]) -> Iterator[tuple[int, Cells]]:
    """Under the first row that has one of the `needed` headings. Raises FormatError."""
    keys = set(map(heading_key, needed))
    for sheet in raw_sheets(source, ReadOptions()):
        rows = iter(sheet.rows)
        if head := next((row for row in rows if keys & set(map(heading_key, row.cells))), None):
            for row in rows:
                cells = map(unguard_text, [*row.cells, *[""] * len(head.cells)])
                yield row.line, dict(zip(head.cells, cells, strict=False))
            return
    raise source.error(_("The table has no column {name}.").format(name=next(iter(needed))))


def take(cells: Cells, *headings: str) -> str:
    """The cell under one of these headings, which leaves the row."""
    keys = set(map(heading_key, headings))
    found = [cells.pop(each) for each in list(cells) if heading_key(each) in keys]
    return next(filter(None, found), "")


def idtr_in(text: str, source: Source, line: int) -> int:
    number = text.strip().removesuffix(".0")
    if not (number.isascii() and number.isdecimal() and int(number[:20]) <= MAX_IDTR):
        message = _("IDTR must lie between 0 and {limit}.").format(limit=MAX_IDTR)
        raise source.error(message, line=line, field="IDTR", value=text)
    return int(number)


def theme_in(text: str, source: Source, line: int) -> str:
    if text and text.casefold() not in all_themes():
        raise unknown_choice(source, line, "THEME", text, all_themes())
    return text.casefold()


def unknown_choice(
    source: Source, line: int, heading: str, text: str, choices: Collection[str]
) -> FormatError:
    message = _("Give one of {units}.").format(units=", ".join(choices))
    return source.error(message, line=line, field=heading, value=text)
