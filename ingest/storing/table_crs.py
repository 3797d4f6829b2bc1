"""The CRS of a dataset's table coordinates, and the columns that follow from a position."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _
from numpy.typing import NDArray

import geodesy
from formats.errors import FormatError, Problem
from geodesy import Placed, Region
from geodesy.territory import TableRegion, territory
from geophysics.arrays import Floats
from ingest.checking.checked import Checked
from themes.columns.positions.placement import DEGREE_DECIMALS, Footprint, Placer
from themes.models import Campaign
from themes.theme import Theme

METRE_DECIMALS = 3
FARTHEST_ZONES = 5  # beyond 30 degrees from its meridian, a UTM zone's metres mean little


@dataclass(frozen=True)
class Frame:
    region: str
    utm_epsg: int
    epsg: int


def frame_of(theme: Theme, campaign: Campaign | None, region: str, footprint: Footprint) -> Frame:
    """`region` is the curator's word, if any."""
    region = region or (campaign.region if campaign else "")
    served = territory()
    chosen = str(region or served.region_at(*footprint.centre) or _nearest_region(footprint))
    if chosen not in served.region_names:
        message = _("There is no region {name}. The regions are {names}.")
        raise FormatError(
            Problem(message.format(name=chosen, names=", ".join(served.region_names)))
        )
    utm_epsg = geodesy.utm_epsg(*footprint.centre)
    if campaign and campaign.utm_epsg:
        zones_apart = abs(campaign.utm_epsg % 100 - utm_epsg % 100)
        if min(zones_apart, 60 - zones_apart) <= FARTHEST_ZONES:
            utm_epsg = campaign.utm_epsg
    return Frame(chosen, utm_epsg, theme.crs.table_epsg(chosen, utm_epsg))


def _nearest_region(footprint: Footprint) -> str:
    """For data whose centre falls between the boxes."""
    served, (lon, lat) = territory(), footprint.centre

    def gap(region: TableRegion) -> float:
        return min(max(w - lon, lon - e, s - lat, lat - n) for w, s, e, n in region.boxes)

    return (served.regions[0] if served.is_spain else min(served.regions, key=gap)).name


def is_too_wide(frame: Frame, footprint: Footprint) -> bool:
    """Whether some points lie so far from the UTM zone that their metres are of little use."""
    meridian = frame.utm_epsg % 100 * 6 - 183
    away = (abs((lon - meridian + 180) % 360 - 180) for lon in (footprint.west, footprint.east))
    return frame.epsg == frame.utm_epsg and max(away) > 6 * (FARTHEST_ZONES + 1)


def table_coordinates(
    placer: Placer,
    epsg: int,
    source: tuple[Floats, Floats],
    degrees: tuple[Floats, Floats],
    route: NDArray[np.intp],
) -> tuple[Floats, Floats]:
    """Coordinates that are already in `epsg` stay exactly as they were read."""
    target = f"EPSG:{epsg}"
    decimals = DEGREE_DECIMALS if geodesy.is_geographic(target) else METRE_DECIMALS
    x, y = np.array(source[0]), np.array(source[1])
    for index in np.flatnonzero(np.bincount(route)):
        rows, taken = route == index, placer.routes[index]
        if taken.crs == target:
            continue
        placed = Placed.by(taken.operation, degrees[0][rows], degrees[1][rows])
        moved = placer.shifts.project(x[rows], y[rows], taken.crs, target, placed)
        x[rows], y[rows] = (each.round(decimals) for each in moved)
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        message = _("Some points lie too far from the centre to be given in {crs}.")
        raise FormatError(Problem(message.format(crs=target), _("Split the data by area.")))
    return x, y


def try_table_coordinates(checked: Checked, frame: Frame) -> None:
    """Raises FormatError where storing would. Positions in Spain always fit."""
    if territory().is_spain and not checked.placer.anywhere and frame.region != Region.WORLD:
        return
    for each in checked.items:
        degrees = each.placement.lon, each.placement.lat
        table_coordinates(
            checked.placer, frame.epsg, (each.x, each.y), degrees, each.placement.route
        )
    if not (checked.theme.native or checked.amended):
        with pa.OSFile(str(checked.spool)) as file:
            for batch in filter(len, pa.ipc.open_stream(file)):
                names = ("source_x", "source_y", "lon", "lat", "route")
                x, y, lon, lat, route = (batch[name].to_numpy() for name in names)
                table_coordinates(checked.placer, frame.epsg, (x, y), (lon, lat), route)


def lacks_grid(placer: Placer, epsg: int, footprint: Footprint) -> bool:
    """Whether installing the ED50 grid would change any coordinate."""
    routes = [placer.routes[index] for index in footprint.routes]
    if any(each.operation.lacks_grid for each in routes):
        return True
    into_ed50 = geodesy.is_ed50(f"EPSG:{epsg}") and not all(geodesy.is_ed50(r.crs) for r in routes)
    west, south, east, north = footprint.box
    return into_ed50 and bool(placer.shifts.lacks_grid([west, east], [south, north]).any())
