"""Between a CRS's own coordinates and degrees on its own datum. Nothing here shifts a datum."""

import math
from functools import lru_cache

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from geodesy.arrays import Points, on_globe, only, run, stay_offline
from geodesy.crs import geodetic, parse, unbound
from geodesy.errors import GeodesyError
from geophysics.arrays import Floats
from translation import gettext as _

# Some inverse projections are series good to decimetres; an impossible point misses by kilometres.
ROUND_TRIP_TOLERANCE_M = 1.0


class Projection:
    """Longitudes count from the datum's own prime meridian."""

    def __init__(self, crs: CRS) -> None:
        self.base = _in_degrees(geodetic(crs))
        self._unit = crs.axis_info[0].unit_conversion_factor  # in metres or radians
        self._transformer = _transformer(self.base, crs) if crs.is_projected else None

    def to_degrees(self, x: Floats, y: Floats) -> Points:
        """NaN for coordinates that no place has."""
        if self._transformer is None:
            scale = _degrees_per(self._unit)
            return on_globe(x * scale, y * scale)
        lon, lat = run(self._transformer, x, y, inverse=True)
        x_again, y_again = run(self._transformer, lon, lat)
        miss_m = np.hypot(x_again - x, y_again - y) * self._unit
        return only(miss_m <= ROUND_TRIP_TOLERANCE_M, lon, lat)

    def from_degrees(self, lon: Floats, lat: Floats) -> Points:
        if self._transformer is None:
            scale = _degrees_per(self._unit)
            return lon / scale, lat / scale
        return run(self._transformer, lon, lat)


@lru_cache(maxsize=256)
def projection_of(crs: str) -> Projection:
    return Projection(unbound(parse(crs)))


def _transformer(base: CRS, projected: CRS) -> Transformer:
    stay_offline()
    try:
        transformer = Transformer.from_crs(base, projected, always_xy=True)
    except ProjError as error:
        message = _("The projection of {name} is not supported.")
        raise GeodesyError(message.format(name=projected.name)) from error
    if not transformer.has_inverse:
        message = _("The projection of {name} cannot be inverted.")
        raise GeodesyError(message.format(name=projected.name))
    return transformer


def _degrees_per(unit_rad: float) -> float:
    # Rounded, because WKT cuts the factor short and degrees must pass through unchanged.
    degrees = math.degrees(unit_rad)
    return round(degrees, 1) if math.isclose(degrees, round(degrees, 1), rel_tol=1e-7) else degrees


def _in_degrees(geographic: CRS) -> CRS:
    if _degrees_per(geographic.axis_info[0].unit_conversion_factor) == 1:
        return geographic
    description = geographic.to_json_dict()
    description.pop("id", None)
    for axis in description["coordinate_system"]["axis"]:
        axis["unit"] = "degree"
    return CRS.from_json_dict(description)
