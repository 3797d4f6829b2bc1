"""Taking positions to WGS 84, refusing those that cannot be right, and keeping the record."""

from dataclasses import dataclass, field

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

import geodesy
from formats.errors import FormatError, Problem
from geodesy import Geodesy, Operation
from geodesy.territory import territory
from geophysics.arrays import Floats

DEGREE_DECIMALS = 9  # a tenth of a millimetre
NEAR_ORIGIN_M = 1000


@dataclass(frozen=True)
class Route:
    """A source CRS and the datum shift that some points took from it."""

    crs: str
    operation: Operation


@dataclass(frozen=True)
class Placement:
    lon: Floats
    lat: Floats
    route: NDArray[np.intp]  # index into the placer's routes
    astray: NDArray[np.bool_]


@dataclass
class Placer:
    """One for each dataset."""

    shifts: Geodesy
    anywhere: bool  # the region is `world`
    routes: list[Route] = field(default_factory=list)

    def place(self, x: Floats, y: Floats, crs: str) -> Placement:
        try:
            placed = self.shifts.to_wgs84(x, y, crs)
        except geodesy.GeodesyError as error:
            raise FormatError(Problem(str(error), _("Give --epsg."))) from None
        possible = ~np.isnan(placed.lon)
        inside = possible if self.anywhere else territory().contains(placed.lon, placed.lat)
        if not self.anywhere and _huddle_at_origin(x, y, crs):
            inside = np.zeros_like(inside)
        indices = np.array([self._index(Route(crs, each)) for each in placed.operations] or [0])
        lon, lat = placed.lon, placed.lat
        if not (np.array_equal(lon, x, equal_nan=True) and np.array_equal(lat, y, equal_nan=True)):
            lon, lat = lon.round(DEGREE_DECIMALS), lat.round(DEGREE_DECIMALS)
        return Placement(lon, lat, indices[placed.operation_index], ~inside)

    def explain(self, x: float, y: float, crs: str) -> tuple[str, str]:
        """The message and the remedy for a point that is astray."""
        name = crs if crs.startswith("EPSG:") else geodesy.crs_name(crs)
        if self.anywhere:
            message = _("There is no such position in {crs}.").format(crs=name)
            return message, _("Check the order of the coordinates, and --epsg.")
        if _huddle_at_origin(np.array([x]), np.array([y]), crs):
            message = _("Read as {crs}, the position is within 1 km of its origin.")
            remedy = _(
                "These seem to be degrees, kilometres or no position: check --epsg and the unit. "
                "If they are right, give --region world."
            )
            return message.format(crs=name), remedy
        cause = geodesy.likely_cause(x, y, crs)
        likely = {
            "swapped_axes": _("X and Y seem to be swapped: check the columns, or give --map."),
            "wrong_zone": _("The UTM zone seems to be wrong: with --epsg {epsg} it is inside."),
            "longitude_sign": _("The longitude's sign seems to be wrong: west is negative."),
            "degrees_as_metres": _("These seem to be degrees: give --epsg {epsg}."),
            "metres_as_degrees": _("These seem to be metres: give --epsg, such as {epsg}."),
            "wrong_scale": _("The decimal mark or the unit seems to be wrong."),
        }.get(cause.kind, _("Check the coordinates and --epsg."))
        remedy = (
            likely.format(epsg=cause.epsg) + " " + _("For data from abroad, give --region world.")
        )
        message = _("Read as {crs}, the position is outside {territory}.")
        return message.format(crs=name, territory=territory_name()), remedy

    def _index(self, route: Route) -> int:
        if route not in self.routes:
            self.routes.append(route)
        return self.routes.index(route)


def territory_name() -> str:
    return _("Spain") if territory().is_spain else territory().name


def _huddle_at_origin(x: Floats, y: Floats, crs: str) -> bool:
    """A national grid may have its origin in the country, where no box shows up a wrong unit."""
    if territory().is_spain or geodesy.is_geographic(crs):
        return False
    return not (np.hypot(x, y) > NEAR_ORIGIN_M).any()


def crosses_180(lon: Floats) -> bool:
    """Of a line's vertices. It takes the short way from each to the next."""
    return bool((np.abs(np.diff(lon)) > 180).any())


@dataclass
class Footprint:
    """Where the accepted points lie, and by which routes they came."""

    west: float = np.inf
    south: float = np.inf
    east: float = -np.inf
    north: float = -np.inf
    routes: set[int] = field(default_factory=set)
    _some_lon: float = 0.0

    def add(self, lon: Floats, lat: Floats, route: NDArray[np.intp], is_line: bool = False) -> None:
        if is_line and crosses_180(lon):
            self.west, self.east = -180, 180
        if len(lon):
            self.west, self.east = min(self.west, lon.min()), max(self.east, lon.max())
            self.south, self.north = min(self.south, lat.min()), max(self.north, lat.max())
            self.routes.update(np.flatnonzero(np.bincount(route)).tolist())
            self._some_lon = float(lon[0])

    @property
    def box(self) -> tuple[float, float, float, float]:
        return float(self.west), float(self.south), float(self.east), float(self.north)

    @property
    def centre(self) -> tuple[float, float]:
        across_180 = self.east - self.west > 180
        lon = (self._some_lon or self.east) if across_180 else (self.west + self.east) / 2
        return float(lon), float(self.south + self.north) / 2
