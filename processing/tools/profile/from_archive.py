"""A profile through the archive's gravity stations, along a geodesic."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from django.db.models import F, FloatField, Func
from django.utils.translation import gettext as _
from pyproj import Geod

from formats.errors import FormatError, Problem
from geophysics.arrays import Floats
from geophysics.gravity.reduction import STANDARD_DENSITY_G_CM3
from geophysics.grids import profiles
from processing.shared.gravity import mixing
from processing.shared.gravity.anomaly_profile import (
    AnomalyProfile,
    at_density,
    no_heights_warning,
    unchanged_warning,
)
from processing.shared.gravity.fields import marks_relative
from themes.query.selection import Selection

MAX_STATIONS = 30_000
MAX_POINTS = 2000
_EARTH = Geod(ellps="WGS84")
_BAND_STEPS = 33


@dataclass(frozen=True)
class Route:
    """Lengths are true on the ellipsoid, so no map zone limits a line."""

    lon: float
    lat: float
    end_lon: float
    end_lat: float

    @cached_property
    def azimuth_deg(self) -> float:
        return float(_EARTH.inv(self.lon, self.lat, self.end_lon, self.end_lat)[0] % 360)

    @cached_property
    def length_m(self) -> float:
        return float(_EARTH.inv(self.lon, self.lat, self.end_lon, self.end_lat)[2])

    def at(self, along_m: Floats, offset_m: Floats | float = 0.0) -> tuple[Floats, Floats]:
        azimuth = self.azimuth_deg + np.degrees(np.arctan2(offset_m, along_m))
        start = np.full(len(along_m), self.lon), np.full(len(along_m), self.lat)
        lon, lat, _back = _EARTH.fwd(*start, azimuth, np.hypot(along_m, offset_m))
        return np.atleast_1d(lon), np.atleast_1d(lat)

    def locate(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Along the line and to its right, in the azimuthal equidistant plane of its start."""
        start = np.full(len(lon), self.lon), np.full(len(lon), self.lat)
        azimuth, _back, distance = np.atleast_1d(*_EARTH.inv(*start, lon, lat))
        turn = np.radians(azimuth - self.azimuth_deg)
        return distance * np.cos(turn), distance * np.sin(turn)

    def band(self, half_width_m: float, overrun_m: float = 0.0) -> Floats:
        """A closed outline, whose longitudes run on past ±180°."""
        along = np.linspace(-overrun_m, self.length_m + overrun_m, _BAND_STEPS)
        along = np.concatenate([along, along[::-1], along[:1]])
        sides = np.repeat([1.0, -1.0, 1.0], [_BAND_STEPS, _BAND_STEPS, 1])
        lon, lat = self.at(along, sides * half_width_m)
        return np.column_stack([(lon - self.lon + 180) % 360 - 180 + self.lon, lat])


@dataclass(frozen=True)
class ArchiveProfile:
    profile: AnomalyProfile
    half_width_m: float
    window_m: float | None
    density_g_cm3: float
    without_height: int
    warnings: list[str]


def archive_profile(
    selection: Selection,
    route: Route,
    *,
    density_g_cm3: float,
    by_windows: bool,
    half_width_m: float | None,
    window_m: float | None,
    gradient_mgal_km: float | None,
    level_mgal: float | None,
) -> ArchiveProfile:
    half_width_m = half_width_m or profiles.usual_half_width_m(route.length_m)
    rows, datum, warnings = _stations_near(selection, route, half_width_m)
    lon, lat, anomaly, height_m, terrain = rows.T
    along_m, offset_m = route.locate(lon, lat)
    inside = profiles.in_band(along_m, offset_m, route.length_m, half_width_m)
    inside, notes = mixing.on_one_datum(datum, inside)
    warnings = [*warnings, *notes]
    if by_windows:
        window_m = window_m or profiles.usual_window_m(route.length_m, inside.sum())
        gathering = profiles.by_windows(along_m, inside, route.length_m, window_m)
    else:
        window_m, gathering = None, profiles.by_projection(along_m, inside)
    if not len(used := gathering.points):
        message = _("No gravity station lies within {width} m of the line.")
        remedy = _("Move the line, or widen the band.")
        raise FormatError(Problem(message.format(width=f"{half_width_m:g}"), remedy))
    if len(gathering.distance_m) > MAX_POINTS:
        message = _("A profile here may have {limit} points.").format(limit=MAX_POINTS)
        raise FormatError(Problem(message, _("Use longer windows.")))

    anomaly, unchanged = at_density(
        anomaly, height_m, terrain, STANDARD_DENSITY_G_CM3, density_g_cm3
    )
    if count := int(unchanged[used].sum()):
        warnings.append(unchanged_warning(count, STANDARD_DENSITY_G_CM3))
    if (without_height := int(np.isnan(height_m[used]).sum())) == len(used):
        warnings.append(no_heights_warning())
        density_g_cm3 = STANDARD_DENSITY_G_CM3
    distance_m, means = gathering.distance_m, gathering.mean(anomaly)
    regional = profiles.linear_regional(distance_m, means, gradient_mgal_km, level_mgal)
    profile = AnomalyProfile(
        distance_m, means, gathering.mean(height_m), gathering.counts, *regional
    )
    return ArchiveProfile(profile, half_width_m, window_m, density_g_cm3, without_height, warnings)


def _stations_near(
    selection: Selection, route: Route, half_width_m: float
) -> tuple[Floats, Floats, list[str]]:
    """Rows of lon, lat, anomaly, height and terrain correction, from a little beyond the band;
    their datums; and warnings."""
    margin_m = 1 + route.length_m / 1000
    outline = route.band(half_width_m + margin_m, margin_m)
    turns = [outline + np.array([shift, 0]) for shift in (-360, 0, 360)]
    area = shapely.union_all(shapely.make_valid(shapely.polygons(turns)))
    near = selection.within(area.intersection(shapely.box(-180, -90, 180, 90)))
    lon, lat = (Func(F("geom"), function=f, output_field=FloatField()) for f in ("ST_X", "ST_Y"))
    query = (
        near.rows()
        .filter(a1__isnull=False)
        .values_list(lon, lat, "a1", "coorz", "cortt267", "dataset__campaign_id", "cp")
    )
    if len(found := list(query[: MAX_STATIONS + 1])) > MAX_STATIONS:
        message = _("The band holds more than {limit} stations.").format(limit=MAX_STATIONS)
        raise FormatError(Problem(message, _("Shorten the line, or narrow the band.")))
    numbers = np.array([row[:-1] for row in found], dtype=float).reshape(-1, 6)
    datum = mixing.datums(marks_relative(row[-1] for row in found), numbers[:, -1])
    return numbers[:, :-1], datum, near.warnings
