"""The calculation sheet: readings, their corrections in order, and the anomaly."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from processing.run import Run
from processing.shared.magnetics.dropouts import without_zeros
from processing.tools.ground_mag import corrections, fields
from processing.tools.ground_mag.depths import estimate_depths
from processing.tools.ground_mag.parameters import Parameters
from processing.tools.ground_mag.plot import plot_survey
from processing.tools.ground_mag.regional import regional_nt
from processing.tools.ground_mag.stations import base_station
from processing.tools.ground_mag.survey import CLOCK_BACK_S, Survey, read_rows, read_times
from themes.common_fields import FECHA


def reduce_survey(run: Run, parameters: Parameters) -> None:
    survey = _read(run, parameters)
    reading, at_base = survey.reading_nt, base_station(run, survey, parameters)
    run.summary["readings"] = len(reading)
    applied: dict[str, Floats] = {}

    def total() -> Floats:
        return np.asarray(reading + sum(applied.values()))

    def apply(name: str, correction: Floats | None) -> None:
        if correction is not None:
            applied[name] = correction

    apply("DIURNAL", corrections.diurnal(run, survey, parameters))
    apply("SECULAR", corrections.secular(run, survey, parameters))
    apply("DRIFT", corrections.drift(run, survey, total(), at_base, parameters))
    apply("CLOSURE", corrections.closure(run, survey, total()))
    run.summary["corrections"] = ", ".join(applied).lower() or "none"
    regional = regional_nt(run, survey, total(), at_base, parameters)
    anomaly = total() - regional
    has_anomaly = not np.isnan(anomaly).all()
    if has_anomaly:
        run.summary |= {"least_anomaly_nt": np.nanmin(anomaly)}
        run.summary |= {"greatest_anomaly_nt": np.nanmax(anomaly)}

    steps = {each.name: applied.get(each.name, 0 * reading) for each in fields.CORRECTIONS}
    sheet = {"reading": reading, **steps, "total": total(), "regional": regional}
    sheet["anomaly"] = anomaly
    numbers = {f"{name.lower()}_nt": np.round(values, 3) + 0.0 for name, values in sheet.items()}
    run.write_csv("anomaly.csv", _identity(survey) | numbers)
    result = np.where(at_base, np.nan, anomaly if has_anomaly else total())
    plot_survey(run, survey, applied, result, _("Anomaly") if has_anomaly else _("Total field"))
    if parameters.peters or parameters.peters_window_m:
        estimate_depths(run, survey, result, parameters)


def _read(run: Run, parameters: Parameters) -> Survey:
    rows = read_rows(
        run, "readings", fields.OF_READINGS, "local" if parameters.local else "optional"
    )
    rows.require("MAG")
    reading = without_zeros(run, rows.numbers("MAG"))
    if empty := int(np.isnan(rows.numbers("MAG")).sum()):
        run.warn(_("Rows without a reading, left without a result: {count}.").format(count=empty))
    survey = Survey(rows, reading, *read_times(run, rows, fields.TIME, FECHA, parameters))
    goes_back = np.diff(survey.clock_s) < -CLOCK_BACK_S
    if goes_back.any() and not survey.has_own_dates:
        run.warn(_("The times jump back, yet all were taken as one day's. Add a column of dates."))
    elif (goes_back & (np.diff(survey.day_s) == 0)).any():
        run.warn(_("The times jump back within a date. Look for a midnight or a 12-hour clock."))
    return survey


def _identity(survey: Survey) -> dict[str, Any]:
    """The columns that say which reading a row is, of those that the input has."""
    rows = survey.rows
    names = {"STATION": rows.texts("STATION"), "LINE": rows.lines("LINE")}
    columns: dict[str, Any] = {name.lower(): e for name, e in names.items() if rows.has(name)}
    if rows.has("TIME") or survey.is_dated:
        whole = np.nan_to_num(survey.day_s) + np.nan_to_num(survey.clock_s)
        moments = np.datetime_as_string(np.rint(whole * 1000).astype("datetime64[ms]")).tolist()
        if survey.is_dated:
            columns["date"] = [each[:10] for each in moments]
        if rows.has("TIME"):
            pairs = zip(moments, np.isnan(survey.clock_s), strict=True)
            columns["time"] = [
                "" if none else each[11:].removesuffix(".000") for each, none in pairs
            ]
    if rows.is_local:
        columns |= {"x_m": rows.coordinate("x"), "y_m": rows.coordinate("y")}
    elif rows.is_placed:
        columns["longitude"] = np.round(rows.coordinate("lon"), 8)
        columns["latitude"] = np.round(rows.coordinate("lat"), 8)
    for name in ("ELEVATION", "DISTANCE"):
        if rows.has(name):
            columns[f"{name.lower()}_m"] = rows.numbers(name)
    return columns
