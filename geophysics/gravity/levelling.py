"""The level offsets between surveys, from where they overlap. Positions are (x, y) in metres."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree, QhullError

from geophysics.arrays import Floats

SAME_STATION_M = 10.0
LEAST_TIES = 3
LEAST_SHARED = 0.1  # of the ties; fewer stations may coincide by chance
LONGEST_SIDE_RATIO = 2.5  # to that of a survey's usual triangle
MAD_TO_SIGMA = 1.4826
MEDIAN_INEFFICIENCY = 1.2533
LEAST_SCATTER_MGAL = 0.01


class Overlap(NamedTuple):
    first: int
    second: int
    ties: int
    difference_mgal: float  # the median of second − first
    scatter_mgal: float


class Levels(NamedTuple):
    offset_mgal: Floats  # by how much each survey lies above the reference; NaN if nothing ties it
    error_mgal: Floats
    overlaps: list[Overlap]


def level_offsets(
    positions_m: Sequence[Floats],
    anomalies_mgal: Sequence[Floats],
    reference: int = 0,
    longest_side_m: float | None = None,
) -> Levels:
    """Two surveys are compared at the stations that they share, if there are enough. Otherwise
    each is interpolated at the other's stations, within triangles that span no gap. Medians keep
    wrong stations out, and weighted least squares reconciles the pairs.
    """
    surveys = [
        _Survey(*each, longest_side_m) for each in zip(positions_m, anomalies_mgal, strict=True)
    ]
    overlaps = []
    for first, second in combinations(range(len(surveys)), 2):
        differences = _differences(surveys[first], surveys[second])
        if len(differences) >= LEAST_TIES:
            median = float(np.median(differences))
            scatter = MAD_TO_SIGMA * float(np.median(np.abs(differences - median)))
            overlaps.append(Overlap(first, second, len(differences), median, scatter))
    return Levels(*_solve(overlaps, len(surveys), reference), overlaps)


class _Survey:
    def __init__(
        self, position_m: Floats, anomaly_mgal: Floats, longest_side_m: float | None
    ) -> None:
        self.position, self.anomaly, self.tree = position_m, anomaly_mgal, KDTree(position_m)
        self.origin = position_m.mean(axis=0)
        try:
            self.mesh = Delaunay(position_m - self.origin)
        except QhullError:  # a straight line of stations
            self.mesh = None
            return
        corners = position_m[self.mesh.simplices]
        sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
        self.is_compact = sides <= (longest_side_m or LONGEST_SIDE_RATIO * np.median(sides))

    def at(self, position_m: Floats) -> Floats:
        """NaN outside the survey."""
        if self.mesh is None:
            return np.full(len(position_m), np.nan)
        local = position_m - self.origin
        triangle = self.mesh.find_simplex(local)
        affine = self.mesh.transform[triangle]
        weights = np.einsum("nij,nj->ni", affine[:, :2], local - affine[:, 2])
        weights = np.column_stack([weights, 1 - weights.sum(axis=1)])
        values = (weights * self.anomaly[self.mesh.simplices[triangle]]).sum(axis=1)
        return np.where((triangle >= 0) & self.is_compact[triangle], values, np.nan)


def _differences(first: _Survey, second: _Survey) -> Floats:
    distance, nearest = first.tree.query(second.position, distance_upper_bound=SAME_STATION_M)
    shared = np.isfinite(distance)
    exact = second.anomaly[shared] - first.anomaly[nearest[shared]]
    others = np.setdiff1d(np.arange(len(first.anomaly)), nearest[shared])
    forth = (second.anomaly - first.at(second.position))[~shared]
    back = (second.at(first.position) - first.anomaly)[others]
    differences = np.concatenate([exact, forth, back])
    differences = differences[~np.isnan(differences)]
    enough = len(exact) >= max(LEAST_TIES, LEAST_SHARED * len(differences))
    return np.asarray(exact if enough else differences)


def _solve(overlaps: Sequence[Overlap], count: int, reference: int) -> tuple[Floats, Floats]:
    normal, right = np.zeros((count, count)), np.zeros(count)
    for each in overlaps:
        scatter = MEDIAN_INEFFICIENCY * max(each.scatter_mgal, LEAST_SCATTER_MGAL)
        weight, pair = each.ties / scatter**2, [each.first, each.second]
        normal[np.ix_(pair, pair)] += weight * np.array([[1, -1], [-1, 1]])
        right[pair] += weight * each.difference_mgal * np.array([-1, 1])
    group = connected_components(normal != 0)[1]
    free = (group == group[reference]) & (np.arange(count) != reference)
    covariance = np.linalg.inv(normal[np.ix_(free, free)])
    offset, error = np.full((2, count), np.nan)
    offset[free], error[free] = covariance @ right[free], np.sqrt(np.diag(covariance))
    offset[reference] = error[reference] = 0
    return offset, error
