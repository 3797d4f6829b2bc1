"""Each correction, from its column in the readings or worked out. None where there is neither."""

import numpy as np
from django.utils.translation import gettext as _

from formats.clock import DAY_S, parse_clock
from geophysics.magnetics import ground
from geophysics.magnetics.ground import Floats
from geophysics.magnetics.igrf import decimal_year
from processing.magnetics.points import day_s
from processing.run import Run
from processing.tools.ground_mag import fields
from processing.tools.ground_mag.parameters import Parameters
from processing.tools.ground_mag.survey import Survey, read_rows, read_times, refusal, station_key

STORM_NT = 150  # a quiet day's range is a few tens


def diurnal(run: Run, survey: Survey, parameters: Parameters) -> Floats | None:
    if not run.sources["base"]:
        given = _column(run, survey, "DIURNAL")
        if given is not None and parameters.diurnal_column is None:
            run.warn(
                _(
                    "The diurnal column was added to the readings. If it holds the variation "
                    "itself, give --diurnal-column variation."
                )
            )
        is_variation = given is not None and parameters.diurnal_column == "variation"
        return -np.asarray(given) if is_variation else given
    _pass_over(run, survey, "DIURNAL")
    base_time_s, base_nt = _base_record(run, survey, parameters)
    gap_s = parameters.base_gap_min * 60
    at_base = ground.base_field_nt(survey.time_s(), base_time_s, base_nt, gap_s)
    remedy = _("Check that both instruments keep one clock, or bridge a gap with --base-gap.")
    message = _("The base record does not cover this time.")
    survey.rows.refuse(np.isnan(at_base), "TIME", message, remedy)
    datum = run.summary["base_datum_nt"] = _datum(run, base_time_s, base_nt, parameters)
    if np.ptp(at_base) > STORM_NT:
        text = _("The base varies by {range:.0f} nT. Look for a storm or a spike in its record.")
        run.warn(text.format(range=np.ptp(at_base)))
    return datum - at_base


def secular(run: Run, survey: Survey, parameters: Parameters) -> Floats | None:
    rate, constant = parameters.secular_rate_nt_per_year, parameters.secular_nt
    if rate is None and constant is None:
        return _column(run, survey, "SECULAR")
    _pass_over(run, survey, "SECULAR")
    if rate is None:
        return np.full(len(survey.rows), constant)
    if constant is not None or parameters.epoch_year is None:
        raise refusal("secular-rate", _("It needs --epoch, and takes the place of --secular."))
    year = decimal_year(survey.unix_time_s())
    if run.sources["base"]:
        # Measured from one datum, the base has already taken out the change within the survey.
        year = np.full(len(year), np.median(year))
    return ground.secular_correction_nt(year, parameters.epoch_year, rate)


def base_station(survey: Survey, parameters: Parameters) -> np.ndarray:
    """Which readings were taken there."""
    stations = np.array(survey.rows.stations("STATION"))
    if parameters.base_station:
        at_base = stations == station_key(parameters.base_station)
        if not at_base.any():
            raise refusal("base-station", _("No reading was taken at this station."))
        return np.asarray(at_base)
    if not np.isnan(survey.clock_s).any():
        first, last = stations[np.argsort(survey.time_s(), kind="stable")[[0, -1]]]
        if first and first == last and (stations != first).any():
            return np.asarray(stations == first)
    return np.zeros(len(stations), bool)


def drift(run: Run, survey: Survey, field_nt: Floats, parameters: Parameters) -> Floats | None:
    if not parameters.drift:
        return None
    if survey.rows.has("DRIFT") and not parameters.base_station:
        return _column(run, survey, "DRIFT")
    at_base = base_station(survey, parameters)
    if not at_base.any():
        return None
    _pass_over(run, survey, "DRIFT")
    run.summary["base_station"] = survey.rows.texts("STATION")[int(np.argmax(at_base))]
    if loose := int((~ground.is_enclosed(survey.time_s(), at_base)).sum()):
        text = _(
            "Readings not between two base visits of their day, with uncertain drift: {count}."
        )
        run.warn(text.format(count=loose))
    return ground.drift_correction_nt(survey.time_s(), field_nt, at_base)


