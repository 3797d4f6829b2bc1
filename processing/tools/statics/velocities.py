"""The velocity law with its table of moveout, and a well's table of times and depths."""

import re

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.text.headings import heading_key
from geophysics.seismic import moveout
from geophysics.seismic.moveout import Law, TimeDepth
from geophysics.seismic.statics import MS_PER_S
from processing.parameters import option_error
from processing.run import Run
from processing.shared.column_units import times_ms
from processing.shared.tables import Readings, refuse, row_faults
from processing.tools.statics.parameters import (
    CHECK_SHOT_FIELDS,
    LAW_FIELDS,
    SPEEDS_M_S,
    Parameters,
)
from processing.tools.statics.sheet import read_table, spread_offsets_m

MOVEOUT, LEVELS, TIME_DEPTH = "moveout.csv", "check-shots.csv", "time-depth.csv"
SECONDS_BELOW = 20
FIRST_BREAK_SECONDS_BELOW = 5
MOVEOUT_STEPS = 40
CURVES_DRAWN = 8
DEFAULT_OFFSETS_M = np.arange(250.0, 2001, 250)


def read_law(run: Run, given: Parameters) -> Law | None:
    if run.sources["velocities"] and given.v0:
        raise FormatError(Problem(_("Give either --velocities or --v0, not both.")))
    if given.v0:
        return moveout.linear_law(given.v0, given.gradient, rms=given.moveout_velocity == "rms")
    if given.gradient:
        raise option_error("--gradient", _("A gradient needs --v0."))
    if not run.sources["velocities"]:
        return None
    table = read_table(run, "velocities", LAW_FIELDS)
    _require_filled(table, "T0", "VRMS")
    times = times_ms(run, table, "T0", SECONDS_BELOW)
    goes_back = np.diff(times, prepend=times[0]) < 0
    if not goes_back[1:].all():
        message = _("The times start again here, as if for another place on the line.")
        refuse(row_faults(table, goes_back, "T0", message, _("Give one law, in order of time.")))
    return moveout.tabulated_law(times, table.numbers("VRMS"))


def _require_filled(table: Readings, *names: str) -> None:
    table.require(*names)
    message, remedy = _("The cell is empty."), _("Fill it in, or remove the row.")
    faults = (row_faults(table, np.isnan(table.numbers(n)), n, message, remedy) for n in names)
    refuse([each for some in faults for each in some])


