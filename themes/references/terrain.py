"""The height of the ground, from the installed elevation models."""

from pathlib import Path

import numpy as np

from geodesy import Geodesy
from geophysics.arrays import Floats
from themes.models import ElevationModel
from themes.references.installed import installed_geodesy

BLOCK_CELLS = 256


def heights_m(lon: Floats, lat: Floats) -> Floats:
    """From the finest model that has a value at each place. NaN where none has."""
    found = np.full(len(lon), np.nan)
    models = ElevationModel.reaching(lon.min(), lat.min(), lon.max(), lat.max())
    geodesy = None
    for each in models.order_by("cell_m", "-pk"):
        inside = (each.west <= lon) & (lon <= each.east) & (each.south <= lat) & (lat <= each.north)
        if (wanted := inside & np.isnan(found)).any():
            geodesy = geodesy or installed_geodesy()
            path = each.file.cached("dem.tif")
            found[wanted] = _read(path, each.crs, geodesy, lon[wanted], lat[wanted])
    return found


def _read(path: Path, crs: str, geodesy: Geodesy, lon: Floats, lat: Floats) -> Floats:
    """Linear between the cells' centres. Only the blocks that hold a place are read."""
    import rasterio
    from scipy.ndimage import map_coordinates

    found = np.full(len(lon), np.nan)
    with rasterio.open(path, driver="GTiff") as grid:
        a, b, c, d, e, f = (~grid.transform)[:6]
        x, y = geodesy.from_wgs84(lon, lat, crs)
        cell, size = np.array([d * x + e * y + f, a * x + b * y + c]).T, np.array(grid.shape)
        on_grid = np.flatnonzero(((cell >= 0) & (cell <= size)).all(axis=1))
        centred = (cell[on_grid] - 0.5).clip(0, size - 1)
        corners = (centred // BLOCK_CELLS).astype(int) * BLOCK_CELLS
        for corner in np.unique(corners, axis=0):
            ends = np.minimum(corner + BLOCK_CELLS + 1, size)
            block = grid.read(1, window=tuple(zip(corner.tolist(), ends.tolist(), strict=True)))
            own = (corners == corner).all(axis=1)
            places = (centred[own] - corner).T
            found[on_grid[own]] = map_coordinates(block, places, order=1, mode="nearest")
    return found
