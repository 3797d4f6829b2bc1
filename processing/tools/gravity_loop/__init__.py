"""From gravimeter readings to gravity at each station."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geophysics.arrays import Floats
from geophysics.gravity.network import Occupations, adjust
from geophysics.gravity.reduction import FREE_AIR_MGAL_PER_M
from geophysics.gravity.tides import tide_correction
from processing.parameters import parameter
from processing.run import Run
from processing.tool import Input, Tool
from processing.tools.gravity_loop import report
from processing.tools.gravity_loop.field_checks import warn_of_doubts
from processing.tools.gravity_loop.readings import SHEET_FIELDS, Entry, read_entries
from themes.fields import Label
from themes.methods.gravity import SURFACE_GRAVITY_MGAL

LONGEST_PAUSE_H = 0.25  # between the readings of one occupation
TIDE_DISAGREEMENT_MGAL = 0.01


@dataclass(frozen=True, kw_only=True)
class Parameters:
    base: tuple[str, ...] = parameter(
        Label(
            "Known gravity, as STATION=MGAL; without it, gravity is relative to the first station",
            "Gravedad conocida, como ESTACIÓN=MGAL; sin ella, es relativa a la primera estación",
        ),
        default=(),
    )
    constant_mgal: float | None = parameter(
        Label("Meter constant of field sheets", "Constante del aparato en las hojas de campo"),
        default=None,
        unit="mGal/div",
        valid=(1e-6, 1000),
        option="constant",
    )
    scale: float = parameter(
        Label("Calibration factor of CG-5 and CG-6 files", "Factor de calibración de CG-5 y CG-6"),
        default=1.0,
        valid=(0.9, 1.1),
    )
    tide: Literal["longman", "meter", "none"] = parameter(
        Label("Tide correction", "Corrección de marea"), default="longman"
    )
    utc_offset_h: float | None = parameter(
        Label("Time on field sheets less UTC", "Hora de las hojas de campo menos UTC"),
        default=None,
        unit="h",
        valid=(-14, 14),
        option="utc-offset",
    )
    by_line: bool = parameter(
        Label("Name stations LINE/STATION", "Nombrar las estaciones LÍNEA/ESTACIÓN"), default=False
    )
    drift_degree: int = parameter(
        Label("Degree of each loop's drift", "Grado de la deriva de cada itinerario"),
        default=1,
        valid=(0, 3),
    )
    loop_gap_h: float = parameter(
        Label("Pause that starts a new loop", "Pausa que inicia otro itinerario"),
        default=6.0,
        unit="h",
        valid=(0.1, 1000),
        option="loop-gap",
    )
    max_drift_mgal_h: float = parameter(
        Label("Tolerance of the drift", "Tolerancia de la deriva"),
        default=0.15,
        unit="mGal/h",
        valid=(0, 100),
        option="max-drift",
    )
    max_divergence_mgal_h: float = parameter(
        Label("Tolerance between the drifts of a loop", "Tolerancia de la divergencia"),
        default=0.05,
        unit="mGal/h",
        valid=(0, 100),
        option="max-divergence",
    )
    max_closure_mgal: float = parameter(
        Label("Tolerance of closures and residuals", "Tolerancia de cierres y residuos"),
        default=0.05,
        unit="mGal",
        valid=(0, 100),
        option="max-closure",
    )


def run(run: Run, given: Parameters) -> None:
    entries = read_entries(run, given.constant_mgal, given.scale, given.utc_offset_h or 0)
    entries = _in_order(run, _named(run, entries, given.by_line))
    tide = _tides(run, entries, given)
    over_station_m = np.nan_to_num([each.reading.instrument_height_m for each in entries])
    corrected = np.array([each.reading.gravity_mgal for each in entries])
    corrected += tide + FREE_AIR_MGAL_PER_M * over_station_m
    visit, visits = _occupations(entries, corrected, given.loop_gap_h)
    bases = _bases(given.base, visits)
    found = adjust(visits, bases, given.drift_degree)
    warn_of_doubts(run, entries, found.gravity_mgal)

    loops = report.Loops(entries, tide, corrected, visit, visits, bases, found)
    report.write_stations(run, loops)
    report.write_readings(run, loops)
    report.draw_drift(run, loops)
    report.check_fit(run, loops, given.drift_degree, given.max_closure_mgal)
    report.write_closures(
        run,
        loops,
        given.drift_degree,
        report.Tolerances(
            given.max_drift_mgal_h, given.max_divergence_mgal_h, given.max_closure_mgal
        ),
    )
    run.summary |= {
        "readings": len(entries),
        "occupations": len(visits.station),
        "stations": len(found.gravity_mgal),
        "loops": len(found.drift_degree),
        "sigma_mgal": found.sigma_mgal,
    }


def _named(run: Run, entries: list[Entry], by_line: bool) -> list[Entry]:
    lines = defaultdict(set)
    for index, entry in enumerate(entries):
        line, station = entry.reading.survey_line, entry.reading.station
        lines[station].add(line)
        if by_line and line:
            entries[index] = entry._replace(
                reading=entry.reading._replace(station=f"{line}/{station}")
            )
    if not by_line and any(len(each - {""}) > 1 for each in lines.values()):
        run.warn(_("A name on several lines was taken as one station. --by-line keeps them apart."))
    return entries


def _in_order(run: Run, entries: list[Entry]) -> list[Entry]:
    """Successive dumps of a meter repeat its earlier readings."""
    distinct: dict[tuple[object, ...], Entry] = {}
    for each in entries:
        place = (each.file, each.reading.line) if each.is_sheet else each.reading.station
        distinct.setdefault((each.reading.meter, each.reading.time_utc, place), each)
    if repeated := len(entries) - len(distinct):
        run.warn(_("Readings given twice were used once: {count}.").format(count=repeated))
    return sorted(distinct.values(), key=lambda each: (*_run_of(each), each.reading.time_utc))


def _run_of(entry: Entry) -> tuple[str, str]:
    """Sheets without dates may be of different days."""
    return entry.reading.meter, "" if entry.is_dated else entry.file


def _tides(run: Run, entries: list[Entry], given: Parameters) -> Floats:
    if given.tide == "none":
        return np.zeros(len(entries))
    own = np.array([each.reading.tide_mgal for each in entries])
    tide = own
    if given.tide == "longman":
        lon, lat, height = _places(entries)
        times = np.array([each.reading.time_utc for each in entries], "datetime64[s]")
        tide = tide_correction(times, lon, lat, np.nan_to_num(height))
        timed = [e.is_dated and not (e.is_sheet and given.utc_offset_h is None) for e in entries]
        tide = np.where(np.array(timed) & ~np.isnan(tide), tide, own)
        if not np.isnan(own).all():
            run.summary["tide_difference_mgal"] = worst = float(np.nanmax(np.abs(tide - own)))
            if worst > TIDE_DISAGREEMENT_MGAL:
                text = _(
                    "The meter's tides are up to {worst:.3f} mGal from Longman's. Check its clock "
                    "and position; --tide meter keeps its own."
                )
                run.warn(text.format(worst=worst))
    for file in sorted({e.file for e, value in zip(entries, tide, strict=True) if np.isnan(value)}):
        text = _(
            "{file} has no tide correction, so the drift absorbs it. Longman's needs dates, "
            "--utc-offset, and positions or --at."
        )
        run.warn(text.format(file=file))
    return np.nan_to_num(tide)


def _places(entries: list[Entry]) -> Floats:
    """A sheet may give a station's position only once."""
    places = [(e.reading.longitude, e.reading.latitude, e.reading.height_m) for e in entries]
    pairs = list(zip((each.reading.station for each in entries), places, strict=True))
    known = {station: place for station, place in pairs if not np.isnan(place[0])}
    return np.array([known.get(name, at) if np.isnan(at[0]) else at for name, at in pairs]).T


