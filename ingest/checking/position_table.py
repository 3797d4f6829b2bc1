"""A delivery's table of positions: a row for each sounding, well or vertex, found by name."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from formats.detect import read_tables
from formats.errors import FormatError
from formats.source import Source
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
    _by_key: dict[str, Entry] = field(default_factory=dict)
    _by_heading: dict[str, Entry] = field(default_factory=dict)

    def add_tables_of(self, source: Source, checked: Checked, options: IngestOptions) -> bool:
        """Whether the file held such a table."""
        try:
            tables = read_tables(source, options.read)
            readers = [reader for each in tables if (reader := _open(each, checked, options))]
        except FormatError:
            return False
        for reader in readers:
            checked.companions += reader.table.companions
            try:
                self._add(reader, checked)
            except FormatError as error:
                checked.report.errors += error.problems
        return bool(readers)

    def entry_for(self, item: Item, is_alone_in_file: bool) -> Entry | None:
        path = PurePosixPath(item.source.name)
        names = [f"{path.stem} {item.name}", item.name]
        if is_alone_in_file:
            names = [str(path), path.name, *names, path.stem]
        found = (
            self._by_key.get(_exact(name)) or self._by_key.get(name_key(name)) for name in names
        )
        return next(filter(None, found), None) or self._by_heading.get(name_key(item.name))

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
        both = f"{PurePosixPath(own_file).stem} {name}" if name and own_file else None
        names = [each for each in (both, own_file, name) if each]
        if (entry := self._by_key.get(_exact(names[0]))) is None:
            entry = Entry(name or PurePosixPath(names[0]).stem, file)
            self.entries.append(entry)
        for each in names:
            self._by_key.setdefault(_exact(each), entry)
            self._by_key.setdefault(name_key(each), entry)
        return entry


def _exact(name: str) -> str:
    return "=" + name.strip().casefold()


def _open(table: Table, checked: Checked, options: IngestOptions) -> RowReader | None:
    assert checked.theme.native
    name = checked.theme.native.name
    wanted = wanted_by(checked.theme, options.region)
    key = replace(name, aliases=f"{name.aliases} {NAME_HEADINGS}")
    fields = [key, FILE, *(each for each in wanted.fields if each.name != name.name)]
    wanted = replace(wanted, fields=fields, position="optional")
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
