"""From a grid in any CRS to the cells, measured on the ground, that terrain corrections need."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from pyproj import Geod

import geodesy
from formats import grids
from formats.errors import FormatError
from formats.nulls import USUAL_NULLS
from formats.source import ReadOptions, Source
from formats.units import conversion_factor
from geodesy.projection import projection_of
from geophysics.arrays import Floats
from geophysics.gravity.height_blocks import Dem
from processing.parameters import option_error
from processing.run import Run
from processing.shared.lattices import cells_at
from processing.shared.metric_crs import projected
from processing.shared.tables import Readings
from processing.shared.whole_grid import read_whole_grid, without_nulls
from themes.methods.gravity import COORZ

# Within this, as in UTM, metres on the map are taken as metres on the ground.
SCALE_TOLERANCE = 0.002
LARGEST_DISTORTION = 0.02
MARGIN_CELLS = 20
HIGHEST_COAST_M = 100  # the median step from a cell of sea to one of land


class PlacedDem(NamedTuple):
    dem: Dem
    column: Floats  # of the stations
    row: Floats


def read_dem(
    run: Run, stations: Readings, radius_m: float, epsg: int | None, band: str | None
) -> PlacedDem:
    """The part of the DEM within the radius of the stations that lie on it."""
    found = [each for each in run.sources["dem"] if grids.recognises(each)] or run.sources["dem"][
        :1
    ]
    if len(found) != 1:
        raise option_error("--dem", _("Give one DEM. Join its tiles first."))
    source = found[0]
    grid = read_dem_grid(run, source, band)
    crs = geodesy.normalise_crs(epsg) if epsg else grid.crs
    if not crs:
        raise source.error(_("The DEM declares no CRS."), _("Give --dem-epsg."))
    grid = grid._replace(crs=crs)
    column, row = cells_at(grid, *projected(run, stations, str(grid.crs)))
    rows, columns = grid.values.shape
    inside = (column >= 0) & (column <= columns) & (row >= 0) & (row <= rows)
    if not inside.any():
        raise source.error(_("No station lies on the DEM."), _("Check --epsg and --dem-epsg."))

    centres = np.arange(0.5, rows, dtype=np.float64)
    width, length, _diagonal = _sizes_m(grid, np.full(rows, np.median(column[inside])), centres)
    true = np.array(_sizes_m(grid, column[inside], row[inside]))
    a, b, _left, d, e, _top = grid.lattice.transform
    nominal = np.array([[np.hypot(a, d)], [np.hypot(b, e)]])
    if np.allclose(true[:2], nominal, rtol=SCALE_TOLERANCE, atol=0):
        width, length = nominal.repeat(rows, axis=1)
    used = [np.interp(row[inside], centres, each) for each in (width, length)]
    if not np.allclose(true, [*used, np.hypot(*used)], rtol=LARGEST_DISTORTION):
        message = _("The DEM's projection distorts its cells too much over the stations.")
        raise source.error(message, _("Reproject it to degrees or to the local UTM zone."))

    down = _window(row[inside], radius_m / np.nanmin(length), rows)
    over = _window(column[inside], radius_m / np.nanmin(width[down]), columns)
    heights = without_voids(run, source, grid.values[down, over])
    return PlacedDem(Dem(heights, width[down], length[down]), column - over.start, row - down.start)


def read_dem_grid(run: Run, source: Source, band: str | None) -> grids.Grid:
    """In metres, from the unit that the file declares."""
    try:
        grid, _table, column = read_whole_grid(run, source, ReadOptions(layer=band))
    except FormatError as error:
        renamed = (
            replace(e, remedy=e.remedy.replace("--layer", "--dem-layer")) for e in error.problems
        )
        raise FormatError(*renamed) from None
    unit = column.unit or ""
    # GDAL gives a vertical CRS's unit by its EPSG name.
    factor = conversion_factor(unit.replace("US survey foot", "usft"), "m")
    if factor in (None, 1):
        return grid
    # Stand-ins for no value must stay as they are, to be known later.
    is_null = np.isin(grid.values, [*run.options.nulls, *(e for e in USUAL_NULLS if e < 0)])
    return grid._replace(values=np.where(is_null, grid.values, grid.values * factor))


def _sizes_m(grid: grids.Grid, column: Floats, row: Floats) -> list[Floats]:
    """The width, length and diagonal of a cell on the ellipsoid, from a tenth of each."""
    assert grid.crs
    a, b, left, d, e, top = grid.lattice.transform
    to_degrees, geod = projection_of(grid.crs).to_degrees, Geod(ellps="GRS80")
    x, y = a * column + b * row + left, d * column + e * row + top
    start = to_degrees(x, y)
    steps = ((a, d), (b, e), (a + b, d + e))
    sizes = [geod.inv(*start, *to_degrees(x + dx / 10, y + dy / 10))[2] for dx, dy in steps]
    return [10 * np.maximum(each, 1e-3) for each in sizes]


def _window(position: Floats, reach_cells: float, count: int) -> slice:
    reach = reach_cells + MARGIN_CELLS
    return slice(int(max(position.min() - reach, 0)), int(min(position.max() + reach, count)))


def without_voids(run: Run, source: Source, heights: np.ndarray) -> np.ndarray:
    assert COORZ.valid
    heights = without_nulls(run, source, heights, COORZ.valid)
    if _has_pits_of_zeros(heights):
        text = _(
            "In {file}, cells of 0 lie beside high ground, and count as sea level. "
            "If they are holes, give --null 0."
        )
        run.warn(text.format(file=source.name))
    return heights


def _has_pits_of_zeros(heights: np.ndarray) -> bool:
    """Reprojecting or joining tiles leaves zeros where there were no data."""
    from scipy.ndimage import binary_dilation

    zero = heights == 0
    if not zero.any():
        return False
    rim = binary_dilation(zero) & ~zero & ~np.isnan(heights)
    return bool(rim.any() and np.median(heights[rim]) > HIGHEST_COAST_M)
