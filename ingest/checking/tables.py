"""Checking the files of a tabular theme, and spooling their good rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.table import Table
from ingest.checking.checked import Checked
from ingest.checking.room import require_room
from ingest.options import IngestOptions
from ingest.report import Report
from themes.columns.findings import FileReport
from themes.columns.opening import open_tables
from themes.columns.options import table_name
from themes.columns.positions.choice import NoPositionError
from themes.columns.rows import RowReader, Rows, Wanted
from themes.columns.sample import Values, require_main
from themes.columns.values import arrow_type
from themes.common_fields import IDTR, SOURCE_ID
from themes.fields import Field
from themes.theme import Theme

Progress = Callable[[float, str], None]

# A file with one of these is meant as data, so failing to read it is a fault and no skip.
DATA_SUFFIX = re.compile(r"\.(asc|[ct]sv|dat|geojson|gpkg|grd|gxf|nc|parquet|shp|tiff?|xlsx?|xyz)")


def wanted_by(theme: Theme, region: str = "") -> Wanted:
    return Wanted(
        fields=[*theme.stored_fields, *theme.inputs, IDTR],
        documented_epsg=theme.crs.documented_epsg(region),
        derive=theme.derive,
        inputs=theme.inputs,
        checks=[partial(require_main, theme.measured_fields), *filter(None, [theme.check])],
    )


def check_tables(
    checked: Checked, sources: Sequence[Source], options: IngestOptions, progress: Progress
) -> None:
    theme, report = checked.theme, checked.report
    wanted = wanted_by(theme, options.region)
    if checked.amended:  # a correction may name its record, and give just one field
        wanted = replace(wanted, position="optional")
    tables, passed_over = _open(checked, sources, options)
    columns = [(each.name, arrow_type(each)) for each in theme.stored_fields]
    places = [(name, pa.float64()) for name in ("source_x", "source_y", "lon", "lat")]
    schema = pa.schema([*columns, *places, ("route", pa.int64()), (IDTR.name, pa.int64())])
    with pa.ipc.new_stream(str(checked.spool), schema) as spool:
        for index, table in enumerate(tables):
            known = len(report.errors), len(report.bad_rows)
            try:
                reader = RowReader(table, wanted, options, checked.placer)
                if _is_other_matter(reader) and not _corrects(checked, reader):
                    passed_over[_table_name(table)] = [*reader.problems, _nothing_measured(reader)]
                    note_unread(report, table)
                    continue
                grid = _name_grid(checked, reader, options.name if len(tables) == 1 else "")
                count_before = report.count
                for rows in reader.read(report):
                    progress((index + rows.fraction_read) / len(tables), table.source.name)
                    spool.write_batch(batch := _accept(checked, rows, grid, schema))
                    count = report.count - count_before
                    require_room(table.source, batch, count, rows.fraction_read)
                _require_measurements(checked, reader)
            except FormatError as error:
                report.errors += error.problems
            if sum(each.source == table.source for each in tables) > 1:
                _name_layer(report, table, *known)
    if report.files or report.errors:
        report.skipped_files |= {name: each[0].message for name, each in passed_over.items()}
    else:
        report.errors += [problem for each in passed_over.values() for problem in each]
    is_empty = not (
        checked.amended or checked.is_digitised or _any_measured(theme, report.statistics)
    )
    if report.count and not report.errors and is_empty:
        checked.refuse(
            _("No row that can be loaded holds a measurement."), _map_remedy(wanted.fields)
        )
    checked.require_records()


def _open(
    checked: Checked, sources: Sequence[Source], options: IngestOptions
) -> tuple[list[Table], dict[str, list[Problem]]]:
    """The tables, and the faults of the files that were probably never meant as data."""
    opened = open_tables(sources, options.read)
    checked.companions += opened.companions
    passed_over = {}
    for source, problems in opened.failures.items():
        if DATA_SUFFIX.fullmatch(source.suffix):
            checked.report.errors += problems
        else:
            passed_over[source.name] = list(problems)
    return opened.tables, passed_over


def _table_name(table: Table) -> str:
    return table_name(table.source.name, table.details)


def note_unread(report: Report, table: Table) -> None:
    """It may be data under unknown headings. Plain notes have a single column."""
    if len(table.columns) > 1 and not table.lattice:
        about = FileReport(table.source.name, table.format, details=table.details)
        report.unread.append(replace(about, headings=[each.name for each in table.columns]))


def _name_layer(report: Report, table: Table, errors_before: int, bad_rows_before: int) -> None:
    """A line's number alone does not say which of several worksheets is at fault."""
    name, hint = _table_name(table), _("--layer reads one sheet or layer alone.")
    report.errors[errors_before:] = [
        replace(each, file=name, remedy=f"{each.remedy} {hint}".strip())
        for each in report.errors[errors_before:]
    ]
    report.bad_rows[bad_rows_before:] = [
        replace(each, file=name) for each in report.bad_rows[bad_rows_before:]
    ]


