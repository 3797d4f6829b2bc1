"""Cell means under a filter on fields. The overview knows no such filter, so records are read."""

import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from django.core.cache.backends.locmem import LocMemCache
from django.db import connection, transaction
from django.db.models import QuerySet, Value

from geophysics.arrays import Integers
from portal.tiles.patch import Grid, Patch
from portal.tiles.window import Window
from themes.models import Dataset
from themes.query.selection import CACHE_FROM_ROWS, Selection, digest, sql_of
from themes.query.summaries.cells import to_world
from themes.query.summaries.overview import FINEST_LEVEL
from themes.query.summaries.zones import Zones

SUMMARY_SIDE = 256  # cells; a tile that wide would read most of the dataset anyway
SUM = np.dtype(
    [("dataset", "i8"), ("column", "i4"), ("row", "i4"), ("total", "f8"), ("count", "i4")]
)
MARGIN_CELLS = 1e-3  # so that rounding loses no point on a window's edge
MOST_ROWS_READ = 100_000  # of more, each stretch of a line gives its first selected record
STRETCH_SPACINGS = 3  # the surface bridges such a gap
LEAST_STRETCH_IDS = 8  # shorter ones cost more than they save

_summaries = LocMemCache("summaries", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 100}})
_summarising = [threading.Lock() for _ in range(16)]


def selected_means(selection: Selection, patches: Sequence[Patch]) -> list[Grid]:
    """NaN where a cell has no value. Patches of one field and level are read together."""
    alike = defaultdict(list)
    for patch in patches:
        alike[patch.field, patch.source.level].append(patch)
    found = {
        patch.dataset: _means(sums, read, patch.source)
        for group in alike.values()
        for patch, sums, read in _read(selection, group)
    }
    return [found[patch.dataset] for patch in patches]


def _read(selection: Selection, patches: list[Patch]) -> Iterator[tuple[Patch, Any, Window]]:
    """The sums of each patch, and the window by which their cells are numbered."""
    field, window = patches[0].field, Window.over([each.source for each in patches])
    near = selection.among([each.dataset for each in patches]).within(window.outline(MARGIN_CELLS))
    zones = {dataset: each for dataset, each in near.zones().items() if each.knows_conditions}
    is_thinned = sum(each.sizes[each.possible].sum() for each in zones.values()) > MOST_ROWS_READ
    runs: dict[Dataset, Integers] = {}
    plain = []
    for patch in patches:
        own = zones.get(patch.dataset)
        if own and (found := _runs(own, patch, is_thinned)) is not None:
            runs[patch.dataset] = found
        elif (
            patch.dataset.row_count >= CACHE_FROM_ROWS
            and window.level <= (whole := _covering(patch.dataset)).level
        ):
            yield patch, _summary(selection.among([patch.dataset]), field, whole), whole
        else:
            plain.append(patch.dataset)

    sources = [sql_of(_values(near.among(plain).rows(), near, field))] if plain else []
    if runs and (ends := np.concatenate(list(runs.values()), axis=1)).size:
        part = near.among(list(runs))
        rows = _values(part.rows_of_run(), part, field)
        sources.append(
            part.for_each_run(ends, sql_of(rows.order_by("id")[:1] if is_thinned else rows))
        )
    sums = np.concatenate([np.empty(0, SUM), *(_sums(_query(each, window)) for each in sources)])
    for patch in patches:
        if patch.dataset in runs or patch.dataset in plain:
            yield patch, sums[sums["dataset"] == patch.dataset.pk], window


def _runs(zones: Zones, patch: Patch, is_thinned: bool) -> Integers | None:
    """The first and the last ids of what is to be read. None where the records lie in no order."""
    if not is_thinned:
        return zones.ends(zones.possible)
    first_ids, sizes = zones.first_ids[zones.possible], zones.sizes[zones.possible]
    x, y = to_world(zones.lon[:, zones.possible], zones.lat[:, zones.possible])
    stretch_cells = STRETCH_SPACINGS * patch.spacing_cells
    stretches = np.hypot(x[1] - x[0], y[1] - y[0]) * 2**patch.source.level / stretch_cells
    parts = 1 + stretches.astype(np.int64)
    if parts.sum() * LEAST_STRETCH_IDS > sizes.sum():
        return None
    # Long zones are cut into parts, and short ones that follow one another are joined.
    steps = np.hypot(*np.diff([x[0], y[0]], prepend=0)) * 2**patch.source.level / stretch_cells
    is_apart = np.repeat((steps > 1) | (parts > 1), parts)
    place = np.arange(parts.sum()) - np.repeat(np.cumsum(parts) - parts, parts)
    first_ids, sizes, stretches, parts = (
        np.repeat(each, parts) for each in (first_ids, sizes, stretches, parts)
    )
    firsts, lasts = first_ids + sizes * place // parts, first_ids + sizes * (place + 1) // parts - 1
    passed = np.cumsum(stretches / parts).astype(np.int64)
    starts = (np.diff(passed, prepend=-1) > 0) | is_apart | (firsts != np.roll(lasts, 1) + 1)
    return np.stack([firsts[starts], lasts[np.roll(starts, -1)]])


def _means(sums: Any, read: Window, window: Window) -> Grid:
    shift = read.level - window.level
    columns = ((sums["column"] + read.x) >> shift) - window.x
    rows = ((sums["row"] + read.y) >> shift) - window.y
    inside = (columns >= 0) & (columns < window.width) & (rows >= 0) & (rows < window.height)
    places = rows[inside] * window.width + columns[inside]
    totals, counts = (
        np.bincount(places, sums[name][inside], window.width * window.height)
        for name in ("total", "count")
    )
    means = totals / np.where(counts, counts, np.nan)
    return means.astype(np.float32).reshape(window.shape)


def _covering(dataset: Dataset) -> Window:
    window = Window.around(FINEST_LEVEL, *dataset.bounds)
    while max(window.shape) > SUMMARY_SIDE:
        window = window.at(window.level - 1)
    return window


def _summary(part: Selection, field: str, whole: Window) -> Any:
    """One pass serves every tile from this far out. Tiles asked for together wait for it."""
    query = _query(sql_of(_values(part.rows(), part, field)), whole)
    key = digest(part.stamp, query)
    with _summarising[hash(key) % len(_summarising)]:
        return _summaries.get_or_set(key, lambda: _sums(query))


def _values(rows: QuerySet[Any], part: Selection, field: str) -> Any:
    """Every record has a value for a `field` that is no field's name."""
    value = part.theme.fields[field].value() if field in part.theme.fields else Value(1)
    known = rows.annotate(shown_value=value).filter(shown_value__isnull=False)
    return known.values("dataset_id", "geom", "shown_value")


def _query(values: str, window: Window) -> str:
    column, row = window.position_sql("geom")
    return f"""SELECT dataset_id, {column}::int, {row}::int, sum(shown_value::float8), count(*)
        FROM ({values}) selected GROUP BY dataset_id, {column}, {row}"""


def _sums(query: str) -> Any:
    with transaction.atomic(), connection.cursor() as cursor:
        # The planner expects a group for each record, so it would sort them all in one process.
        cursor.execute(
            "SET LOCAL enable_sort = off; SET LOCAL parallel_tuple_cost = 0; SET LOCAL jit = off"
        )
        cursor.execute(query)
        return np.array(cursor.fetchall(), SUM)
