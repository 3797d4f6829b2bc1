"""From a table's cells to checked values and positions, one batch at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.utils.translation import gettext as _
from numpy.typing import NDArray

import geodesy
from formats.errors import FormatError, Problem
from formats.table import Batch, Table
from formats.tables import excel
from formats.units import units_like
from geophysics.arrays import Floats
from themes.columns.faults import Fault, Faults
from themes.columns.findings import FileReport, Findings
from themes.columns.mapping import map_columns
from themes.columns.options import InputOptions, table_name
from themes.columns.positions.choice import NoPositionError, PositionChoice
from themes.columns.positions.coordinates import PositionColumns, Positions, read_positions
from themes.columns.positions.placement import Placer
from themes.columns.sample import Check, Sample, Values
from themes.columns.stated_values import nulls_to_follow
from themes.columns.values import ColumnReader, arrow_type, check_range
from themes.fields import Field

CAUSES_SOUGHT = 200


@dataclass(frozen=True)
class Rows:
    """The good rows of a batch. Without a position, the coordinates are NaN."""

    lines: NDArray[np.int64]
    values: Values  # every field; all null where the table has no such column
    x: Floats  # as read
    y: Floats
    lon: Floats
    lat: Floats
    route: NDArray[np.intp]
    fraction_read: float

    def __len__(self) -> int:
        return len(self.lines)


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """What to take from a table."""

    fields: Sequence[Field]
    position: Literal["needed", "optional", "ignored"] = "needed"
    documented_epsg: int | None = None  # of columns named COORX and COORY
    derive: Callable[[Values], None] | None = None
    inputs: Sequence[Field] = ()  # among `fields`; checked before `derive`
    checks: Sequence[Check] = ()


class RowReader:
    """Opening decides columns, units and CRS. `problems` says why that failed, if it did."""

    def __init__(self, table: Table, wanted: Wanted, options: InputOptions, placer: Placer) -> None:
        options = options.of_file(table_name(table.source.name, table.details))
        self.table, self.wanted, self.options, self.placer = table, wanted, options, placer
        self._batches = _from_first_row(table)
        self.sample = next(self._batches)
        self.problems: list[Problem] = []
        self.position: PositionColumns | None = None
        self.position_error: FormatError | None = None
        choice = PositionChoice(table, self.sample, options, placer.shifts, wanted.documented_epsg)
        try:
            self.position = choice.choose() if wanted.position != "ignored" else None
        except NoPositionError as error:
            self.position_error = error if wanted.position == "needed" else None
        except FormatError as error:
            self.position_error = error
        except geodesy.GeodesyError as error:
            self.position_error = table.source.error(str(error), _("Give --epsg."))
        taken = self.position.headings if self.position else {}
        fields = () if table.unreduced else wanted.fields
        self.mapping = map_columns(table, self.sample, fields, options, taken.values())
        self.problems = [*getattr(self.position_error, "problems", ()), *self.mapping.problems]
        self.problems += [table.unreduced.refusal] if table.unreduced else []
        self._nulls, about_nulls = nulls_to_follow(table, options.nulls)
        self.warnings = [*choice.warnings, *self.mapping.warnings, *about_nulls]
        self._readers = {
            name: ColumnReader(match, table.decimal, options.read.date_order, self._nulls)
            for name, match in self.mapping.matches.items()
        }

    def describe(self) -> FileReport:
        used = dict(self.position.headings) if self.position else {}
        used |= {name: match.column.name for name, match in self.mapping.matches.items()}
        crs = (self.position.crs if self.position else None) or ""
        return FileReport(
            self.table.source.name,
            self.table.format,
            details=self.table.details,
            crs=crs if crs.startswith("EPSG:") or not crs else geodesy.crs_name(crs),
            headings=[each.name for each in self.table.columns],
            columns=used,
            unused=self.mapping.unused,
        )

    def read(self, report: Findings) -> Iterator[Rows]:
        """Once only. Everything that is found on the way goes into the report."""
        name, about = self.table.source.name, self.describe()
        report.files.append(about)
        report.errors += self.problems
        largest = dict.fromkeys(self._possible_fractions(), 0.0)
        for batch in chain([self.sample], self._batches):
            rows, faults = self._check(batch)
            faults.add_to(report, name)
            if not about.count:
                sample = Sample(self.mapping, rows.values, rows.lat)
                remarks = [each for check in self.wanted.checks for each in check(sample)]
                self.warnings += [each for each in remarks if isinstance(each, str)]
                report.errors += [
                    each
                    for each in remarks
                    if isinstance(each, Problem) and each not in report.errors
                ]
            about.count += len(rows)
            for each in largest:
                largest[each] = max(largest[each], pc.max(rows.values[each]).as_py() or 0)
            yield rows
        said = (text for reader in self._readers.values() for text in reader.warnings())
        for text in (*self.table.warnings, *self.warnings, *said):
            report.warn(text, name)
        report.errors += [each for r in self._readers.values() for each in r.problems(name)]
        report.errors += [self._fraction(each) for each, top in largest.items() if 0 < top <= 1]

    def _possible_fractions(self) -> list[str]:
        """Also under a heading in %: a worksheet holds 0.12 where it shows 12 %."""
        in_worksheet = self.table.format == excel.FORMAT
        return [
            name
            for name, each in self.mapping.matches.items()
            if each.field.unit_if_small
            and name not in self.options.units
            and (each.unit_is_assumed or (in_worksheet and each.unit == "%"))
        ]

    def _fraction(self, name: str) -> Problem:
        match = self.mapping.matches[name]
        message = _("No value is above 1, so the unit is in doubt.")
        remedy = _("Give --unit {field}={other} or --unit {field}={documented}.").format(
            field=name,
            other=match.field.unit_if_small,
            documented=units_like(match.field.unit)[0],
        )
        return Problem(message, remedy, self.table.source.name, field=match.column.name)

    def _check(self, batch: Batch) -> tuple[Rows, Faults]:
        lon, lat = np.full((2, len(batch)), np.nan)
        route = np.zeros(len(batch), np.intp)
        read = Positions(lon, lat, np.isnan(lon), {}, Faults(batch))
        if self.position and len(batch):
            read = read_positions(
                self.position, self.table, batch, replace(self.options, nulls=self._nulls)
            )
            if self.wanted.position == "needed":
                heading = self.position.headings.get("X", "geometry")
                remedy = _("Fill in both coordinates, or remove the row.")
                read.faults.add(read.missing, heading, _("The row has no position."), remedy)
        for crs, rows in read.by_crs.items():
            placed = self.placer.place(read.x[rows], read.y[rows], crs)
            lon[rows], lat[rows], route[rows] = placed.lon, placed.lat, placed.route
            astray = rows.copy()
            astray[rows] = placed.astray
            if astray.any():
                read.faults.found.append(self._astray(astray, read, crs))
        read.faults.add_summaries()
        values = self._values(read.faults)
        good = ~read.faults.bad
        if not good.all():
            values = {name: each.filter(pa.array(good)) for name, each in values.items()}
        x, y, lon, lat = (each[good] for each in (read.x, read.y, lon, lat))
        kept = Rows(batch.lines[good], values, x, y, lon, lat, route[good], batch.fraction_read)
        return kept, read.faults

    def _astray(self, rows: NDArray[np.bool_], read: Positions, crs: str) -> Fault:
        assert self.position
        headings = self.position.headings
        explained: list[tuple[str, str]] = []
        return Fault(
            rows,
            f"{headings['X']}, {headings['Y']}" if "X" in headings else "X, Y",
            lambda row: f"{read.x[row]:.12g}, {read.y[row]:.12g}",
            partial(self._explain, explained, read, crs),
        )

    def _explain(
        self, explained: list[tuple[str, str]], read: Positions, crs: str, row: int
    ) -> tuple[str, str]:
        # Finding a cause takes a dozen projections. When many rows are astray, they share it.
        if len(explained) < CAUSES_SOUGHT:
            explained.append(self.placer.explain(read.x[row], read.y[row], crs))
        return explained[-1]

    def _values(self, faults: Faults) -> Values:
        count = len(faults.batch)
        values = {each.name: pa.nulls(count, arrow_type(each)) for each in self.wanted.fields}
        if count:
            values |= {name: reader.read(faults) for name, reader in self._readers.items()}
        for each in self.wanted.inputs:
            check_range(each, values[each.name], self.mapping.matches.get(each.name), faults)
        if self.wanted.derive:
            self.wanted.derive(values)
        for each in self.wanted.fields:
            if each not in self.wanted.inputs:
                check_range(each, values[each.name], self.mapping.matches.get(each.name), faults)
        return values


def _from_first_row(table: Table) -> Iterator[Batch]:
    """At least one batch. The first has rows if any has, so that it can serve as a sample."""
    batches, problems = table.batches(), []
    for batch in batches:
        problems += batch.problems
        if len(batch):
            batch.problems = problems
            yield batch
            yield from batches
            return
    cells = {each.name: pa.nulls(0, pa.string()) for each in table.columns}
    yield Batch(cells, np.zeros(0, np.int64), problems, (np.zeros(0), np.zeros(0)))
