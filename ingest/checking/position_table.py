"""A delivery's table of positions: a row for each sounding, well or vertex, found by name."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.table import Table
from formats.text.headings import name_key
from ingest.checking.checked import Checked
from ingest.checking.tables import wanted_by
from ingest.options import IngestOptions
from ingest.report import Report
from themes.columns.positions.axes import second_ends
from themes.columns.rows import RowReader, Rows
from themes.fields import Field, Kind, Label
from themes.items import Item, Position
from themes.theme import Theme

FILE = Field("FILE", Kind.TEXT, Label("File", "Archivo"), aliases="filename archivo fichero")
NAME_HEADINGS = (
    "nombre name sounding sounding_name sondeo sev ves tem sedt well well_name pozo linea line "
    "line_name perfil profile site sitio station estacion punto codigo id"
)


@dataclass
class Entry:
    name: str
    file: str  # the table's
    values: dict[str, Any] = field(default_factory=dict)
    position: Position | None = None
    is_used: bool = False


@dataclass
class Listing:
    entries: list[Entry] = field(default_factory=list)
    takes_epsg: bool = False  # some table has positions, and only --epsg can say in which CRS
    _in_folders: dict[str, list[tuple[PurePosixPath, Entry]]] = field(default_factory=dict)
    _by_key: dict[str, Entry] = field(default_factory=dict)
    _by_heading: dict[str, Entry] = field(default_factory=dict)

    def add_table(self, table: Table, checked: Checked, options: IngestOptions) -> bool:
        """Whether it is such a table."""
        try:
            reader = _open(table, checked, options)
        except FormatError:
            return False
        if reader is None:
            return False
        checked.companions += table.companions
        self.takes_epsg |= _takes_epsg(reader, checked, options)
        try:
            self._add(reader, checked)
        except FormatError as error:
            checked.report.errors += error.problems
        return True

    def entry_for(self, item: Item, is_alone_in_file: bool) -> Entry | None:
        path = PurePosixPath(item.source.name)
        namesakes = [
            (listed, entry)
            for key in dict.fromkeys(map(name_key, (path.name, path.stem)))
            for listed, entry in self._in_folders.get(key, ())
            if is_alone_in_file or name_key(entry.name) == name_key(item.name)
        ]
        if entry := _in_same_folder(path, namesakes):
            return entry
        names = [f"{path.stem} {item.name}", item.name]
        if is_alone_in_file:
            names = [str(path), path.name, *names, path.stem]
        found = (
            self._by_key.get(_exact(name)) or self._by_key.get(name_key(name)) for name in names
        )
        elsewhere = {id(entry) for listed, entry in namesakes if listed.suffix}
        entry = next((each for each in found if each and id(each) not in elsewhere), None)
        return entry or self._by_heading.get(name_key(item.name))

    def _add(self, reader: RowReader, checked: Checked) -> None:
        assert checked.theme.native
        name_field, file = checked.theme.native.name.name, reader.table.source.name
        ends = _second_ends(reader, checked.report)
        for rows in reader.read(checked.report):
            for row, values in enumerate(_row_values(rows)):
                name, own_file = values.pop(name_field, None), values.pop(FILE.name, None)
                if not (name or own_file):
                    continue
                entry = self._entry(name, own_file, file)
                entry.values |= values
                if name and name.isdecimal():  # 7 under the heading SEV is SEV-7
                    heading = reader.mapping.matches[name_field].column.name
                    self._by_heading.setdefault(name_key(f"{heading} {name}"), entry)
                if not np.isnan(rows.lon[row]):
                    crs = reader.placer.routes[rows.route[row]].crs
                    _extend(entry, rows.x[row], rows.y[row], crs)
                    if end := ends.get(int(rows.lines[row])):
                        _extend(entry, *end, crs)

    def _entry(self, name: str | None, own_file: str | None, file: str) -> Entry:
        path = PurePosixPath((own_file or name or "").replace("\\", "/"))
        both = f"{path.parent / path.stem} {name}" if name and own_file else None
        names = [each for each in (both, own_file, name) if each]
        if (entry := self._by_key.get(_exact(names[0]))) is None:
            entry = Entry(name or PurePosixPath(names[0]).stem, file)
            self.entries.append(entry)
            if len(path.parts) > 1:
                self._in_folders.setdefault(name_key(path.name), []).append((path, entry))
        for each in names:
            self._by_key.setdefault(_exact(each), entry)
            self._by_key.setdefault(name_key(each), entry)
        return entry


def _in_same_folder(path: PurePosixPath, listed: list[tuple[PurePosixPath, Entry]]) -> Entry | None:
    """The one row whose folders end as the file's do. A file sent on its own has no folders."""
    by_depth: dict[int, list[Entry]] = {}
    for other, entry in listed:
        pairs = list(zip(_folders(path), _folders(other), strict=False))
        # Without a suffix, 85/12 may be the name of a line and no path at all.
        if all(own == told for own, told in pairs) and (pairs or other.suffix):
            by_depth.setdefault(len(pairs), []).append(entry)
    best = by_depth[max(by_depth)] if by_depth else []
    return best[0] if len(best) == 1 else None


