"""Where a picture's pixels lie. Columns and rows count from its top left corner, in fractions."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from geodesy import Geodesy, is_geographic
from geodesy.crs import datum_of
from geodesy.territory import territory
from geophysics.arrays import Floats
from themes.query import areas
from themes.query.summaries.cells import MAX_LATITUDE, WORLD_WIDTH_M, to_degrees, to_world

WEB_MERCATOR = "EPSG:3857"
ZOOM_0_PX = 512
MESH_STEPS = 64  # along a side. Places between the nodes are interpolated.
MOST_TURNS = 2  # copies of the world on each side of the real one


@dataclass(frozen=True)
class Frame:
    crs: str
    box: tuple[float, float, float, float]  # left, bottom, right, top
    width: int
    height: int
    geodesy: Geodesy
    magnification: float = 1.0  # of symbols, for print

    @cached_property
    def steps(self) -> tuple[float, float]:
        """A pixel's width and height, in the units of the CRS."""
        left, bottom, right, top = self.box
        return (right - left) / self.width, (top - bottom) / self.height

    @cached_property
    def zoom(self) -> float:
        """The browser's, at this scale. It does not depend on the place, so that pictures join."""
        _west, south, _east, north = territory().view
        around = self._turn or WORLD_WIDTH_M * math.cos(math.radians((south + north) / 2))
        return round(math.log2(around / (ZOOM_0_PX * self.magnification * max(self.steps))), 4)

    @property
    def pixel_share(self) -> float:
        """A pixel's side, as a fraction of the width of the world in Web Mercator."""
        return float(2**-self.zoom / (ZOOM_0_PX * self.magnification))

    @property
    def origin_px(self) -> tuple[float, float]:
        """The top left corner, from the origin of the CRS. Neighbouring pictures agree on it."""
        return self.box[0] / self.steps[0], -self.box[3] / self.steps[1]

    @property
    def copies_px(self) -> list[float]:
        """What to add to a column, for each copy of the world that may show."""
        if not self._turn:
            return [0.0]
        first, last = np.clip(np.divide(self.box[::2], self._turn), -MOST_TURNS, MOST_TURNS)
        turns = range(math.floor(first - 0.5), math.ceil(last + 0.5))
        return [each * self._turn / self.steps[0] for each in turns]

    def part(self, left: float, top: float, right: float, bottom: float) -> "Frame":
        """At the same scale, between these columns and rows."""
        (x0, x1), (y0, y1) = self._coordinates(np.array([left, right]), np.array([bottom, top]))
        size = {"width": round(right - left), "height": round(bottom - top)}
        return replace(self, box=(x0, y0, x1, y1), **size)  # type: ignore[arg-type]

    def grown(self, margin_px: float) -> "Frame":
        whole = math.ceil(margin_px)
        return self.part(-whole, -whole, self.width + whole, self.height + whole)

    def pixels(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Exact. A longitude past 180 stays east of it."""
        x, y = self.geodesy.from_wgs84(lon, lat, self.crs)
        if self._turn:
            x = x + self._turn * np.round(lon / 360 - x / self._turn)
        return (x - self.box[0]) / self.steps[0], (self.box[3] - y) / self.steps[1]

    def degrees(self, columns: Floats, rows: Floats) -> tuple[Floats, Floats]:
        """Exact, and NaN off the globe."""
        x, y = self._coordinates(columns, rows)
        if self._turn:
            x = x - self._turn * np.round(x / self._turn)
        placed = self.geodesy.to_wgs84(x, y, self.crs)
        return placed.lon, placed.lat

    def world(self, columns: Floats, rows: Floats) -> tuple[Floats, Floats]:
        """Fractions of the Web Mercator world, which broadcast to `[row, column]`. The first may
        be off by whole turns."""
        if self._is_upright:
            x, lat = self._upright(columns, rows)
            return x[None, :], _southwards(lat)[:, None]
        x, lat = self._mesh
        places = (columns / self.width * MESH_STEPS, rows / self.height * MESH_STEPS)
        if self._goes_round:
            turned = np.angle(_between_nodes(np.exp(2j * np.pi * x), *places)) / (2 * np.pi)
            return turned, _between_nodes(_southwards(lat), *places)
        return _between_nodes(x, *places), _between_nodes(_southwards(lat), *places)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float] | None:
        """Degrees that hold all of it. The east may pass 180. None if it is off the globe."""
        if self._is_upright:
            x, lat = self._upright(np.array([0, self.width]), np.array([self.height, 0]))
            margins = [0.0, 0.0]
        else:
            x, lat = self._mesh
            margins = [_longest_step(x), _longest_step(lat)]
        if np.isnan(lat).all():
            return None
        south, north = np.clip([np.nanmin(lat) - margins[1], np.nanmax(lat) + margins[1]], -90, 90)
        first, last = np.nanmin(x) - margins[0], np.nanmax(x) + margins[0]
        if last - first >= 1:
            return -180, south, 180, north
        west, east = (np.array([first, last]) - math.floor(first) - 0.5) * 360
        return west, south, east, north

    @property
    def area(self) -> Any:
        """The same, for a selection."""
        if self.bounds is None:
            return shapely.Polygon()
        west, south, east, north = map(float, self.bounds)
        turn = 360 * (east > 360)
        return areas.box(west - turn, south, east - turn, north)

    @cached_property
    def _turn(self) -> float | None:
        """The width of the world, in a CRS that repeats it."""
        if self.crs == WEB_MERCATOR:
            return WORLD_WIDTH_M
        return 360.0 if is_geographic(self.crs) else None

    @cached_property
    def _is_upright(self) -> bool:
        """Whether a column has one longitude and a row one latitude."""
        datum = datum_of(self.crs)
        return bool(self._turn and datum and datum.is_modern)

    def _coordinates(self, columns: Floats, rows: Floats) -> tuple[Floats, Floats]:
        return self.box[0] + columns * self.steps[0], self.box[3] - rows * self.steps[1]

    def _upright(self, columns: Floats, rows: Floats) -> tuple[Floats, Floats]:
        x, y = self._coordinates(columns, rows)
        if self.crs != WEB_MERCATOR:
            return x / 360 + 0.5, y
        return x / WORLD_WIDTH_M + 0.5, to_degrees(0, 0.5 - (y / WORLD_WIDTH_M).clip(-2, 2))[1]

    @cached_property
    def _mesh(self) -> tuple[Floats, Floats]:
        """Fractions of the world eastwards, without a jump at 180°, and latitudes."""
        shares = np.linspace(0, 1, MESH_STEPS + 1)
        columns, rows = np.meshgrid(shares * self.width, shares * self.height)
        lon, lat = self.degrees(columns.ravel(), rows.ravel())
        x = lon / 360 + 0.5
        middle = np.angle(np.nansum(np.exp(2j * np.pi * x))) / (2 * np.pi)
        return (x - np.round(x - middle)).reshape(columns.shape), lat.reshape(columns.shape)

    @cached_property
    def _goes_round(self) -> bool:
        """As around a pole: then the longitudes must jump somewhere."""
        return _longest_step(self._mesh[0]) > 0.5


def _southwards(lat: Floats) -> Floats:
    return np.where(np.abs(lat) <= MAX_LATITUDE, to_world(0, lat)[1], np.nan)


def _longest_step(mesh: Floats) -> float:
    return max(np.nan_to_num(np.abs(np.diff(mesh, axis=axis))).max() for axis in (0, 1))


def _between_nodes(mesh: Any, columns: Floats, rows: Floats) -> Any:
    """Bilinear, at every pair of a row and a column."""
    top, left = (each.astype(int).clip(0, MESH_STEPS - 1) for each in (rows, columns))
    mesh = mesh[top] + (mesh[top + 1] - mesh[top]) * (rows - top)[:, None]
    return mesh.take(left, axis=1) + np.diff(mesh).take(left, axis=1) * (columns - left)
