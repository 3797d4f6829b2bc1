"""Which records a picture shows, and reading them.

The choice follows from the selection and the scale alone, so that neighbouring pictures agree.
"""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from django.db import connection

from geophysics.arrays import Floats, Integers
from portal.tiles.surface import overviews_of
from portal.tiles.vector import shown_rows
from portal.wms.drawing import symbols
from portal.wms.drawing.canvas import Canvas
from portal.wms.drawing.frame import Frame
from themes.fields import Field
from themes.models import Dataset
from themes.query.selection import Selection, sql_of
from themes.query.summaries.cells import to_world
from themes.query.summaries.overview import FULL_ZOOM, NEAR_ZOOM, RECORDS_PER_TILE
from themes.symbology import NO_VALUE_COLOUR
from themes.symbology.colours import ColourScale, channels

MOST_POINTS, MOST_LINES = 200_000, 20_000  # of more, one in each cell is drawn
THINNED_CELL_PX = 8
SHORTEST_LINE_PX = 6  # a shorter one is drawn as a point
# A line is straight in degrees, as the filter takes it. Legs this short are straight in any CRS.
LONGEST_LEG_DEG, LONGEST_LEG_PX = 0.01, 32
SHADES = 120
ROW = np.dtype([("id", ">i8"), ("value", ">f8"), ("lon", ">f8"), ("lat", ">f8")])


@dataclass(frozen=True)
class Records:
    """In order of id, in the pixels of a frame."""

    ids: Integers
    values: Floats
    places: Floats  # of a line, its middle
    names: Any
    is_dashed: Any
    vertices: Floats
    line: Integers  # the record of each vertex


def standing_apart(selection: Selection, frame: Frame) -> list[Dataset]:
    """The datasets of a surface whose records are few enough to be drawn on it."""
    zoom = max(math.floor(frame.zoom), 0)
    if zoom >= FULL_ZOOM:
        return list(selection.datasets)
    overviews = overviews_of(selection)
    dense = [each for each, overview in overviews.items() if overview.record_zoom > zoom]
    sparse = _uncrowded(sorted(set(selection.datasets) - set(dense), key=lambda d: d.pk), zoom)
    if zoom < NEAR_ZOOM or not (selection.conditions or selection.areas):
        return sparse
    in_view = selection.among(dense).within(frame.grown(symbols.SYMBOL_MARGIN_PX).area).datasets
    counts = selection.among(in_view).counts
    return sparse + [each for each, count in counts.items() if count <= RECORDS_PER_TILE]


