"""The regional field at each reading: from a table, a plane or the IGRF."""

from dataclasses import asdict

import numpy as np
from django.utils.translation import gettext as _
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import QhullError

from geophysics.arrays import Floats
from geophysics.magnetics.ground import Plane, fit_plane
from geophysics.magnetics.igrf import decimal_year, main_field
from processing.parameters import option_error
from processing.run import Run
from processing.shared.magnetics.dropouts import LEAST_TOTAL_FIELD_NT
from processing.shared.metric_crs import WGS84, convert, in_metres, metric_crs
from processing.tools.ground_mag import fields
from processing.tools.ground_mag.parameters import Parameters
from processing.tools.ground_mag.stations import by_station
from processing.tools.ground_mag.survey import Rows, Survey, read_rows

FAR_FROM_REGIONAL_NT = 2000


def method_of(run: Run, survey: Survey, parameters: Parameters) -> str:
    if parameters.plane and parameters.regional not in (None, "plane"):
        raise option_error("--plane", _("It goes only with --regional plane."))
    if parameters.regional or parameters.plane:
        return parameters.regional or "plane"
    return "table" if run.sources["regional-table"] or survey.rows.has("REGIONAL") else "none"


def regional_nt(
    run: Run, survey: Survey, total_nt: Floats, at_base: np.ndarray, parameters: Parameters
) -> Floats:
    """NaN where there is none. The base station, which may be far off, needs none."""
    method = run.summary["regional"] = method_of(run, survey, parameters)
    if method == "none":
        if not (parameters.regional or parameters.peters):
            run.warn(_("No regional field was removed, so there is no anomaly. Give --regional."))
        return np.full(len(total_nt), np.nan)
    if method == "table":
        values = _from_table(run, survey)
    elif method == "plane":
        values = _from_plane(run, survey, np.where(at_base, np.nan, total_nt), parameters)
    else:
        values = _from_igrf(run, survey, total_nt, parameters)
    if np.isnan(values).all():
        raise option_error("--regional", _("The regional field reaches none of the readings."))
    if missing := int((np.isnan(values) & ~at_base).sum()):
        text = _("Readings that the regional field does not reach, left without anomaly: {count}.")
        run.warn(text.format(count=missing))
    return values


def positions_m(run: Run, rows: Rows, like: Rows | None = None) -> tuple[Floats, Floats]:
    """In the metric CRS of `like`. NaN for rows without a position."""
    for each in (rows, like or rows):
        if not each.is_placed:
            message, remedy = _("The table has no positions."), _("Give --map X=... --map Y=....")
            raise each.tables[0].table.source.error(message, remedy)
    if rows.is_local:
        return rows.coordinate("x"), rows.coordinate("y")
    return in_metres(run, rows.tables, metric_crs(run, (like or rows).tables))


def _table(run: Run, like: Rows) -> Rows:
    wanted = (fields.TABLE_STATION, fields.TABLE_LINE, fields.TABLE_VALUE)
    return read_rows(run, "regional-table", wanted, "local" if like.is_local else "optional")


def _from_table(run: Run, survey: Survey) -> Floats:
    if not run.sources["regional-table"]:
        survey.rows.require("REGIONAL")
        return survey.rows.numbers("REGIONAL")
    table = _table(run, survey.rows)
    known = table.filled("REGIONAL")
    if not (table.is_placed and survey.rows.is_placed):
        return by_station(survey, table, "REGIONAL", known)
    points = np.column_stack(positions_m(run, table, survey.rows))
    placed = ~np.isnan(points[:, 0])
    centre = points[placed].mean(axis=0)
    try:
        surface = LinearNDInterpolator(points[placed] - centre, known[placed])
        values = surface(np.column_stack(positions_m(run, survey.rows)) - centre)
    except QhullError:
        values = np.full(len(survey.rows), np.nan)
    if np.isnan(values).any() and table.has("REGIONAL_STATION") and survey.rows.has("STATION"):
        listed = by_station(survey, table, "REGIONAL", known)
        values = np.where(np.isnan(values), listed, values)
    return np.asarray(values)


def _from_plane(run: Run, survey: Survey, total_nt: Floats, parameters: Parameters) -> Floats:
    rows = survey.rows
    if parameters.plane:
        if len(parameters.plane) != 5:
            raise option_error(
                "--plane", _("Give five numbers: nT, X, Y, nT/km east and nT/km north.")
            )
        x, y = positions_m(run, rows)
        value, origin_x, origin_y, east, north = parameters.plane
        origin = np.array([[origin_x], [origin_y]])
        if not rows.is_local:
            own, metric = rows.tables[0].crs or WGS84, metric_crs(run, rows.tables)
            origin = np.array(convert(run, origin[0], origin[1], own, metric))
        if np.isnan(origin).any():
            raise option_error("--plane", _("Give its X and Y in the coordinates of the readings."))
        plane = Plane(value, origin[0].item(), origin[1].item(), east, north)
    else:
        has_table = bool(run.sources["regional-table"])
        along = rows.has("DISTANCE") and not rows.is_placed and not has_table
        x, y = (rows.numbers("DISTANCE"), np.zeros(len(rows))) if along else positions_m(run, rows)
        points = np.array([x, y, total_nt])
        if has_table:
            table = _table(run, rows)
            points = np.array([*positions_m(run, table, rows), table.filled("REGIONAL")])
        points = points[:, ~np.isnan(points).any(axis=0)]
        if points.shape[1] < 3:
            raise option_error("--regional", _("A plane needs at least three points."))
        plane = fit_plane(*points)
    run.summary |= {f"plane_{name}": value for name, value in asdict(plane).items()}
    return plane(x, y)


def _from_igrf(run: Run, survey: Survey, total_nt: Floats, parameters: Parameters) -> Floats:
    if np.nanmedian(total_nt) < LEAST_TOTAL_FIELD_NT:
        raise option_error("--regional", _("The readings are too small to be the total field."))
    rows = survey.rows
    if rows.is_local:
        raise option_error("--regional", _("The IGRF needs positions in a CRS, not local ones."))
    placed = ~np.isnan(positions_m(run, rows)[0])
    if parameters.epoch_year is None:
        year = decimal_year(survey.unix_time_s())
        if parameters.secular_nt or rows.has("SECULAR"):
            run.warn(_("The IGRF is for the readings' dates. Give the corrected one as --epoch."))
        elif run.sources["base"]:  # its one datum holds the whole survey to one date
            year = np.full(len(rows), np.median(year))
    else:
        year = np.full(len(rows), parameters.epoch_year)
    height = rows.numbers("ELEVATION")
    if np.isnan(height[placed]).any():
        run.warn(_("Without a height, the IGRF is taken at sea level: about 2 nT more per 100 m."))
    at = (rows.coordinate("lon"), rows.coordinate("lat"), np.nan_to_num(height), year)
    values = np.full(len(rows), np.nan)
    values[placed] = main_field(*(each[placed] for each in at)).intensity_nt
    if abs(gap := np.nanmedian(total_nt) - np.nanmedian(values)) > FAR_FROM_REGIONAL_NT:
        text = _("The readings lie {gap:.0f} nT from the IGRF. Check their position and date.")
        run.warn(text.format(gap=gap))
    return values