def _measures(reader: RowReader) -> bool:
    fields = (each.field for each in reader.mapping.matches.values())
    return any(each.measured and not each.auxiliary for each in fields)


def _is_other_matter(reader: RowReader) -> bool:
    """Such as notes beside the data."""
    error = reader.position_error
    is_unplaced = isinstance(error, NoPositionError) or not (error or reader.position)
    return is_unplaced and not _measures(reader)


def _corrects(checked: Checked, reader: RowReader) -> bool:
    """Whether it is an amendment's table that names its records, and says something of them."""
    naming = {each.name for each in (SOURCE_ID, checked.theme.name_field) if each}
    given = reader.mapping.matches.keys()
    return bool(checked.amended and given & naming and (reader.position or len(given) > 1))


def _any_measured(theme: Theme, statistics: dict[str, dict[str, float]]) -> bool:
    return any(each.name in statistics for each in theme.measured_fields if not each.auxiliary)


def _map_remedy(fields: Sequence[Field]) -> str:
    names = ", ".join(each.name for each in fields if each.measured and not each.auxiliary)
    text = _("Check the theme, or give --map FIELD=COLUMN for one of {fields}.")
    return text.format(fields=names)


def _nothing_measured(reader: RowReader) -> Problem:
    message = _("No column was recognised as a measurement of this theme.")
    return Problem(message, _map_remedy(reader.wanted.fields), reader.table.source.name)


def _require_measurements(checked: Checked, reader: RowReader) -> None:
    is_digitised = any(each.name in reader.mapping.matches for each in checked.theme.digitised)
    if not (
        _measures(reader) or is_digitised or reader.table.unreduced or _corrects(checked, reader)
    ):
        checked.report.errors.append(_nothing_measured(reader))


def _name_grid(checked: Checked, reader: RowReader, given_name: str) -> str:
    table = reader.table
    if not (table.lattice and checked.theme.grid_name and reader.position):
        return ""
    name = given_name or table.source.stem
    name = table.source.name if name in checked.lattices else name
    checked.lattices[name] = asdict(table.lattice) | {"crs": reader.position.crs}
    return name


def _accept(checked: Checked, rows: Rows, grid: str, schema: pa.Schema) -> pa.RecordBatch:
    values, theme = dict(rows.values), checked.theme
    _note_campaign(checked, values)
    if grid and theme.grid_name:
        values[theme.grid_name.name] = pa.repeat(grid, len(rows))
    for each in (*theme.measured_fields, *theme.digitised):
        add_statistics(checked.report.statistics, each.name, values[each.name])
    checked.report.count += len(rows)
    if not checked.report.errors:
        placed = ~np.isnan(rows.lon) if checked.amended else slice(None)
        checked.footprint.add(rows.lon[placed], rows.lat[placed], rows.route[placed])
    values |= {"source_x": rows.x, "source_y": rows.y, "lon": rows.lon, "lat": rows.lat}
    return pa.record_batch(values | {"route": rows.route}, schema=schema)


def _note_campaign(checked: Checked, values: Values) -> None:
    attributes = {each.name: each.campaign_attribute for each in checked.theme.stored_fields}
    for name, attribute in (attributes | {IDTR.name: "idtr"}).items():
        if attribute:
            seen = checked.about_campaign.setdefault(attribute, set())
            if len(seen) < 2:  # only agreement matters
                seen.update(pc.unique(values[name].drop_null())[:2].to_pylist())


def add_statistics(statistics: dict[str, dict[str, float]], name: str, values: pa.Array) -> None:
    if count := len(values) - values.null_count:
        extremes, mean = pc.min_max(values).as_py(), pc.mean(values).as_py()
        known = statistics.setdefault(name, {"count": 0, "mean": 0.0, **extremes})
        known["count"] += count
        known["mean"] += (mean - known["mean"]) * count / known["count"]
        known["min"], known["max"] = (
            min(known["min"], extremes["min"]),
            max(known["max"], extremes["max"]),
        )
