"""Input that can be read, but that probably does not mean what the reductions take it for."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from formats.errors import FormatError, Problem
from formats.text.headings import heading_key
from geophysics.arrays import Floats
from processing.run import Run
from processing.shared.gravity import fields
from processing.shared.gravity.station_table import warn_of_rows
from processing.shared.tables import Readings
from themes.columns.candidates import candidates
from themes.columns.values import range_message
from themes.methods.gravity import G

LOWEST_LAND_M = -450  # the shore of the Dead Sea
LOWLAND_M = 20
_ELLIPSOIDAL = re.compile(r"ell?ips|^h?ellh?|^hae")
_ORTHOMETRIC = re.compile(r"orth?o|coorz|cota|sealevel|msl|snm|ahd")
_GEOID = re.compile(r"geoid|[ou]ndula")


def stray_zeros(values: Floats, least_gap: float = 0) -> NDArray[np.bool_]:
    """Zeros that stand well apart from all other values, as a spreadsheet's blanks do."""
    zeros = np.asarray(values == 0)
    others = values[~zeros & ~np.isnan(values)]
    if len(others) <= zeros.sum() or others.min() < 0 < others.max():
        return np.zeros_like(zeros)
    return zeros & bool(np.abs(others).min() > max(least_gap, np.ptp(others) / 4))


def warn_of_heights(run: Run, stations: Readings) -> None:
    if not stations.has("COORZ"):
        return
    height, heading = stations.numbers("COORZ"), stations.headings["COORZ"]
    text = _("Heights of 0 stand far below the rest. If they mean no value, give --null 0.")
    warn_of_rows(run, stations, stray_zeros(height, LOWLAND_M), text)
    text = _("Negative heights count as dry land below sea level, not as depths of water.")
    warn_of_rows(run, stations, height < 0, text)
    key = heading_key(heading)
    has_geoid = any(
        _GEOID.search(heading_key(each.name)) and each.name != heading
        for each in stations.table.columns
    )
    if _ELLIPSOIDAL.search(key) or (has_geoid and not _ORTHOMETRIC.search(key)):
        text = _(
            "{column} was taken as height above sea level. If it is ellipsoidal, subtract the "
            "geoid first: each metre is 0.2 mGal."
        )
        run.warn(text.format(column=heading))


def unused_terrain(stations: Readings) -> str | None:
    """The heading of a terrain correction of unknown density, if the table has no other."""
    if not np.isnan(fields.terrain_267_mgal(stations)).all():
        return None
    return next((e.column.name for e in candidates(stations.table.columns, [fields.TC])), None)


@contextmanager
def explaining_gravity() -> Iterator[None]:
    """Gravity out of range is seldom a slip of the pen."""

    def explained(problem: Problem) -> Problem:
        if problem.message != range_message(G) or "--unit" in problem.remedy:
            return problem
        remedy = _(
            "Add what was taken off, such as 980000. Relative gravity needs --map GRABS=COLUMN, "
            "and 2 in a column CP. If this means no value, give it as --null."
        )
        return replace(problem, remedy=remedy)

    try:
        yield
    except FormatError as error:
        raise FormatError(*map(explained, error.problems)) from None
