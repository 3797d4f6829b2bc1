"""What resistivity meters share: readings of four electrodes in space, made into a profile."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from formats.errors import FormatError, Problem
from formats.profiles.res2dinv.survey import ELECTRODES, GENERAL, HORIZONTAL, Survey
from formats.source import Source
from formats.text.fortran import real
from formats.text.number_lines import LARGEST
from geophysics.arrays import Floats
from geophysics.resistivity.electrodes import geometric_factor_m
from translation import gettext as _

PLACES = [f"{axis}{electrode}" for electrode in "ABMN" for axis in "xyz"]
REMOTE_RADII = 3  # from the middle of the spread, so a whole spread beyond its end
LEAST_STEP_M = 0.001
AGREEMENT = 0.05

Numbers = dict[str, float]


def parse_row(
    source: Source, line: int, cells: Mapping[str, str], needed: Iterable[str]
) -> Numbers:
    """The numbers of one reading. Only those that are not `needed` may be missing."""
    row, needed = {}, set(needed)
    for name, cell in cells.items():
        try:
            row[name] = real(cell)
        except ValueError:
            row[name] = math.inf
        if abs(row[name]) >= LARGEST or (name in needed and math.isnan(row[name])):
            message, remedy = _("This is not a number."), _("Correct the value.")
            raise source.error(message, remedy, line=line, field=name, value=cell[:40])
    return row


def as_columns(
    source: Source, rows: Sequence[Numbers], bad: Sequence[Problem]
) -> dict[str, Floats]:
    if len(rows) < len(bad):
        raise FormatError(*bad)
    if not rows:
        raise source.error(_("The file has no readings."), _("Check that the file is complete."))
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: np.array([row.get(name, math.nan) for row in rows]) for name in names}


def general_array(source: Source, title: str, columns: Mapping[str, Floats]) -> Survey:
    """`columns` has PLACES in metres, as far as they are known, and a `Survey`'s values."""
    zeros = np.zeros(len(columns["xA"]))
    places = np.column_stack([columns.get(name, zeros) for name in PLACES]).reshape(-1, 4, 3)
    values = {name: each for name, each in columns.items() if name not in PLACES}
    survey = Survey(title, 0, GENERAL, HORIZONTAL, sub_array=0)
    _clear_remote(places, survey.warnings)
    # A profile's remote electrodes are C2 and P2. Exchanging a pair turns the voltage's sign.
    for first in (0, 2):
        swapped = np.isnan(places[:, first, 0])
        places[swapped, first : first + 2] = places[swapped, first : first + 2][:, ::-1]
        for name in values.keys() & {"VOLTAGE", "RESISTANCE"}:
            values[name] = np.where(swapped, -values[name], values[name])
    along_m = _along_m(source, places, survey.warnings)
    survey.spacing_m = round(float(np.diff(np.unique(along_m[np.isfinite(along_m)])).min()), 4)
    for index, name in enumerate(ELECTRODES):
        survey.columns |= {f"{name}_X": along_m[:, index], f"{name}_Z": places[:, index, 2]}
    if "RHO" in values and "RESISTANCE" in values:
        survey.warnings += _disagreement(places, values["RHO"], values["RESISTANCE"])
    survey.columns |= values
    return survey


def _clear_remote(places: Floats, warnings: list[str]) -> None:
    """At a placeholder such as 9999999 or at their real place, they lie far from the rest."""
    sites, which = np.unique(places[..., :2].reshape(-1, 2), axis=0, return_inverse=True)
    if len(sites) < 4:
        return
    distance_m = np.hypot(*(sites - np.median(sites, axis=0)).T)
    is_far = distance_m > REMOTE_RADII * np.sort(distance_m)[-3]
    remote = is_far[which].reshape(-1, 4)
    if remote.reshape(-1, 2, 2).all(axis=2).any():
        return
    places[remote] = np.nan
    for x, y in sites[is_far]:
        text = _("The electrode at X = {x:.10g}, Y = {y:.10g} was read as one at infinity.")
        warnings.append(text.format(x=x, y=y))


def _along_m(source: Source, places: Floats, warnings: list[str]) -> Floats:
    """The horizontal distance of each electrode along the line."""
    is_near = np.isfinite(places[..., 0])
    sites, which = np.unique(places[is_near], axis=0, return_inverse=True)
    plan = sites[:, :2] - sites[:, :2].mean(axis=0)
    heading = np.linalg.eigh(plan.T @ plan)[1][:, -1]
    heading *= np.sign(heading[np.abs(heading).argmax()])
    order = np.argsort(plan @ heading, kind="stable")
    steps = np.diff(plan[order], axis=0)
    lengths_m = np.hypot(*steps.T)
    # On a line, no step from one electrode to the next turns 60° from the general heading.
    if not len(steps) or (steps @ heading <= np.maximum(lengths_m / 2, LEAST_STEP_M)).any():
        raise source.error(
            _("The electrodes are not on one line, and the theme holds only surface profiles."),
            _("Export each line of a 3D survey as a file of its own."),
        )
    distances_m = np.empty(len(sites))
    distances_m[order] = np.concatenate([[0], np.cumsum(lengths_m)]).round(4)
    if len(varying := np.flatnonzero(np.ptp(sites[:, :2], axis=0))) == 1:
        distances_m = sites[:, varying[0]]
    else:
        text = _("X is the distance along the line from the electrode at {x:.10g}, {y:.10g}.")
        warnings.append(text.format(x=sites[order[0], 0], y=sites[order[0], 1]))
    along_m = np.full(is_near.shape, np.nan)
    along_m[is_near] = distances_m[which.ravel()]
    return along_m


def _disagreement(places: Floats, ohm_m: Floats, ohm: Floats) -> list[str]:
    with np.errstate(all="ignore"):
        ratios = np.abs(ohm_m / (ohm * geometric_factor_m(places)))
    ratios = ratios[np.isfinite(ratios)]
    if not len(ratios) or abs((ratio := np.median(ratios)) - 1) <= AGREEMENT:
        return []
    text = _(
        "The file's resistivities are {ratio:.3g} times those that its electrodes, voltages and "
        "currents give. They were kept. Check the electrodes' spacing."
    )
    return [text.format(ratio=ratio)]
