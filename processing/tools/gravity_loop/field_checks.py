"""What a meter records faithfully, though its operator or its GPS got it wrong."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from django.utils.translation import gettext as _

from processing.run import Run
from processing.tools.gravity_loop.readings import Entry

FARTHEST_FIX_M = 200
HIGHEST_METER_M = 3
WITHIN_A_SITE_MGAL = 0.5  # marks a few steps apart may well share a fix
METRES_PER_DEGREE = 111_000
LISTED_STATIONS = 10


def warn_of_doubts(run: Run, entries: Sequence[Entry], gravity_mgal: Mapping[str, float]) -> None:
    readings = [each.reading for each in entries if not each.is_sheet]
    fixes = defaultdict(list)
    for each in readings:
        if each.is_located and not np.isnan(each.longitude):
            fixes[each.station].append((each.longitude, each.latitude))
    by_place = defaultdict(list)
    for station, own in fixes.items():
        by_place[tuple(np.median(own, axis=0))].append(station)
    stale = (
        sharing
        for sharing in by_place.values()
        if np.ptp([gravity_mgal[station] for station in sharing]) > WITHIN_A_SITE_MGAL
    )
    _warn(
        run,
        _(
            "These stations share one position, as when the meter has no new GPS fix: {names}. "
            "Correct them in stations.csv."
        ),
        (station for sharing in stale for station in sharing),
    )
    _warn(
        run,
        _(
            "These stations were read at positions far apart: {names}. Check their names, and "
            "their positions in stations.csv."
        ),
        (station for station, own in fixes.items() if _spread_m(own) > FARTHEST_FIX_M),
    )
    _warn(
        run,
        _(
            "The meter stands metres above these stations: {names}. If its height is in "
            "centimetres, correct the file: each metre adds 0.3086 mGal."
        ),
        (each.station for each in readings if each.instrument_height_m > HIGHEST_METER_M),
    )


def _spread_m(fixes: list[tuple[float, float]]) -> float:
    east, north = np.ptp(fixes, axis=0) * METRES_PER_DEGREE
    return float(np.hypot(east * np.cos(np.radians(fixes[0][1])), north))


def _warn(run: Run, text: str, stations: Iterable[str]) -> None:
    if names := list(dict.fromkeys(stations)):
        more = "…" * (len(names) > LISTED_STATIONS)
        run.warn(text.format(names=", ".join(names[:LISTED_STATIONS]) + more))
