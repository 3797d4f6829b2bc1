"""Drawing points, lines and names. Nothing here depends on where the picture ends."""

import math
from typing import Any

import numpy as np
import shapely

from geophysics.arrays import Floats, Integers
from portal.wms.drawing.canvas import Canvas, font, lettering, pixel_of
from portal.wms.drawing.frame import Frame
from themes.symbology import DECLARED, OUTLINES, at_zoom, mark_of
from themes.symbology.colours import channels
from themes.theme import Theme

LINE, NAME = DECLARED["line"], DECLARED["name"]
SYMBOL_MARGIN_PX = 14  # no symbol reaches further from its place
LONGEST_NAME = 24
NAME_MARGIN_PX = 2 * LONGEST_NAME * NAME["size"] * 3 // 4  # to the names that could hide a name
MOST_DASHED_ZOOM = 24


def draw_points(
    canvas: Canvas, theme: Theme, places: Floats, colours: Any, zoom: float, magnification: float
) -> None:
    """`colours` has red, green and blue for each place. Each colour is stamped in one go."""
    if not len(places):
        return
    name = mark_of(theme)
    mark = {k: at_zoom(each, zoom) for k, each in DECLARED["marks"][name].items() if k != "edge"}
    corners = np.array(OUTLINES.get(theme.symbol.shape, OUTLINES["circle"]))
    if name in ("reading", "shortLine"):
        corners /= np.hypot(*corners[0])
    outline = shapely.Polygon(corners * mark["radius"] * magnification)
    edge = np.multiply(channels(DECLARED["marks"][name]["edge"]), [1, 1, 1, mark["edgeOpacity"]])
    keys = colours.astype(np.int64) @ [1, 1 << 8, 1 << 16]
    order = np.argsort(keys, kind="stable")
    for same in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        fill = [*colours[same[0]], 255 * mark["opacity"]]
        canvas.stamp(outline, places[same], fill, edge.tolist(), mark["edgeWidth"] * magnification)


def draw_lines(
    canvas: Canvas, frame: Frame, vertices: Floats, line: Integers, colour: Any, *, is_dashed: bool
) -> None:
    """`line` says which line each vertex belongs to."""
    width = at_zoom(LINE["width"], frame.zoom) * frame.magnification
    starts = np.diff(line, prepend=-1) != 0
    if is_dashed and frame.zoom <= MOST_DASHED_ZOOM and len(vertices):
        vertices = _dashes(frame, vertices, starts, *np.multiply(LINE["dashes"], width))
        starts = np.arange(len(vertices)) % 2 == 0
    canvas.stroke(vertices, starts, [*colour, 255], width)


def _dashes(frame: Frame, vertices: Floats, starts: Any, dash: float, gap: float) -> Floats:
    """The ends of those in view. Agg would count them from the picture's edge."""
    lengths = np.nan_to_num(np.hypot(*np.diff(vertices, axis=0, prepend=vertices[:1]).T)) * ~starts
    along = np.cumsum(lengths)
    along -= np.maximum.accumulate(along * starts)
    low, high = (each(vertices[:-1], vertices[1:]) for each in (np.minimum, np.maximum))
    size = np.array([frame.width, frame.height])
    is_seen = ((high > -dash) & (low < size + dash)).all(axis=1) & (lengths[1:] > 0)
    leg, period = np.flatnonzero(is_seen), dash + gap
    first, last = ((along[each] // period).astype(np.int64) for each in (leg, leg + 1))
    counts = last - first + 1
    number = np.arange(counts.sum()) + np.repeat(first - np.cumsum(counts) + counts, counts)
    leg = np.repeat(leg, counts)
    ends = (number * period - along[leg])[:, None] + [0, dash]
    shares = (ends / lengths[leg + 1, None]).clip(0, 1)
    found = vertices[leg, None] + shares[..., None] * (vertices[leg + 1] - vertices[leg])[:, None]
    return np.asarray(found[shares[:, 1] > shares[:, 0]].reshape(-1, 2))


def draw_names(canvas: Canvas, frame: Frame, places: Floats, names: Any) -> None:
    """Under their places. A name gives way to any earlier one that it would touch."""
    size = round(NAME["size"] * frame.magnification)
    width = round(NAME["edgeWidth"] * frame.magnification)
    kept = first_in_each_cell(frame, places, size)
    texts = [_shortened(each) for each in names[kept]]
    halves = np.array([font(size).getlength(each) / 2 + width for each in texts])
    x, y = pixel_of(places[kept]).T + np.array([[0], [0.8 * size]])
    boxes = shapely.box(x - halves, y, x + halves, y + 1.2 * size)
    one, other = shapely.STRtree(boxes).query(boxes)
    is_shown = shapely.intersects(boxes, shapely.box(0, 0, frame.width, frame.height).buffer(size))
    is_shown[one[one > other]] = False
    for n in np.flatnonzero(is_shown):
        pixels = lettering(texts[n], size, NAME["colour"], NAME["edge"], width)
        canvas.paste(pixels, math.floor(x[n] - halves[n]), round(y[n]) - width)


def first_in_each_cell(frame: Frame, places: Floats, side_px: float) -> Integers:
    """Their indices, in order."""
    cells = pixel_of(pixel_of(places) + frame.origin_px) // side_px
    if not len(cells):
        return np.empty(0, np.int64)
    column, row = (cells - cells.min(axis=0)).T
    return np.sort(np.unique(row * (column.max() + 1) + column, return_index=True)[1])


def _shortened(name: str | None) -> str:
    text = " ".join((name or "").split())
    return text if len(text) <= LONGEST_NAME else f"{text[: LONGEST_NAME - 1]}…"
