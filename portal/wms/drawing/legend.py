"""A legend, laid out as the one beside the map."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.formats import get_format

from portal.wms.drawing import symbols
from portal.wms.drawing.canvas import Canvas, Pixels, lettering
from themes.symbology.colours import ColourScale, channels
from themes.theme import Theme

WIDTH_PX, MARGIN_PX, SWATCH_PX = 320, 8, 26
ROW_PX, LINE_PX, BAR_PX = 22, 15, 14
LETTERS_IN_LINE = 51
TEXT_PX, SMALL_PX = 12, 11
INK, FAINT_INK = symbols.NAME["colour"], "#55636d"
SWATCH_ZOOM = 16


@dataclass(frozen=True)
class Swatch:
    theme: Theme
    colour: str
    text: str
    is_dashed: bool = False


@dataclass(frozen=True)
class Bar:
    scale: ColourScale
    ticks: Sequence[tuple[float, str]]  # a place from 0 to 1, and its text

    @classmethod
    def of(cls, scale: ColourScale) -> "Bar":
        """With values at up to seven stops, and the digits that tell them apart."""
        last = len(scale.stops) - 1
        ends = (1, last - 1, 7) if scale.is_classed else (0, last, 5)
        chosen = np.unique(np.floor(np.linspace(*ends) + 0.5).astype(int))
        values = np.array(scale.stops)[chosen]
        decimals = min(max(math.ceil(0.5 - math.log10(np.diff(values).min())), 0), 8)
        texts = [number_text(round(each, decimals)) for each in values]
        return cls(scale, list(zip(chosen / last, texts, strict=True)))


@dataclass(frozen=True)
class Legend:
    swatches: Sequence[Swatch] = ()
    title: str = ""  # of the bar
    bar: Bar | None = None
    notes: Sequence[str] = ()


def number_text(value: float) -> str:
    return f"{value + 0:.12g}".replace(".", get_format("DECIMAL_SEPARATOR"))


def draw_legend(legend: Legend) -> Canvas:
    titles = textwrap.wrap(legend.title, LETTERS_IN_LINE)
    notes = [line for each in legend.notes for line in textwrap.wrap(each, LETTERS_IN_LINE)]
    height = ROW_PX * len(legend.swatches) + LINE_PX * len(titles + notes)
    canvas = Canvas(WIDTH_PX, MARGIN_PX + height + (BAR_PX + ROW_PX) * bool(legend.bar))
    top = MARGIN_PX // 2
    for line in titles:
        canvas.paste(lettering(line, SMALL_PX, INK), MARGIN_PX, top)
        top += LINE_PX
    if legend.bar:
        _draw_bar(canvas, legend.bar, top + 2)
        top += BAR_PX + ROW_PX
    for line in notes:
        canvas.paste(lettering(line, SMALL_PX, FAINT_INK), MARGIN_PX, top)
        top += LINE_PX
    for swatch in legend.swatches:
        _draw_swatch(canvas, swatch, top + ROW_PX // 2)
        canvas.paste(lettering(swatch.text, TEXT_PX, INK), MARGIN_PX + SWATCH_PX, top + 3)
        top += ROW_PX
    return canvas


def _draw_swatch(canvas: Canvas, swatch: Swatch, y: float) -> None:
    colour = channels(swatch.colour)
    if swatch.theme.is_line:
        x = MARGIN_PX + np.array([0, 8, 12, 20] if swatch.is_dashed else [0, 20])
        vertices = np.column_stack([x, np.full(len(x), y - 0.5)])
        canvas.stroke(vertices, np.arange(len(x)) % 2 == 0, colour, symbols.LINE["width"][-1])
    else:
        place = np.array([[MARGIN_PX + 10, y]])
        symbols.draw_points(canvas, swatch.theme, place, np.array([colour[:3]]), SWATCH_ZOOM, 1)


def _draw_bar(canvas: Canvas, bar: Bar, top: int) -> None:
    width = WIDTH_PX - 2 * MARGIN_PX
    pixels: Pixels = np.full((BAR_PX, width, 4), 255, np.uint8)
    pixels[..., :3] = bar.scale.rgb_at((np.arange(width) + 0.5) / width)
    canvas.paste(pixels, MARGIN_PX, top)
    for share, text in bar.ticks:
        x = MARGIN_PX + min(round(share * width), width - 1)
        canvas.paste(np.full((3, 1, 4), channels(INK), np.uint8), x, top + BAR_PX)
        label = lettering(text, SMALL_PX, INK)
        left = min(max(x - label.shape[1] // 2, MARGIN_PX), MARGIN_PX + width - label.shape[1])
        canvas.paste(label, left, top + BAR_PX + 3)
