"""How each kind of item is drawn in a section, and the keys that explain it."""

import colorsys
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from django.utils.formats import number_format

from geophysics.arrays import Floats
from processing.subsurface.colours import Ends, Scale, hex_shades
from processing.subsurface.section import Item
from processing.subsurface.sheet import FAINT, INK, MUTED, PAPER, Box, Line, Shape
from themes.interpretation import RESISTIVITY

FADED_SHARE = 0.25  # of its colour
OUTLINED_PX = 5
BAR_COLOUR = "#00856a"
LOG_PERCENTILES = (0.5, 99.5)
# The customary colours, for the rock whose Spanish or English name comes first in a label.
ROCKS = {
    "#f2b872": "grava|conglom|gravel",
    "#f7e58b": "aren|sand",
    "#d9cba3": "limo|silt",
    "#b3b9a4": "arcill|lutit|pizarr|clay|shale",
    "#bcd9c2": "marg|marl",
    "#a9cdee": "caliz|limest|chalk",
    "#c5b8e6": "dolom",
    "#f3c1da": "yeso|anh[iy]dr|gypsum|halit",
}


@dataclass(frozen=True)
class Frame:
    """A panel. `high` is the value at its top, and `low` at its bottom."""

    box: Box
    length_m: float
    low: float
    high: float

    def x(self, distance_m: Floats | float) -> Floats:
        across = (self.box.right - self.box.left) / self.length_m
        return self.box.left + np.asarray(distance_m) * across

    def y(self, value: Floats | float) -> Floats:
        share = ((self.high - np.asarray(value)) / (self.high - self.low)).clip(0, 1)
        return np.asarray(self.box.top + share * (self.box.bottom - self.box.top))


