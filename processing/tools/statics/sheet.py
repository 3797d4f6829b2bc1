"""The sheet of shot holes: statics of each station, and of each trace of a spread."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.text.numbers import parse_numbers
from geophysics.arrays import Floats
from geophysics.seismic import statics
from processing.parameters import option_error
from processing.run import Run
from processing.shared.column_units import times_ms
from processing.shared.tables import Readings, read_readings, refuse, row_faults
from processing.tools.statics.parameters import SHEET_FIELDS, Parameters
from themes.fields import Field

STATIONS, TRACES, PLOT = "stations.csv", "traces.csv", "statics.png"
UPHOLE_SECONDS_BELOW = 0.5
MAX_TRACES = 5_000_000
ROUNDING_M = 0.01
UPHOLE_SPEEDS_M_S = (20, 10_000)  # wide: they only catch a wrong unit or column
MOST_ROWS_AT_A_PLACE = 3  # on average


@dataclass(frozen=True)
class Stations:
    """One value for each row; NaN where it is not known."""

    table: Readings
    numbers: Floats
    along_m: Floats
    shot_ms: Floats
    receiver_ms: Floats

    @property
    def ends_m(self) -> tuple[float, float]:
        return np.nanmin(self.along_m) - ROUNDING_M, np.nanmax(self.along_m) + ROUNDING_M

    def require_places(self) -> None:
        if np.isnan(self.along_m).any():
            raise self.table.table.source.error(
                _("Some stations have no place along the line."),
                _("Give each a DISTANCE, or X and Y, or a number and --station-interval."),
            )


def read_table(run: Run, name: str, fields: tuple[Field, ...]) -> Readings:
    first, *others = read_readings(run, run.sources[name], fields, position="ignored")
    if others:
        remedy = _("Give one file, or choose a worksheet with --layer.")
        raise others[0].table.source.error(_("There is more than one table."), remedy, field=name)
    return first


def read_stations(run: Run, given: Parameters) -> Stations:
    table = read_table(run, "sheet", SHEET_FIELDS)
    table.require("ELEVATION", "DEPTH", "UPHOLE", *([] if given.velocity else ["VELOCITY"]))
    elevation, depth, velocity = map(table.numbers, ("ELEVATION", "DEPTH", "VELOCITY"))
    uphole = times_ms(run, table, "UPHOLE", UPHOLE_SECONDS_BELOW)
    if (uphole > 0).any():  # then a zero stands for no hole, or for a time that was not read
        uphole[uphole == 0] = np.nan
        depth[(depth == 0) & np.isnan(uphole)] = np.nan
    numbers = parse_numbers(table.values["STATION"], table.table.decimal)[0]
    along = _along_m(table, numbers, given)
    velocity = _filled(velocity, given.velocity or statics.along_line(along, along, velocity))
    empty, fill = _("The cell is empty."), _("Fill it in.")
    refuse(
        row_faults(table, np.isnan(elevation), "ELEVATION", empty, fill)
        + row_faults(table, np.isnan(depth) & (uphole > 0), "DEPTH", empty, fill)
        + row_faults(table, np.isnan(velocity), "VELOCITY", empty, _("Give it, or --velocity."))
        + _impossible_upholes(table, depth, uphole)
    )
    delay = statics.weathering_delay_ms(uphole, depth, velocity)
    if missing := np.count_nonzero(np.isnan(delay)):
        delay = _filled(delay, statics.along_line(along, along, delay))
        text = _("{count} stations have no uphole time, and take their neighbours' weathering.")
        if np.isnan(delay).any():
            text = _("{count} stations have no uphole time, and no place to interpolate one at.")
        run.warn(text.format(count=missing))
    return Stations(
        table,
        numbers,
        along,
        statics.shot_time_ms(elevation, depth, velocity, given.datum),
        statics.receiver_time_ms(elevation, delay, velocity, given.datum),
    )


def _impossible_upholes(table: Readings, depth_m: Floats, uphole_ms: Floats) -> list[Problem]:
    slowest, fastest = (each * uphole_ms / statics.MS_PER_S for each in UPHOLE_SPEEDS_M_S)
    rows = (depth_m > 0) & ((depth_m < slowest) | (depth_m > fastest))
    message = _("No ground gives this time for the depth of the charge.")
    return row_faults(table, rows, "UPHOLE", message, _("Check both, and their units."))


def _filled(values: Floats, others: Floats | float) -> Floats:
    return np.where(np.isnan(values), others, values)


def _along_m(table: Readings, numbers: Floats, given: Parameters) -> Floats:
    if table.has("DISTANCE"):
        along = table.numbers("DISTANCE")
        known = along[np.isfinite(along)]
        if len(known) > MOST_ROWS_AT_A_PLACE * len(np.unique(known)):
            raise table.table.source.error(
                _("Most stations share their distance, which must count from the line's start."),
                _("Correct it, or give --map DISTANCE= and --station-interval."),
                field=table.headings["DISTANCE"],
            )
        return along
    if given.station_interval:
        return numbers * given.station_interval
    return statics.chainage_m(table.numbers("EASTING"), table.numbers("NORTHING"), numbers)


def spread_offsets_m(given: Parameters) -> Floats:
    if len(given.spread) not in (0, 2):
        raise option_error("--spread", _("Give two offsets: FIRST,LAST."))
    return (
        np.linspace(given.spread[0], given.spread[1], given.channels)
        if given.spread
        else np.zeros(0)
    )


def write_stations(run: Run, stations: Stations, given: Parameters) -> None:
    table = stations.table
    results = {
        "TPT_MS": stations.shot_ms,
        "TTE_MS": stations.receiver_ms,
        "SHOT_STATIC_MS": -stations.shot_ms,
        "RECEIVER_STATIC_MS": -stations.receiver_ms,
    }
    run.write_csv(STATIONS, table.input_columns() | {k: v.round(2) for k, v in results.items()})
    run.summary |= {"stations": len(table), "datum_m": given.datum}
    if given.spread:
        _write_traces(run, stations, spread_offsets_m(given))
    is_placed = np.isfinite(stations.along_m).all()
    x = stations.along_m if is_placed else table.lines
    order, elevation = np.argsort(x), table.numbers("ELEVATION")
    with run.figure(PLOT) as figure:
        above, below = figure.subplots(2, sharex=True)
        above.plot(x[order], elevation[order], color="saddlebrown", label=_("Ground"))
        above.plot(x, elevation - table.numbers("DEPTH"), "r*", label=_("Charge"))
        above.axhline(given.datum, color="k", linestyle="--", label=_("Datum"))
        above.set_ylabel(_("Elevation (m)"))
        below.plot(x[order], stations.receiver_ms[order], ".-", label=_("Receiver, TTe"))
        below.plot(x, stations.shot_ms, "r*", label=_("Shot, Tpt"))
        below.set_ylabel(_("Time to the datum (ms)"))
        below.set_xlabel(_("Along the line (m)") if is_placed else _("Line of the file"))
        for axes in (above, below):
            axes.grid(alpha=0.3)
            axes.legend()


def _write_traces(run: Run, stations: Stations, offsets_m: Floats) -> None:
    stations.require_places()
    shots, (first, last) = np.flatnonzero(np.isfinite(stations.shot_ms)), stations.ends_m
    if len(shots) * len(offsets_m) > MAX_TRACES:
        raise option_error("--channels", _("These are too many traces for a table."))
    rows, channels = (e.ravel() for e in np.meshgrid(shots, range(len(offsets_m)), indexing="ij"))
    at = stations.along_m[rows] + offsets_m[channels]
    receiver = statics.along_line(at, stations.along_m, stations.receiver_ms)
    receiver[(at < first) | (at > last)] = np.nan
    if beyond := np.count_nonzero(np.isnan(receiver)):
        text = _(
            "{count} traces of the spread lie beyond the sheet's stations, and have no static."
        )
        run.warn(text.format(count=beyond))
    columns = {
        "STATION": stations.table.values["STATION"].take(rows),
        "SHOT_AT_M": stations.along_m[rows].round(3),
        "CHANNEL": channels + 1,
        "OFFSET_M": offsets_m[channels].round(3),
        "TPT_MS": stations.shot_ms[rows].round(2),
        "TTE_MS": receiver.round(2),
        "STATIC_MS": -(stations.shot_ms[rows] + receiver).round(2),
    }
    run.write_csv(TRACES, columns)
