"""Flight lines: which are ties, and where they cross the traverses.

Coordinates are projected, in metres. `line` numbers each point's line from 0, with no gaps.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from geophysics.arrays import Floats, Indices, Mask
from geophysics.errors import GeophysicsError

TIE_ANGLE_DEG = 30
_GAP_STEPS = 5  # a step so many times the usual one is a break in the line
_MAX_CANDIDATES = 10_000_000


class Crossovers(NamedTuple):
    """Arrays of shape (2, n) hold the traverse, then the tie."""

    x_m: Floats
    y_m: Floats
    lines: Indices
    along: Floats  # see `Lines.along`
    values: Floats
    gradient_per_m: Floats

    @property
    def misties(self) -> Floats:
        return np.asarray(self.values[0] - self.values[1])


@dataclass(frozen=True)
class Lines:
    x_m: Floats
    y_m: Floats
    line: Indices
    azimuth_deg: Floats  # of each line, 0 to 180
    length_m: Floats  # of each line
    along: Floats  # of each point: 0 in the middle of its line, −1 and 1 near the ends

    @classmethod
    def of(cls, x_m: Floats, y_m: Floats, line: Indices) -> "Lines":
        count = np.bincount(line)
        east, north = (each - (np.bincount(line, each) / count)[line] for each in (x_m, y_m))
        axis = np.arctan2(
            np.bincount(line, 2 * east * north), np.bincount(line, north**2 - east**2)
        )
        azimuth = axis / 2 % np.pi
        along_m = east * np.sin(azimuth)[line] + north * np.cos(azimuth)[line]
        length = np.sqrt(12 * np.bincount(line, along_m**2) / count)
        along = 2 * along_m / np.maximum(length, 1e-6)[line]
        return cls(x_m, y_m, line, np.degrees(azimuth), length, along)

    def ties(self) -> Mask:
        """The lines more than 30° off the direction in which most distance was flown."""
        apart = np.abs((np.arange(180)[:, None] - np.arange(180) + 90) % 180 - 90)
        degree = np.rint(self.azimuth_deg).astype(int) % 180
        flown = np.bincount(degree, self.length_m, 180)
        main = np.argmax(np.maximum(TIE_ANGLE_DEG - apart, 0) @ flown)
        return np.asarray((apart[main, degree] > TIE_ANGLE_DEG) & (self.length_m > 0))

    def crossovers(self, values: Floats, is_tie: Mask) -> Crossovers:
        """Every crossing of a traverse and a tie, with the values interpolated along each."""
        place, segments = self.x_m + 1j * self.y_m, self._segments()
        on_tie = is_tie[self.line[segments[0]]]
        start, end = _near_pairs(place, segments[:, ~on_tie], segments[:, on_tie])
        step, offset = place[end] - place[start], place[start[1]] - place[start[0]]
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (offset.conj() * step[::-1]).imag / (step[0].conj() * step[1]).imag
        # Half-open, so that a crossing exactly at a point counts once.
        crosses = ((share >= -1e-9) & (share < 1 - 1e-9)).all(axis=0)
        start, end, share, step = (each[:, crosses] for each in (start, end, share, step))

        def between(of: Floats) -> Floats:
            return np.asarray(of[start] + share * (of[end] - of[start]))

        return Crossovers(
            between(self.x_m)[0],
            between(self.y_m)[0],
            self.line[start],
            between(self.along),
            between(values),
            np.hypot(*((values[end] - values[start]) / np.abs(step))),
        )

    def _segments(self) -> Indices:
        """Neighbours in a line: in the given order, unless the order along it is much shorter."""
        place = self.x_m + 1j * self.y_m
        given, straight = np.argsort(self.line, kind="stable"), np.lexsort((self.along, self.line))
        line = self.line[given]
        within = line[1:] == line[:-1]
        paths = [
            np.bincount(line[1:], np.abs(np.diff(place[order])) * within, len(self.length_m))
            for order in (given, straight)
        ]
        order = np.where((paths[0] > 2 * paths[1])[line], straight, given)
        steps = np.abs(np.diff(place[order]))
        kept = within & (steps > 0)
        if kept.any():
            kept &= steps <= _GAP_STEPS * np.quantile(steps[kept], 0.9)
        return np.stack([order[:-1][kept], order[1:][kept]])


def _near_pairs(place: NDArray[np.complex128], one: Indices, other: Indices) -> Indices:
    """Segments, one of each set, that are near enough to cross: [start or end, set, pair]."""
    if not (one.size and other.size):
        return np.zeros((2, 2, 0), np.intp)
    middles = [place[each].mean(axis=0) for each in (one, other)]
    trees = [KDTree(np.column_stack([e.real, e.imag]), balanced_tree=False) for e in middles]
    reach = sum(np.abs(place[end] - place[start]).max() for start, end in (one, other)) * 0.501
    if trees[0].count_neighbors(trees[1], reach) > _MAX_CANDIDATES:
        raise GeophysicsError("The lines are too tangled to find where they cross.")
    pairs = trees[0].sparse_distance_matrix(trees[1], reach, output_type="ndarray")
    pairs.sort(order=["i", "j"])
    return np.stack([one[:, pairs["i"]], other[:, pairs["j"]]], axis=1)
