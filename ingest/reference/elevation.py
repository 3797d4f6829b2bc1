"""Installing an elevation model, which gives sections the heights that records lack."""

from pathlib import Path, PurePosixPath

import numpy as np
from django.utils.translation import gettext as _

import geodesy
from formats import grids
from formats.nulls import isolated_nulls
from formats.source import ReadOptions, Source
from formats.units import conversion_factor
from geodesy.route import Route
from themes.models import ElevationModel, StoredFile
from themes.references.installed import installed_geodesy

HEIGHTS_M = (-11_000, 9000)
RIM_POINTS = 33


def add_dem(source: Source, folder: Path, epsg: int | None) -> str:
    """It is kept as a tiled GeoTIFF in metres, whatever it came as."""
    table, column = grids.find_band(source, ReadOptions())
    grid = grids.assemble(table, column.name)
    crs = geodesy.normalise_crs(epsg) if epsg else grid.crs
    if not crs:
        raise source.error(_("The DEM declares no CRS."), _("Give --epsg."))
    heights = _in_metres(source, grid.values, column.unit or "m")
    a, b, left, d, e, top = grid.lattice.transform
    steps = np.linspace(0, 1, RIM_POINTS)
    across, down = np.meshgrid(steps * grid.lattice.width, steps * grid.lattice.height)
    x, y = (a * across + b * down + left).ravel(), (d * across + e * down + top).ravel()
    placed = installed_geodesy().to_wgs84(x, y, crs)
    lon, lat = placed.lon, placed.lat
    if not np.isfinite(lon + lat).all():
        raise source.error(_("The DEM's coordinates do not fit its CRS."), _("Give --epsg."))
    side_m = Route(lon[0], lat[0], lon[-RIM_POINTS], lat[-RIM_POINTS]).length_m
    path, name = folder / "elevation.tif", PurePosixPath(source.name).name
    grids.write_geotiff(path, grids.Grid(heights, grid.lattice, crs), unit="m")
    extent = extent_of(lon, lat)
    model, _is_new = ElevationModel.objects.update_or_create(
        file=StoredFile.keep(path),
        defaults={"name": name, "crs": crs, "cell_m": side_m / grid.lattice.height, **extent},
    )
    text = _(
        "Installed the DEM {name}: heights from {low:.0f} to {high:.0f} m, cells of {cell:.3g} m."
    )
    said = text.format(
        name=name, low=np.nanmin(heights), high=np.nanmax(heights), cell=model.cell_m
    )
    return " ".join([said, *table.warnings])


def extent_of(lon: np.ndarray, lat: np.ndarray) -> dict[str, float]:
    return {"west": lon.min(), "south": lat.min(), "east": lon.max(), "north": lat.max()}


def _in_metres(source: Source, values: np.ndarray, unit: str) -> np.ndarray:
    # GDAL gives a vertical CRS's unit by its EPSG name.
    factor = conversion_factor(unit.replace("US survey foot", "usft"), "m")
    nulls = isolated_nulls(values[values < 0].astype(np.float64))
    heights = np.where(np.isin(values, nulls), np.nan, values * (factor or np.nan))
    is_height = (heights >= HEIGHTS_M[0]) & (heights <= HEIGHTS_M[1])
    if is_height.sum() <= np.isfinite(heights).sum() / 2:
        message = _("The grid's values are not heights of the ground.")
        raise source.error(message, _("Give a DEM in metres or feet."))
    return np.where(is_height, heights, np.nan).astype(np.float32)
