"""What no contour map can hold: lines that cross, and values out of sequence."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from geophysics.arrays import Complexes, Floats
from geophysics.digitising.lines import as_shape, length_of, spaced

LOOKS = 24  # from each contour, to either side
FEWEST_SIGHTINGS = 3
END_PX = 3.0  # two parts of one contour may overlap at their ends


class Fault(NamedTuple):
    contour: int
    other: int
    place: complex


class _Neighbour(NamedTuple):
    contour: int
    side: int  # of the contour that sees it
    other: int
    other_side: int
    place: complex


def crossings(lines: Sequence[Complexes]) -> list[Fault]:
    """One for each pair that meets, and for each line that crosses itself."""
    shapes = np.array([as_shape(each) for each in lines], object)
    found = []
    for one, other in shapely.STRtree(shapes).query(shapes, "intersects").T.tolist():
        if one < other:
            met = _places(shapes[one] & shapes[other])
            ends = np.r_[lines[one][[0, -1]], lines[other][[0, -1]]]
            is_joint = np.abs(np.subtract.outer(met, ends)).reshape(-1, 2, 2).min(axis=2) < END_PX
            found += [Fault(one, other, each) for each in met[~is_joint.all(axis=1)][:1]]
        elif one == other and not shapes[one].is_simple:
            knots = np.setdiff1d(_places(shapely.node(shapes[one])), lines[one])
            found += [Fault(one, one, each) for each in knots[:1]]
    return found


def out_of_sequence(
    lines: Sequence[Complexes], values: Floats, interval: float | None = None
) -> tuple[list[Fault], float | None]:
    """The faults, and the interval: if none is given, the commonest step between neighbours.

    Neighbours differ by one interval or by none, and a contour has higher ground on one side and
    lower on the other. A line whose value is NaN only hides those behind it.
    """
    pairs = [e for e in _neighbours(lines) if not np.isnan(values[[e.contour, e.other]]).any()]
    rises = [round(float(values[each.other] - values[each.contour]), 6) for each in pairs]
    steps = Counter(abs(each) for each in rises if each)
    interval = interval or min(steps, key=lambda each: (-steps[each], each), default=None)
    if interval is None:
        return [], None
    uphill: dict[int, set[int]] = defaultdict(set)  # the sides of a contour that rise
    wrong = []
    for each, rise in zip(pairs, rises, strict=True):
        if abs(abs(rise) - interval) < 0.01 * interval:
            uphill[each.contour].add(each.side if rise > 0 else -each.side)
        elif rise:
            wrong.append(each)
    for each, rise in zip(pairs, rises, strict=True):
        own, other = uphill[each.contour], uphill[each.other]
        faces_unlike = len(own) == len(other) == 1 and (each.side in own) != (
            each.other_side in other
        )
        if len(own) == 2 or (not rise and faces_unlike):
            wrong.append(each)
    twinned = {each.contour for each, rise in zip(pairs, rises, strict=True) if not rise}
    return _culprits(wrong, twinned), interval


def _culprits(wrong: list[_Neighbour], twinned: set[int]) -> list[Fault]:
    """One wrong value upsets the neighbours on both its sides, and is named once. Of two
    suspects, the likelier is that which has a neighbour's value."""
    found = []
    while wrong:
        links = {frozenset((each.contour, each.other)) for each in wrong}
        blame = Counter(contour for link in links for contour in link)
        worst = max(wrong, key=lambda each: (blame[each.contour], each.contour in twinned))
        found.append(Fault(worst.contour, worst.other, worst.place))
        wrong = [each for each in wrong if worst.contour not in (each.contour, each.other)]
    return sorted(found, key=lambda each: each.contour)


def _neighbours(lines: Sequence[Complexes]) -> list[_Neighbour]:
    """The contours that each one sees first, looking straight out from a fair share of it."""
    if len(lines) < 2:
        return []
    starts = np.concatenate([each[:-1] for each in lines])
    steps = np.concatenate([np.diff(each) for each in lines])
    owners = np.repeat(np.arange(len(lines)), [len(each) - 1 for each in lines])
    tree = shapely.STRtree(_segments(starts, starts + steps))
    reach = 0.2 * max(np.ptp(starts.real), np.ptp(starts.imag))
    found = []
    for index, line in enumerate(lines):
        if not (length := length_of(line)):
            continue
        fine = spaced(line, length / (8 * LOOKS))
        places, along = fine[4::8], fine[5::8] - fine[3::8]
        for side in (1, -1):
            rays = side * 1j * reach * np.exp(1j * np.angle(along))
            ray, hit = tree.query(_segments(places + rays * 2 / reach, places + rays), "intersects")
            with np.errstate(divide="ignore", invalid="ignore"):
                slant = (rays[ray] / steps[hit]).imag
                shares = ((starts[hit] - places[ray]) / steps[hit]).imag / slant
            order = np.lexsort((shares, ray))
            first = order[np.unique(ray[order], return_index=True)[1]]
            # A slanting sight has slipped past the end of the true neighbour.
            first = first[np.abs(np.sin(np.angle(rays[ray] / steps[hit])))[first] > 0.7]
            seen = defaultdict(list)
            for each in first:
                other, other_side = int(owners[hit[each]]), -int(np.sign(slant[each]))
                place = complex(places[ray[each]])
                seen[other, other_side].append(_Neighbour(index, side, other, other_side, place))
            found += _steady(list(seen.values()))
    return found


def _steady(sightings: list[list[_Neighbour]]) -> list[_Neighbour]:
    """Not those glimpsed through a gap in a nearer contour."""
    most = max(map(len, sightings), default=0)
    return [
        each[len(each) // 2]
        for each in sightings
        if len(each) >= max(FEWEST_SIGHTINGS, most / 2) and each[0].other != each[0].contour
    ]


def _segments(starts: Complexes, ends: Complexes) -> np.ndarray:
    return np.asarray(shapely.linestrings(np.c_[starts, ends].view(float).reshape(-1, 2, 2)))


def _places(shape: shapely.Geometry) -> Complexes:
    return np.asarray(shapely.get_coordinates(shape) @ np.array([1, 1j]))
