"""A pyramid of cell means, built during an ingest, from which the map draws a dataset far out."""

from collections.abc import Iterator, Mapping

import numpy as np
import pyarrow as pa
from django.db import connection

from geophysics.arrays import Floats
from themes.models import Dataset, Overview, OverviewBlock
from themes.query.summaries.cells import Cells, run_starts
from themes.theme import Theme

COVERAGE = ""  # stands for a field that every record has
FINEST_LEVEL = 24  # cells of about 2 m
COARSEST_LEVEL = 6
BLOCK_BITS = 6
STORED_CELL = np.dtype([("column", "u1"), ("row", "u1"), ("mean", "<f4")])

MAX_CELLS = 1_000_000  # in memory; beyond it they are made coarser
ALWAYS_STORED_CELLS = 200_000
QUANTILES = 41

RECORDS_PER_TILE = 6000
FULL_ZOOM = 18  # from here on a tile holds every record, however many
NEAR_ZOOM = 11  # from here on, only their number keeps records out of a tile
FEW_RECORDS = 100  # so few are shown one by one at any zoom
# Halving the cells multiplies the occupied ones by 4 inside a survey, by 2 along a line and by 1
# around lone points. The cell size at which the factor falls below this is the survey's spacing.
SOLID_GROWTH = 2.6
LEAST_SOLID_CELLS = 16


class OverviewBuilder:
    def __init__(self, theme: Theme) -> None:
        self._names = [each.name for each in theme.measured_fields if each.is_numeric]
        self._level = FINEST_LEVEL
        self._parts: list[Cells] = []

    def add(self, lon: Floats, lat: Floats, values: Mapping[str, pa.Array]) -> None:
        if not len(lon):
            return
        numbers = {
            name: np.asarray(values[name].cast(pa.float64(), safe=False))
            for name in self._names
            if name in values and values[name].null_count < len(lon)
        }
        numbers[COVERAGE] = np.ones(len(lon))
        self._parts.append(Cells.of_points(self._level, lon, lat, numbers))
        if sum(map(len, self._parts)) > 1.5 * MAX_CELLS:
            self._compact()

    def save(self, dataset: Dataset) -> None:
        if not self._parts:
            return
        cells = self._compact()
        records = int(cells.sums[COVERAGE][1].sum())
        occupied = [cells.count_at(level) for level in range(cells.level + 1)]
        spacing_level = _spacing_level(occupied)

        level = max(min(cells.level, int(spacing_level) + 2), COARSEST_LEVEL)
        while occupied[level] > max(ALWAYS_STORED_CELLS, records // 3):
            level -= 1
        record_zoom = 0 if records <= FEW_RECORDS else _record_zoom(cells)
        cells = cells.at(level)

        Overview.objects.filter(dataset=dataset).delete()
        Overview.objects.create(
            dataset=dataset,
            finest_level=level,
            spacing=2**-spacing_level,
            record_zoom=record_zoom,
            quantiles={name: _quantiles(cells, name) for name in cells.sums if name != COVERAGE},
        )
        _store(dataset, cells)

    def _compact(self) -> Cells:
        cells = Cells.merged(self._parts)
        self._parts.clear()
        while cells.count_at(self._level) > MAX_CELLS:
            self._level -= 1
        self._parts.append(cells.at(self._level))
        return self._parts[0]


def _spacing_level(occupied: list[int]) -> float:
    """The level, with its fraction, of the smallest cells that leave few holes."""
    growth = [1.0, *np.divide(occupied[1:], occupied[:-1]), 1.0]
    for level in reversed(range(len(occupied))):
        if growth[level] >= SOLID_GROWTH and occupied[level] >= LEAST_SOLID_CELLS:
            fall = growth[level] - min(growth[level + 1], SOLID_GROWTH - 0.01)
            return level + float((growth[level] - SOLID_GROWTH) / fall)
    # A profile or a few points cover no area: they get a narrow band.
    return min(_extent_level(occupied) + 7, len(occupied) - 1)


def _extent_level(occupied: list[int]) -> int:
    """The finest level at which the data fit in four cells."""
    return max(level for level, count in enumerate(occupied) if count <= 4)


def _record_zoom(cells: Cells) -> int:
    """The first zoom at which no tile is crowded and the records stand apart on the screen."""
    records = cells.sums[COVERAGE][1].sum()
    tiles = Cells(cells.level, cells.keys, {COVERAGE: cells.sums[COVERAGE]})
    symbol_bits = 6  # a symbol takes a 64th of a tile's width
    for zoom in reversed(range(min(FULL_ZOOM, cells.level + 1))):
        tiles = tiles.at(zoom)
        if tiles.sums[COVERAGE][1].max() > RECORDS_PER_TILE:
            return zoom + 1
        if zoom < NEAR_ZOOM and cells.count_at(min(zoom + symbol_bits, cells.level)) < records / 2:
            return zoom + 1
    return 0


def _quantiles(cells: Cells, name: str) -> list[float]:
    means = cells.means(name)[1]
    sample = means[:: 1 + len(means) // 50_000]
    return [float(each) for each in np.quantile(sample, np.linspace(0, 1, QUANTILES))]


def _store(dataset: Dataset, cells: Cells) -> None:
    columns = "overview_id, field, level, x, y, cells"
    statement = f"COPY {OverviewBlock._meta.db_table} ({columns}) FROM STDIN (FORMAT binary)"
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        copy.set_types(["int8", "varchar", "int2", "int4", "int4", "bytea"])
        for level in range(cells.level, COARSEST_LEVEL - 1, -1):
            cells = cells.at(level)
            for block in _blocks(cells):
                copy.write_row((dataset.pk, *block))


def _blocks(cells: Cells) -> Iterator[tuple[str, int, int, int, bytes]]:
    column, row = cells.columns_and_rows()
    (block_x, inner_x), (block_y, inner_y) = (
        np.divmod(each, 1 << BLOCK_BITS) for each in (column, row)
    )
    for name in cells.sums:
        known, means = cells.means(name)
        stored = np.empty(len(known), STORED_CELL)
        stored["column"], stored["row"], stored["mean"] = inner_x[known], inner_y[known], means
        starts = run_starts(cells.keys[known] >> 2 * BLOCK_BITS)
        for first, part in zip(known[starts], np.split(stored, starts[1:]), strict=True):
            yield name, cells.level, int(block_x[first]), int(block_y[first]), part.tobytes()
