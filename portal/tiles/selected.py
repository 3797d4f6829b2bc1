"""Cell means under a filter on fields. The overview knows no such filter, so records are read."""

import threading
from typing import Any

import numpy as np
from django.core.cache.backends.locmem import LocMemCache
from django.db import connection, transaction
from django.db.models import Value
from numpy.typing import NDArray

from portal.tiles.window import Window
from themes.models import Dataset
from themes.query.overview import FINEST_LEVEL
from themes.query.selection import CACHE_FROM_ROWS, Selection, digest, sql_of

SUMMARY_SIDE = 256  # cells; a tile that wide would read most of the dataset anyway
SUM = np.dtype([("column", "i4"), ("row", "i4"), ("total", "f8"), ("count", "i4")])
MARGIN_CELLS = 1e-3  # so that rounding loses no point on a window's edge

_summaries = LocMemCache("summaries", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 100}})
_summarising = [threading.Lock() for _ in range(16)]


def selected_means(
    selection: Selection, dataset: Dataset, field: str, window: Window
) -> NDArray[np.float32]:
    """NaN where a cell has no value. Every record has one for a `field` that is no field's name."""
    part, whole = selection.among([dataset]), _covering(dataset)
    if dataset.row_count >= CACHE_FROM_ROWS and window.level <= whole.level:
        read, sums = whole, _summary(part, field, whole)
    else:
        read, sums = window, _sums(_query(part.within(window.outline(MARGIN_CELLS)), field, window))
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
    window = Window.around(FINEST_LEVEL, *dataset.extent.extent)
    while max(window.shape) > SUMMARY_SIDE:
        window = window.at(window.level - 1)
    return window


def _summary(part: Selection, field: str, whole: Window) -> Any:
    """One pass serves every tile from this far out. Tiles asked for together wait for it."""
    query = _query(part, field, whole)
    key = digest(part.stamp, query)
    with _summarising[hash(key) % len(_summarising)]:
        return _summaries.get_or_set(key, lambda: _sums(query))


def _query(part: Selection, field: str, window: Window) -> str:
    value = part.theme.fields[field].value() if field in part.theme.fields else Value(1)
    column, row = window.position_sql("geom")
    return f"""SELECT {column}::int, {row}::int, sum(shown_value::float8), count(*)
        FROM ({sql_of(part.rows().values("geom", shown_value=value))}) selected
        WHERE shown_value IS NOT NULL GROUP BY {column}, {row}"""


def _sums(query: str) -> Any:
    with transaction.atomic(), connection.cursor() as cursor:
        # The planner expects a group for each record, so it would sort them all in one process.
        cursor.execute(
            "SET LOCAL enable_sort = off; SET LOCAL parallel_tuple_cost = 0; SET LOCAL jit = off"
        )
        cursor.execute(query)
        return np.array(cursor.fetchall(), SUM)
