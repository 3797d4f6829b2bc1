"""What a map's data are read against: pictures, such as the geology, and shaded relief."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from django.utils.translation import gettext as _
from matplotlib.colors import LightSource
from numpy.typing import NDArray
from scipy.interpolate import RectBivariateSpline

from formats import grids
from formats.grids.picture import Picture, read_picture
from formats.source import Source
from geodesy import normalise_crs
from geophysics.arrays import Floats
from processing.parameters import option_error
from processing.run import Run
from processing.shared.lattices import sample
from processing.shared.metric_crs import convert
from processing.shared.value_column import placed_grid
from processing.tools.sheet_map.parameters import Parameters
from processing.tools.sheet_map.sheet import Pixels

Colours = NDArray[np.uint8]  # red, green, blue and opacity

PICTURE_PIXEL_M = 12.5  # about 100 dots to the inch
_CONTROL_POINTS = 24  # along each side; positions between them are interpolated
_MOST_SHADE = 0.6  # opacity; more would hide the colours below


@dataclass(frozen=True)
class Ground:
    pictures: Sequence[tuple[Picture, str]] = ()  # with their credits; the first lies on top
    heights_m: Callable[[Floats, Floats, str], Floats] | None = None  # of x, y and their CRS
    shows_relief: bool = True  # when the map is opened

    def backdrop(self, run: Run, pixels: Pixels) -> tuple[Colours, list[str]]:
        """With the credits of the pictures that show in it."""
        colours, credits = np.zeros((len(pixels.y_m), len(pixels.x_m), 4), np.uint8), []
        for picture, credit in self.pictures:
            if not (is_bare := colours[..., 3] == 0).any():
                break
            own = _colours_of(run, picture, pixels)
            if (shows := is_bare & (own[..., 3] > 0)).any():
                colours[shows] = own[shows]
                credits.append(credit)
        return colours, list(dict.fromkeys(filter(None, credits)))

    def relief(self, pixels: Pixels) -> Colours | None:
        """Shadow and light from the north-west, to lay over the map. Level ground is clear."""
        if not self.heights_m:
            return None
        x, y = pixels.centres()
        height_m = self.heights_m(x.ravel(), y.ravel(), pixels.crs).reshape(x.shape)
        south, east = np.gradient(height_m, pixels.size_m)
        normals, sun = np.dstack([-east, south, np.ones(x.shape)]), LightSource(315, 45).direction
        light = normals @ sun / np.linalg.norm(normals, axis=2) / sun[2] - 1
        if np.isnan(light).all():
            return None
        grey, opacity = (
            255 * (light > 0),
            255 * np.minimum(np.abs(np.nan_to_num(light)), _MOST_SHADE),
        )
        return np.dstack([grey, grey, grey, opacity]).astype(np.uint8)


def ground_of_files(run: Run, parameters: Parameters) -> Ground:
    """A backdrop that is no picture is taken as the heights."""
    pictures = []
    backdrop, relief = (_one_raster(run, name) for name in ("backdrop", "relief"))
    epsg, option = parameters.relief_epsg, "--relief-epsg"
    if backdrop and (picture := read_picture(backdrop, run.warnings)):
        crs = normalise_crs(parameters.backdrop_epsg) if parameters.backdrop_epsg else picture.crs
        if not crs:
            raise backdrop.error(_("The file declares no CRS."), _("Give --backdrop-epsg."))
        pictures.append((picture._replace(crs=crs), ""))
    elif backdrop and relief:
        raise option_error("--backdrop", _("Beside --relief, give a GeoTIFF picture."))
    elif backdrop:
        relief, epsg, option = backdrop, parameters.backdrop_epsg, "--backdrop-epsg"
    if not relief:
        return Ground(pictures)
    heights = placed_grid(relief, grids.read_grid(relief), epsg, option)
    return Ground(pictures, partial(sample, run, heights))


def _one_raster(run: Run, name: str) -> Source | None:
    rasters = [each for each in run.sources[name] if grids.recognises(each)]
    if run.sources[name] and len(rasters) != 1:
        raise option_error(f"--{name}", _("Give one GeoTIFF or other grid."))
    return rasters[0] if rasters else None


def _colours_of(run: Run, picture: Picture, pixels: Pixels) -> Colours:
    assert picture.crs
    down, across = -pixels.y_m, pixels.x_m
    rows, columns = (np.linspace(each[0], each[-1], _CONTROL_POINTS) for each in (down, across))
    x, y = np.meshgrid(columns, -rows)
    controls = convert(run, x.ravel(), y.ravel(), pixels.crs, picture.crs)
    splines = (RectBivariateSpline(rows, columns, e.reshape(x.shape), kx=1, ky=1) for e in controls)
    return picture.colours_at(*(each(down, across) for each in splines))
