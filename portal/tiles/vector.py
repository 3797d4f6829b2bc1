"""Mapbox Vector Tiles with two layers: `records`, and `cells` for datasets too dense for that."""

from typing import Any

import numpy as np
from django.db import connection
from django.db.models import BooleanField, ExpressionWrapper, FloatField, TextField, Value, lookups
from django.db.models.functions import Cast

from portal.tiles.surface import overviews_of, surface
from portal.tiles.window import Window
from themes.fields import Field
from themes.query.selection import Selection, sql_of
from themes.query.summaries.cells import WORLD_WIDTH_M
from themes.query.summaries.overview import FULL_ZOOM, NEAR_ZOOM, RECORDS_PER_TILE
from themes.symbology import has_surface

EXTENT_BITS = 12
EXTENT = 1 << EXTENT_BITS
CELL_BITS = 6
CELL = EXTENT >> CELL_BITS
LINES_PER_TILE = RECORDS_PER_TILE // 2
LINE_BUFFER = 64
SHORTEST_LINE = 48  # in tile units; a shorter one would not be seen, and becomes a point
NAMES_ZOOM = 9


def vector_tile(
    selection: Selection, field: Field | None, tile: Window, *, with_cells: bool
) -> bytes:
    theme = selection.theme
    near = selection.within(tile.outline(LINE_BUFFER / EXTENT if theme.is_line else 1e-6))
    if tile.level >= FULL_ZOOM:
        return _records(near, field, tile) or b""
    if not has_surface(theme):
        budget = LINES_PER_TILE if theme.is_line else RECORDS_PER_TILE
        records = _records(near, field, tile, budget=budget)
        if records is None:
            records = _records(near, field, tile, thinned=True)
        return records or b""

    narrowed = tile.level >= NEAR_ZOOM and bool(selection.conditions or selection.areas)
    dense = [
        dataset
        for dataset, overview in overviews_of(near).items()
        if overview.record_zoom > tile.level and not narrowed
    ]
    sparse = near.among(sorted(set(near.datasets) - set(dense), key=lambda each: each.pk))
    records = _records(sparse, field, tile, budget=RECORDS_PER_TILE)
    if records is None:
        records, dense = b"", list(near.datasets)
    return records + (_cells(selection.among(dense), field, tile) if with_cells else b"")


def shown_rows(selection: Selection, field: Field | None, *, is_named: bool) -> Any:
    """With what decides their look: `shown_value`, `is_dashed` and `shown_name`."""
    theme = selection.theme
    shown: dict[str, Any] = {
        "shown_value": Cast(field.value() if field else Value(None), FloatField()),
        "is_dashed": Value(None, BooleanField()),
        "shown_name": Value(None, TextField()),
    }
    if theme.native and is_named:
        shown["shown_name"] = theme.native.name.value()
    if theme.symbol.dashed_where:
        name, value, _label = theme.symbol.dashed_where
        other = theme.fields[name].value()
        test = lookups.IsNull(other, True) if value is None else lookups.Exact(other, value)
        shown["is_dashed"] = ExpressionWrapper(test, BooleanField())
    return selection.rows().values("id", "geom", **shown)


def _records(
    selection: Selection,
    field: Field | None,
    tile: Window,
    *,
    budget: int | None = None,
    thinned: bool = False,
) -> bytes | None:
    """None where there are more than `budget`. Thinning keeps one record of each cell."""
    if not selection.datasets:
        return b""
    theme = selection.theme
    rows = shown_rows(selection, field, is_named=tile.level >= NAMES_ZOOM)
    inner = sql_of(rows[: budget + 1] if budget else rows)

    shape = _line_sql(tile) if theme.is_line else _point_sql(tile)
    column, row = tile.at(tile.level + CELL_BITS).position_sql("ST_Centroid(geom)")
    distinct = f"DISTINCT ON ({column}, {row})" if thinned else ""
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT count(*), ST_AsMVT(features, 'records', {EXTENT}, 'shape', 'id')
                FILTER (WHERE shape IS NOT NULL)
            FROM (
                SELECT {distinct} id, id AS "ID", shown_value::float4 AS value,
                    is_dashed::boolean AS dashed, shown_name::text AS name, {shape} AS shape
                FROM ({inner}) selected
            ) features"""
        )
        count, content = cursor.fetchone()
    return None if budget and count > budget else bytes(content or b"")


def _point_sql(tile: Window, point: str = "geom") -> str:
    """Rounding down puts a point in exactly one tile."""
    column, row = tile.at(tile.level + EXTENT_BITS).position_sql(point)
    return f"""(SELECT ST_MakePoint(x, y) FROM (SELECT {column} AS x, {row} AS y OFFSET 0) place
        WHERE x >= 0 AND x < {EXTENT} AND y >= 0 AND y < {EXTENT})"""


def _line_sql(tile: Window) -> str:
    unit_m = WORLD_WIDTH_M / 2 ** (tile.level + EXTENT_BITS)
    cut_at_180 = "CASE WHEN ST_XMax(geom) > 180 THEN ST_WrapX(geom, 180, -360) ELSE geom END"
    projected = f"ST_Transform({cut_at_180}, 3857)"
    return f"""CASE WHEN ST_Length({projected}) < {SHORTEST_LINE * unit_m}
        THEN {_point_sql(tile, "ST_LineInterpolatePoint(geom, 0.5)")}
        ELSE ST_AsMVTGeom(ST_Simplify({projected}, {2 * unit_m}, true),
            ST_TileEnvelope({tile.level}, {tile.x}, {tile.y}), {EXTENT}, {LINE_BUFFER})
        END"""


def _cells(selection: Selection, field: Field | None, tile: Window) -> bytes:
    if not selection.datasets:
        return b""
    grid = surface(selection, field, tile.at(tile.level + CELL_BITS))
    rows, columns = np.nonzero(~np.isnan(grid))
    # Arrays as text: adapting thousands of Python numbers would cost more than the query.
    arrays = [
        "{" + ",".join(map(str, each.tolist())) + "}"
        for each in (columns * CELL, rows * CELL, grid[rows, columns])
    ]
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT ST_AsMVT(features, 'cells', {EXTENT}, 'shape') FROM (
                SELECT nullif(mean, 'inf') AS value,
                    ST_Reverse(ST_MakeEnvelope(x, y, x + {CELL}, y + {CELL})) AS shape
                FROM unnest(%s::int[], %s::int[], %s::float4[]) AS cell(x, y, mean)
            ) features""",
            arrays,
        )
        return bytes(cursor.fetchone()[0] or b"")
