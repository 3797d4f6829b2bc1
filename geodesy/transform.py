"""Moving points between any CRS and WGS 84, by operations that are always named."""

import threading
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from geodesy import madrid
from geodesy.arrays import Points, as_points, on_globe, only, run, wrap
from geodesy.crs import datum_of, geographic_base, is_ed50, normalise_crs
from geodesy.datums import ED50, Datum
from geodesy.ed50 import Ed50Shift
from geodesy.other_datums import Shift, choose_shift, from_greenwich
from geodesy.placed import NO_SHIFT, Placed
from geodesy.projection import projection_of
from geodesy.territory import territory
from geophysics.arrays import Floats, Mask


class Geodesy:
    """Transformations with the given ED50 grid files. Threads may share an instance.

    For a datum other than WGS 84, ETRS89, REGCAN95 and ED50, the first points seen choose the
    operation and later ones keep it. So use one instance for each dataset.
    """

    def __init__(self, grids: Sequence[Path] = ()) -> None:
        self._ed50 = Ed50Shift(grids)
        # Without Spain's grid, another territory is better served by its own ED50 operation.
        self._is_ed50_spanish = bool(grids) or territory().is_spain
        self._shifts: dict[str, Shift] = {}
        self._choosing = threading.Lock()

    def to_wgs84(self, x: ArrayLike, y: ArrayLike, crs: str) -> Placed:
        lon, lat = projection_of(crs).to_degrees(*as_points(x, y))
        datum = self._datum_of(crs)
        if datum is ED50:
            return self._ed50.forward(lon, lat)
        if madrid.is_madrid(crs):
            return madrid.recorded(self._ed50.forward(*madrid.to_ed50(lon, lat)))
        if datum is None and (shift := self._shift(crs, from_greenwich(crs, lon), lat)):
            lon, lat = run(shift.transformer, lon, lat)
            return Placed.by(shift.operation, wrap(lon), lat)
        return Placed.by(NO_SHIFT, lon, lat)

    def from_wgs84(self, lon: ArrayLike, lat: ArrayLike, crs: str) -> Points:
        lon, lat = on_globe(*as_points(lon, lat))
        datum = self._datum_of(crs)
        if datum is ED50:
            lon, lat = self._ed50.inverse(lon, lat)
        elif madrid.is_madrid(crs):
            lon, lat = madrid.from_ed50(*self._ed50.inverse(lon, lat))
        elif datum is None and (shift := self._shift(crs, lon, lat)):
            lon, lat = run(shift.transformer, lon, lat, inverse=True)
        return projection_of(crs).from_degrees(lon, lat)

    def project(
        self, x: ArrayLike, y: ArrayLike, source_crs: str, target_crs: str, placed: Placed
    ) -> Points:
        """The points in `target_crs`. `placed` is the answer of `to_wgs84` for them."""
        x, y = as_points(x, y)
        if normalise_crs(source_crs) == normalise_crs(target_crs):
            return x, y
        if not _share_datum(source_crs, target_crs):
            return self.from_wgs84(placed.lon, placed.lat, target_crs)
        lon, lat = projection_of(source_crs).to_degrees(*only(~np.isnan(placed.lon), x, y))
        return projection_of(target_crs).from_degrees(lon, lat)

    def lacks_grid(self, lon: ArrayLike, lat: ArrayLike) -> Mask:
        """Which WGS 84 positions lie under a part of the ED50 grid that is not installed."""
        return self._ed50.lacks_grid(*on_globe(*as_points(lon, lat))) & self._is_ed50_spanish

    def _datum_of(self, crs: str) -> Datum | None:
        datum = datum_of(crs)
        return None if datum is ED50 and not self._is_ed50_spanish else datum

    def _shift(self, crs: str, lon: Floats, lat: Floats) -> Shift | None:
        """None until there has been a point to choose by."""
        with self._choosing:
            if crs not in self._shifts and (valid := ~np.isnan(lon)).any():
                self._shifts[crs] = choose_shift(crs, lon[valid], lat[valid])
            return self._shifts.get(crs)


def _share_datum(one: str, other: str) -> bool:
    if datum_of(one) or datum_of(other):
        return is_ed50(one) and is_ed50(other)  # the rest are WGS 84 already
    return geographic_base(one) == geographic_base(other)
