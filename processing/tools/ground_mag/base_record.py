"""The base magnetometer's record, on the clock of the readings."""

import re
from itertools import combinations

import numpy as np
from django.utils.translation import gettext as _

from formats.text.clock import DAY_S
from geophysics.arrays import Floats
from geophysics.magnetics import ground
from processing.parameters import option_error
from processing.run import Run
from processing.shared.magnetics.dropouts import without_zeros
from processing.tools.ground_mag import fields
from processing.tools.ground_mag.parameters import Parameters
from processing.tools.ground_mag.survey import (
    CLOCK_BACK_S,
    Rows,
    Survey,
    read_rows,
    read_times,
)

DROPOUT_NT = 5000  # from the median: no storm reaches it
AGREEMENT_NT = 2
MOST_PASSES = 200
_ZONE_IN_HEADING = re.compile(r"(?<![a-z])(utc?|gmt)(?![a-z])", re.IGNORECASE)
_ZONE_IN_TIME = re.compile(r":[0-9.,]+ ?(z|utc|gmt|[-+][0-9:]+)$", re.IGNORECASE)


def read_base(run: Run, survey: Survey, parameters: Parameters) -> tuple[Floats, Floats]:
    """Its times and values."""
    rows = read_rows(run, "base", (fields.BASE_DATE, fields.BASE_TIME, fields.BASE_MAG))
    rows.require("BASE_MAG")
    times = read_times(run, rows, fields.BASE_TIME, fields.BASE_DATE, parameters)
    base = Survey(rows, _without_dropouts(run, rows.numbers("BASE_MAG")), *times)
    time_s = _on_readings_clock(run, base, survey, parameters)
    _refuse_overlaps(base, time_s)
    is_read = ~np.isnan(base.reading_nt)
    return time_s[is_read], base.reading_nt[is_read]


def _without_dropouts(run: Run, values: Floats) -> Floats:
    values = without_zeros(run, values)
    ordered = np.sort(values[~np.isnan(values)])
    is_dropout = np.abs(values - ordered[len(ordered) // 2]) > DROPOUT_NT
    if is_dropout.any():
        text = _("Base readings left out as dropouts, such as {value:g}: {count}.")
        run.warn(text.format(value=values[is_dropout][0], count=int(is_dropout.sum())))
    return np.where(is_dropout, np.nan, values)


def _on_readings_clock(run: Run, base: Survey, survey: Survey, parameters: Parameters) -> Floats:
    offset_s = 3600 * (parameters.base_offset_h or 0)
    time_s = base.time_s("BASE_TIME") + offset_s
    if parameters.base_offset_h is None and (
        _is_utc(base.rows, "BASE_TIME") != _is_utc(survey.rows, "TIME")
    ):
        run.warn(
            _(
                "Of the readings and the base, only one names its time zone, so both were taken "
                "as UTC. If they are not, give --base-offset."
            )
        )
    if base.is_dated != survey.is_dated:
        if np.ptp((base if base.is_dated else survey).day_s):
            message = _("Of the readings and the base, one spans several days and one has no date.")
            raise option_error("--date", message, _("Give that date, or add a column of dates."))
        time_s = base.clock_s + offset_s + np.nan_to_num(survey.day_s[0])
    if base.has_own_dates and survey.is_dated:
        return time_s
    # Without dates, either may have begun before a midnight that the other began after.
    read_s, gap_s = survey.time_s(), parameters.base_gap_min * 60
    trials = [time_s + days * DAY_S for days in (0, -1, 1)]
    return min(trials, key=lambda t: np.isnan(ground.base_field_nt(read_s, t, 0 * t, gap_s)).sum())


def _is_utc(rows: Rows, name: str) -> bool:
    headings = (each.headings.get(name, "") for each in rows.tables)
    return any(map(_ZONE_IN_HEADING.search, headings)) or bool(
        _ZONE_IN_TIME.search(rows.texts(name)[0])
    )


def _refuse_overlaps(base: Survey, time_s: Floats) -> None:
    """Two days without dates, or two instruments, would otherwise be averaged."""
    starts = np.cumsum([len(each) for each in base.rows.tables])[:-1]
    starts = np.union1d(starts, np.flatnonzero(np.diff(time_s) < -CLOCK_BACK_S) + 1).astype(int)
    passes = [e[~np.isnan(base.reading_nt[e])] for e in np.split(np.arange(len(time_s)), starts)]
    for one, other in combinations([each for each in passes if len(each)][:MOST_PASSES], 2):
        if time_s[other].min() > time_s[one].max() or time_s[other].max() < time_s[one].min():
            continue
        for first, second in ((one, other), (other, one)):
            there = ground.base_field_nt(
                time_s[second], time_s[first], base.reading_nt[first], 3600
            )
            gaps = np.abs(there - base.reading_nt[second])
            if np.isfinite(gaps).any() and np.nanmedian(gaps) > AGREEMENT_NT:
                message = _("From here the base record repeats earlier times with other values.")
                remedy = _("Add a column of dates, or give the record of one base alone.")
                base.rows.refuse(np.arange(len(time_s)) == other[0], "BASE_TIME", message, remedy)
