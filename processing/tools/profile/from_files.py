"""A profile through the stations or the grid in the given files."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

import geodesy
from formats.errors import FormatError, Problem
from formats.grids import Grid
from formats.profiles import gravity_section
from formats.table import Column
from geophysics.arrays import Floats
from geophysics.gravity.reduction import STANDARD_DENSITY_G_CM3
from geophysics.grids import profiles
from geophysics.grids.profiles import Gathering, Line
from processing.parameters import option_error
from processing.run import Run
from processing.shared import lattices, value_column
from processing.shared.gravity import fields, mixing
from processing.shared.gravity.anomaly_profile import (
    AnomalyProfile,
    at_density,
    no_heights_warning,
    unchanged_warning,
)
from processing.shared.gravity.dem import read_dem_grid, without_voids
from processing.shared.metric_crs import convert, position_columns
from processing.shared.value_column import MGAL, Points
from processing.tools.profile.parameters import STATION_FIELDS, Parameters
from processing.tools.profile.report import draw_profile, report_text
from themes.methods.gravity import DENSITY_RATIO


@dataclass(frozen=True)
class Taken:
    points: Points
    line: Line
    gathering: Gathering


def make_profile(run: Run, given: Parameters) -> None:
    if len(given.line) != 4:
        raise option_error("--line", _("Give X,Y,X2,Y2."))
    source = value_column.grid_among(run.sources["data"])
    named = source and value_column.read_named_grid(run, source)
    taken = _from_grid(run, named, given) if named else _from_stations(run, given)
    points, line, gathering = taken.points, taken.line, taken.gathering
    if points.unit not in (MGAL, ""):
        message = _("{column} is in {unit}, which is not a unit of gravity.")
        raise FormatError(Problem(message.format(column=points.name, unit=points.unit)))
    if not points.unit:
        run.warn(
            _("{column} declares no unit, so it was taken in mGal.").format(column=points.name)
        )

    dem, distance_m = _read_dem(run, given), gathering.distance_m
    values, density = _anomalies(run, taken, dem, given)
    anomaly = gathering.mean(values)
    height_m = gathering.mean(points.others["COORZ"]) if points.others else anomaly * np.nan
    if dem:
        from_dem = lattices.sample(run, dem, *line.at(distance_m), points.crs)
        if missing := int(np.isnan(from_dem).sum()):
            run.warn(_("Points of the profile that the DEM lacks: {count}.").format(count=missing))
        height_m = np.where(np.isnan(from_dem), height_m, from_dem)
    if np.isnan(height_m).all():
        run.warn(no_heights_warning() + " " + _("Give --dem."))
    regional = profiles.linear_regional(
        distance_m, anomaly, given.gradient_mgal_km, given.level_mgal
    )
    profile = AnomalyProfile(distance_m, anomaly, height_m, gathering.counts, *regional)

    run.summary |= {"column": points.name, "crs": points.crs, "density_g_cm3": density}
    run.summary |= {"length_m": line.length_m, "azimuth_deg": line.azimuth_deg}
    run.summary |= {"points_used": len(gathering.points), "profile_points": len(distance_m)}
    run.summary |= {"empty_windows": int(np.isnan(anomaly).sum())}
    run.summary |= {"gradient_mgal_km": regional[0], "level_mgal": regional[1]}
    _write_table(run, taken, profile, density)
    draw_profile(run, profile, points.name)
    report = report_text(run, given.method, line, profile)
    (run.folder / "report.txt").write_text(report, encoding="utf-8")
    section = gravity_section.write(profile.section(density))
    (run.folder / "section.json").write_text(section, encoding="utf-8")


def _from_stations(run: Run, given: Parameters) -> Taken:
    # A1's density is sure, so a change of density starts from it.
    prefers_a1 = given.density_g_cm3 and not given.input_density_g_cm3
    names = [*(value_column.STANDARD_NAMES if prefers_a1 else ()), *value_column.USUAL_NAMES]
    points = value_column.read_points(run, run.sources["data"], others=STATION_FIELDS, names=names)
    return _gather(run, points, _line(run, given, points.source_crs, points.crs), given, 0.0)


def _from_grid(run: Run, named: value_column.NamedGrid, given: Parameters) -> Taken:
    """Windows average the nodes. Projection samples the grid on the line itself."""
    crs, _x, _y, spacing_m = lattices.footprint(run, named.grid)
    line = _line(run, given, named.crs, crs)
    if given.method == "windows":
        x, y = (each.ravel() for each in lattices.nodes(named.grid.lattice))
        x, y = convert(run, x, y, named.crs, crs)
        values = named.grid.values.ravel()
    else:
        step_m = max(given.window_m or spacing_m, line.length_m / profiles.MAX_WINDOWS)
        x, y = line.at(np.arange(0, line.length_m + 1e-6, step_m))
        values = lattices.sample(run, named.grid, x, y, crs)
    known = ~np.isnan(values)
    points = Points(named.name, named.unit, values[known], x[known], y[known], crs, named.crs, {})
    return _gather(run, points, line, given, spacing_m)


def _line(run: Run, given: Parameters, source_crs: str, crs: str) -> Line:
    own = geodesy.normalise_crs(given.line_epsg) if given.line_epsg else source_crs
    x, y = convert(run, np.array(given.line[::2]), np.array(given.line[1::2]), own, crs)
    if not np.hypot(x[1] - x[0], y[1] - y[0]) >= 1:
        message = _("In {crs}, the line has no place or is shorter than a metre.").format(
            crs=geodesy.crs_name(own)
        )
        raise option_error("--line", message, _("Check it, or give --line-epsg."))
    run.summary["line_crs"] = own
    return Line((x[0], y[0]), (x[1], y[1]))


def _gather(run: Run, points: Points, line: Line, given: Parameters, cell_m: float) -> Taken:
    length_m, two_cells_m = line.length_m, cell_m and profiles.round_number(2 * cell_m)
    half_width_m = given.half_width_m or two_cells_m / 2 or profiles.usual_half_width_m(length_m)
    along_m, offset_m = line.locate(points.x, points.y)
    inside = profiles.in_band(along_m, offset_m, length_m, half_width_m)
    if points.datum is not None:
        inside = mixing.keep_one_datum(run, points.datum, inside)
    run.summary |= {"points_read": len(inside), "half_width_m": half_width_m}
    if given.method == "windows":
        window_m = given.window_m or two_cells_m or profiles.usual_window_m(length_m, inside.sum())
        run.summary["window_m"] = window_m
        gathering = (
            profiles.by_windows(along_m, inside, length_m, window_m) if inside.any() else None
        )
    else:
        gathering = profiles.by_projection(along_m, inside)
    if gathering is None or not len(gathering.points):
        message = _("No data lie within {width} m of the line, which was read in {crs}.")
        message = message.format(width=f"{half_width_m:g}", crs=run.summary["line_crs"])
        raise FormatError(Problem(message, _("Check --line, or give --line-epsg or --half-width.")))
    return Taken(points, line, gathering)


def _read_dem(run: Run, given: Parameters) -> Grid | None:
    if not run.sources["dem"]:
        return None
    source = value_column.grid_among(run.sources["dem"]) or run.sources["dem"][0]
    dem = read_dem_grid(run, source, given.dem_layer)
    dem = dem._replace(values=without_voids(run, source, dem.values))
    return value_column.placed_grid(source, dem, given.dem_epsg, "--dem-epsg")


def _anomalies(run: Run, taken: Taken, dem: Grid | None, given: Parameters) -> tuple[Floats, float]:
    """Of all the points, and the density that they are then at."""
    points, new = taken.points, given.density_g_cm3
    is_standard = value_column.is_one_of(Column(points.name), value_column.STANDARD_NAMES)
    stated = given.input_density_g_cm3
    if points.others and not (stated or is_standard):
        stated = fields.stated_density_g_cm3(points.others["REDUCTION_DENSITY"])
    old = stated or STANDARD_DENSITY_G_CM3
    if not (is_standard or stated):
        text = _("{column} was taken to be at density 2.67. --input-density gives another.")
        run.warn(text.format(column=points.name))
    if new is None or new == old:
        return points.values, old
    unknown = np.full(len(points.x), np.nan)
    height_m, terrain, terrain_20, own = (
        points.others.get(e, unknown) for e in ("COORZ", "CORTT267", "CORTT20", "TC")
    )
    if dem:
        from_dem = lattices.sample(run, dem, points.x, points.y, points.crs)
        height_m = np.where(np.isnan(height_m), from_dem, height_m)
    terrain = np.where(np.isnan(terrain), terrain_20 * DENSITY_RATIO, terrain)
    if is_standard:
        own = np.where(np.isnan(terrain), own, np.nan)
    terrain = (
        fields.terrain_within_mgal(points.name, own, terrain, old) * STANDARD_DENSITY_G_CM3 / old
    )
    values, unchanged = at_density(points.values, height_m, terrain, old, new)
    if count := int(unchanged[taken.gathering.points].sum()):
        run.warn(unchanged_warning(count, old))
    return values, old if count == len(taken.gathering.points) else new


def _write_table(run: Run, taken: Taken, profile: AnomalyProfile, density_g_cm3: float) -> None:
    points, line = taken.points, taken.line
    columns = {
        "distance_m": profile.distance_m,
        "anomaly_mgal": profile.anomaly_mgal,
        "regional_mgal": profile.regional_mgal,
        "residual_mgal": profile.residual_mgal,
        "height_m": profile.height_m,
        "offset_m": taken.gathering.mean(line.locate(points.x, points.y)[1]),
        "count": profile.counts,
        "reduction_density_g_cm3": np.full(len(profile.counts), density_g_cm3),
    }
    table = position_columns(run, *line.at(profile.distance_m), points.crs)
    run.write_csv("profile.csv", table | {name: each.round(4) for name, each in columns.items()})
