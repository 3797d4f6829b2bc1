"""Reading a tool's table whole, by the rules of ingest."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.utils.translation import gettext as _
from numpy.typing import NDArray
from pyproj import CRS

import geodesy
from formats.errors import FormatError, Problem
from formats.source import Source
from formats.table import Table
from formats.text.numbers import as_text, parse_numbers
from geodesy.territory import territory
from geophysics.arrays import Floats
from ingest.report import Report
from processing.run import Run
from themes.columns.opening import open_tables
from themes.columns.options import InputOptions
from themes.columns.positions.placement import Placer
from themes.columns.rows import RowReader, Wanted
from themes.fields import Field
from themes.models.dataset import digitised_warning, lacks_grid_warning
from themes.registry import all_themes, checks_of

MAX_ROWS_REPORTED = 100
_WIDEST_SPECK = 3.0
_BEYOND_A_CRS_DEG = 15  # Canarias is kept in the mainland's zone


@dataclass(frozen=True)
class Readings:
    """One table. Without a position, the coordinates are NaN and `crs` is None."""

    table: Table
    lines: NDArray[np.int64]
    values: dict[str, pa.Array]  # by field, in its unit; all null where there is no such column
    headings: dict[str, str]  # of the fields that were found, and of X and Y
    crs: str | None  # of x and y; None also where the rows are in several
    x: Floats
    y: Floats
    lon: Floats
    lat: Floats

    def __len__(self) -> int:
        return len(self.lines)

    def has(self, name: str) -> bool:
        return bool(self.values[name].null_count < len(self))

    def numbers(self, name: str) -> Floats:
        return np.array(self.values[name].cast(pa.float64()).to_numpy(zero_copy_only=False))

    def require(self, *names: str) -> None:
        if missing := [name for name in names if not self.has(name)]:
            raise FormatError(*map(self._lack_of, missing))

    def _lack_of(self, name: str) -> Problem:
        message = _("No column holds this field.")
        if name in self.headings:
            message = _("The column {column} is empty.").format(column=self.headings[name])
        remedy = _("Give --map {field}=COLUMN.").format(field=name)
        return Problem(message, remedy, self.table.source.name, field=name)

    def input_columns(self) -> dict[str, pa.Array]:
        """The file's own columns, for an output that repeats them. Numbers get decimal points."""
        parts: dict[str, list[pa.Array]] = {each.name: [] for each in self.table.columns}
        for batch in self.table.batches():
            for name, arrays in parts.items():
                arrays.append(as_text(batch.cells[name]))
        columns = {name: pa.concat_arrays(arrays) for name, arrays in parts.items()}
        if self.table.decimal == ",":
            for name, cells in columns.items():
                numbers, bad = parse_numbers(cells, ",")
                marked = pc.any(pc.match_substring_regex(cells, "[.,]")).as_py()
                if marked and not bad.any():
                    columns[name] = pa.array(numbers, from_pandas=True)
        return columns


def read_readings(
    run: Run,
    sources: Sequence[Source],
    fields: Sequence[Field],
    *,
    position: Literal["needed", "optional", "ignored"] = "needed",
    options: InputOptions | None = None,
) -> list[Readings]:
    """Every table in the files. One bad row refuses them all.

    A second input whose columns --map does not describe passes `options` of its own.
    """
    options = options or run.options
    wanted = Wanted(
        fields=fields,
        position=position,
        documented_epsg=territory().epsgs[0],
        checks=checks_of(fields),
    )
    report, found = Report(), []
    opened = open_tables(sources, options.read)
    run.companions += opened.companions
    report.errors += opened.problems
    for table in opened.tables:
        reader = RowReader(table, wanted, options, Placer(run.geodesy, anywhere=True))
        found.append(_gather(reader, report))
        report.errors += _misplaced(run, found[-1])
        if _has_digitised_points(table):
            run.mark(digitised_warning())
        if any(each.operation.lacks_grid for each in reader.placer.routes):
            run.warn(lacks_grid_warning())
        if any(each.operation.ballpark for each in reader.placer.routes):
            run.warn(
                _("No shift to WGS 84 is known for this datum: positions may be 100 m off or more.")
            )
        if not (len(found[-1]) or report.errors or report.bad_rows):
            report.errors.append(Problem(_("The file holds no rows."), file=table.source.name))
    if report.errors or report.bad_rows:
        raise FormatError(*report.errors, *report.bad_rows)
    for text in report.warnings:
        run.warn(text)
    return found


def _has_digitised_points(table: Table) -> bool:
    telling = {each.name for theme in all_themes().values() for each in theme.digitised[:1]}
    return any(
        pc.any(pc.not_equal(as_text(batch.cells[column.name]), "")).as_py()
        for column in table.columns
        if column.name.upper() in telling
        for batch in table.batches()
    )


def look_like_degrees(x: Floats, y: Floats) -> bool:
    """Of coordinates meant as metres: a speck of ground, at what could be a place on the globe."""
    placed = np.isfinite(x + y)
    x, y = x[placed], y[placed]
    if not len(x) or np.abs(x).max() > 360 or np.abs(y).max() > 90:
        return False
    extent = max(np.ptp(x), np.ptp(y))
    return bool(0 < extent < min(_WIDEST_SPECK, np.hypot(x, y).min()))


def _misplaced(run: Run, table: Readings) -> list[Problem]:
    """Tools work anywhere, so no region shows up degrees or kilometres taken for metres."""
    if not table.crs or geodesy.is_geographic(table.crs) or np.isnan(table.lat).all():
        return []
    file, name = table.table.source.name, geodesy.crs_name(table.crs)
    if look_like_degrees(table.x, table.y):
        remedy = _("{crs} is in metres. For degrees on WGS 84, give --epsg 4326.").format(crs=name)
        return [Problem(_("The coordinates look like degrees."), remedy, file)]
    area, lat = CRS(table.crs).area_of_use, float(np.nanmedian(table.lat))
    if area and max(area.south - lat, lat - area.north) > _BEYOND_A_CRS_DEG:
        text = _(
            "{file}: In {crs} the data lie at latitude {lat:.0f}°, far from where it is used. "
            "Check the unit and the order of X and Y."
        )
        run.warn(text.format(file=file, crs=name, lat=lat))
    return []


def _gather(reader: RowReader, report: Report) -> Readings:
    batches = list(reader.read(report))
    values = {
        name: pa.concat_arrays([each.values[name] for each in batches])
        for name in batches[0].values
    }
    joined = {
        name: np.concatenate([getattr(each, name) for each in batches])
        for name in ("lines", "x", "y", "lon", "lat")
    }
    systems = {each.crs for each in reader.placer.routes}
    crs = systems.pop() if len(systems) == 1 else None
    return Readings(
        reader.table, values=values, headings=reader.describe().columns, crs=crs, **joined
    )


def row_faults(
    table: Readings, rows: NDArray[np.bool_], name: str, message: str, remedy: str
) -> list[Problem]:
    def fault(row: int) -> Problem:
        value = table.values[name][row].as_py() if name in table.values else None
        place = table.table.source.name, int(table.lines[row]), table.headings.get(name, name)
        return Problem(message, remedy, *place, None if value is None else str(value))

    return [fault(int(row)) for row in np.flatnonzero(rows)[:MAX_ROWS_REPORTED]]


def refuse(problems: list[Problem]) -> None:
    if problems:
        raise FormatError(*problems)