def _occupations(
    entries: list[Entry], corrected_mgal: Floats, loop_gap_h: float
) -> tuple[np.ndarray, Occupations]:
    """The occupation of each reading, and the mean of each occupation."""
    times = np.array([each.reading.time_utc for each in entries], "datetime64[s]")
    hours = (times - times.min()) / np.timedelta64(1, "h")
    runs, stations = (
        np.array([_run_of(e) for e in entries]),
        np.array([e.reading.station for e in entries]),
    )
    pause = np.diff(hours)
    new_loop = np.append(True, (runs[1:] != runs[:-1]).any(axis=1) | (pause > loop_gap_h))
    new_range = new_loop | np.array([each.starts_range for each in entries])
    new_visit = new_range | np.append(
        True, (stations[1:] != stations[:-1]) | (pause > LONGEST_PAUSE_H)
    )
    visit = np.cumsum(new_visit) - 1
    count = np.bincount(visit)
    return visit, Occupations(
        stations[new_visit],
        np.bincount(visit, corrected_mgal) / count,
        np.bincount(visit, hours) / count,
        np.cumsum(new_loop)[new_visit],
        np.cumsum(new_range)[new_visit],
    )


def _bases(given: tuple[str, ...], visits: Occupations) -> dict[str, float]:
    bases, problems = {}, []
    low, high = SURFACE_GRAVITY_MGAL
    for each in given:
        name, _equals, value = (part.strip() for part in each.rpartition("="))
        try:
            bases[name] = gravity = float(value)
        except ValueError:
            gravity = np.nan
        if not (name and (low <= gravity <= high or abs(gravity) < 10_000)):
            message = _("Give STATION=MGAL, such as B1=979955.61, with a decimal point.")
            problems.append(Problem(message, field="--base", value=each))
        elif name not in visits.station:
            names = ", ".join(list(dict.fromkeys(visits.station))[:10])
            remedy = _("The first stations are {names}.").format(names=names)
            problems.append(
                Problem(_("No reading is at this station."), remedy, "", None, "--base", name)
            )
    if len({each >= low for each in bases.values()}) > 1 and not problems:
        problems.append(Problem(_("Some values are absolute and others are not."), field="--base"))
    if problems:
        raise FormatError(*problems)
    return bases or {str(visits.station[0]): 0.0}


TOOL = Tool(
    slug="gravity-loop",
    title=Label("Gravity loops", "Itinerarios gravimétricos"),
    summary=Label(
        "Corrects gravimeter readings for tide and drift, and adjusts the network of stations.",
        "Corrige de marea y deriva las lecturas del gravímetro, y compensa la red de estaciones.",
    ),
    inputs=[
        Input(
            "readings",
            Label("CG-5 or CG-6 files, or field sheets", "Ficheros CG-5 o CG-6, u hojas de campo"),
        )
    ],
    parameters=Parameters,
    outputs={
        "stations.csv": Label("gravity at each station", "gravedad en cada estación"),
        "readings.csv": Label("each reading's corrections", "correcciones de cada lectura"),
        "closures.csv": Label("closures and drift rates", "cierres y derivas"),
        "drift.png": Label("drift and residuals", "deriva y residuos"),
    },
    run=run,
    fields=SHEET_FIELDS,
)
