"""Painting a grid of values, as static/js/map/layers/surface.js does."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from portal.tiles.patch import Grid
from portal.tiles.surface import surface
from portal.tiles.window import Window
from portal.wms.drawing.canvas import Canvas
from portal.wms.drawing.frame import Frame
from themes.fields import Field
from themes.query.selection import Selection
from themes.query.summaries.overview import COARSEST_LEVEL
from themes.symbology import DECLARED, NO_VALUE_COLOUR, at_zoom
from themes.symbology.colours import ColourScale, channels

SURFACE = DECLARED["surface"]
CELL_BITS = 8  # so a cell is two pixels wide at a whole zoom, and grows to four
MOST_CELLS = 1_200_000
BORDER_CELLS = 3  # for the interpolation and the slopes
SHADES, LIGHTS = 1200, 129  # an odd number, so that one light is neutral
BAND_PX = 1 << 15  # painted at a time, to stay in the processor's cache

# The columns and rows in a grid of the places at these columns and rows of the picture.
Locate = Callable[[Any, Any], tuple[Any, Any]]


def window_of(frame: Frame) -> Window | None:
    """Its columns may run past either edge of the world."""
    if frame.bounds is None:
        return None
    level = max(min(math.floor(frame.zoom), SURFACE["maxZoom"]) + CELL_BITS, COARSEST_LEVEL)
    window = Window.around(level, *frame.bounds)
    while window.width * window.height > MOST_CELLS:
        window = window.at(window.level - 1)
    return window.grown(BORDER_CELLS)


def means(selection: Selection, field: Field | None, window: Window) -> Grid:
    """The surface, going on across 180°."""
    grid = np.full(window.shape, np.nan, np.float32)
    side = 1 << window.level
    for turn in range(window.x // side, (window.x + window.width - 1) // side + 1):
        if part := window.overlap(Window(window.level, turn * side, 0, side, side)):
            real = Window(part.level, part.x - turn * side, part.y, part.width, part.height)
            grid[part.slices_in(window)] = surface(selection, field, real)
    return grid


def locator(frame: Frame, window: Window) -> Locate:
    side = 1 << window.level

    def locate(columns: Any, rows: Any) -> tuple[Any, Any]:
        x, y = frame.world(columns, rows)
        x = x - (window.x + BORDER_CELLS - 0.5) / side
        return (x - np.floor(x)) * side + (BORDER_CELLS - 0.5), y * side - window.y

    return locate


def draw_surface(
    canvas: Canvas,
    frame: Frame,
    selection: Selection,
    field: Field | None,
    scale: ColourScale | None,
    *,
    has_relief: bool,
) -> None:
    if not selection.datasets or (window := window_of(frame)) is None:
        return
    grid = means(selection, field, window)
    shares = grid.copy()
    known = np.isfinite(grid)
    shares[known] = scale.share(grid[known]) if scale else np.inf
    plain = NO_VALUE_COLOUR if field else selection.theme.symbol.colour
    colours = colour_table(scale, plain, at_zoom(SURFACE["opacity"], frame.zoom))
    paint(canvas, frame, shares, locator(frame, window), colours, has_relief=has_relief)


@lru_cache(maxsize=16)
def colour_table(scale: ColourScale | None, plain: str, opacity: float) -> Any:
    """Packed colours by shade and light. After the shades come no value, and nothing."""
    table = np.zeros((SHADES + 2, LIGHTS, 4), np.uint8)
    if scale:
        rgb = scale.rgb_at((np.arange(SHADES) + 0.5) / SHADES)
        brightness = 1 + np.linspace(-1, 1, LIGHTS) * SURFACE["maxShade"]
        table[:SHADES, :, :3] = np.rint(rgb[:, None] * brightness[:, None]).clip(0, 255)
        table[:SHADES, :, 3] = round(255 * opacity)
    table[SHADES] = [*channels(plain)[:3], round(SURFACE["noValueAlpha"] * opacity)]
    return table.view(np.uint32).ravel()


def paint(
    canvas: Canvas, frame: Frame, shares: Grid, locate: Locate, colours: Any, *, has_relief: bool
) -> None:
    """`shares` are places on the colour bar: infinite for no value, and NaN for nothing. They are
    interpolated before they are coloured, so class limits are smooth contours."""
    if np.isnan(shares).all():
        return
    known = np.where(np.isfinite(shares), shares, np.nan)
    # The shade and the light travel as one complex number, which halves the look-ups.
    smooth = np.empty(shares.shape, np.complex64)
    smooth.real = np.minimum(known * SHADES, SHADES - 0.5)
    smooth.imag = LIGHTS / 2 + (LIGHTS - 1) / 2 * (_light(known) if has_relief else 0)
    own = smooth.copy()
    own.real[np.isnan(shares)], own.real[np.isinf(shares)] = SHADES + 1, SHADES
    own[[0, -1]] = own[:, [0, -1]] = SHADES + 1  # what lies outside is clipped to the rim
    smooth[[0, -1]] = smooth[:, [0, -1]] = np.nan

    picture = np.zeros((frame.height, frame.width), np.uint32)
    columns, band = np.arange(frame.width) + 0.5, max(BAND_PX // frame.width, 1)
    for top in range(0, frame.height, band):
        rows = np.arange(top, min(top + band, frame.height)) + 0.5
        found = _sample(own, smooth, *locate(columns, rows))
        if found is not None:
            index = found.real.astype(np.int32) * LIGHTS + found.imag.astype(np.int32)
            picture[top : top + band] = colours.take(index)
    canvas.paste(picture.view(np.uint8).reshape(frame.height, frame.width, 4))


def _sample(own: Any, smooth: Any, x: Any, y: Any) -> Any:
    """Bilinear, or the cell's own where a neighbour has no value. None where all is empty."""
    height, width = own.shape
    x = np.fmin(np.fmax(x, 0.5), width - 0.6).astype(np.float32)
    y = np.fmin(np.fmax(y, 0.5), height - 0.6).astype(np.float32)
    nearest = own.take(y.astype(np.int32) * width + x.astype(np.int32))
    if nearest.real.min() > SHADES:
        return None
    left, top = np.floor(x - 0.5), np.floor(y - 0.5)
    across, down = x - 0.5 - left, y - 0.5 - top
    first, flat = top.astype(np.intp) * width + left.astype(np.intp), smooth.ravel()
    a, b, c, d = (flat[offset:].take(first) for offset in (0, 1, width, width + 1))
    a += (b - a) * across
    a += (c + (d - c) * across - a) * down
    return np.where(np.isnan(a.real), nearest, a)


def _light(shares: Grid) -> Grid:
    """From the north-west, between -1 and 1."""
    padded, rise = np.pad(shares, 1, constant_values=np.nan), np.zeros_like(shares)
    for before, after in (
        (padded[1:-1, :-2], padded[1:-1, 2:]),
        (padded[:-2, 1:-1], padded[2:, 1:-1]),
    ):
        up, on = shares - before, after - shares
        slope = (np.fmin(up, on) + np.fmax(up, on)) / 2  # one side's, where the other has none
        rise += SURFACE["relief"] * np.where(np.isnan(slope), 0, slope)
    light: Grid = rise / (SURFACE["maxShade"] + np.abs(rise))
    return light
