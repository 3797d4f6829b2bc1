"""ED50 to ETRS89 through explicit pipelines: IGN's grid, and EPSG:1632 where there is none."""

import shutil
import tempfile
import weakref
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pyproj import Transformer

from geodesy.arrays import Points, run, stay_offline, wrap
from geodesy.placed import Operation, Placed
from geodesy.shifts.grids import BALEARICS, EXTENTS, GEOTIFF, PENINSULA, identify_grid
from geophysics.arrays import Floats, Mask

BY_HELMERT, BY_GRID, LACKING_GRID = range(3)
OPERATIONS = (
    Operation("EPSG:1632", None),  # beyond its area of use, so no accuracy is known
    Operation("EPSG:15932", 0.2),
    Operation("EPSG:1632", 7.0, lacks_grid=True),  # measured against the grid
)

HELMERT_STEPS = (
    "+step +proj=cart +ellps=intl "
    "+step +proj=helmert +x=-131 +y=-100.3 +z=-163.4 +rx=-1.244 +ry=-0.02 +rz=-1.144 +s=9.39 "
    "+convention=position_vector "
    "+step +inv +proj=cart +ellps=GRS80"
)

# Each round divides the error by over a thousand, from 250 m at the start.
INVERSE_ROUNDS = 3


class Ed50Shift:
    def __init__(self, grids: Sequence[Path]) -> None:
        paths = {identify_grid(path): Path(path) for path in grids}
        self._helmert = _pipeline(HELMERT_STEPS)
        self._grids = {
            area: _pipeline(f'+step +proj=hgridshift +grids="{self._nameable(path)}"')
            for area in EXTENTS
            if (path := paths.get(GEOTIFF) or paths.get(area))
        }

    def forward(self, lon: Floats, lat: Floats) -> Placed:
        """Lists only the operations that some point went through."""
        lon, lat, route = self._shift(lon, lat)
        used = np.flatnonzero(np.bincount(route[~np.isnan(lon)])).tolist() or [BY_HELMERT]
        position = np.zeros(len(OPERATIONS), np.intp)
        position[used] = range(len(used))
        return Placed(lon, lat, position[route], tuple(OPERATIONS[index] for index in used))

    def inverse(self, lon: Floats, lat: Floats) -> Points:
        """Solved by iteration, so that a point returns by the route it would come by."""
        old_lon, old_lat = lon, lat
        for _ in range(INVERSE_ROUNDS):
            new_lon, new_lat, _route = self._shift(old_lon, old_lat)
            old_lon, old_lat = wrap(old_lon + wrap(lon - new_lon)), old_lat + (lat - new_lat)
        return old_lon, old_lat

    def lacks_grid(self, lon: Floats, lat: Floats) -> Mask:
        """For positions on ETRS89."""
        lacking = np.zeros(lon.shape, np.bool_)
        if len(self._grids) < len(EXTENTS):
            for area, inside in _areas(*run(self._helmert, lon, lat, inverse=True)).items():
                if area not in self._grids:
                    lacking |= inside
        return lacking

    def _shift(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats, NDArray[np.intp]]:
        new_lon, new_lat = np.full(lon.shape, np.nan), np.full(lat.shape, np.nan)
        route = np.full(lon.shape, BY_HELMERT, np.intp)
        for area, inside in _areas(lon, lat).items():
            if area in self._grids:
                new_lon[inside], new_lat[inside] = run(self._grids[area], lon[inside], lat[inside])
            route[inside] = np.where(np.isnan(new_lon[inside]), LACKING_GRID, BY_GRID)
        rest = route != BY_GRID
        new_lon[rest], new_lat[rest] = run(self._helmert, lon[rest], lat[rest])
        return new_lon, new_lat, route

    def _nameable(self, path: Path) -> Path:
        """PROJ splits a grid's path at commas, even in quotes, so it is given a link instead."""
        path = path.absolute()
        if not set(str(path)) & set(',;"'):
            return path
        folder = tempfile.mkdtemp(prefix="sigeof-grid-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        link = Path(folder, "grid")
        link.symlink_to(path)
        return link


def _areas(lon: Floats, lat: Floats) -> dict[str, Mask]:
    """The peninsular grid reaches over Mallorca and Eivissa, but its values there are wrong."""
    balearic = EXTENTS[BALEARICS].contains(lon, lat)
    return {BALEARICS: balearic, PENINSULA: EXTENTS[PENINSULA].contains(lon, lat) & ~balearic}


def _pipeline(steps: str) -> Transformer:
    stay_offline()
    return Transformer.from_pipeline(
        "+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad "
        f"{steps} +step +proj=unitconvert +xy_in=rad +xy_out=deg"
    )