def closure(run: Run, survey: Survey, field_nt: Floats) -> Floats | None:
    known = survey.rows.numbers("KNOWN")
    if run.sources["ties"]:
        ties = read_rows(run, "ties", (fields.TIE_STATION, fields.TIE_TOTAL))
        known = by_station(survey, ties.stations("TIE_STATION"), ties.filled("KNOWN"))
    elif np.isnan(known).all():
        return _column(run, survey, "CLOSURE")
    _pass_over(run, survey, "CLOSURE")
    correction = ground.closure_correction_nt(survey.time_s(), field_nt, known)
    is_tie, day = ~np.isnan(known), ground.working_days(survey.time_s())
    run.summary |= {"tie_readings": int(is_tie.sum()), "tie_spread_nt": np.ptp(correction[is_tie])}
    if untied := len(set(day) - set(day[is_tie])):
        text = _("Days without a tie, whose closure comes from the days around them: {count}.")
        run.warn(text.format(count=untied))
    return correction


def by_station(survey: Survey, stations: list[str], values: Floats) -> Floats:
    """For each reading, the mean of the values listed for its station; NaN where none is."""
    survey.rows.require("STATION")
    names, which = np.unique(stations, return_inverse=True)
    means = dict(zip(names, np.bincount(which, values) / np.bincount(which), strict=True))
    wanted = survey.rows.stations("STATION")
    return np.array([means.get(each, np.nan) if each else np.nan for each in wanted])


def _base_record(run: Run, survey: Survey, parameters: Parameters) -> tuple[Floats, Floats]:
    rows = read_rows(run, "base", (fields.BASE_DATE, fields.BASE_TIME, fields.BASE_MAG))
    rows.require("BASE_MAG")
    base = Survey(rows, *read_times(run, rows, fields.BASE_TIME, fields.BASE_DATE, parameters))
    time_s, values = base.time_s("BASE_TIME"), rows.numbers("BASE_MAG")
    if base.is_dated != survey.is_dated:
        if np.ptp((base if base.is_dated else survey).day_s):
            message = _("Of the readings and the base, one spans several days and one has no date.")
            raise refusal("date", message, _("Give that date, or add a column of dates."))
        time_s = base.clock_s + np.nan_to_num(survey.day_s[0])
    return time_s[~np.isnan(values)], values[~np.isnan(values)]


def _datum(run: Run, base_time_s: Floats, base_nt: Floats, parameters: Parameters) -> float:
    if parameters.base_datum_time is None:
        given = parameters.base_datum_nt
        return float(np.median(base_nt)) if given is None else given
    if parameters.base_datum_nt is not None:
        raise refusal("base-datum-time", _("It takes the place of --base-datum."))
    try:
        clock = parse_clock(parameters.base_datum_time, parameters.time_format)
    except ValueError:
        raise refusal("base-datum-time", _("This is not a time of day.")) from None
    first_day_s = base_time_s.min() // DAY_S * DAY_S
    moment = np.array([clock.seconds + (day_s(clock.date, run) if clock.date else first_day_s)])
    (datum,) = ground.base_field_nt(moment, base_time_s, base_nt, parameters.base_gap_min * 60)
    if np.isnan(datum):
        raise refusal("base-datum-time", _("The base record does not cover this time."))
    return float(datum)


def _column(run: Run, survey: Survey, name: str) -> Floats | None:
    if not survey.rows.has(name):
        return None
    values = survey.rows.numbers(name)
    if empty := int(np.isnan(values).sum()):
        text = _("Readings with an empty {field}, taken as no correction: {count}.")
        run.warn(text.format(field=name, count=empty))
    return np.nan_to_num(values)


def _pass_over(run: Run, survey: Survey, name: str) -> None:
    if survey.rows.has(name):
        run.warn(_("{field} was worked out anew, and its column ignored.").format(field=name))