@dataclass(frozen=True)
class Keys:
    """What all the items of a section share."""

    resistivity: Scale
    bars: dict[tuple[str, str], Scale]  # by quantity and unit, for models of other quantities
    logs: dict[str, Scale]  # by unit
    rocks: dict[str, str]

    @classmethod
    def of(cls, items: Sequence[Item], depth_m: float, ends: Ends) -> "Keys":
        shown: dict[tuple[str, str], list[Floats]] = {}
        logged: dict[str, list[Item]] = {}
        for each in items:
            if (columns := each.columns) is not None:
                values = columns.values[columns.is_seen & (columns.top_m < depth_m)]
                # Thinned, so that a profile does not outweigh the soundings.
                shown.setdefault(quantity_of(each), []).append(values[:: len(values) // 50 + 1])
            if each.log:
                logged.setdefault(each.log.unit, []).append(each)
        pooled = {key: np.concatenate(each) for key, each in shown.items()}
        ohm_m = [pooled.pop(key) for key in list(pooled) if key[0] == RESISTIVITY]
        return cls(
            Scale.around(np.concatenate([[], *ohm_m])).between(*ends),
            {k: Scale(0, float(np.ceil(v.max(initial=1))), False) for k, v in pooled.items()},
            {unit: _log_scale(wells) for unit, wells in logged.items()},
            rock_colours([bed[2] for each in items if each.well for bed in each.well.rocks]),
        )


def quantity_of(item: Item) -> tuple[str, str]:
    assert item.source.link
    return item.source.link.model.quantity, item.source.link.model.unit


def number(value: float, decimals: int = 6) -> str:
    """With the decimal sign of the language."""
    return number_format(np.format_float_positional(round(value, decimals) + 0.0, trim="-"))


def width_of(item: Item) -> float:
    """In widths of a column."""
    if item.well:
        return 2.2 if item.log else 1
    return 1 if quantity_of(item)[0] == RESISTIVITY else 1.8


def model_marks(item: Item, frame: Frame, sides: Floats, keys: Keys) -> Iterator[Shape]:
    """`sides` are the columns' edges. Layers of one colour are joined."""
    columns, shades = item.columns, hex_shades()
    assert columns is not None
    ground_m = 0.0 if item.ground_m is None else item.ground_m[:, None]
    depths_m = np.array([columns.top_m, columns.seen_m, columns.bottom_m])
    tops, seens, bottoms = frame.y(ground_m - depths_m).tolist()
    bar = keys.bars.get(quantity_of(item))
    shares = bar.share(columns.values) if bar else None
    colours = keys.resistivity.shade(columns.values)
    for n, present in enumerate((~np.isnan(columns.values)).tolist()):
        boxes: list[Box] = []
        left, right = sides[n : n + 2].tolist()
        for layer in (each for each, is_there in enumerate(present) if is_there):
            colour, end = shades[colours[n, layer]], right
            if shares is not None:
                colour, end = BAR_COLOUR, left + shares[n, layer] * (right - left)
            top, seen, bottom = tops[n][layer], seens[n][layer], bottoms[n][layer]
            for upper, lower, fill in ((top, seen, colour), (seen, bottom, faded(colour))):
                if boxes and boxes[-1][2:5] == (end, upper, fill):
                    boxes[-1] = boxes[-1]._replace(bottom=lower)
                elif lower > upper:
                    boxes.append(Box(left, upper, end, lower, fill))
        if item.kind == "column" and boxes:
            yield from [Box(left, boxes[0].top, right, boxes[-1].bottom, PAPER), *boxes]
            floor = frame.y(np.ravel(ground_m)[0] - columns.reach_m[0])
            if right - left >= OUTLINED_PX:
                yield Box(left, boxes[0].top, right, float(floor), stroke=INK)
        else:
            yield from boxes


def well_marks(item: Item, frame: Frame, sides: Floats, keys: Keys) -> Iterator[Shape]:
    """The rocks, and the log on their right."""
    assert item.well
    ground_m = 0.0 if item.ground_m is None else float(item.ground_m[0])
    (left, right), (top, bottom) = sides, frame.y(ground_m - np.array([0, item.well.bottom_m]))
    middle = left + (right - left) / width_of(item)
    yield Box(left, top, right, bottom, PAPER, FAINT)
    for upper_m, lower_m, name in item.well.rocks:
        upper, lower = frame.y(ground_m - np.array([upper_m, lower_m]))
        if lower > upper:
            yield Box(left, upper, middle, lower, keys.rocks[name])
    yield Box(left, top, middle, bottom, stroke=INK)
    if log := item.log:
        x = middle + keys.logs[log.unit].share(log.values) * (right - middle)
        y = np.where(ground_m - log.depth_m >= frame.low, frame.y(ground_m - log.depth_m), np.nan)
        yield from lines(x, y, INK, 0.7)


def lines(x: Floats, y: Floats, colour: str = MUTED, width: float = 1) -> Iterator[Line]:
    """Broken where a value is missing."""
    known = np.flatnonzero(np.isfinite(x + y))
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        if len(run) > 1:
            yield Line(list(zip(x[run].tolist(), y[run].tolist(), strict=True)), colour, width)


@cache
def faded(colour: str) -> str:
    return (
        "#" + bytes(round(255 - FADED_SHARE * (255 - n)) for n in bytes.fromhex(colour[1:])).hex()
    )


def _log_scale(wells: Sequence[Item]) -> Scale:
    logs = [each.log for each in wells if each.log]
    values, is_log = np.concatenate([each.values for each in logs]), logs[0].is_log
    values = values[values > (0 if is_log else -np.inf)]
    ends = np.percentile(values, LOG_PERCENTILES) if len(values) else (1, 1)
    low, high = (float(f"{each:.3g}") for each in ends)
    return Scale(low, high if high > low else low + 1, is_log)


def rock_colours(names: Sequence[str]) -> dict[str, str]:
    """No two rocks share a colour."""
    colours: dict[str, str] = {}
    for name in dict.fromkeys(names):
        found = [
            (m.start(), c) for c, words in ROCKS.items() if (m := re.search(words, name.lower()))
        ]
        if found and min(found)[1] not in colours.values():
            colours[name] = min(found)[1]
        else:  # by the golden angle
            rgb = colorsys.hls_to_rgb(
                0.04 + 0.382 * len(colours), 0.84 - len(colours) % 2 / 10, 0.38
            )
            colours[name] = "#" + bytes(round(255 * each) for each in rgb).hex()
    return colours
