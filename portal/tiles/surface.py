"""A selection of points as a continuous surface, for looking at and never for measuring.

Each dataset is smoothed on its own, by about its spacing, so that surveys on different levels
are never averaged. The denser survey lies on top.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import shapely
from django.db import connection
from django.db.models import prefetch_related_objects
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from portal.tiles.patch import Grid, Patch
from portal.tiles.selected import selected_means
from portal.tiles.window import Window
from themes.fields import Field
from themes.models import Dataset, Overview, OverviewBlock
from themes.query.selection import Selection
from themes.query.summaries.cells import to_degrees
from themes.query.summaries.overview import BLOCK_BITS, COVERAGE, STORED_CELL

NO_RECORDS = np.nan
NO_VALUE = np.inf  # there are records, but they lack the field

# All in spacings of the survey.
BRIDGED_GAP = 1.8  # the radius of the largest hole that is filled
RIM = 0.7  # how far the surface goes beyond the outermost records
SMOOTHING = 0.5
# A faint, wide kernel gives a value where the narrow one does not reach.
WIDE_SMOOTHING, WIDE_WEIGHT = 1.0, 0.03
MAX_SPACING_CELLS = 8
SMALL_PATCH_CELLS = 96


def overviews_of(selection: Selection) -> dict[Dataset, Overview]:
    """They stay with the datasets, which outlast the request."""
    lacking = [each for each in selection.datasets if not Dataset.overview.is_cached(each)]
    prefetch_related_objects(lacking, "overview")
    return {
        each: found for each in selection.datasets if (found := getattr(each, "overview", None))
    }


def surface(selection: Selection, field: Field | None, window: Window) -> Grid:
    """The mean of the field in each cell of the window, north first."""
    overviews = sorted(_near(selection, window), key=lambda pair: -pair[1].spacing)
    patches = [patch for pair in overviews if (patch := _patch(*pair, field, window))]
    patches.sort(key=lambda patch: patch.field != COVERAGE)
    means = _means(selection, patches)

    grid = np.full(window.shape, NO_RECORDS, np.float32)
    for patch, cells in zip(patches, means, strict=True):
        if not np.isnan(cells).all():
            values, inside = _interpolate(patch, cells)
            part = grid[patch.target.slices_in(window)]
            part[inside] = NO_VALUE if patch.field == COVERAGE else values[inside]
    for area in selection.areas:
        _cut(grid, window, area)
    return grid


def _near(selection: Selection, window: Window) -> Iterator[tuple[Dataset, Overview]]:
    """A quick test that spares most datasets the exact one. No cell is higher than it is wide."""
    west, south, east, north = window.outline().bounds
    for dataset, overview in overviews_of(selection).items():
        reach = (MAX_SPACING_CELLS + 1) * 360 / 2 ** min(window.level, overview.finest_level)
        left, bottom, right, top = dataset.bounds
        if max(left - east, west - right, bottom - north, south - top) <= reach:
            yield dataset, overview


def _patch(
    dataset: Dataset, overview: Overview, field: Field | None, window: Window
) -> Patch | None:
    level = min(window.level, overview.finest_level)
    spacing = min(max(overview.spacing * 2**level, 1), MAX_SPACING_CELLS)
    extent = Window.around(level, *dataset.bounds).grown(math.ceil(RIM * spacing) + 1)
    target = extent.at(window.level).overlap(window)
    if target is None:
        return None
    source = target.at(level).grown(math.ceil(2 * BRIDGED_GAP * spacing) + 2)
    name = field.name if field and field.name in overview.quantiles else COVERAGE
    return Patch(dataset, name, spacing, source, target)


def _means(selection: Selection, patches: Sequence[Patch]) -> list[Grid]:
    """A survey that lies across 180° is smoothed across it."""
    read = partial(selected_means, selection) if selection.conditions else _stored_means
    grids = read(patches)
    for patch, grid in zip(patches, grids, strict=True):
        west, _south, east, _north = patch.dataset.bounds
        source, side = patch.source, 1 << patch.source.level
        for start in (-side, side) if east - west > 180 else ():
            if beyond := source.overlap(Window(source.level, start, 0, side, side)):
                far = replace(patch, source=replace(beyond, x=beyond.x - start))
                (grid[beyond.slices_in(source)],) = read([far])
    return grids


def _stored_means(patches: Sequence[Patch]) -> list[Grid]:
    if not patches:
        return []
    wanted = []
    for patch in patches:
        blocks = patch.source.at(patch.source.level - BLOCK_BITS)
        corners = (blocks.x, blocks.y, blocks.x + blocks.width - 1, blocks.y + blocks.height - 1)
        wanted.append((patch.dataset.pk, patch.field, patch.source.level, *corners))
    found = defaultdict(list)
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT overview_id, x, y, cells
            FROM unnest(%s::int8[], %s::text[], %s::int[], %s::int[], %s::int[], %s::int[],
                %s::int[]) AS wanted(overview_id, field, level, x0, y0, x1, y1)
            JOIN {OverviewBlock._meta.db_table} USING (overview_id, field, level)
            WHERE x BETWEEN x0 AND x1 AND y BETWEEN y0 AND y1""",
            [list(column) for column in zip(*wanted, strict=True)],
        )
        for dataset_id, *block in cursor:
            found[dataset_id].append(block)

    grids = []
    for patch in patches:
        grids.append(np.full(patch.source.shape, np.nan, np.float32))
        for x, y, content in found[patch.dataset.pk]:
            cells = np.frombuffer(content, STORED_CELL)
            columns = cells["column"].astype(int) + (x << BLOCK_BITS) - patch.source.x
            rows = cells["row"].astype(int) + (y << BLOCK_BITS) - patch.source.y
            _put(grids[-1], columns, rows, cells["mean"])
    return grids


