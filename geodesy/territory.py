"""The territory that a portal serves: Spain, until `use_territory` names another."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geodesy import regions
from geodesy.arrays import Box, as_points
from geodesy.regions import Region
from geophysics.arrays import Mask


@dataclass(frozen=True)
class TableRegion:
    """Where campaigns share a table CRS."""

    name: str
    boxes: tuple[Box, ...]
    epsg: int

    def contains(self, lon: ArrayLike, lat: ArrayLike) -> Mask:
        points = as_points(lon, lat)
        return np.asarray(np.any([box.contains(*points) for box in self.boxes], axis=0))


@dataclass(frozen=True)
class Place:
    """A map sheet or an administrative area."""

    code: str
    name: str
    outline: Any  # Shapely polygons, in degrees


@dataclass(frozen=True)
class Territory:
    name: str
    regions: tuple[TableRegion, ...]  # the first is the usual one, and wins where boxes overlap
    view: Box
    shortcuts: tuple[tuple[str, Box], ...] = ()  # the map's buttons
    sheets: tuple[Place, ...] = ()
    areas: tuple[Place, ...] = ()
    area_title: str = ""
    credit: str = ""  # of the sheets and the areas

    @property
    def is_spain(self) -> bool:
        """Spain's sheets and provinces are built in, and each theme has its documented CRSs."""
        return self is SPAIN

    @property
    def region_names(self) -> list[str]:
        return [*(each.name for each in self.regions), Region.WORLD.value]

    @property
    def epsgs(self) -> list[int]:
        return list(dict.fromkeys(each.epsg for each in self.regions))

    @property
    def usual_epsgs(self) -> list[int]:
        """Those in which people there write coordinates."""
        return [25830, 23030] if self.is_spain else self.epsgs

    def epsg_of(self, region: str) -> int:
        """The first region's, for a name that is none of them."""
        return next((each for each in self.regions if each.name == region), self.regions[0]).epsg

    def contains(self, lon: ArrayLike, lat: ArrayLike) -> Mask:
        return np.asarray(np.any([each.contains(lon, lat) for each in self.regions], axis=0))

    def region_at(self, lon: float, lat: float) -> str | None:
        if self.is_spain:  # Galicia lies within Iberia
            return (found := regions.region_of(lon, lat)) and found.value
        return next((each.name for each in self.regions if each.contains(lon, lat).item()), None)

    def sheet_indices(self, lon: ArrayLike, lat: ArrayLike) -> NDArray[np.intp]:
        """Each point's place in `sheets`, or their count for none. On an edge, the first wins."""
        import shapely

        lon, lat = as_points(lon, lat)
        found = np.full(lon.shape, len(self.sheets), np.intp)
        if self.sheets:
            point, sheet = self._sheet_tree.query(shapely.points(lon, lat), "intersects")
            np.minimum.at(found, point, sheet)
        return found

    @cached_property
    def _sheet_tree(self) -> Any:
        import shapely

        return shapely.STRtree([each.outline for each in self.sheets])


def envelope(boxes: Sequence[Box]) -> Box:
    west, south, east, north = zip(*boxes, strict=True)
    return Box(min(west), min(south), max(east), max(north))


_PENINSULA = Box(-9.8, 35.6, 4.6, 44)
_GALICIA = regions.IBERIA_BOX._replace(
    east=regions.GALICIA_EAST_LON, south=regions.GALICIA_SOUTH_LAT
)
SPAIN = Territory(
    "Spain",
    (
        TableRegion(Region.IBERIA.value, (regions.IBERIA_BOX,), 25830),
        TableRegion(Region.GALICIA.value, (_GALICIA,), 25830),
        TableRegion(Region.CANARIAS.value, (regions.CANARIAS_BOX,), 25830),
    ),
    view=_PENINSULA,
    shortcuts=(("Peninsula", _PENINSULA), ("Canarias", Box(-18.3, 27.5, -13.2, 29.5))),
)
_territory = SPAIN


def territory() -> Territory:
    return _territory


def use_territory(served: Territory) -> None:
    """For the whole process. `in_spain`, `region_of` and the sheet functions stay Spain's."""
    global _territory
    _territory = served
