"""A profile through the archive's gravity stations, along a line."""

from dataclasses import dataclass

import numpy as np
from django.db.models import F, FloatField, Func
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geodesy.route import Route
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
from themes.in_section import Trace
from themes.query.selection import Selection

MAX_STATIONS = 30_000
MAX_POINTS = 2000


class NoStationsError(FormatError):
    """The band is empty."""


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
        raise NoStationsError(Problem(message.format(width=f"{half_width_m:g}"), remedy))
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


def section_trace(selection: Selection, route: Route, half_width_m: float) -> Trace | None:
    try:
        found = archive_profile(
            selection,
            route,
            density_g_cm3=STANDARD_DENSITY_G_CM3,
            by_windows=True,
            half_width_m=half_width_m,
            window_m=None,
            gradient_mgal_km=None,
            level_mgal=None,
        )
    except NoStationsError:
        return None
    # Heights play no part here.
    of_heights = no_heights_warning(), unchanged_warning(found.without_height, found.density_g_cm3)
    warnings = [each for each in found.warnings if each not in of_heights]
    return Trace(
        _("Bouguer"), "mGal", found.profile.distance_m, found.profile.anomaly_mgal, warnings
    )


def _stations_near(
    selection: Selection, route: Route, half_width_m: float
) -> tuple[Floats, Floats, list[str]]:
    """Rows of lon, lat, anomaly, height and terrain correction, from a little beyond the band;
    their datums; and warnings."""
    near = selection.within(route.area(half_width_m))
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
