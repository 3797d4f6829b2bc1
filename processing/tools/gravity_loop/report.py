"""The tables, checks and plot of an adjusted gravity survey."""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from geophysics.gravity.network import Adjustment, Occupations, network_closures, repeat_closures
from processing.run import Draft, Run
from processing.shared.gravity.fields import RELATIVE_GRAVITY_CODE
from processing.shared.gravity.station_table import WGS84_EPSG, rounded
from processing.tools.gravity_loop.readings import Entry
from themes.columns.options import InputOptions
from themes.methods.gravity import SURFACE_GRAVITY_MGAL

SHORTEST_RATE_H = 0.5  # over less, noise swamps a drift rate
LOOPS_IN_LEGEND = 10
CLOSURE_HEADINGS = (
    "kind",
    "loop",
    "station",
    "misclosure_mgal",
    "hours",
    "drift_mgal_h",
    "exceeds",
)


class Loops(NamedTuple):
    entries: list[Entry]
    tide_mgal: Floats
    corrected_mgal: Floats  # for tide and the meter's height
    visit: np.ndarray  # the occupation of each entry
    visits: Occupations
    bases_mgal: dict[str, float]
    found: Adjustment


class Tolerances(NamedTuple):
    drift_mgal_h: float
    divergence_mgal_h: float
    closure_mgal: float


def write_stations(run: Run, loops: Loops) -> None:
    by_station = defaultdict(list)
    for entry in loops.entries:
        by_station[entry.reading.station].append(entry)
    lon, lat, surveyed, by_meter = np.array([_place(each) for each in by_station.values()]).T
    gravity = rounded([loops.found.gravity_mgal[name] for name in by_station])
    is_absolute = min(loops.bases_mgal.values()) >= SURFACE_GRAVITY_MGAL[0]
    occupations = Counter(loops.visits.station.tolist())
    columns: dict[str, Any] = {"STATION": list(by_station)}
    place = {"longitude": lon, "latitude": lat, "COORZ": surveyed, "meter_gps_height_m": by_meter}
    columns |= {name: each.round(8) for name, each in place.items() if not np.isnan(each).all()}
    if is_absolute:
        columns["G"] = gravity
    else:
        columns |= {"GRABS": gravity, "CP": [RELATIVE_GRAVITY_CODE] * len(gravity)}
        run.warn(_("No --base gives absolute gravity, so the stations are relative (CP 2)."))
    columns["error_mgal"] = rounded([loops.found.error_mgal[name] for name in by_station])
    columns["occupations"] = [occupations[name] for name in by_station]
    run.write_csv("stations.csv", columns)
    if not np.isnan(lon).any():
        run.draft = Draft("gravity", ("stations.csv",), InputOptions(epsg=WGS84_EPSG))


def _place(entries: list[Entry]) -> list[float]:
    """A meter's height is its GPS's or a guess, so it is kept apart from a surveyed one."""
    located = [each.reading for each in entries if each.reading.is_located]
    parts = (
        [each.longitude for each in located],
        [each.latitude for each in located],
        [each.reading.height_m for each in entries if each.is_sheet],
        [each.reading.height_m for each in entries if not each.is_sheet],
    )
    return [np.nan if np.isnan(each).all() else float(np.nanmedian(each)) for each in parts]


def write_readings(run: Run, loops: Loops) -> None:
    readings, visit = [each.reading for each in loops.entries], loops.visit
    spread = loops.corrected_mgal - loops.visits.reading_mgal[visit]
    columns = {
        "file": [each.file for each in loops.entries],
        "line": [each.line for each in readings],
        "station": [each.station for each in readings],
        "time": [
            each.reading.time_utc.strftime("%Y-%m-%dT%H:%M:%S" if each.is_dated else "%H:%M:%S")
            for each in loops.entries
        ],
        "loop": loops.visits.loop[visit],
        "range": loops.visits.range[visit],
        "occupation": visit + 1,
        "reading_mgal": rounded([each.gravity_mgal for each in readings]),
        "tide_mgal": rounded(loops.tide_mgal),
        "meter_tide_mgal": rounded([each.tide_mgal for each in readings]),
        "corrected_mgal": rounded(loops.corrected_mgal),
        "drift_mgal": rounded(loops.found.drift_mgal[visit]),
        "residual_mgal": rounded(loops.found.residual_mgal[visit] + spread),
    }
    run.write_csv("readings.csv", columns)


