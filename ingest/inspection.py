"""Saying what a file holds, without a database."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _

import geodesy
from formats.containers import gather, unpack
from formats.errors import FormatError
from formats.source import Source
from ingest.check_items import read_items
from ingest.check_tables import wanted_by
from ingest.column_summary import ColumnSummary
from ingest.headings import declared_unit
from ingest.item_position import own_crs, without_dummies
from ingest.opening import open_tables
from ingest.option_checks import settled
from ingest.options import InputOptions
from ingest.placement import Placer
from ingest.positions import at_crs
from ingest.report import Report
from ingest.rows import RowReader
from themes.items import Item
from themes.models.dataset import lacks_grid_warning
from themes.reference import cached_geodesy
from themes.registry import all_themes
from themes.theme import Theme

LISTED_FAULTS = 10
EVIDENCE_WEIGHTS = {"option": 3, "documented": 3, "alias": 2, "loose": 1}


@dataclass
class Inspection:
    format: str
    theme: str | None
    count: int = 0
    lon: float | None = None
    lat: float | None = None
    columns: dict[str, dict[str, Any]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    crs: str | None = None
    fields: dict[str, str] = field(default_factory=dict)  # the column of each field
    details: dict[str, Any] = field(default_factory=dict)
    records: list[str] = field(default_factory=list)  # the soundings, lines or wells


def inspect(
    files: Sequence[str | Path | Source], options: InputOptions, theme: Theme | None = None
) -> Inspection:
    """The first table, or all the records, of the files. Raises FormatError."""
    themes = [theme] if theme else list(all_themes().values())
    every_field = [each for one in themes for each in wanted_by(one).fields]
    options = settled(options, every_field, more_names=True)
    given = gather(files)
    with tempfile.TemporaryDirectory() as folder:
        sources = unpack(given, Path(folder))
        placer = Placer(cached_geodesy(), anywhere=True)
        found = _of_native_files(sources, themes, options, placer, "claims")
        try:
            found = found or _of_tables(sources, themes, options, placer)
        except FormatError:
            found = _of_native_files(sources, themes, options, placer, "recognises")
            if found is None:
                raise
    if any(each.operation.lacks_grid for each in placer.routes):
        found.warnings.append(lacks_grid_warning())
    if found.lon is not None and not geodesy.in_spain(found.lon, found.lat or 0).item():
        found.warnings.append(_("The position is outside Spain: ingest needs --region world."))
    return found


def _of_native_files(
    sources: Sequence[Source],
    themes: Sequence[Theme],
    options: InputOptions,
    placer: Placer,
    test: str,
) -> Inspection | None:
    votes = {
        theme: sum(map(getattr(theme.native, test) or theme.native.recognises, sources))
        for theme in themes
        if theme.native
    }
    theme = max(votes, key=votes.__getitem__, default=None)
    if theme is None or not votes[theme] or not theme.native:
        return None
    reading = read_items(theme, list(filter(theme.native.recognises, sources)), options)
    reading.items = reading.items or reading.strays
    if not reading.items:
        if reading.problems:
            raise FormatError(*reading.problems)
        return None
    first = reading.items[0]
    found = Inspection(first.format, theme.slug, details=first.measurements.header)
    summaries: dict[str, ColumnSummary] = {}
    for item in reading.items:
        principal = next(iter(item.measurements.tables.values()), [])
        length = len(principal[0].values) if principal else 0
        found.count += length if item.count is None else item.count
        found.records.append(item.name)
        for series in principal:
            summary = summaries.setdefault(series.name, ColumnSummary(series.unit or None))
            summary.add_values(pa.array(series.values, from_pandas=True))
    found.columns = {name: each.to_json() for name, each in summaries.items()}
    _locate_item(found, first, options, placer)
    said = (text for item in reading.items for text in item.warnings)
    found.warnings += dict.fromkeys([*reading.warnings, *said, *map(str, reading.problems)])
    return found


def _locate_item(found: Inspection, item: Item, options: InputOptions, placer: Placer) -> None:
    try:
        if position := without_dummies(item.position):
            x, y, found.crs = position.x[0], position.y[0], own_crs(item, position, options)
        elif options.at:
            x, y, found.crs = options.at[0], options.at[1], at_crs(options)
        else:
            found.warnings.append(_("The file gives no position. Ingest needs --at or a table."))
            return
    except FormatError as error:
        found.warnings += map(str, error.problems)
        return
    placed = placer.place(np.array([x], float), np.array([y], float), found.crs)
    if placed.astray[0]:
        found.warnings.append(" ".join(placer.explain(x, y, found.crs)))
    else:
        found.lon, found.lat = float(placed.lon[0]), float(placed.lat[0])


def _of_tables(
    sources: Sequence[Source], themes: Sequence[Theme], options: InputOptions, placer: Placer
) -> Inspection:
    opened = open_tables(sources, options.read)
    tables = opened.tables
    tabular = [each for each in themes if not each.native]
    if not (tables and tabular):
        raise FormatError(*opened.problems)
    readers = [
        (RowReader(t, wanted_by(each), options, placer), each)
        for t in tables[:5]
        for each in tabular
    ]
    reader, theme = max(readers, key=lambda pair: _fit(*pair))
    found = _describe_table(reader)
    found.theme = theme.slug if _fit(reader, theme) > 0 else None
    if len(tables) > 1:
        text = _("There are {count} tables. This is {name}.")
        name = " ".join([reader.table.source.name, reader.table.details.get("layer", "")])
        found.warnings.append(text.format(count=len(tables), name=name.strip()))
    return found


def _fit(reader: RowReader, theme: Theme) -> float:
    """How well a table's columns speak for a theme."""
    matches = reader.mapping.matches.values()
    if not any(each.field.measured and not each.field.auxiliary for each in matches):
        return 0
    score = sum(EVIDENCE_WEIGHTS[each.evidence] for each in matches)
    # Readings and nodes share their columns; only a lattice or a grid's name tells them apart.
    return (
        score
        + (0.5 if bool(reader.table.lattice) == bool(theme.grid_name) else 0)
        + (100 if reader.table.lattice and theme.grid_name else 0)
    )


def _describe_table(reader: RowReader) -> Inspection:
    table, about = reader.table, reader.describe()
    found = Inspection(table.format, None, crs=about.crs or None, fields=about.columns)
    summaries = {
        each.name: ColumnSummary(declared_unit(each) or each.unit) for each in table.columns
    }
    for batch in table.batches():
        found.count += len(batch)
        for name, summary in summaries.items():
            summary.add_cells(batch.cells[name], table.decimal, reader.options.nulls)
    found.columns = {name: each.to_json() for name, each in summaries.items()}
    report = Report()
    for _rows in reader.read(report):
        pass
    _locate_table(found, reader)
    found.details = table.details
    faults = [*report.errors, *report.bad_rows[:LISTED_FAULTS]]
    found.warnings = [*report.warnings, *map(str, faults)]
    found.warnings += [text for name, each in summaries.items() for text in each.warnings(name)]
    if len(report.bad_rows) > LISTED_FAULTS:
        found.warnings.append(_("Bad rows in all: {count}.").format(count=report.bad_row_count))
    return found


def _locate_table(found: Inspection, reader: RowReader) -> None:
    """The first position, whatever else is wrong with its row."""
    if reader.position:
        wanted = replace(reader.wanted, fields=(), inputs=(), derive=None)
        batches = RowReader(reader.table, wanted, reader.options, reader.placer).read(Report())
        if rows := next(filter(len, batches), None):
            found.lon, found.lat = float(rows.lon[0]), float(rows.lat[0])
