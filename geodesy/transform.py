"""Moving points between any CRS and WGS 84, by operations that are always named."""

import threading
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from geodesy.arrays import Box, Points, as_points, on_globe, only, run, wrap
from geodesy.crs import crs_name, datum_of, geographic_base, is_ed50, normalise_crs, parse
from geodesy.datums import ED50, Datum
from geodesy.errors import GeodesyError
from geodesy.placed import NO_SHIFT, Operation, Placed
from geodesy.projection import projection_of
from geodesy.regions import in_spain
from geodesy.shifts import madrid
from geodesy.shifts.ed50 import Ed50Shift
from geodesy.shifts.other_datums import Shift, choose_shift, from_greenwich
from geodesy.territory import territory
from geophysics.arrays import Floats, Mask
from translation import gettext as _

ROUND_TRIP_DEG = 1e-5  # about a metre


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

    def checked_from_wgs84(
        self, lon: ArrayLike, lat: ArrayLike, crs: str
    ) -> tuple[Floats, Floats, tuple[Operation, ...]]:
        """With the operations that lead back. Raises GeodesyError unless every point has its
        place in `crs`, by a known datum shift that is valid where the point lies."""
        lon, lat = on_globe(*as_points(lon, lat))
        x, y = self.from_wgs84(lon, lat, crs)
        back, name = self.to_wgs84(x, y, crs), crs_name(crs)
        if any(each.ballpark for each in back.operations):
            message = _("No datum shift is known between WGS 84 and {name}.")
            raise GeodesyError(message.format(name=name))
        if not self._is_valid_at(lon, lat, crs).all():
            message = _("Some positions lie where no single datum shift to {name} is valid.")
            raise GeodesyError(message.format(name=name))
        miss = np.hypot(wrap(back.lon - lon) * np.cos(np.radians(lat)), back.lat - lat)
        if not (miss <= ROUND_TRIP_DEG).all():
            raise GeodesyError(_("Some positions have no place in {name}.").format(name=name))
        return x, y, back.operations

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

    def _is_valid_at(self, lon: Floats, lat: Floats, crs: str) -> Mask:
        datum = self._datum_of(crs)
        if datum is ED50 or madrid.is_madrid(crs):
            return in_spain(lon, lat)
        if datum is None:
            area = self._shifts[crs].area
            return area.contains(lon, lat) if area else np.ones(lon.shape, np.bool_)
        # These stand for WGS 84 throughout Spain, and elsewhere only on their own plate.
        use = parse(geographic_base(crs)).area_of_use
        return in_spain(lon, lat) | (Box(*use.bounds).contains(lon, lat) if use else True)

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
