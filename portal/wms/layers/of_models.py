"""Maps from the public models of resistivity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

import numpy as np
import shapely
from django.urls import reverse
from django.utils.translation import gettext as _

from portal.wms.drawing.canvas import Canvas
from portal.wms.drawing.frame import Frame
from portal.wms.drawing.legend import Bar, Legend, number_text
from portal.wms.drawing.surfaces import colour_table, paint
from portal.wms.layers.layer import DEFAULT_STYLE, Feature, Pairs, Value, choice, own_options
from processing.subsurface.colours import Scale
from processing.subsurface.slices import (
    CELL_REACH,
    DEEPEST_M,
    USUAL_REACH_M,
    Samples,
    Slice,
    samples_around,
)
from processing.subsurface.sources import part_of, section_themes
from themes.fields import Label
from themes.interpretation import RESISTIVITY
from themes.models import Dataset
from themes.query.filters import COMMON_PARAMETERS, FilterError, numbers, select
from themes.query.published import Published
from themes.query.selection import Selection
from themes.query.summaries.cells import WORLD_WIDTH_M, to_degrees
from themes.symbology import NO_VALUE_COLOUR
from themes.symbology.colours import ColourScale

RANGES = {
    **dict.fromkeys(("depth", "bottom"), (0, DEEPEST_M)),
    **dict.fromkeys(("above", "below", "high"), (1e-6, 1e9)),
    "low": (0, 1e9),
    "reach": (1, 100_000),
}
LEAST_CELL_PX, USUAL_CELL_PX = 2, 4
USUAL_CELLS = 256**2
PALETTE = ColourScale("diverging", (0, 1))


@dataclass(frozen=True)
class SliceLayer:
    name: str
    label: Label
    varied: str  # the parameter that a style sets
    unit: str
    steps: tuple[int, ...]  # its value in each style, the default first
    also: str  # the other parameter that says what is mapped

    @property
    def title(self) -> str:
        return str(self.label)

    @property
    def abstract(self) -> str:
        return _(
            "Interpolated between the public models of resistivity, which may be automatic. "
            "It is blank away from them, and below their depth of investigation."
        )

    @property
    def styles(self) -> dict[str, str]:
        return {name: _slice({self.varied: step}).title for name, step in self._styles.items()}

    @property
    def parameters(self) -> list[str]:
        return [*COMMON_PARAMETERS, *self._options]

    def drawing(self, style: str, given: Pairs, published: Published) -> "SliceDrawing":
        texts, pairs = own_options(given, self._options)
        themes = {t.slug: t for t in section_themes() if part_of(t).quantity == RESISTIVITY}
        omitted = texts.pop("omit").split(",") if "omit" in texts else []
        for slug in omitted:
            choice("omit", slug, themes)
        options = {self.varied: self._styles[style]} | {k: _number(k, v) for k, v in texts.items()}
        asked, low, high = _slice(options), options.get("low"), options.get("high")
        if asked.bottom_m is not None and asked.bottom_m <= asked.depth_m:
            raise FilterError({"bottom": _("The bottom must lie below the top.")})
        if not asked.scale.takes(low, high):
            message = _(
                "The blue end of the colours must be less than the red. Resistivities exceed 0."
            )
            raise FilterError({"low": message})
        selections = [select(t, pairs, published) for s, t in themes.items() if s not in omitted]
        scale, reach_m = asked.scale.between(low, high), options.get("reach", USUAL_REACH_M)
        return SliceDrawing(self, selections, asked, scale, reach_m)

    @property
    def _options(self) -> tuple[str, ...]:
        return self.varied, self.also, "reach", "low", "high", "omit"

    @property
    def _styles(self) -> dict[str, float]:
        return {DEFAULT_STYLE: self.steps[0]} | {f"{n}{self.unit}": n for n in sorted(self.steps)}


def _slice(options: dict[str, float]) -> Slice:
    return Slice(options.get("depth", 0), *map(options.get, ("bottom", "above", "below")))


def _number(name: str, text: str) -> float:
    least, most = RANGES[name]
    try:
        if least <= (number := numbers(text, 1)[0]) <= most:
            return number
    except ValueError:
        pass
    message = _("Give a number from {least:g} to {most:g}, with a decimal point.")
    raise FilterError({name: message.format(least=least, most=most)})


@dataclass(frozen=True)
class SliceDrawing:
    layer: SliceLayer
    selections: Sequence[Selection]
    asked: Slice
    scale: Scale
    reach_m: float
    stamp = None  # models are published without a change to any dataset

    @property
    def datasets(self) -> Sequence[Dataset]:
        return [dataset for each in self.selections for dataset in each.datasets]

    def draw(self, canvas: Canvas, frame: Frame) -> None:
        cell_px, reach_m = _cell_px(frame), self._reach_m(frame)
        around = frame.grown(2 * cell_px)
        samples = samples_around(self.selections, self.asked, around.area, reach_m)
        if not samples.count:
            return
        centres = (
            np.arange(cell_px / 2, n + cell_px, cell_px) for n in (around.width, around.height)
        )
        lon, lat = np.broadcast_arrays(*to_degrees(*around.world(*centres)))
        shares = self.scale.share(samples.at(lon, lat, reach_m)).astype(np.float32)

        def locate(columns: Any, rows: Any) -> tuple[Any, Any]:
            return columns[None, :] / cell_px + 2, rows[:, None] / cell_px + 2

        colours = colour_table(PALETTE, NO_VALUE_COLOUR, 1)
        paint(canvas, frame, shares, locate, colours, has_relief=False)

    def legend(self) -> Legend:
        ticks = [(float(self.scale.share(n)), number_text(n)) for n in self.scale.ticks()]
        title = f"{self.asked.title} ({self.asked.unit.replace('.', '·')})"
        return Legend((), title, Bar(PALETTE, ticks), [self.layer.abstract])

    def identify(self, frame: Frame, column: int, row: int, count: int) -> list[Feature]:
        lon, lat = frame.degrees(np.array([column + 0.5]), np.array([row + 0.5]))
        if np.isnan(lon[0]):
            return []
        place, reach_m = shapely.Point(lon[0], lat[0]), self._reach_m(frame)
        samples = samples_around(self.selections, self.asked, place, reach_m)
        (value,) = samples.at(lon, lat, reach_m)
        return [] if np.isnan(value) else [self._feature(place, value, samples, reach_m)]

    def _reach_m(self, frame: Frame) -> float:
        """Far out it is raised, so that no model falls between cells."""
        cell_m = max(_cell_px(frame), USUAL_CELL_PX) * frame.pixel_share * WORLD_WIDTH_M
        return min(max(self.reach_m, CELL_REACH * cell_m), WORLD_WIDTH_M / 100)

    def _feature(self, place: Any, value: float, samples: Samples, reach_m: float) -> Feature:
        owner, away_m = samples.nearest(place.x, place.y)
        name = "DEPTH" if self.asked.gives_depth else "RESISTIVITY"
        path, as_of = (
            reverse("record", args=[owner.dataset.theme_slug, owner.id]),
            self.selections[0].as_of,
        )
        return Feature(
            self.layer,
            owner.id,
            place,
            [
                Value(name, self.asked.title, float(f"{value:.4g}"), self.asked.unit),
                Value("NEAREST_MODEL", _("Nearest model"), owner.name),
                Value("DISTANCE", _("Distance to it"), round(away_m), "m"),
            ],
            f"{path}?{urlencode({'as_of': as_of.isoformat()})}" if as_of else path,
            [_("Each model reaches {reach:g} m.").format(reach=round(reach_m)), samples.origin],
        )


def _cell_px(frame: Frame) -> int:
    return max(math.ceil(math.sqrt(frame.width * frame.height / USUAL_CELLS)), LEAST_CELL_PX)


SLICE_LAYERS = (
    SliceLayer(
        "resistivity",
        Label("Resistivity at a depth", "Resistividad a una profundidad"),
        *("depth", "m", (20, 2, 5, 10, 50, 100, 200, 500, 1000, 2000), "bottom"),
    ),
    SliceLayer(
        "depth-to-conductor",
        Label("Depth to a conductive layer", "Profundidad de una capa conductora"),
        *("below", "ohm-m", (30, 5, 10, 20, 50, 100), "depth"),
    ),
    SliceLayer(
        "depth-to-resistor",
        Label("Depth to a resistive layer", "Profundidad de una capa resistiva"),
        *("above", "ohm-m", (30, 50, 100, 200, 500, 1000), "depth"),
    ),
)