def _uncrowded(datasets: list[Dataset], zoom: int) -> list[Dataset]:
    """Far out, small surveys that share a tile of the map can be too many together."""
    if not datasets or zoom >= NEAR_ZOOM:
        return datasets
    bounds = np.array([each.bounds for each in datasets])
    x, y = (each * 2**zoom for each in to_world(bounds[:, ::2], bounds[:, 1::2]))
    covered = np.ptp(x, axis=1).clip(1) * np.ptp(y, axis=1).clip(1)
    tiles = list(zip(x.mean(axis=1) // 1, y.mean(axis=1) // 1, strict=True))
    records: Counter[Any] = Counter()
    for dataset, tile, share in zip(datasets, tiles, covered, strict=True):
        records[tile] += min(dataset.row_count / share, RECORDS_PER_TILE)
    return [d for d, tile in zip(datasets, tiles, strict=True) if records[tile] <= RECORDS_PER_TILE]


def draw_records(
    canvas: Canvas,
    frame: Frame,
    selection: Selection,
    field: Field | None,
    scale: ColourScale | None,
    *,
    is_named: bool = False,
    least_zoom: float = -math.inf,
) -> None:
    """Further out than `least_zoom`, points look as they do there."""
    theme = selection.theme
    is_named = is_named and frame.zoom >= symbols.NAME["fromZoom"]
    margin_px = frame.magnification * symbols.SYMBOL_MARGIN_PX
    reach_px = frame.magnification * symbols.NAME_MARGIN_PX if is_named else margin_px
    near = selection.within(frame.grown(reach_px).area)
    if not near.datasets:
        return
    found = _in_view(near, field, frame, is_named)
    colours = _colours(found.values, scale, NO_VALUE_COLOUR if field else theme.symbol.colour)
    legs = np.hypot(*np.diff(found.vertices, axis=0).T) * (np.diff(found.line) == 0)
    lengths_px = np.bincount(found.line[1:], np.nan_to_num(legs), len(found.ids))
    is_long = lengths_px >= SHORTEST_LINE_PX * frame.magnification
    middle = np.array([frame.width, frame.height]) / 2
    for shift in (np.array([each, 0]) for each in frame.copies_px):
        for *colour, is_dashed in np.unique(np.c_[colours, found.is_dashed][is_long], axis=0):
            alike = is_long & (colours == colour).all(axis=1) & (found.is_dashed == is_dashed)
            own = alike[found.line]
            vertices, line = found.vertices[own] + shift, found.line[own]
            symbols.draw_lines(canvas, frame, vertices, line, colour, is_dashed=is_dashed)
        places = found.places + shift
        beyond_px = (np.abs(places - middle) - middle).max(axis=1)
        shown = np.flatnonzero(~is_long & (beyond_px <= margin_px))
        shown = shown[symbols.first_in_each_cell(frame, places[shown], 1)]
        zoom = max(frame.zoom, least_zoom)
        symbols.draw_points(canvas, theme, places[shown], colours[shown], zoom, frame.magnification)
        if is_named and (close := beyond_px <= reach_px).any():
            symbols.draw_names(canvas, frame, places[close], found.names[close])


def nearest(selection: Selection, frame: Frame, count: int) -> list[tuple[int, float]]:
    """Ids of the records in a frame, and their pixels from its middle, the nearest first."""
    middle = np.array([frame.width, frame.height]) / 2
    (lon,), (lat,) = frame.degrees(middle[:1], middle[1:])
    near = selection.within(frame.area)
    if near.conditions:  # the index would go through every record of a dataset that has none
        lacking = {dataset for dataset, zones in near.zones().items() if not zones.possible.any()}
        near = near.among([each for each in near.datasets if each not in lacking])
    if not near.datasets or np.isnan(lon):
        return []
    # The index measures in degrees, so it is asked for more than are needed.
    found = _read(
        f"""SELECT * FROM ({sql_of(shown_rows(near, None, is_named=False))}) shown
        ORDER BY geom <-> ST_Point({lon}, {lat}, 4326) LIMIT {4 * count + 40}""",
        frame,
        is_line=selection.theme.is_line,
    )
    if not len(found.ids):
        return []
    shapes = shapely.points(found.places)
    if len(found.line):
        shapes = shapely.linestrings(found.vertices, indices=found.line, handle_nan="allow")
    clicks = shapely.points([middle - [each, 0] for each in frame.copies_px])
    away_px = shapely.distance(shapes[:, None], clicks).min(axis=1)
    return [(int(found.ids[n]), away_px[n]) for n in np.argsort(away_px, kind="stable")[:count]]


def _colours(values: Floats, scale: ColourScale | None, plain: str) -> Any:
    colours = np.tile(np.array(channels(plain)[:3], np.uint8), (len(values), 1))
    if scale:
        shares = scale.share(values[known := ~np.isnan(values)])
        colours[known] = scale.rgb_at(
            shares if scale.is_classed else np.round(shares * SHADES) / SHADES
        )
    return colours


def _in_view(near: Selection, field: Field | None, frame: Frame, is_named: bool) -> Records:
    is_line = near.theme.is_line
    rows = sql_of(shown_rows(near, field, is_named=is_named))
    most = MOST_LINES if is_line else MOST_POINTS
    if sum(each.row_count for each in near.datasets) > most:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT count(*) FROM ({rows} LIMIT {most + 1}) shown")
            if cursor.fetchone()[0] > most:
                side_deg = 360 * frame.pixel_share * THINNED_CELL_PX
                cell = ", ".join(f"floor(ST_{a}(ST_Centroid(geom)) / {side_deg})" for a in "XY")
                rows = f"SELECT DISTINCT ON ({cell}) * FROM ({rows}) shown ORDER BY {cell}, id"
    return _read(rows, frame, is_line=is_line, is_named=is_named)


def _read(rows: str, frame: Frame, *, is_line: bool, is_named: bool = False) -> Records:
    """As one value for each column: a Python object for each number would cost the most."""
    pixel_deg = 360 * frame.pixel_share
    leg_deg = max(LONGEST_LEG_DEG, LONGEST_LEG_PX * pixel_deg)
    shape = f"ST_AsBinary(ST_Segmentize(ST_Simplify(geom, {pixel_deg / 4}, true), {leg_deg}))"
    place = "ST_LineInterpolatePoint(geom, 0.5)" if is_line else "geom"
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT string_agg(int8send(id) || float8send(coalesce(shown_value, 'NaN'))
                    || float8send(ST_X({place})) || float8send(ST_Y({place})), ''),
                {"array_agg(shown_name::text)" if is_named else "NULL"},
                array_agg(id) FILTER (WHERE is_dashed::boolean),
                {f"array_agg({shape})" if is_line else "NULL"}
            FROM ({rows}) shown"""
        )
        packed, names, dashed_ids, shapes = cursor.fetchone()
    table = np.frombuffer(packed or b"", ROW)
    order = np.argsort(table["id"])
    ids, values, lon, lat = (table[name][order] for name in ("id", "value", "lon", "lat"))
    lines = shapely.from_wkb([bytes(shapes[n]) for n in order] if shapes else [])
    degrees, line = shapely.get_coordinates(lines, return_index=True)
    return Records(
        ids,
        values,
        np.column_stack(frame.pixels(lon, lat)),
        np.array(names, object)[order] if names else None,
        np.isin(ids, dashed_ids or []),
        np.column_stack(frame.pixels(*degrees.T)),
        line,
    )
