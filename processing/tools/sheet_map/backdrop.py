"""A raster under the map: a picture as it is, or a grid of heights as shaded relief."""

from collections.abc import Callable

import numpy as np
from django.utils.translation import gettext as _
from matplotlib.colors import LightSource
from numpy.typing import NDArray
from scipy.interpolate import RectBivariateSpline

from formats import grids
from formats.grids.picture import Picture, read_picture
from formats.source import Source
from geodesy import normalise_crs
from processing.parameters import option_error
from processing.run import Run
from processing.shared.lattices import sample
from processing.shared.metric_crs import convert
from processing.shared.value_column import placed_grid
from processing.tools.sheet_map.sheet import Pixels, Sheet

# From a sheet and the map's CRS to pixels and their red, green, blue and opacity.
Backdrop = Callable[[Sheet, str], tuple[Pixels, NDArray[np.uint8]]]

PICTURE_PIXEL_M = 12.5  # about 100 dots to the inch
RELIEF_PIXEL_M = 50.0
_CONTROL_POINTS = 24  # along each side; positions between them are interpolated


def open_backdrop(run: Run, sources: list[Source], epsg: int | None) -> Backdrop:
    rasters = [each for each in sources if grids.recognises(each)]
    if len(rasters) != 1:
        message = _("Give one backdrop: a GeoTIFF picture, or a grid of heights.")
        raise option_error("--backdrop", message)
    (source,) = rasters
    if picture := read_picture(source, run.warnings):
        crs = normalise_crs(epsg) if epsg else picture.crs
        if not crs:
            raise source.error(_("The file declares no CRS."), _("Give --backdrop-epsg."))
        placed = picture._replace(crs=crs)
        return lambda sheet, crs: _picture(run, placed, sheet, crs)
    heights = placed_grid(source, grids.read_grid(source), epsg, "--backdrop-epsg")
    return lambda sheet, crs: _relief(run, heights, sheet, crs)


def _picture(
    run: Run, picture: Picture, sheet: Sheet, crs: str
) -> tuple[Pixels, NDArray[np.uint8]]:
    assert picture.crs
    pixels = sheet.pixels(run.geodesy, crs, PICTURE_PIXEL_M)
    down, across = -pixels.y_m, pixels.x_m
    rows, columns = (np.linspace(each[0], each[-1], _CONTROL_POINTS) for each in (down, across))
    x, y = np.meshgrid(columns, -rows)
    controls = convert(run, x.ravel(), y.ravel(), crs, picture.crs)
    splines = (RectBivariateSpline(rows, columns, e.reshape(x.shape), kx=1, ky=1) for e in controls)
    return pixels, picture.colours_at(*(each(down, across) for each in splines))


def _relief(
    run: Run, heights: grids.Grid, sheet: Sheet, crs: str
) -> tuple[Pixels, NDArray[np.uint8]]:
    pixels = sheet.pixels(run.geodesy, crs, RELIEF_PIXEL_M)
    x, y = pixels.centres()
    height_m = sample(run, heights, x.ravel(), y.ravel(), crs).reshape(x.shape)
    south, east = np.gradient(height_m, RELIEF_PIXEL_M)
    normals = np.dstack([-east, south, np.ones(x.shape)])
    light = normals @ LightSource(315, 45).direction / np.linalg.norm(normals, axis=2)
    grey = np.clip(np.nan_to_num(light) * 280, 0, 255)
    return pixels, np.dstack([grey, grey, grey, 255 * np.isfinite(light)]).astype(np.uint8)
