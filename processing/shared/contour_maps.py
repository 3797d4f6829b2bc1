"""A north-up grid as files: GeoTIFF, Surfer grid and contour map."""

import json
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from matplotlib import colors, ticker
from matplotlib.contour import ContourSet

import geodesy
from formats.grids import write_geotiff, write_surfer
from geophysics.arrays import Floats
from processing.parameters import option_error
from processing.run import Run, as_plot_text
from processing.shared.value_column import NamedGrid, Points

MAX_CONTOURS = 300
MAX_SHOWN_POINTS = 20_000
MAX_LABELLED_LINES = 150
CLIPPED_PERCENT = 0.5  # at each end of the colour scale


def write_grid(run: Run, stem: str, named: NamedGrid) -> None:
    grid = named.grid
    if np.nanmax(np.abs(grid.values)) < 1e4:  # absolute gravity needs double precision
        grid = grid._replace(values=grid.values.astype(np.float32))
    write_geotiff(run.folder / f"{stem}.tif", grid, named.name, named.unit)
    write_surfer(run.folder / f"{stem}.grd", grid)


def contour_levels(values: np.ndarray, interval: float | None) -> Floats:
    low, high = np.nanmin(values), np.nanmax(values)
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-3):
        return np.zeros(0)
    if interval is None:
        span = np.ptp(np.nanpercentile(values, [CLIPPED_PERCENT, 100 - CLIPPED_PERCENT]))
        locator = ticker.MaxNLocator(20, steps=[1, 2, 2.5, 5, 10])
        interval = float(locator.tick_values(0, max(span, (high - low) / 10))[1])
    if (high - low) / interval > MAX_CONTOURS:
        message = _("This gives more than {limit} contours.").format(limit=MAX_CONTOURS)
        raise option_error("--contour-interval", message, _("Give a wider one."))
    return (np.arange(np.ceil(low / interval), np.floor(high / interval) + 1) * interval).round(12)


def draw_map(
    run: Run,
    stem: str,
    named: NamedGrid,
    levels: Floats,
    points: Points | None = None,
    *,
    about_zero: bool = False,
) -> ContourSet | None:
    """Gives the contours, in kilometres."""
    values, lattice, _crs = named.grid
    dx, _b, left, _d, dy, top = np.array(lattice.transform) / 1000
    extent = (left, left + dx * lattice.width, top + dy * lattice.height, top)
    low, high = np.nanpercentile(values, [CLIPPED_PERCENT, 100 - CLIPPED_PERCENT])
    scale = (
        colors.CenteredNorm(0, max(-low, high) or 1) if about_zero else colors.Normalize(low, high)
    )
    height_in = np.clip(7.3 * abs(dy * lattice.height / (dx * lattice.width)) + 1, 3.5, 10)
    contours = None
    with run.figure(f"{stem}.png", 9, height_in) as figure:
        figure.set_layout_engine("compressed")
        axes = figure.add_subplot()
        colour_map = "RdBu_r" if about_zero else "RdYlBu_r"
        image = axes.imshow(values, colour_map, scale, extent=extent, interpolation="bilinear")
        if len(levels):
            style: dict[str, Any] = {"colors": "#222", "linewidths": 0.4, "linestyles": "solid"}
            contours = axes.contour(values, levels, origin="upper", extent=extent, **style)
            if sum(map(len, contours.allsegs)) <= MAX_LABELLED_LINES:
                axes.clabel(contours, levels[::2], fmt="%g", fontsize=7, inline=False)
        if points and len(points.x) <= MAX_SHOWN_POINTS:
            size = 2.5 if len(points.x) < 1000 else 1
            axes.plot(points.x / 1000, points.y / 1000, "k.", markersize=size, markeredgewidth=0)
        figure.colorbar(image, aspect=30, pad=0.02, extend="both", label=as_plot_text(named.unit))
        axes.set_title(as_plot_text(named.name))
        axes.set_xlabel(
            _("Easting (km), {crs}").format(crs=as_plot_text(geodesy.crs_name(named.crs)))
        )
        axes.set_ylabel(_("Northing (km)"))
    return contours


def write_contours(run: Run, contours: ContourSet | None, crs: str) -> None:
    features = []
    for level, lines in zip(contours.levels, contours.allsegs, strict=True) if contours else ():
        if lines := [each for each in lines if len(each) > 1]:
            x, y = 1000 * np.vstack(lines).T
            placed = run.geodesy.to_wgs84(x, y, crs)
            degrees = np.column_stack([placed.lon, placed.lat]).round(7)
            parts = np.split(degrees, np.cumsum([len(each) for each in lines])[:-1])
            shape = {"type": "MultiLineString", "coordinates": [each.tolist() for each in parts]}
            features.append({"type": "Feature", "properties": {"level": level}, "geometry": shape})
    text = json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"))
    (run.folder / "contours.geojson").write_text(text, encoding="utf-8")
