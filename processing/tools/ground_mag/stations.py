"""Which readings were taken at one station. On a grid, every line may have a station 100."""

import re
from collections import Counter

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats, Mask
from processing.parameters import option_error
from processing.run import Run
from processing.tools.ground_mag.parameters import Parameters
from processing.tools.ground_mag.survey import Rows, Survey, station_key

SAME_PLACE_M = 30.0  # by a hand-held GPS
SAME_PEG_M = 0.5
M_PER_DEG = 111_200


def base_station(run: Run, survey: Survey, parameters: Parameters) -> Mask:
    """Which readings were taken there."""
    rows = survey.rows
    names = np.where(np.isnan(survey.reading_nt), "", rows.stations("STATION"))
    if parameters.base_station:
        named = names == station_key(parameters.base_station)
        if not named.any():
            raise option_error("--base-station", _("No reading was taken at this station."))
        if (named & ~_at_station_of(rows, int(np.argmax(named)))).any():
            run.warn(_("The base station's name stands for several lines or places. All count."))
        return np.asarray(named)
    if np.isnan(survey.clock_s).any():
        return np.zeros(len(rows), bool)
    first, last = np.argsort(survey.time_s(), kind="stable")[[0, -1]]
    if not names[first] or names[first] != names[last] or (names == names[first]).all():
        return np.zeros(len(rows), bool)
    at_base = _at_station_of(rows, first) & (names != "")
    if not at_base[last] and parameters.drift:
        text = _(
            "The survey opens and closes at {name}, but on different lines or places, so no "
            "drift was worked out. If that is its base, give --base-station."
        )
        run.warn(text.format(name=rows.texts("STATION")[first]))
    return np.asarray(at_base & at_base[last])


def by_station(survey: Survey, table: Rows, prefix: str, values: Floats) -> Floats:
    """For each reading, the mean of the table's values for its station; NaN where none is."""
    wanted, listed = _keys(survey.rows, table, prefix)
    names, which = np.unique(listed, return_inverse=True)
    means = dict(zip(names, np.bincount(which, values) / np.bincount(which), strict=True))
    return np.array([means.get(each, np.nan) if each else np.nan for each in wanted])


def unread(survey: Survey, table: Rows, prefix: str) -> list[str]:
    """The table's stations that no reading has."""
    wanted, listed = _keys(survey.rows, table, prefix)
    pairs, read = zip(table.texts(f"{prefix}_STATION"), listed, strict=True), set(wanted)
    return list(dict.fromkeys(name for name, key in pairs if key not in read))


def _keys(rows: Rows, table: Rows, prefix: str) -> tuple[list[str], list[str]]:
    rows.require("STATION")
    table.require(f"{prefix}_STATION")
    wanted, listed = rows.stations("STATION"), table.stations(f"{prefix}_STATION")
    ambiguous = _names_within_lines(rows)
    if not table.has(f"{prefix}_LINE"):
        message = _("Several lines have a station of this name.")
        remedy = _("Add a column LINE to this table.")
        table.refuse(np.isin(listed, list(ambiguous)), f"{prefix}_STATION", message, remedy)
        return wanted, listed

    def keys(names: list[str], lines: list[str]) -> list[str]:
        pairs = zip(names, map(station_key, lines), strict=True)
        return [f"{line} {name}" if name in ambiguous else name for name, line in pairs]

    return keys(wanted, rows.lines("LINE")), keys(listed, table.lines(f"{prefix}_LINE"))


def _names_within_lines(rows: Rows) -> set[str]:
    """The names that need their line. A base or a crossing alone is no sign of such numbering."""
    pairs = set(zip(rows.stations("STATION"), rows.lines("LINE"), strict=True))
    lines = Counter(name for name, _line in pairs if _is_peg(name))
    shared = {name for name, count in lines.items() if count > 1}
    return shared if len(shared) > max(1, len(lines) / 4) else set()


def _is_peg(name: str) -> bool:
    return bool(re.search("[0-9]", name)) and "base" not in name


def _at_station_of(rows: Rows, row: int) -> Mask:
    names, lines = np.array(rows.stations("STATION")), np.array(rows.lines("LINE"))
    same = names == names[row]
    if names[row] in _names_within_lines(rows):
        same &= lines == lines[row]
    x, y = rows.coordinate("x"), rows.coordinate("y")
    if not rows.is_local:
        y = rows.coordinate("lat") * M_PER_DEG
        x = rows.coordinate("lon") * M_PER_DEG * np.cos(np.radians(y[row] / M_PER_DEG))
    # Where most names come round again, each line has its own, and lines may be a metre apart.
    visits = names[np.append(True, names[1:] != names[:-1])]
    most_repeat = np.median(np.unique(visits, return_counts=True)[1]) > 1
    reach_m = SAME_PEG_M if most_repeat and _is_peg(names[row]) else SAME_PLACE_M
    return np.asarray(same & ~(np.hypot(x - x[row], y - y[row]) > reach_m))
