"""Positions in metres, and a date given as a parameter."""

import math
from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _
from pyproj import Geod

from formats.dates import parse_date
from formats.errors import FormatError, Problem
from geodesy import Geodesy, Region, normalise_crs, region_of, utm_epsg
from geodesy.placed import NO_SHIFT, Placed
from ingest.placement import Floats
from processing.run import Run
from processing.tables import Readings

MOST_DISTORTION = 0.01
ETRS89_UTM_EPSG, WGS84_UTM_EPSG = 25_800, 32_600  # plus the zone
_STEP_M = 100.0


def centre_of(lon: Floats, lat: Floats) -> tuple[float, float]:
    """Right across the antimeridian too."""
    turn = np.angle(np.nanmean(np.exp(1j * np.radians(lon))), deg=True)
    return float(turn), float(np.nanmean(lat))


def utm_crs(lon: float, lat: float) -> str:
    code = utm_epsg(lon, lat)
    if region_of(lon, lat) in (Region.IBERIA, Region.GALICIA):
        code += ETRS89_UTM_EPSG - WGS84_UTM_EPSG
    return f"EPSG:{code}"


def metric_crs(shifts: Geodesy, tables: Sequence[Readings], epsg: int | None = None) -> str:
    """The tables' own CRS if its metres are true to 1%, or else the UTM zone of their centre."""
    centre = centre_of(*(np.concatenate([getattr(e, n) for e in tables]) for n in ("lon", "lat")))
    crs = normalise_crs(epsg) if epsg else tables[0].crs
    if crs:
        north, east = _unit_steps(shifts, *centre, crs)
        if abs(abs(north) - 1) <= MOST_DISTORTION and abs(north - 1j * east) <= MOST_DISTORTION:
            return crs
    if epsg:
        message = _("This CRS does not measure true metres at the survey.")
        raise FormatError(Problem(message, _("Give a UTM zone."), value=str(epsg)))
    return utm_crs(*centre)


def true_north_deg(shifts: Geodesy, lon: float, lat: float, crs: str) -> float:
    """Its bearing, clockwise from the CRS's y axis."""
    north, _east = _unit_steps(shifts, lon, lat, crs)
    return math.degrees(math.atan2(north.real, north.imag))


def in_metres(run: Run, tables: Sequence[Readings], crs: str) -> tuple[Floats, Floats]:
    """The rows of all the tables. NaN for those without a position."""
    parts = [
        run.shifts.project(each.x, each.y, each.crs, crs, Placed.by(NO_SHIFT, each.lon, each.lat))
        if each.crs
        else run.shifts.from_wgs84(each.lon, each.lat, crs)
        for each in tables
    ]
    x, y = np.concatenate(parts, axis=1)
    return x, y


def day_s(text: str, run: Run) -> float:
    """The Unix time at which a date begins."""
    try:
        iso = parse_date(text, run.options.read.date_order)
    except ValueError:
        iso = None
    if iso is None:
        raise FormatError(Problem(_("This is not a date."), _("Write yyyy-mm-dd."), value=text))
    return float(np.datetime64(iso, "s").astype(np.int64))


def _unit_steps(shifts: Geodesy, lon: float, lat: float, crs: str) -> tuple[complex, complex]:
    """One metre north and one metre east on the ground, each as x + iy."""
    lons, lats, _back = Geod(ellps="WGS84").fwd([lon] * 2, [lat] * 2, [0, 90], [_STEP_M] * 2)
    x, y = shifts.from_wgs84([lon, *lons], [lat, *lats], crs)
    here, north, east = (x + 1j * y).tolist()
    return (north - here) / _STEP_M, (east - here) / _STEP_M
