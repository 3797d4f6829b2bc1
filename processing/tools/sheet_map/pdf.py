"""A sheet's map as a PDF, which prints at 1:50,000."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from matplotlib import colors, patches, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from geodesy import Region, crs_name, region_of
from geophysics.arrays import Floats
from processing.run import Run, as_plot_text
from processing.shared.colours import BLUE_TO_RED
from processing.shared.metric_crs import utm_crs
from processing.tools.sheet_map.backdrop import Backdrop
from processing.tools.sheet_map.layers import Layer
from processing.tools.sheet_map.outlines import draw_outlines
from processing.tools.sheet_map.sheet import Pixels, Sheet

M_PER_MM = 50
MM_PER_IN = 25.4
LEVELS = 10
PIXEL_M = 50.0
CANARIAS_CRS = "EPSG:4083"  # REGCAN95 / UTM 28N
LEFT_MM, RIGHT_MM, TOP_MM, BOTTOM_MM = 32, 90, 48, 80
FRAME_PAD_M = 500
OPACITY_OVER_BACKDROP = 0.55
MOST_VECTOR_POINTS = 5000
MOST_POINTS = 300_000
MOST_LABELLED_LINES = 2000
MOST_TEXT_LINES = 10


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


def write_pdf(
    run: Run,
    name: str,
    sheet: Sheet,
    layer: Layer,
    backdrop: Backdrop | None = None,
    credits: Sequence[str] = (),
) -> None:
    west, south, east, north = sheet.box()
    centre = (west + east) / 2, (south + north) / 2
    crs = CANARIAS_CRS if region_of(*centre) is Region.CANARIAS else utm_crs(*centre)
    pixels = sheet.pixels(run.geodesy, crs, PIXEL_M)
    values = layer.on_sheet(run, sheet, pixels)
    levels = contour_levels(values)
    decimals = max(1 - math.floor(math.log10(levels[1] - levels[0])), 0)
    low, high = (round(float(end(values)), decimals) + 0.0 for end in (np.nanmin, np.nanmax))
    run.summary[f"{sheet.code}_contours"] = levels.tolist()
    run.summary[f"{sheet.code}_range"] = [low, high]

    page = _Page(pixels)
    edge = patches.Polygon(np.column_stack(sheet.outline(run.geodesy, crs)), fill=False, zorder=5)
    page.map.add_patch(edge)
    has_backdrop = backdrop is not None and _draw_backdrop(
        run, page.map, edge, backdrop, sheet, crs
    )
    opacity = OPACITY_OVER_BACKDROP if has_backdrop else 1
    shades = _draw_surface(page.map, pixels, values, levels, opacity)
    outlined = [] if has_backdrop else draw_outlines(run, page.map, edge, sheet, crs)
    count = _draw_points(run, page.map, sheet, layer, crs)
    _draw_graticule(run, page.map, sheet, crs)
    _draw_legend(page, shades, levels, layer, count, opacity)
    _draw_scale(page)

    heading = _("Sheet {sheet}").format(sheet=f"{sheet.label} {sheet.name}".strip())
    page.text(LEFT_MM, page.height_mm - 22, heading, size=30, weight="bold")
    page.text(LEFT_MM, page.height_mm - 35, f"{layer.title} ({layer.unit})", size=22)
    about = _("{crs}, in km. In this sheet: {low} to {high} {unit}.").format(
        crs=crs_name(crs), low=f"{low:.{decimals}f}", high=f"{high:.{decimals}f}", unit=layer.unit
    )
    _write_notes(page, [" ".join([about, *layer.notes]), *outlined, *credits])
    metadata = {"Title": f"{heading}: {layer.title}", "Creator": "sigeof", "CreationDate": None}
    page.figure.savefig(run.folder / name, dpi=120, metadata=metadata)


class _Page:
    """Places are in millimetres from the lower left corner."""

    def __init__(self, pixels: Pixels) -> None:
        west, east, south, north = pixels.extent + FRAME_PAD_M * np.array([-1, 1, -1, 1])
        self.map_mm = ((east - west) / M_PER_MM, (north - south) / M_PER_MM)
        self.width_mm = LEFT_MM + self.map_mm[0] + RIGHT_MM
        self.height_mm = BOTTOM_MM + self.map_mm[1] + TOP_MM
        self.figure = Figure(figsize=(self.width_mm / MM_PER_IN, self.height_mm / MM_PER_IN))
        self.map = self.axes(LEFT_MM, BOTTOM_MM, *self.map_mm)
        self.map.set(xlim=(west, east), ylim=(south, north), autoscale_on=False)

    def axes(self, left: float, bottom: float, width: float, height: float) -> Axes:
        across, up = self.width_mm, self.height_mm
        return self.figure.add_axes((left / across, bottom / up, width / across, height / up))

    def text(self, left: float, bottom: float, text: str, **style: Any) -> None:
        self.figure.text(left / self.width_mm, bottom / self.height_mm, as_plot_text(text), **style)


def _draw_backdrop(
    run: Run, axes: Axes, edge: patches.Polygon, backdrop: Backdrop, sheet: Sheet, crs: str
) -> bool:
    pixels, rgba = backdrop(sheet, crs)
    if not rgba[..., 3].any():
        run.warn(_("The backdrop does not reach sheet {sheet}.").format(sheet=sheet.label))
        return False
    axes.imshow(rgba, extent=pixels.extent, aspect="auto", interpolation="none").set_clip_path(edge)
    return True


def _draw_surface(
    axes: Axes, pixels: Pixels, values: Floats, levels: Floats, opacity: float
) -> ScalarMappable:
    step = levels[1] - levels[0]
    shades = ScalarMappable(colors.Normalize(levels[0] - step, levels[-1] + step), BLUE_TO_RED)
    image = shades.to_rgba(values, bytes=True)
    axes.imshow(image, extent=pixels.extent, aspect="auto", interpolation="none", alpha=opacity)
    lines = axes.contour(
        pixels.x_m, pixels.y_m, values, levels, colors="0.1", linewidths=0.6, linestyles="solid"
    )
    # Placing labels takes a time that grows with the square of their number.
    crowded = sum(map(len, lines.allsegs)) > MOST_LABELLED_LINES
    if not crowded:
        axes.clabel(lines, fmt="%.7g", fontsize=10)
    return shades


def _draw_points(run: Run, axes: Axes, sheet: Sheet, layer: Layer, crs: str) -> int:
    """Gives the number of them in the sheet."""
    if layer.points is None:
        return 0
    own = np.flatnonzero(sheet.owns(layer.points.lon, layer.points.lat))
    shown = layer.points.where(own[:: len(own) // MOST_POINTS + 1])
    are_many = len(own) > MOST_VECTOR_POINTS
    size_pt = np.interp(len(own), [MOST_VECTOR_POINTS, 20_000, 100_000], [3.5, 2, 0.9])
    style = {"markersize": size_pt, "markeredgewidth": 0, "rasterized": are_many}
    axes.plot(*run.geodesy.from_wgs84(shown.lon, shown.lat, crs), "ko", **style)  # type: ignore[arg-type]
    return len(own)


def _draw_graticule(run: Run, axes: Axes, sheet: Sheet, crs: str) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(ticker.MultipleLocator(2000))
        axis.set_major_formatter(lambda metres, _place: f"{metres / 1000:.0f}")
    axes.tick_params(labelsize=12, top=True, right=True)
    axes.grid(color="0.2", linewidth=0.3, alpha=0.4)
    west, south, east, north = sheet.box()
    for lon, side in ((west, "left"), (east, "right")):
        for lat, end, shift in ((south, "top", -4), (north, "bottom", 4)):
            x, y = run.geodesy.from_wgs84([lon], [lat], crs)
            text = f"{_sexagesimal(lat, 'NS')}  {_sexagesimal(lon, 'EW')}"
            style = {"textcoords": "offset points", "ha": side, "va": end, "size": 11}
            axes.annotate(text, (x[0], y[0]), (0, shift), **style)  # type: ignore[arg-type]


def _sexagesimal(degrees: float, hemispheres: str) -> str:
    minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
    return f"{minutes // 60}°{minutes % 60:02}′{seconds:02}″ {hemispheres[int(degrees < 0)]}"


def _draw_legend(
    page: _Page, shades: ScalarMappable, levels: Floats, layer: Layer, count: int, opacity: float
) -> None:
    left, top = LEFT_MM + page.map_mm[0] + 16, BOTTOM_MM + page.map_mm[1]
    page.text(left, top - 8, layer.unit, size=18)
    axes = page.axes(left, top - 236, 14, 220)
    bar = page.figure.colorbar(shades, cax=axes, extend="both", format="%.7g", alpha=opacity)
    bar.set_ticks(levels.tolist())
    axes.tick_params(labelsize=15)
    axes.hlines(levels, 0, 1, colors="0.1", linewidths=0.8)
    interval = _("Contours every\n{step:.4g} {unit}")
    key = [
        (axes.plot([], [], "0.1")[0], interval.format(step=levels[1] - levels[0], unit=layer.unit))
    ]
    if layer.points is not None:
        text = _("Stations: {count}") if layer.points.line is None else _("Readings: {count}")
        key.append((axes.plot([], [], "ko", markersize=3.5)[0], text.format(count=count)))
    corner = ((left - 3) / page.width_mm, (top - 244) / page.height_mm)
    handles, labels = zip(*key, strict=True)
    page.figure.legend(
        handles, labels, loc="upper left", bbox_to_anchor=corner, frameon=False, fontsize=14
    )


def _draw_scale(page: _Page) -> None:
    kilometres = 5
    width_mm = kilometres * 1000 / M_PER_MM
    left = LEFT_MM + page.map_mm[0] - width_mm
    axes = page.axes(left, 44, width_mm, 3)
    axes.broken_barh([(each, 1) for each in range(0, kilometres, 2)], (0, 1), color="k")
    axes.set(xlim=(0, kilometres), ylim=(0, 1), yticks=[])
    axes.set_xticks(range(kilometres + 1), [*map(str, range(kilometres)), f"{kilometres} km"])
    axes.tick_params(labelsize=12)
    page.text(left + width_mm / 2, 52, _("Scale 1:50,000"), size=16, ha="center")


def _write_notes(page: _Page, notes: Sequence[str]) -> None:
    width = int((page.map_mm[0] - 120) / 2.5)
    lines = textwrap.wrap("  ".join(notes), width, max_lines=MOST_TEXT_LINES, placeholder=" …")
    page.text(LEFT_MM, BOTTOM_MM - 18, "\n".join(lines), size=12, va="top", linespacing=1.35)
