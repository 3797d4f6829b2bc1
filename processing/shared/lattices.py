"""Positions in a grid of any orientation and CRS."""

import numpy as np

import geodesy
from formats.grids import Grid
from formats.table import Lattice
from geophysics.arrays import Floats
from processing.run import Run
from processing.shared.metric_crs import convert, working_crs

_SAMPLED_NODES = 21  # along each side


def nodes(lattice: Lattice, most: int | None = None) -> tuple[Floats, Floats]:
    """x and y of the nodes; or of `most` by `most` places that span them."""
    row, column = np.meshgrid(
        np.linspace(0.5, lattice.height - 0.5, most or lattice.height),
        np.linspace(0.5, lattice.width - 0.5, most or lattice.width),
        indexing="ij",
    )
    a, b, left, d, e, top = lattice.transform
    return a * column + b * row + left, d * column + e * row + top


def cells_at(grid: Grid, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The column and the row, with their fractions, of places in the grid's CRS."""
    a, b, left, d, e, top = grid.lattice.transform
    if grid.crs and geodesy.is_geographic(grid.crs):  # its longitudes may run from 0 to 360
        middle = left + (a * grid.lattice.width + b * grid.lattice.height) / 2
        x = x - 360 * np.round((x - middle) / 360)
    x, y, area = x - left, y - top, a * e - b * d
    return (e * x - b * y) / area, (a * y - d * x) / area


def sample(run: Run, grid: Grid, x: Floats, y: Floats, crs: str) -> Floats:
    """Bilinear. NaN outside the cells, and where a blank node would count."""
    from scipy.ndimage import map_coordinates

    assert grid.crs
    column, row = cells_at(grid, *convert(run, x, y, crs, grid.crs))
    inside = (
        (row >= 0) & (row <= grid.lattice.height) & (column >= 0) & (column <= grid.lattice.width)
    )
    at, blank = [row[inside] - 0.5, column[inside] - 0.5], np.isnan(grid.values)
    values, blank_share = (
        map_coordinates(each, at, float, order=1, mode="nearest")
        for each in (np.nan_to_num(grid.values), blank.view(np.uint8))
    )
    found = np.full(len(x), np.nan)
    found[inside] = np.where(blank_share > 1e-6, np.nan, values)
    return found


def footprint(run: Run, grid: Grid, epsg: int | None = None) -> tuple[str, Floats, Floats, float]:
    """The plane to work in, places there that span the grid, and its node spacing in metres."""
    assert grid.crs
    x, y = (each.ravel() for each in nodes(grid.lattice, _SAMPLED_NODES))
    placed = run.geodesy.to_wgs84(x, y, grid.crs)
    crs = working_crs(run, grid.crs, placed.lon, placed.lat, epsg)
    a, b, _left, d, e, _top = grid.lattice.transform
    cell = x[len(x) // 2] + np.array([0, a, b]), y[len(y) // 2] + np.array([0, d, e])
    sides = np.diff(np.array(convert(run, *cell, grid.crs, crs)))
    spacing_m = float(np.sqrt(np.abs(np.linalg.det(sides))))
    return crs, *convert(run, x, y, grid.crs, crs), spacing_m
