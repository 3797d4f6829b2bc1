"""Choosing a plane in metres to work in, and moving positions onto it."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from django.utils.translation import gettext as _
from pyproj import CRS, Geod

from formats.errors import FormatError, Problem
from geodesy import Geodesy, Region, crs_name, is_geographic, normalise_crs, region_of, utm_epsg
from geophysics.arrays import Floats
from ingest.checking.checked import PlacedItem
from processing.parameters import option_error
from processing.run import Run
from processing.shared.tables import Readings
from themes.columns.positions.placement import Placer
from themes.models.dataset import lacks_grid_warning

WGS84_NORTH_EPSG, ETRS89_EPSG, REGCAN95_EPSG = 32_600, 25_800, 4055  # plus the zone
REGCAN95_ZONES = (27, 28)
LARGEST_SCALE_ERROR = 0.01
WGS84 = "EPSG:4326"
MOST_DISTORTION = 0.05
_STEP_M = 100.0


def utm_crs(lon: float, lat: float) -> str:
    """On Spain's official datums there, and on WGS 84 elsewhere."""
    code, region = utm_epsg(lon, lat), region_of(lon, lat)
    zone = code - WGS84_NORTH_EPSG
    if region in (Region.IBERIA, Region.GALICIA):
        code = ETRS89_EPSG + zone
    elif region is Region.CANARIAS and zone in REGCAN95_ZONES:
        code = REGCAN95_EPSG + zone
    return f"EPSG:{code}"


def projected(run: Run, table: Readings, crs: str) -> tuple[Floats, Floats]:
    if table.crs:
        return convert(run, table.x, table.y, table.crs, crs)
    return run.geodesy.from_wgs84(table.lon, table.lat, crs)


def convert(run: Run, x: Floats, y: Floats, source: str, target: str) -> tuple[Floats, Floats]:
    if source == target:
        return x, y
    return run.geodesy.project(x, y, source, target, run.geodesy.to_wgs84(x, y, source))


def working_crs(run: Run, crs: str, lon: Floats, lat: Floats, epsg: int | None = None) -> str:
    """A plane where a unit is a metre on the ground: the data's own if it is one, else UTM."""
    centre = centre_of(lon, lat)
    if epsg:
        crs = normalise_crs(epsg)
        if not is_metric(crs):
            message = _("Give a projected CRS in metres.")
            raise option_error("--grid-epsg", message, value=str(epsg))
    elif not is_metric(crs) or _scale_error(run, crs, *np.array([centre]).T) > LARGEST_SCALE_ERROR:
        crs = utm_crs(*centre)
    ends = [lon.argmin(), lon.argmax(), lat.argmin(), lat.argmax()]
    error = _scale_error(run, crs, lon[ends], lat[ends])
    if np.isnan(error):
        raise FormatError(Problem(_("The data are too wide for one projection. Select fewer.")))
    if error > LARGEST_SCALE_ERROR:
        # xgettext:no-python-format
        text = _("In {crs}, distances at the edge of the data are {percent} % off.")
        run.warn(text.format(crs=crs_name(crs), percent=f"{100 * error:.1f}"))
    return crs


def is_metric(crs: str) -> bool:
    return not is_geographic(crs) and CRS(crs).axis_info[0].unit_conversion_factor == 1


def _scale_error(run: Run, crs: str, lon: Floats, lat: Floats) -> float:
    ones = np.ones(len(lon))
    lon_beside, lat_beside, _back = Geod(ellps="GRS80").fwd(lon, lat, 45 * ones, _STEP_M * ones)
    here = run.geodesy.from_wgs84(lon, lat, crs)
    beside = run.geodesy.from_wgs84(lon_beside, lat_beside, crs)
    return float(np.abs(np.hypot(*np.subtract(beside, here)) / _STEP_M - 1).max())


def centre_of(lon: Floats, lat: Floats) -> tuple[float, float]:
    """Right across the antimeridian too."""
    turn = np.angle(np.nanmean(np.exp(1j * np.radians(lon))), deg=True)
    return float(turn), float(np.nanmean(lat))


def metric_crs(run: Run, tables: Sequence[Readings], epsg: int | None = None) -> str:
    lon, lat = np.hstack([(each.lon, each.lat) for each in tables])
    placed = ~np.isnan(lon)
    return working_crs(run, tables[0].crs or WGS84, lon[placed], lat[placed], epsg)


def true_north_deg(geodesy: Geodesy, lon: float, lat: float, crs: str) -> float:
    """Its bearing, clockwise from the y axis of a CRS that must keep angles as they are."""
    lons, lats, _back = Geod(ellps="WGS84").fwd([lon] * 2, [lat] * 2, [0, 90], [_STEP_M] * 2)
    x, y = geodesy.from_wgs84([lon, *lons], [lat, *lats], crs)
    north, east = ((x[n] - x[0]) + 1j * (y[n] - y[0]) for n in (1, 2))
    if not abs(north / east - 1j) < MOST_DISTORTION:
        message = _("The grid's CRS mirrors or shears directions.")
        raise FormatError(Problem(message, _("Give a UTM zone as --grid-epsg.")))
    return math.degrees(math.atan2(north.real, north.imag))


def in_metres(run: Run, tables: Sequence[Readings], crs: str) -> tuple[Floats, Floats]:
    """The rows of all the tables. NaN for those without a position."""
    x, y = np.hstack([projected(run, each, crs) for each in tables])
    return x, y


def on_a_plane(
    run: Run, placed: PlacedItem, placer: Placer, suits: Callable[[str], bool]
) -> tuple[int, Floats, Floats]:
    """The EPSG code, X and Y: as given if their CRS `suits`, which leaves any shift of datum to
    ingest; else in that of --epsg if it does; else in their UTM zone."""
    lon, lat = placed.placement.lon, placed.placement.lat
    route = placer.routes[placed.placement.route[0]]
    if route.crs.startswith("EPSG:") and suits(route.crs):
        return int(route.crs.removeprefix("EPSG:")), placed.x, placed.y
    epsg = run.options.epsg
    if not (epsg and suits(f"EPSG:{epsg}")):
        epsg = int(utm_crs(lon[len(lon) // 2], lat[len(lat) // 2]).removeprefix("EPSG:"))
    if route.operation.lacks_grid:
        run.warn(lacks_grid_warning())
    moved = run.geodesy.to_wgs84(placed.x, placed.y, route.crs)
    return epsg, *run.geodesy.project(placed.x, placed.y, route.crs, f"EPSG:{epsg}", moved)


def position_columns(run: Run, x: Floats, y: Floats, crs: str) -> dict[str, np.ndarray]:
    """Columns that place a table's rows with no option given."""
    if crs.startswith("EPSG:"):
        return {"X": x.round(3), "Y": y.round(3), "EPSG": np.full(len(x), int(crs[5:]))}
    placed = run.geodesy.to_wgs84(x, y, crs)
    return {"longitude": placed.lon.round(8), "latitude": placed.lat.round(8)}