def _folders(path: PurePosixPath) -> list[str]:
    """The innermost first. A ZIP counts as a folder."""
    return [name_key(each.lower().removesuffix(".zip")) for each in reversed(path.parent.parts)]


def _takes_epsg(reader: RowReader, checked: Checked, options: IngestOptions) -> bool:
    if not (options.epsg and reader.position) or reader.table.crs:
        return False
    alone = _open(reader.table, checked, replace(options, epsg=None))
    assert alone
    own = alone.position
    return not (alone.options.epsg or (own and (own.epsg_column or own.datum_column)))


def _exact(name: str) -> str:
    return "=" + name.strip().casefold()


def listed_fields(theme: Theme) -> list[Field]:
    """What a table of positions may give besides them."""
    assert theme.native
    name = theme.native.name
    key = replace(name, aliases=f"{name.aliases} {NAME_HEADINGS}")
    return [key, FILE, *(each for each in wanted_by(theme).fields if each.name != name.name)]


def _open(table: Table, checked: Checked, options: IngestOptions) -> RowReader | None:
    assert checked.theme.native
    name = checked.theme.native.name
    wanted = wanted_by(checked.theme, options.region)
    wanted = replace(wanted, fields=listed_fields(checked.theme), position="optional")
    reader = RowReader(table, wanted, replace(options, at=()), checked.placer)
    named = {name.name, FILE.name} & reader.mapping.matches.keys()
    says_more = reader.position or reader.position_error or len(reader.mapping.matches) > 1
    return reader if named and says_more and not table.lattice else None


def _row_values(rows: Rows) -> Iterator[dict[str, Any]]:
    for row in zip(*(each.to_pylist() for each in rows.values.values()), strict=True):
        yield {name: each for name, each in zip(rows.values, row, strict=True) if each is not None}


def _extend(entry: Entry, x: float, y: float, crs: str) -> None:
    known = entry.position if entry.position and entry.position.crs == crs else Position([], [])
    if (x, y) not in zip(known.x[-1:], known.y[-1:], strict=True):
        entry.position = Position([*known.x, x], [*known.y, y], crs)


def _second_ends(reader: RowReader, report: Report) -> dict[int, tuple[float, float]]:
    """By line of the table, where it has columns for the far end of a profile."""
    told = reader.options.columns
    found = [[axis.column.name for axis in pair] for pair in second_ends(reader.table.columns)]
    headings = [told["X2"], told["Y2"]] if {"X2", "Y2"} <= told.keys() else next(iter(found), None)
    if not (headings and reader.position and reader.position.pair):
        return {}
    if "max" in headings[0].casefold():
        text = _("{x} and {y} were taken as the far end. The corners of a box may not be the ends.")
        report.warn(text.format(x=headings[0], y=headings[1]), reader.table.source.name)
    options = replace(reader.options, columns={"X": headings[0], "Y": headings[1]})
    if (crs := reader.position.crs or "").startswith("EPSG:"):
        options = replace(options, epsg=int(crs.removeprefix("EPSG:")))
    wanted = replace(reader.wanted, fields=(), derive=None, inputs=())
    far, found_there = RowReader(reader.table, wanted, options, reader.placer), Report()
    ends = {
        int(line): (x, y)
        for rows in far.read(found_there)
        for line, x, y, lon in zip(rows.lines, rows.x, rows.y, rows.lon, strict=True)
        if not np.isnan(lon)
    }
    report.errors += [*found_there.errors, *found_there.bad_rows]
    for heading in headings:
        reader.mapping.unused.pop(heading, None)
    return ends
