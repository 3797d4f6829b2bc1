"""NAME.columns.csv: what a record holds and its documented file, NAME.*, has no place for."""

import csv
import io
from collections.abc import Sequence
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from formats.measurements import Series, plain
from formats.source import Source
from formats.tables.formulas import guard
from themes.native import NativeFile

SUFFIX = ".columns.csv"


def further_columns(stem: str, table: Sequence[Series]) -> NativeFile:
    text = io.StringIO()
    headings = [f"{each.name} ({each.unit})" if each.unit else each.name for each in table]
    rows = zip(*(plain(each.values) for each in table), strict=True)
    csv.writer(text).writerows(map(guard, row) for row in (headings, *rows))
    note = _(
        "The documented layout has no place for some of these columns. Keep this table beside "
        "the file of the same name."
    )
    return NativeFile(stem + SUFFIX, text.getvalue().encode("utf-8-sig"), note)


def among(sources: Sequence[Source]) -> dict[Source, Source]:
    """By documented file. Such a table is no record of its own while that file is delivered."""
    tables = {each.name.casefold(): each for each in sources}
    names = {e: f"{PurePosixPath(e.name).with_suffix('')}{SUFFIX}".casefold() for e in sources}
    return {owner: tables[name] for owner, name in names.items() if name in tables}
