"""The coordinate reference systems on offer (part 2).

Each is on a datum that the archive takes as WGS 84, so PostGIS only projects and never chooses
a datum shift. That is why ED50 is not among them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import shapely
from django.db.models import BinaryField, F, Func
from django.utils.translation import gettext as _
from pyproj import CRS

from geodesy import Geodesy
from geodesy.crs import datum_of
from geodesy.datums import ETRS89, REGCAN95, WGS84
from geodesy.territory import territory
from themes.query import areas

CONFORMS_TO = ["http://www.opengis.net/spec/ogcapi-features-2/1.0/conf/crs"]
CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
# Clients that are zoomed far out ask for boxes that pass the edge of the projection.
UTM_DOMAIN = (-3_000_000, -9_000_000, 4_000_000, 9_000_000)
MERCATOR_DOMAIN = (-20_037_508, -40_000_000, 20_037_508, 40_000_000)
REACH_M = 3_000_000  # of any other projection, from its region
EDGE_PIECES = 256


@dataclass(frozen=True)
class Crs:
    epsg: int
    latitude_first: bool = False
    base_epsg: int | None = None  # of a projected system's datum
    domain: tuple[float, float, float, float] = UTM_DOMAIN

    def geometry(self) -> Any:
        """The stored geometry in this system, in its order of axes."""
        if self.base_epsg:
            template = f"ST_Transform(ST_SetSRID(%(expressions)s, {self.base_epsg}), {self.epsg})"
        elif self.latitude_first:
            template = "ST_FlipCoordinates(%(expressions)s)"
        else:
            return F("geom")
        return Func(F("geom"), template=template, output_field=BinaryField())

    def area(self, box: list[float]) -> Any:
        """A box in this system as an outline in longitude and latitude."""
        if self.base_epsg:
            return self._projected_area(*box)
        west, south, east, north = (box[1], box[0], box[3], box[2]) if self.latitude_first else box
        if west > east:  # across the antimeridian
            parts = [areas.box(west, south, 180, north), areas.box(-180, south, east, north)]
            return shapely.union_all(parts)
        return areas.box(west, south, east, north)

    def _projected_area(self, left: float, bottom: float, right: float, top: float) -> Any:
        if left > right or bottom > top:
            raise ValueError(_("The order is west, south, east, north."))
        least_x, least_y, most_x, most_y = self.domain
        xs = [min(max(x, least_x), most_x) for x in (left, right)]
        ys = [min(max(y, least_y), most_y) for y in (bottom, top)]
        box = shapely.MultiPoint([(x, y) for x in xs for y in ys]).convex_hull
        outline = shapely.segmentize(box, max(1, box.length / 4 / EDGE_PIECES))

        def to_degrees(x: Any, y: Any) -> Any:
            placed = Geodesy().to_wgs84(x, y, f"EPSG:{self.epsg}")
            return placed.lon, placed.lat

        return shapely.make_valid(shapely.transform(outline, to_degrees, interleaved=False))


def _projections() -> Iterator[Crs]:
    if territory().is_spain:
        yield from (Crs(epsg, base_epsg=4258) for epsg in (25829, 25830, 25831))
        yield Crs(4083, base_epsg=4081)
        return
    for region in territory().regions:
        crs = f"EPSG:{region.epsg}"
        datum, is_east_first = datum_of(crs), CRS(crs).axis_info[0].direction == "east"
        if datum and datum in (WGS84, ETRS89, REGCAN95) and is_east_first:
            (x,), (y,) = Geodesy().from_wgs84([region.boxes[0].west], [region.boxes[0].south], crs)
            domain = x - REACH_M, y - REACH_M, x + REACH_M, y + REACH_M
            yield Crs(region.epsg, base_epsg=datum.epsg, domain=domain)


OFFERED = {CRS84: Crs(4326)} | {
    f"http://www.opengis.net/def/crs/EPSG/0/{each.epsg}": each
    for each in (
        Crs(4326, latitude_first=True),
        Crs(4258, latitude_first=True),
        *_projections(),
        Crs(3857, base_epsg=4326, domain=MERCATOR_DOMAIN),
    )
}
