"""Positions in metres, and a date given as a parameter."""

import math
from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _
from pyproj import Geod

from formats.errors import FormatError, Problem
from formats.text.dates import parse_date
from geodesy import Geodesy
from processing.interpretation.inputs import WGS84, projected, working_crs
from processing.run import Run
from processing.tables import Readings
from themes.columns.positions.placement import Floats

MOST_DISTORTION = 0.05
_STEP_M = 100.0


def centre_of(lon: Floats, lat: Floats) -> tuple[float, float]:
    """Right across the antimeridian too."""
    turn = np.angle(np.nanmean(np.exp(1j * np.radians(lon))), deg=True)
    return float(turn), float(np.nanmean(lat))


def metric_crs(run: Run, tables: Sequence[Readings], epsg: int | None = None) -> str:
    lon, lat = np.hstack([(each.lon, each.lat) for each in tables])
    placed = ~np.isnan(lon)
    return working_crs(run, tables[0].crs or WGS84, lon[placed], lat[placed], epsg)


def true_north_deg(shifts: Geodesy, lon: float, lat: float, crs: str) -> float:
    """Its bearing, clockwise from the y axis of a CRS that must keep angles as they are."""
    lons, lats, _back = Geod(ellps="WGS84").fwd([lon] * 2, [lat] * 2, [0, 90], [_STEP_M] * 2)
    x, y = shifts.from_wgs84([lon, *lons], [lat, *lats], crs)
    north, east = ((x[n] - x[0]) + 1j * (y[n] - y[0]) for n in (1, 2))
    if not abs(north / east - 1j) < MOST_DISTORTION:
        message = _("The grid's CRS mirrors or shears directions.")
        raise FormatError(Problem(message, _("Give a UTM zone as --grid-epsg.")))
    return math.degrees(math.atan2(north.real, north.imag))


def in_metres(run: Run, tables: Sequence[Readings], crs: str) -> tuple[Floats, Floats]:
    """The rows of all the tables. NaN for those without a position."""
    x, y = np.hstack([projected(run, each, crs) for each in tables])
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
