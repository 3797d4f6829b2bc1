"""One channel on a sheet's map: its surface, its ten levels, its points and their legend."""

import math
from typing import Any

import numpy as np
from django.utils.formats import number_format
from django.utils.translation import gettext as _
from matplotlib import colors
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from geodesy import crs_name
from geophysics.arrays import Floats
from processing.figures import text_of
from processing.run import Run
from processing.shared.colours import BLUE_TO_RED
from processing.tools.sheet_map.layers import Layer
from processing.tools.sheet_map.page import BOTTOM_MM, LEFT_MM, Page
from processing.tools.sheet_map.sheet import Pixels, Sheet

LEVELS = 10
MOST_VECTOR_POINTS = 5000
MOST_POINTS = 300_000
MOST_LABELLED_LINES = 200  # of one level


def contour_levels(values: Floats) -> Floats:
    """Ten round values at equal steps, inside the range of all but the extreme 1% of the map."""
    low, high = np.nanquantile(values, [0.005, 0.995])
    if high - low < 1e-9 * max(abs(low), 1e-3):
        low, high = np.nanmin(values) - 0.5, np.nanmax(values) + 0.5
    exact = (high - low) / (LEVELS + 1)
    unit = 10.0 ** math.floor(math.log10(exact))
    steps = unit * np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10])
    step = steps[steps <= exact * 1.1][-1]
    first = round((low + high) / 2 / step - (LEVELS - 1) / 2)
    return np.asarray(np.round((first + np.arange(LEVELS)) * step, 12) + 0.0)


class Surface:
    def __init__(self, run: Run, sheet: Sheet, pixels: Pixels, layer: Layer) -> None:
        """Raises FormatError if it has no value in the sheet."""
        self.run, self.sheet, self.pixels, self.layer = run, sheet, pixels, layer
        self.values = layer.on_sheet(run, sheet, pixels)
        self.levels = contour_levels(self.values)
        self.step = self.levels[1] - self.levels[0]
        self.decimals = max(1 - math.floor(math.log10(self.step)), 0)
        ends = (np.nanmin(self.values), np.nanmax(self.values))
        self.range = [round(float(each), self.decimals) + 0.0 for each in ends]
        span = colors.Normalize(self.levels[0] - self.step, self.levels[-1] + self.step)
        self.shades = ScalarMappable(span, BLUE_TO_RED)

    @property
    def notes(self) -> list[str]:
        low, high = (number_format(f"{each:.{self.decimals}f}") for each in self.range)
        about = _("{crs}, in km. In this sheet: {low} to {high} {unit}.").format(
            crs=crs_name(self.pixels.crs), low=low, high=high, unit=self.layer.unit
        )
        return [" ".join([about, *self.layer.notes])]

    def draw_colours(self, axes: Axes, opacity: float) -> None:
        image, extent = self.shades.to_rgba(self.values, bytes=True), self.pixels.extent
        axes.imshow(image, extent=extent, aspect="auto", interpolation="none", alpha=opacity)

    def draw_level(self, axes: Axes, level: float) -> None:
        """Where a horizontal plane at that value cuts the surface."""
        style: dict[str, Any] = {"colors": "0.1", "linewidths": 0.6, "linestyles": "solid"}
        lines = axes.contour(self.pixels.x_m, self.pixels.y_m, self.values, [level], **style)
        # Placing labels takes a time that grows with the square of their number.
        if len(lines.allsegs[0]) <= MOST_LABELLED_LINES:
            axes.clabel(lines, fmt=text_of, fontsize=10)

    def draw_points(self, page: Page, axes: Axes) -> None:
        points = self.layer.points
        assert points
        own = np.flatnonzero(self.sheet.owns(points.lon, points.lat))
        shown = points.where(own[:: len(own) // MOST_POINTS + 1])
        size_pt = np.interp(len(own), [MOST_VECTOR_POINTS, 20_000, 100_000], [3.5, 2, 0.9])
        x, y = self.run.geodesy.from_wgs84(shown.lon, shown.lat, self.pixels.crs)
        are_many = len(own) > MOST_VECTOR_POINTS
        axes.plot(x, y, "ko", markersize=size_pt, markeredgewidth=0, rasterized=are_many)
        text = _("Stations: {count}") if points.line is None else _("Readings: {count}")
        _key(page, 262, axes.plot([], [], "ko", markersize=3.5), text.format(count=len(own)))

    def draw_legend(self, page: Page, opacity: float) -> None:
        left, top = _legend_corner(page)
        page.text(left, top - 8, self.layer.unit, size=18)
        axes = page.axes(left, top - 236, 14, 220)
        bar = page.figure.colorbar(self.shades, axes, extend="both", alpha=opacity)
        bar.set_ticks(self.levels.tolist(), labels=[*map(text_of, self.levels)])
        axes.tick_params(labelsize=15)
        axes.hlines(self.levels, 0, 1, colors="0.1", linewidths=0.8)
        interval = _("Contours every\n{step} {unit}")
        text = interval.format(step=text_of(self.step), unit=self.layer.unit)
        _key(page, 244, axes.plot([], [], "0.1"), text)


def _legend_corner(page: Page) -> tuple[float, float]:
    return LEFT_MM + page.map_mm[0] + 16, BOTTOM_MM + page.map_mm[1]


def _key(page: Page, down_mm: float, symbols: Any, text: str) -> None:
    left, top = _legend_corner(page)
    corner = ((left - 3) / page.width_mm, (top - down_mm) / page.height_mm)
    page.figure.legend(
        symbols, [text], loc="upper left", bbox_to_anchor=corner, frameon=False, fontsize=14
    )