def write_moveout(run: Run, law: Law, given: Parameters) -> None:
    offsets = (
        np.unique(np.abs(spread_offsets_m(given)).round(3)) if given.spread else DEFAULT_OFFSETS_M
    )
    times = np.linspace(0, given.max_time, MOVEOUT_STEPS + 1)
    t0, x = (each.ravel() for each in np.meshgrid(times, offsets, indexing="ij"))
    columns = {"T0_MS": t0, "OFFSET_M": x, "VELOCITY_M_S": law(t0)}
    columns["MOVEOUT_MS"] = moveout.moveout_ms(t0, x, law(t0))
    run.write_csv(MOVEOUT, {name: each.round(3) for name, each in columns.items()})
    fine = np.linspace(0, given.max_time, 400)
    with run.figure("moveout.png") as figure:
        left, right = figure.subplots(1, 2, sharey=True, width_ratios=(1, 2))
        left.plot(law(fine), fine)
        left.set(xlabel=_("Velocity (m/s)"), ylabel="T0 (ms)", ylim=(given.max_time, 0))
        for offset in offsets[:: -max(len(offsets) // CURVES_DRAWN, 1)]:
            right.plot(moveout.moveout_ms(fine, offset, law(fine)), fine, label=f"{offset:g} m")
        right.set_xlabel(_("Moveout (ms)"))
        right.legend(title=_("Offset"))
        for axes in (left, right):
            axes.grid(alpha=0.3)


def write_time_depth(run: Run, given: Parameters) -> None:
    levels = _read_levels(run, given)
    columns = {
        "DEPTH_M": levels.depths_m,
        "ONE_WAY_MS": levels.times_ms,
        "TWT_MS": 2 * levels.times_ms,
        "AVERAGE_M_S": levels.average_m_s,
        "INTERVAL_M_S": levels.interval_m_s,
        "VRMS_M_S": levels.rms_m_s,
    }
    run.write_csv(LEVELS, {name: each.round(3) for name, each in columns.items()})
    one_way = np.arange(int(levels.times_ms[-1] + 1e-6) + 1.0)
    depths = levels.depth_m(one_way).round(2)
    run.write_csv(TIME_DEPTH, {"ONE_WAY_MS": one_way, "TWT_MS": 2 * one_way, "DEPTH_M": depths})
    run.summary["levels"] = len(levels.depths_m)
    if len(levels.depths_m) > 2:
        names = "v0_m_s", "gradient_per_s", "law_residual_ms"
        run.summary |= dict(zip(names, map(float, levels.linear_fit()), strict=True))
    edges = np.append(0, levels.depths_m)
    with run.figure("time-depth.png") as figure:
        left, right = figure.subplots(1, 2, sharey=True)
        left.plot(np.append(0, levels.times_ms), edges, ".-")
        left.set(xlabel=_("One-way time (ms)"), ylabel=_("Depth below the datum (m)"))
        left.set_ylim(1.03 * edges[-1], 0)
        right.plot(levels.interval_m_s.repeat(2), edges.repeat(2)[1:-1], label=_("Interval"))
        right.plot(levels.rms_m_s, levels.depths_m, ".-", label="RMS")
        right.plot(levels.average_m_s, levels.depths_m, ".-", label=_("Average"))
        right.set_xlabel(_("Velocity (m/s)"))
        right.legend()
        for axes in (left, right):
            axes.grid(alpha=0.3)


def _read_levels(run: Run, given: Parameters) -> TimeDepth:
    table = read_table(run, "check-shots", CHECK_SHOT_FIELDS)
    optional = [name for name in ("SOURCE_OFFSET", "SOURCE_DEPTH") if table.has(name)]
    _require_filled(table, "GEOPHONE_DEPTH", "FIRST_BREAK", *optional)
    _check_meanings(run, table)
    well_m = given.datum if given.well_elevation is None else given.well_elevation
    if given.well_elevation is None:
        run.warn(
            _("The well's depths were taken from the datum. --well-elevation gives their zero.")
        )
    ground_m = well_m if given.source_elevation is None else given.source_elevation
    source_m = ground_m - np.nan_to_num(table.numbers("SOURCE_DEPTH"))
    geophone_m = well_m - table.numbers("GEOPHONE_DEPTH")
    kept = geophone_m < np.minimum(source_m, given.datum)
    if not kept.any():
        raise table.table.source.error(_("No geophone lies below both the shot and the datum."))
    if not kept.all():
        text = _(
            "{count} check shots are not below both the shot and the datum, and were left out."
        )
        run.warn(text.format(count=np.count_nonzero(~kept)))
    slant = times_ms(run, table, "FIRST_BREAK", FIRST_BREAK_SECONDS_BELOW)[kept]
    offset = np.nan_to_num(table.numbers("SOURCE_OFFSET"))[kept]
    source_m, geophone_m = source_m[kept], geophone_m[kept]
    vertical = moveout.vertical_time_ms(slant, source_m - geophone_m, offset)
    if given.velocity:
        vertical -= MS_PER_S * (source_m - given.datum) / given.velocity
    elif (source_m != given.datum).any():
        remedy = _("Give the --velocity between them, or their elevation as --datum.")
        raise table.table.source.error(_("The shots are not at the datum."), remedy)
    levels = TimeDepth.of(given.datum - geophone_m, vertical)
    _check_speeds(run, table, levels)
    return levels


def _check_meanings(run: Run, table: Readings) -> None:
    time, depth = table.headings["FIRST_BREAK"], table.headings["GEOPHONE_DEPTH"]
    if re.search("twt|twoway|doble", heading_key(time)):
        message = _("These are two-way times, and a check shot's is one-way.")
        raise table.table.source.error(message, _("Give the first breaks."), field=time)
    if re.match("md|measured", heading_key(depth)):
        text = _("{column} was taken as vertical depth, which is wrong in a deviated well.")
        run.warn(text.format(column=depth))
    if not table.has("SOURCE_OFFSET"):
        run.warn(_("No column is SOURCE_OFFSET, so the shots were taken to be at the well."))


def _check_speeds(run: Run, table: Readings, levels: TimeDepth) -> None:
    slowest, fastest = SPEEDS_M_S
    if not slowest <= levels.average_m_s[-1] <= fastest:
        message = _("The depths and times give {speed:.3g} m/s, which no ground has.")
        remedy = _("Check their units; --unit gives others.")
        raise table.table.source.error(message.format(speed=levels.average_m_s[-1]), remedy)
    if len(depths := levels.depths_m[levels.interval_m_s > fastest]):
        text = _("The interval that ends {depth:g} m below the datum is faster than any rock.")
        run.warn(text.format(depth=depths[0]))
