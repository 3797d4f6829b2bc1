"""A slice as a GeoTIFF of values, and as a picture for the map."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from django.utils.translation import gettext as _

from formats import grids
from formats.errors import FormatError, Problem
from formats.table import Lattice
from geodesy import utm_epsg
from geodesy.projection import projection_of
from geophysics.grids.profiles import round_number
from processing.subsurface.colours import Scale
from processing.subsurface.slices import (
    CELL_REACH,
    USUAL_REACH_M,
    Samples,
    Slice,
    samples_of,
    window_values,
)
from themes.query.selection import Selection
from themes.query.summaries.cells import to_degrees, to_world

USUAL_SIDE_CELLS, MOST_CELLS = 1000, 4_000_000
CELLS_PER_REACH = 10
WIDEST_UTM_DEG = 40
EQUAL_EARTH_EPSG = 8857


def write_geotiff(
    path: Path,
    selections: Sequence[Selection],
    asked: Slice,
    reach_m: float | None,
    cell_m: float | None,
) -> Samples:
    """Around the selected models, in the UTM zone of their middle."""
    samples = samples_of(selections, asked)
    if not len(samples.lon):
        message = _("The selection has no public model of resistivity.")
        raise FormatError(Problem(message, _("Select another area.")))
    epsg = utm_epsg(float(np.median(samples.lon)), float(np.median(samples.lat)))
    crs = f"EPSG:{epsg if np.ptp(samples.lon) < WIDEST_UTM_DEG else EQUAL_EARTH_EPSG}"
    places_m = np.array(projection_of(crs).from_degrees(samples.lon, samples.lat))
    reach_m = reach_m or USUAL_REACH_M
    side_m = np.ptp(places_m, axis=1).max() + 2 * reach_m
    cell_m = cell_m or round_number(max(reach_m / CELLS_PER_REACH, side_m / USUAL_SIDE_CELLS))
    reach_m = max(reach_m, CELL_REACH * cell_m)
    left, bottom = np.floor((places_m.min(axis=1) - reach_m) / cell_m).astype(int).tolist()
    right, top = np.ceil((places_m.max(axis=1) + reach_m) / cell_m).astype(int).tolist()
    if (right - left) * (top - bottom) > MOST_CELLS:
        message = _("The grid would have more than {limit} cells.").format(limit=MOST_CELLS)
        raise FormatError(Problem(message, _("Give a larger cell, or take a smaller area.")))
    x, y = np.meshgrid(np.arange(left, right) + 0.5, np.arange(top, bottom, -1) - 0.5)
    lon, lat = projection_of(crs).to_degrees(x.ravel() * cell_m, y.ravel() * cell_m)
    values = samples.at(lon, lat, reach_m).reshape(x.shape).astype(np.float32)
    transform = (cell_m, 0.0, left * cell_m, 0.0, -cell_m, top * cell_m)
    grid = grids.Grid(values, Lattice(right - left, top - bottom, transform), crs)
    reach = _("Each model reaches {reach:g} m.").format(reach=reach_m)
    grids.write_geotiff(path, grid, f"{asked.title}. {reach} {samples.origin}", asked.unit)
    return samples


def picture(
    selections: Sequence[Selection],
    asked: Slice,
    reach_m: float | None,
    view: Sequence[float],
    size_px: Sequence[int],
    scale: Scale,
) -> tuple[bytes, Samples]:
    """A PNG in Web Mercator. `view` is its west, south, east and north."""
    from PIL import Image

    west, south, east, north = view
    x, y = (
        first + (last - first) * (np.arange(count) + 0.5) / count
        for (first, last), count in zip(
            to_world([west, east], [north, south]), size_px, strict=True
        )
    )
    lon, lat = np.meshgrid(*to_degrees(x, y))
    values, samples = window_values(selections, asked, lon, lat, reach_m or USUAL_REACH_M)
    content = io.BytesIO()
    Image.fromarray(scale.rgba(values)).save(content, "PNG", compress_level=1)
    return content.getvalue(), samples