def check_fit(run: Run, loops: Loops, degree: int, tolerance_mgal: float) -> None:
    if short := [str(loop) for loop, own in loops.found.drift_degree.items() if own < degree]:
        text = _(
            "Too few stations were read again for a drift of degree {degree} in loops {loops}."
        )
        run.warn(text.format(degree=degree, loops=", ".join(short)))
    spread = loops.corrected_mgal - loops.visits.reading_mgal[loops.visit]
    misfit = np.abs(loops.found.residual_mgal[loops.visit] + spread)
    if misfit.max() > tolerance_mgal:
        worst = loops.entries[misfit.argmax()]
        text = _(
            "Readings over {limit:g} mGal from the adjustment: {count}. The worst, by "
            "{worst:.3f} mGal, is at station {station} ({file}, line {line})."
        )
        about = {"station": worst.reading.station, "file": worst.file, "line": worst.reading.line}
        count = (misfit > tolerance_mgal).sum()
        run.warn(text.format(limit=tolerance_mgal, count=count, worst=misfit.max(), **about))


def write_closures(run: Run, loops: Loops, degree: int, limits: Tolerances) -> None:
    rows = []
    rates: dict[int, list[float]] = defaultdict(list)
    for loop, station, change, hours in repeat_closures(loops.visits):
        rate = change / hours if hours >= SHORTEST_RATE_H else np.nan
        rates[loop] += [] if np.isnan(rate) else [rate]
        exceeds = abs(rate) > limits.drift_mgal_h
        rows.append(("repeat", loop, station, *rounded([change, hours, rate]), exceeds))
    for loop, own in rates.items():
        if own and (drift := np.abs(own).max()) > limits.drift_mgal_h:
            text = _("Loop {loop} drifts by {value:.3f} mGal/h, over the tolerance of {limit:g}.")
            run.warn(text.format(loop=loop, value=drift, limit=limits.drift_mgal_h))
        if own and np.ptp(own) > limits.divergence_mgal_h:
            text = _("Drifts in loop {loop} diverge by {value:.3f} mGal/h, over {limit:g}.")
            run.warn(text.format(loop=loop, value=np.ptp(own), limit=limits.divergence_mgal_h))
    for loop, station, miss, hours in network_closures(loops.visits, loops.bases_mgal, degree):
        exceeds = abs(miss) > limits.closure_mgal
        rows.append(("network", loop, station, *rounded([miss, hours, hours]), exceeds))
        if exceeds:
            text = _("Loop {loop} misses {station} by {value:.3f} mGal, over {limit:g}.")
            run.warn(text.format(loop=loop, station=station, value=miss, limit=limits.closure_mgal))
    columns = {name: [row[k] for row in rows] for k, name in enumerate(CLOSURE_HEADINGS)}
    run.write_csv("closures.csv", columns)


def draw_drift(run: Run, loops: Loops) -> None:
    visits, found = loops.visits, loops.found
    _names, station, count = np.unique(visits.station, return_inverse=True, return_counts=True)
    checked = (count[station] > 1) | np.isin(visits.station, list(loops.bases_mgal))
    with run.figure("drift.png") as figure:
        above, below = figure.subplots(2, sharex=True, height_ratios=(2, 1))
        for loop in found.drift_degree:
            own = visits.loop == loop
            hours = visits.time_h - visits.time_h[own].min()
            label = _("Loop {loop}").format(loop=loop)
            (line,) = above.plot(hours[own], found.drift_mgal[own], label=label)
            own &= checked
            seen = found.drift_mgal + found.residual_mgal
            above.plot(hours[own], seen[own], "o", color=line.get_color())
            below.plot(hours[own], found.residual_mgal[own], "o", color=line.get_color())
        above.set(ylabel=_("Drift (mGal)"), title=_("Fitted drift, and the stations read again"))
        below.set(ylabel=_("Residual (mGal)"), xlabel=_("Hours since the loop began"))
        below.axhline(0, color="grey", lw=0.8)
        if len(found.drift_degree) <= LOOPS_IN_LEGEND:
            above.legend()
