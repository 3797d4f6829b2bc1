"""Saying what a file holds, without a database."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _

from formats.containers.unpacking import gather, unpack
from formats.detect import seems_to_be
from formats.errors import FormatError
from formats.source import Source
from geodesy.territory import territory
from ingest.checking.item_position import as_noted, own_crs, without_dummies
from ingest.checking.items import read_items
from ingest.checking.recognition import recognise
from ingest.checking.tables import wanted_by
from ingest.inspection.column_summary import ColumnSummary
from ingest.option_checks import settled
from ingest.report import Report
from themes.columns.headings import declared_unit
from themes.columns.options import InputOptions
from themes.columns.positions.coordinates import at_crs
from themes.columns.positions.placement import Placer, territory_name
from themes.columns.readme import Readmes
from themes.columns.rows import RowReader
from themes.items import Item
from themes.models.dataset import lacks_grid_warning
from themes.references.installed import cached_geodesy
from themes.registry import all_themes
from themes.theme import Theme

LISTED_FAULTS = 10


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
        found = _describe_raw(sources) or _describe(sources, themes, options, placer)
    if any(each.operation.lacks_grid for each in placer.routes):
        found.warnings.append(lacks_grid_warning())
    if found.lon is not None and not territory().contains(found.lon, found.lat or 0).item():
        text = _("The position is outside {territory}: ingest needs --region world.")
        found.warnings.append(text.format(territory=territory_name()))
    return found


def _describe_raw(sources: Sequence[Source]) -> Inspection | None:
    for theme in all_themes().values():
        describe = theme.native and theme.native.describe_raw
        if describe and (keywords := describe(sources)):
            return Inspection(theme=theme.slug, **keywords)
    return None


def _describe(
    sources: Sequence[Source], themes: Sequence[Theme], options: InputOptions, placer: Placer
) -> Inspection:
    recognised = recognise(sources, options, themes, placer)
    if recognised.reader:
        found = _describe_table(recognised.reader, recognised.table_count)
    else:
        assert recognised.theme
        found = _describe_items(recognised.theme, sources, options, placer)
    found.theme = recognised.theme.slug if recognised.theme else None
    if recognised.rivals:
        found.warnings.insert(0, str(recognised.doubt))
    return found


def _describe_items(
    theme: Theme, sources: Sequence[Source], options: InputOptions, placer: Placer
) -> Inspection:
    assert theme.native
    own = list(filter(theme.native.recognises, sources))
    reading = read_items(theme, own, options, readmes=Readmes(sources))
    reading.items = reading.items or reading.strays
    if reading.problems and not reading.items:
        raise FormatError(*reading.problems)
    if not reading.items:
        text = _("This is {kind}. It is loaded together with the files of its record.")
        return Inspection(own[0].suffix[1:], None, warnings=[text.format(kind=seems_to_be(own[0]))])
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
            noted = as_noted(item, position, options)
            x, y, found.crs = position.x[0], position.y[0], own_crs(item, noted, options)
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


def _describe_table(reader: RowReader, table_count: int) -> Inspection:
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
    if table_count > 1:
        name = " ".join([table.source.name, table.details.get("layer", "")]).strip()
        text = _("There are {count} tables. This is {name}.")
        found.warnings.append(text.format(count=table_count, name=name))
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
