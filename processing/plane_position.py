"""Positions for the formats that hold only eastings and northings."""

from collections.abc import Callable

from ingest.checking.checked import PlacedItem
from processing.run import Run
from processing.utm import utm_crs
from themes.columns.positions.placement import Floats, Placer
from themes.models.dataset import lacks_grid_warning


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
    moved = run.shifts.to_wgs84(placed.x, placed.y, route.crs)
    return epsg, *run.shifts.project(placed.x, placed.y, route.crs, f"EPSG:{epsg}", moved)
