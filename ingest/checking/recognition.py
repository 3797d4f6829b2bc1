"""Which theme a set of files belongs to, by their content."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from django.utils.translation import gettext as _

from formats.containers.unpacking import unpack
from formats.errors import FormatError
from formats.source import Source
from ingest.checking.tables import wanted_by
from themes.columns.opening import open_tables
from themes.columns.options import InputOptions
from themes.columns.positions.placement import Placer
from themes.columns.rows import RowReader
from themes.reference import cached_geodesy
from themes.registry import all_themes
from themes.theme import Theme

COMPARED_TABLES = 5
EVIDENCE_WEIGHTS = {"option": 3, "documented": 3, "alias": 2, "loose": 1}


@dataclass(frozen=True)
class Recognised:
    theme: Theme | None  # None for a table that measures nothing known
    reader: RowReader | None = None  # of the table that fits best, unless the theme is native
    table_count: int = 0


def likeliest_theme(sources: Sequence[Source], options: InputOptions) -> Theme | None:
    with tempfile.TemporaryDirectory() as folder:
        placer = Placer(cached_geodesy(), anywhere=True)
        themes = list(all_themes().values())
        return recognise(unpack(sources, Path(folder)), themes, options, placer).theme


def recognise(
    sources: Sequence[Source], themes: Sequence[Theme], options: InputOptions, placer: Placer
) -> Recognised:
    """Raises FormatError where the files are neither native nor tables."""
    if theme := _native_theme(sources, themes, plainly=True):
        return Recognised(theme)
    opened = open_tables(sources, options.read)
    readers = [
        (RowReader(table, wanted_by(each), options, placer), each)
        for table in opened.tables[:COMPARED_TABLES]
        for each in themes
        if not each.native
    ]
    best = max(readers, key=lambda pair: _fit(*pair), default=None)
    if best and _fit(*best):
        return Recognised(best[1], best[0], len(opened.tables))
    if theme := _native_theme(sources, themes, plainly=False):
        return Recognised(theme)
    if best:
        return Recognised(None, best[0], len(opened.tables))
    if opened.problems:
        raise FormatError(*opened.problems)
    raise sources[0].error(_("The file is not of this theme."))


def _native_theme(
    sources: Sequence[Source], themes: Sequence[Theme], *, plainly: bool
) -> Theme | None:
    votes = {
        theme: sum(map((plainly and native.claims) or native.recognises, sources))
        for theme in themes
        if (native := theme.native)
    }
    return max((each for each in votes if votes[each]), key=votes.__getitem__, default=None)


def _fit(reader: RowReader, theme: Theme) -> tuple[bool, int, bool] | tuple[()]:
    """How well a table's columns speak for a theme. Empty where they do not at all."""
    if reader.table.unreduced and reader.table.unreduced.theme == theme.slug:
        return False, 0, True
    matches = reader.mapping.matches.values()
    if not any(each.field.measured and not each.field.auxiliary for each in matches):
        return ()
    # Readings and nodes share their columns; only a lattice or a grid's name tells them apart.
    is_grid = bool(reader.table.lattice and theme.grid_name)
    return is_grid, sum(EVIDENCE_WEIGHTS[each.evidence] for each in matches), not theme.grid_name