def _put(grid: Grid, columns: Any, rows: Any, values: Any) -> None:
    inside = (columns >= 0) & (columns < grid.shape[1]) & (rows >= 0) & (rows < grid.shape[0])
    grid[rows[inside], columns[inside]] = values[inside]


def _interpolate(patch: Patch, cells: Grid) -> tuple[Grid, NDArray[np.bool_]]:
    """Normalised convolution (Knutsson and Westin 1993), and where its result holds."""
    from scipy import ndimage

    known, spacing = ~np.isnan(cells), patch.spacing_cells
    offset = cells[known].mean()  # a total field would leave float32 few digits for its anomalies

    both = np.stack([known, np.where(known, cells - offset, 0)]).astype(np.float32)
    narrow, wide = (_blurred(both, each * spacing) for each in (SMOOTHING, WIDE_SMOOTHING))
    weights, totals = narrow + WIDE_WEIGHT * wide
    values = totals / np.maximum(weights, 1e-20) + offset

    # Growing and then shrinking closes the gaps between records and leaves the rim.
    grown = ndimage.distance_transform_edt(~known) <= BRIDGED_GAP * spacing
    depth = ndimage.distance_transform_edt(np.pad(grown, 1))[1:-1, 1:-1]
    inside = known | (depth > (BRIDGED_GAP - RIM) * spacing + 0.5)
    if patch.source.level == patch.target.level:
        part = patch.target.slices_in(patch.source)
        return values[part], inside[part]
    softened = _blurred(inside.astype(np.float32), max(0.8, RIM * spacing))
    rounded = np.maximum(softened, 0.8 * known)
    return _enlarge(patch, values), _enlarge(patch, rounded) > 0.45


def _blurred(grids: Any, sigma_cells: float) -> Any:
    """Along the last two axes. For a small survey, calling scipy costs more than the work."""
    from scipy import ndimage

    if max(grids.shape) > SMALL_PATCH_CELLS:
        return ndimage.gaussian_filter(grids, sigma_cells, mode="constant", axes=(-2, -1))
    weights, (height, width) = _gaussian_matrix(sigma_cells), grids.shape[-2:]
    return weights[:height, :height] @ grids @ weights[:width, :width]


@lru_cache(maxsize=64)
def _gaussian_matrix(sigma_cells: float) -> Grid:
    """Cut off where scipy's kernel is."""
    away = np.arange(1 - SMALL_PATCH_CELLS, SMALL_PATCH_CELLS)
    kernel = np.exp(-0.5 * (away / sigma_cells) ** 2) * (abs(away) <= int(4 * sigma_cells + 0.5))
    rows = sliding_window_view((kernel / kernel.sum()).astype(np.float32), SMALL_PATCH_CELLS)
    return rows[::-1].copy()


def _enlarge(patch: Patch, grid: Any) -> Any:
    """Bilinear, from the source's cells to the target's."""
    x, y = patch.target.centres()
    for centres, first in ((y, patch.source.y), (x, patch.source.x)):
        position = centres * 2**patch.source.level - first - 0.5
        before = position.astype(int)
        share = (position - before).astype(np.float32)[:, None]
        grid = (grid[before] + (grid[before + 1] - grid[before]) * share).T
    return grid


def _cut(grid: Grid, window: Window, area: Any) -> None:
    if area.covers(window.outline()):
        return
    lon, lat = to_degrees(*window.centres())
    rows, columns = np.nonzero(~np.isnan(grid))
    outside = ~shapely.intersects_xy(area, lon[columns], lat[rows])
    grid[rows[outside], columns[outside]] = NO_RECORDS
