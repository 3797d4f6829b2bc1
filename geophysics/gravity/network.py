"""Least-squares adjustment of relative gravity. Each occupation of a station gives one equation:

    reading = gravity of the station + zero of the range + drift of the loop at that time

A loop is one meter's unbroken work, with one polynomial for its drift. A range is a part of a
loop between two resets of the dial. All occupations weigh the same, and known bases stay fixed.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats, Indices
from geophysics.errors import GeophysicsError

# A drift term is fitted only if repeats pin it down over about this share of the loop's time.
LEAST_LEVERAGE = 0.03
MAX_MATRIX_ENTRIES = 50_000_000
NAMES_LISTED = 10


class Occupations(NamedTuple):
    """In order of time within each loop. Loops and ranges are numbered through the survey."""

    station: NDArray[np.str_]
    reading_mgal: Floats
    time_h: Floats
    loop: Indices
    range: Indices

    def where(self, chosen: NDArray[np.bool_]) -> "Occupations":
        return Occupations._make(np.asarray(each)[chosen] for each in self)


class Adjustment(NamedTuple):
    gravity_mgal: dict[str, float]
    error_mgal: dict[str, float]  # standard errors; NaN without redundancy
    drift_mgal: Floats  # by occupation, since the start of its loop
    residual_mgal: Floats
    drift_degree: dict[int, int]  # by loop; lower than asked where repeats are too few
    sigma_mgal: float  # of one occupation


class Closure(NamedTuple):
    loop: int
    station: str
    misclosure_mgal: float
    hours: float  # between the two occupations; NaN for a closure of the network


def adjust(visits: Occupations, bases_mgal: Mapping[str, float], degree: int = 1) -> Adjustment:
    """Gravity at every station. At least one base is needed; give it 0 for relative values."""
    if loose := _untied(visits, bases_mgal):
        raise GeophysicsError(
            "No chain of readings ties these stations to a base: {names}. Each loop and each "
            "range needs a station that another one has, or a base.",
            names=", ".join(loose[:NAMES_LISTED]),
        )
    names, station, count = np.unique(visits.station, return_inverse=True, return_counts=True)
    known = np.array([bases_mgal.get(each, np.nan) for each in names])
    free = np.isnan(known)
    level = np.nanmean(known)  # taken out, to keep the numbers small
    observed = visits.reading_mgal - np.nan_to_num(known - level)[station]
    design, ranges, terms = _design(visits, degree)

    # Subtracting each free station's mean removes its unknown from the equations.
    both = np.column_stack([design, observed])
    means = np.zeros((len(names), both.shape[1]))
    np.add.at(means, station, both)
    means *= (free / count)[:, None]
    both -= means[station]
    kept = _determined(both[:, :-1], ranges, terms)
    matrix = both[:, kept]
    inverse = np.linalg.pinv(matrix)
    solution = inverse @ both[:, -1]
    residual = both[:, -1] - matrix @ solution

    redundancy = len(observed) - len(kept) - free.sum()
    sigma = float(np.sqrt(residual @ residual / redundancy)) if redundancy > 0 else np.nan
    gravity = np.where(free, means[:, -1] - means[:, kept] @ solution + level, known)
    cofactor = ((means[:, kept] @ (inverse @ inverse.T)) * means[:, kept]).sum(axis=1) + 1 / count
    degrees = dict.fromkeys(visits.loop.tolist(), 0) | dict(
        terms[k - ranges] for k in kept[ranges:]
    )
    return Adjustment(
        dict(zip(names.tolist(), gravity.tolist(), strict=True)),
        dict(zip(names.tolist(), np.where(free, sigma * cofactor**0.5, 0).tolist(), strict=True)),
        design[:, kept[ranges:]] @ solution[ranges:],
        residual,
        degrees,
        sigma,
    )


def repeat_closures(visits: Occupations) -> Iterator[Closure]:
    """How much the reading has changed at each return to a station, on the same range."""
    last: dict[tuple[int, str], int] = {}
    for now, key in enumerate(zip(visits.range.tolist(), visits.station.tolist(), strict=True)):
        if (before := last.get(key)) is not None:
            change = visits.reading_mgal[now] - visits.reading_mgal[before]
            hours = visits.time_h[now] - visits.time_h[before]
            yield Closure(int(visits.loop[now]), key[1], float(change), float(hours))
        last[key] = now


def network_closures(
    visits: Occupations, bases_mgal: Mapping[str, float], degree: int = 1
) -> Iterator[Closure]:
    """The misclosures before adjustment.

    Each loop is solved alone and hung from its first station with a value: a base, or one that an
    earlier loop reached. At its other such stations, it misses that value by the misclosure.
    """
    waiting = [each for loop in np.unique(visits.loop) for each in _parts(visits, loop, degree)]
    values = dict(bases_mgal)
    while part := next((each for each in waiting if values.keys() & each[1]), None):
        waiting.remove(part)
        loop, own = part
        first, *others = (name for name in own if name in values)
        shift = values[first] - own[first]
        for name in others:
            yield Closure(loop, name, own[name] + shift - values[name], np.nan)
        values = {name: value + shift for name, value in own.items()} | values


def _parts(visits: Occupations, loop: int, degree: int) -> Iterator[tuple[int, dict[str, float]]]:
    """Relative gravity in each part of a loop that its own readings tie together."""
    rest = visits.where(visits.loop == loop)
    while len(rest.station):
        zero = {str(rest.station[0]): 0.0}
        loose = np.isin(rest.station, _untied(rest, zero))
        gravity = adjust(rest.where(~loose), zero, degree).gravity_mgal
        yield int(loop), {name: gravity[name] for name in rest.station[~loose].tolist()}
        rest = rest.where(loose)


def _untied(visits: Occupations, bases_mgal: Mapping[str, float]) -> list[str]:
    tied = np.isin(visits.station, list(bases_mgal))
    while True:
        on_tied_range = np.isin(visits.range, visits.range[tied])
        wider = np.isin(visits.station, visits.station[on_tied_range])
        if wider.sum() == tied.sum():
            return list(dict.fromkeys(visits.station[~tied].tolist()))
        tied = wider


def _design(visits: Occupations, degree: int) -> tuple[Floats, int, list[tuple[int, int]]]:
    """A column for each range, then one for each drift term (loop, power), low powers first."""
    ranges = np.unique(visits.range)
    terms = [(int(k), power) for power in range(1, degree + 1) for k in np.unique(visits.loop)]
    if len(visits.loop) * (len(ranges) + len(terms)) > MAX_MATRIX_ENTRIES:
        raise GeophysicsError("The survey is too large for one adjustment. Adjust the bases first.")
    columns = [visits.range == each for each in ranges]
    for loop, power in terms:
        time = visits.time_h[visits.loop == loop]
        elapsed = (visits.time_h - time.min()) / (np.ptp(time) or 1)
        columns.append((visits.loop == loop) * elapsed**power)
    return np.column_stack(columns).astype(np.float64), len(ranges), terms


def _determined(matrix: Floats, ranges: int, terms: list[tuple[int, int]]) -> list[int]:
    """The ranges' columns, and each drift column that those before it cannot mimic."""
    kept, basis = list(range(ranges)), np.linalg.qr(matrix[:, :ranges])[0]
    given_up = set()
    for index, (loop, _power) in enumerate(terms, ranges):
        own = matrix[:, index] - basis @ (basis.T @ matrix[:, index])
        if loop in given_up or np.linalg.norm(own) < LEAST_LEVERAGE:
            given_up.add(loop)
        else:
            kept.append(index)
            basis = np.column_stack([basis, own / np.linalg.norm(own)])
    return kept
