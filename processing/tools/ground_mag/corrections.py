"""Each correction, from its column in the readings or worked out. None where there is neither."""

import numpy as np
from django.utils.translation import gettext as _
from scipy.ndimage import median_filter

from formats.text.clock import DAY_S, parse_clock
from geophysics.arrays import Floats, Mask
from geophysics.magnetics import ground
from geophysics.magnetics.igrf import decimal_year
from processing.parameters import option_error
from processing.run import Run
from processing.shared.magnetics.dates import day_s
from processing.tools.ground_mag import fields
from processing.tools.ground_mag.base_record import read_base
from processing.tools.ground_mag.parameters import Parameters
from processing.tools.ground_mag.stations import by_station, unread
from processing.tools.ground_mag.survey import Survey, read_rows

STORM_NT = 150  # a quiet day's range is a few tens
SPIKE_NT, SPIKE_WINDOW = 30, 5
MOST_NAMED = 10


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
    base_time_s, base_nt = read_base(run, survey, parameters)
    gap_s = parameters.base_gap_min * 60
    at_base = ground.base_field_nt(survey.time_s(), base_time_s, base_nt, gap_s)
    remedy = _("Give --base-offset if the clocks differ, or bridge a gap with --base-gap.")
    message = _("The base record does not cover this time.")
    survey.rows.refuse(np.isnan(at_base), "TIME", message, remedy)
    datum = run.summary["base_datum_nt"] = _datum(run, base_time_s, base_nt, parameters)
    if np.ptp(at_base) > STORM_NT:
        text = _("The base varies by {range:.0f} nT. Look for a storm or a spike in its record.")
        run.warn(text.format(range=np.ptp(at_base)))
    _warn_of_spikes(run, survey.time_s(), base_time_s, base_nt)
    return datum - at_base


def secular(run: Run, survey: Survey, parameters: Parameters) -> Floats | None:
    rate, constant = parameters.secular_rate_nt_per_year, parameters.secular_nt
    if rate is None and constant is None:
        return _column(run, survey, "SECULAR")
    _pass_over(run, survey, "SECULAR")
    if rate is None:
        return np.full(len(survey.rows), constant)
    if constant is not None or parameters.epoch_year is None:
        raise option_error(
            "--secular-rate", _("It needs --epoch, and takes the place of --secular.")
        )
    year = decimal_year(survey.unix_time_s())
    if run.sources["base"]:
        # Measured from one datum, the base has already taken out the change within the survey.
        year = np.full(len(year), np.median(year))
    return ground.secular_correction_nt(year, parameters.epoch_year, rate)


def drift(
    run: Run, survey: Survey, field_nt: Floats, at_base: Mask, parameters: Parameters
) -> Floats | None:
    if not parameters.drift:
        return None
    if survey.rows.has("DRIFT") and not parameters.base_station:
        return _column(run, survey, "DRIFT")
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
        ties = read_rows(run, "ties", (fields.TIE_STATION, fields.TIE_LINE, fields.TIE_TOTAL))
        known = by_station(survey, ties, "TIE", ties.filled("KNOWN"))
        if names := unread(survey, ties, "TIE"):
            text = _("Ties that are not among the readings: {names}.")
            run.warn(
                text.format(names=", ".join(names[:MOST_NAMED] + ["…"] * (len(names) > MOST_NAMED)))
            )
    elif np.isnan(known).all():
        return _column(run, survey, "CLOSURE")
    _pass_over(run, survey, "CLOSURE")
    correction = ground.closure_correction_nt(survey.time_s(), field_nt, known)
    is_tie, day = ~np.isnan(known + field_nt), ground.working_days(survey.time_s())
    run.summary |= {"tie_readings": int(is_tie.sum()), "tie_spread_nt": np.ptp(correction[is_tie])}
    if untied := len(set(day) - set(day[is_tie])):
        text = _("Days without a tie, whose closure comes from the days around them: {count}.")
        run.warn(text.format(count=untied))
    return correction


def _warn_of_spikes(run: Run, time_s: Floats, base_time_s: Floats, base_nt: Floats) -> None:
    times, values = ground.means_by(base_time_s, base_nt)
    spikes = values - median_filter(values, SPIKE_WINDOW, mode="nearest")
    if count := int((np.abs(np.interp(time_s, times, spikes)) > SPIKE_NT).sum()):
        text = _("Readings corrected with a spike of the base record, over {size} nT: {count}.")
        run.warn(text.format(size=SPIKE_NT, count=count))


def _datum(run: Run, base_time_s: Floats, base_nt: Floats, parameters: Parameters) -> float:
    if parameters.base_datum_time is None:
        given = parameters.base_datum_nt
        return float(np.median(base_nt)) if given is None else given
    if parameters.base_datum_nt is not None:
        raise option_error("--base-datum-time", _("It takes the place of --base-datum."))
    try:
        clock = parse_clock(parameters.base_datum_time, parameters.time_format)
    except ValueError:
        raise option_error("--base-datum-time", _("This is not a time of day.")) from None
    first_day_s = base_time_s.min() // DAY_S * DAY_S
    days_s = [day_s(clock.date, run)] if clock.date else [first_day_s, first_day_s + DAY_S]
    moments, gap_s = clock.seconds + np.array(days_s), parameters.base_gap_min * 60
    found = ground.base_field_nt(moments, base_time_s, base_nt, gap_s)
    if np.isnan(found).all():
        raise option_error("--base-datum-time", _("The base record does not cover this time."))
    return float(found[~np.isnan(found)][0])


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
