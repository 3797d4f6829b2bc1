"""Which theme a set of files belongs to. Every theme is weighed, and a close result is a doubt."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from django.utils.translation import gettext as _

from formats.containers.unpacking import unpack
from formats.errors import FormatError, Problem
from formats.signatures import known_kind
from formats.source import Source
from formats.tables import excel
from formats.unread import refuse_unread, unread_format
from ingest.checking.tables import wanted_by
from themes.columns.opening import open_tables
from themes.columns.options import InputOptions
from themes.columns.positions.placement import Placer
from themes.columns.rows import RowReader
from themes.references.installed import cached_geodesy
from themes.registry import all_themes
from themes.theme import Theme

COMPARED_TABLES = 5
# What speaks for a theme: each column of its measurements, by how surely the heading names it;
# a table with the headings of its own layout; and a file with the mark of its own format.
COLUMN_WEIGHTS = {"option": 3, "documented": 3, "alias": 2, "loose": 1}
LAYOUT_WEIGHT, MARK_WEIGHT = 5, 10
MOST_FOR_COLUMNS = 9
CLOSE = 0.75  # of the best theme's weight


@dataclass(frozen=True)
class Recognised:
    theme: Theme | None  # the likeliest; None for a table that measures nothing known
    reader: RowReader | None = None  # of the table that fits best, unless the theme is native
    table_count: int = 0
    rivals: tuple[Theme, ...] = ()  # those that fit nearly as well

    @property
    def doubt(self) -> Problem | None:
        """The question to ask before the theme is taken for granted."""
        if self.theme is None:
            return Problem(_("The theme does not follow from the files."), _("Choose one."))
        if not self.rivals:
            return None
        names = ", ".join(each.slug for each in (self.theme, *self.rivals))
        message = _("The files fit several themes nearly equally: {names}.")
        return Problem(message.format(names=names), _("Choose one."))


@dataclass(frozen=True)
class _Candidate:
    theme: Theme
    weight: int  # of what only this kind of data has
    reader: RowReader | None = None
    context: int = 0  # of all of a table's columns that the theme knows

    @property
    def rank(self) -> tuple[int, bool, int, bool]:
        # Readings and nodes share their columns; only a lattice tells them apart.
        is_grid = bool(self.reader and self.reader.table.lattice and self.theme.grid_name)
        return self.weight, is_grid, self.context, not self.theme.grid_name


def likeliest_theme(sources: Sequence[Source], options: InputOptions) -> Theme:
    """Of files that may be packed. Raises FormatError where there is any doubt."""
    with tempfile.TemporaryDirectory() as folder:
        found = recognise(unpack(sources, Path(folder)), options)
    if doubt := found.doubt:
        raise FormatError(doubt)
    assert found.theme
    return found.theme


def recognise(
    sources: Sequence[Source],
    options: InputOptions,
    themes: Sequence[Theme] | None = None,
    placer: Placer | None = None,
) -> Recognised:
    """Of one or more plain files. Raises FormatError where they are neither native nor tables."""
    themes = themes or list(all_themes().values())
    placer = placer or Placer(cached_geodesy(), anywhere=True)
    readable = [each for each in sources if not unread_format(each)]
    candidates, marked = _claims(readable, themes)
    opened = open_tables([each for each in sources if each not in marked], options.read)
    tabled = [
        _by_columns(RowReader(table, wanted_by(each), options, placer), each)
        for table in opened.tables[:COMPARED_TABLES]
        for each in themes
        if not each.native
    ]
    candidates += [each for each in tabled if each.weight]
    if candidates := candidates or list(_takers(readable, themes)):
        best = max(candidates, key=lambda each: each.rank)
        rivals = dict.fromkeys(each.theme for each in candidates if _is_rival(each, best))
        return Recognised(best.theme, best.reader, len(opened.tables), tuple(rivals))
    for source in opened.failures:
        refuse_unread(source)
    if tabled:
        return Recognised(None, tabled[0].reader, len(opened.tables))
    if opened.problems:
        raise FormatError(*opened.problems)
    raise sources[0].error(_("The file is not of this theme."))


def _claims(
    sources: Sequence[Source], themes: Sequence[Theme]
) -> tuple[list[_Candidate], set[Source]]:
    """The native themes that some file plainly belongs to, and those of them that are no tables."""
    claimed = {
        theme: list(filter(native.claims or native.recognises, sources))
        for theme in themes
        if (native := theme.native)
    }
    marked = {
        each
        for own in claimed.values()
        for each in own
        if known_kind(each) and not excel.recognises(each)
    }
    weights = {
        theme: sum(MARK_WEIGHT if each in marked else LAYOUT_WEIGHT for each in own)
        for theme, own in claimed.items()
    }
    return [_Candidate(theme, weight) for theme, weight in weights.items() if weight], marked


def _takers(sources: Sequence[Source], themes: Sequence[Theme]) -> Iterator[_Candidate]:
    """The native themes that would take the files, as several take a scan."""
    for theme in themes:
        if theme.native and (count := sum(map(theme.native.recognises, sources))):
            yield _Candidate(theme, count)


def _by_columns(reader: RowReader, theme: Theme) -> _Candidate:
    if unreduced := reader.table.unreduced:
        return _Candidate(theme, MARK_WEIGHT * (unreduced.theme == theme.slug), reader)
    matches = reader.mapping.matches.values()
    measured = [each for each in matches if each.field.measured]
    if all(each.field.auxiliary for each in measured):
        return _Candidate(theme, 0, reader)
    weight, context = (
        sum(COLUMN_WEIGHTS[each.evidence] for each in own) for own in (measured, matches)
    )
    return _Candidate(theme, min(weight, MOST_FOR_COLUMNS), reader, context)


def _is_rival(other: _Candidate, best: _Candidate) -> bool:
    if other.theme is best.theme:
        return False
    if not (other.reader and best.reader and other.reader.table is best.reader.table):
        return other.weight >= CLOSE * best.weight
    if _measured(other.reader) - _measured(best.reader):
        # The table holds two kinds of measurement, and the lesser must not be lost unasked.
        return 2 * other.weight >= best.weight and 2 * other.context >= best.context
    # The same columns in two senses. A lattice, or the lack of one, chooses between forms.
    is_same_form = bool(other.theme.grid_name) == bool(best.theme.grid_name)
    is_close = other.weight >= CLOSE * best.weight and other.context >= CLOSE * best.context
    return is_same_form and is_close


def _measured(reader: RowReader) -> set[str]:
    return {each.column.name for each in reader.mapping.matches.values() if each.field.measured}
