"""A table whose rows are the readings or points of a few records, and which is read whole."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _
from numpy.typing import NDArray
from pyproj import Transformer

import geodesy
from formats.errors import FormatError, Problem
from formats.table import Batch, Column, Table
from formats.text.numbers import as_text
from geodesy.stated import StatedCrs
from geophysics.arrays import Floats
from themes.columns.candidates import Match
from themes.columns.faults import Faults
from themes.columns.options import InputOptions
from themes.columns.positions.choice import PositionChoice
from themes.columns.positions.coordinates import PositionColumns, Positions, read_positions
from themes.columns.stated_values import nulls_to_follow
from themes.columns.values import ColumnReader


@dataclass(frozen=True)
class Place:
    """One pair of coordinates, NaN where a row has none. Ingest applies --epsg afterwards."""

    columns: PositionColumns
    read: Positions
    in_degrees: bool

    def stated(self, rows: NDArray[np.intp]) -> StatedCrs | None:
        """What the file says of the CRS of these rows. None if they are in several."""
        if not self.columns.epsg_column:
            return self.columns.stated
        own = [crs for crs, mask in self.read.by_crs.items() if mask[rows].any()]
        return None if len(own) > 1 else StatedCrs.of(own[0]) if own else StatedCrs()


class WholeTable:
    """Says nothing of what the rows are. `warnings` grows as columns are read."""

    def __init__(self, table: Table, options: InputOptions, max_rows: int) -> None:
        self.table, self.batch = table, _joined(table, max_rows)
        self.options = options
        self._nulls, self.warnings = nulls_to_follow(table, self.options.nulls)

    def values(self, match: Match) -> tuple[pa.Array, Faults]:
        """In the field's unit."""
        reader = ColumnReader(match, self.table.decimal, self.options.read.date_order, self._nulls)
        values = reader.read(faults := Faults(self.batch))
        self.warnings += reader.warnings()
        return values, faults

    def numbers(self, match: Match) -> tuple[Floats, Faults]:
        values, faults = self.values(match)
        return values.cast(pa.float64()).to_numpy(zero_copy_only=False), faults

    def places(self, columns: Sequence[Column], must_agree: bool = False) -> list[Place]:
        """Of these columns, the best pair in metres and the best in degrees, the better first."""
        table, shifts = replace(self.table, columns=list(columns)), geodesy.Geodesy([])
        choice = PositionChoice(table, self.batch, self.options, shifts, may_lack_crs=True)
        try:
            return [self._place(each) for each in choice.one_of_each_kind(must_agree)]
        except geodesy.GeodesyError as error:
            raise self.table.source.error(str(error), _("Give --epsg.")) from None
        finally:
            self.warnings += choice.warnings

    def _place(self, columns: PositionColumns) -> Place:
        assert columns.pair
        read = read_positions(
            columns, self.table, self.batch, replace(self.options, nulls=self._nulls)
        )
        read.x, read.y = (np.where(read.missing, np.nan, each) for each in (read.x, read.y))
        for crs, rows in read.by_crs.items() if columns.zones_apply else ():
            if crs != columns.crs:  # a line may cross from one zone into the next
                into_one_zone = Transformer.from_crs(crs, columns.crs, always_xy=True)
                read.x[rows], read.y[rows] = into_one_zone.transform(read.x[rows], read.y[rows])
        return Place(columns, read, columns.pair[0].in_degrees)


def _joined(table: Table, max_rows: int) -> Batch:
    batches: list[Batch] = []
    problems: list[Problem] = []
    count = 0
    for batch in table.batches():
        problems += batch.problems
        batches += [batch] if len(batch) else []
        if (count := count + len(batch)) > max_rows:
            message = _("The table has more than {limit} rows.").format(limit=max_rows)
            raise table.source.error(message, _("Split it, and check the theme."))
    if not count:
        raise FormatError(
            *problems, *table.source.error(_("The file holds no rows of data.")).problems
        )
    cells = {}
    for column in table.columns:
        parts = [each.cells[column.name] for each in batches]
        is_mixed = len({each.type for each in parts}) > 1
        cells[column.name] = pa.concat_arrays([*map(as_text, parts)] if is_mixed else parts)
    return Batch(cells, np.concatenate([each.lines for each in batches]), problems)
