"""Stations that disagree with their neighbours."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.special import xlogy

from geophysics.arrays import Floats
from geophysics.gravity.levelling import MAD_TO_SIGMA

NEIGHBOURS = 16
LEAST_STATIONS = 8
SMOOTHING = 0.02  # lets repeated and noisy stations differ
ROUNDS = 5
STATIONS_AT_ONCE = 4096


class Disagreement(NamedTuple):
    misfit_mgal: Floats  # the anomaly less what the unflagged neighbours predict
    is_flagged: NDArray[np.bool_]


def find_outliers(
    position_m: Floats, anomaly_mgal: Floats, least_mgal: float, sigmas: float
) -> Disagreement:
    """Each station is predicted by a thin-plate spline through its neighbours.

    It is flagged if it misses by more than `least_mgal` and by `sigmas` times what is usual, both
    around it and over the survey, given how far its neighbours are. A wrong station spoils their
    predictions too, so only the worst of a neighbourhood is flagged in each round.
    """
    flagged = np.zeros(len(anomaly_mgal), np.bool_)
    misfit = np.full(len(anomaly_mgal), np.nan)
    for _round in range(ROUNDS):
        if (~flagged).sum() < LEAST_STATIONS:
            break
        near = _neighbours(position_m, np.flatnonzero(~flagged))
        parts = np.array_split(np.arange(len(near)), len(near) // STATIONS_AT_ONCE + 1)
        predicted, spread = np.hstack(
            [
                _predict(position_m[near[k]] - position_m[k, None], anomaly_mgal[near[k]])
                for k in parts
            ]
        )
        misfit = anomaly_mgal - predicted
        score = np.abs(misfit) / spread
        usual = MAD_TO_SIGMA * np.maximum(np.median(score[near], axis=1), np.median(score))
        suspect = ~flagged & (np.abs(misfit) > least_mgal) & (score > sigmas * usual)
        worst = suspect & (score >= (score * suspect)[near].max(axis=1))
        if not worst.any():
            break
        flagged |= worst
    return Disagreement(misfit, flagged)


def _neighbours(position_m: Floats, trusted: NDArray[np.intp]) -> NDArray[np.intp]:
    count = min(NEIGHBOURS, len(trusted) - 1)
    near = trusted[KDTree(position_m[trusted]).query(position_m, count + 1)[1]]
    itself_last = np.argsort(near == np.arange(len(near))[:, None], axis=1, kind="stable")
    return np.take_along_axis(near, itself_last, axis=1)[:, :count]


def _predict(offset_m: Floats, values: Floats) -> Floats:
    """The spline's value at the origin, and its kriging error but for a common factor."""
    reach = np.maximum(np.linalg.norm(offset_m[:, -1], axis=1), 1.0)
    x, y = np.moveaxis(offset_m / reach[:, None, None], 2, 0)
    count = values.shape[1]
    apart2 = (x[:, :, None] - x[:, None]) ** 2 + (y[:, :, None] - y[:, None]) ** 2
    system = np.zeros((len(x), count + 3, count + 3))
    system[:, :count, :count] = xlogy(apart2, apart2) / 2 + SMOOTHING * np.eye(count)
    system[:, count:, :count] = np.stack([np.ones_like(x), x, y], axis=1)
    system[:, :count, count:] = system[:, count:, :count].swapaxes(1, 2)
    system[:, [-2, -1], [-2, -1]] = -1e-4  # neighbours on one line leave a slope open
    away2 = x**2 + y**2
    wanted = np.hstack([xlogy(away2, away2) / 2, np.tile([1, 0, 0], (len(x), 1))])
    weights = np.linalg.solve(system, wanted[..., None])[..., 0]
    variance = np.maximum(SMOOTHING - (weights * wanted).sum(axis=1), SMOOTHING)
    return np.array([(weights[:, :count] * values).sum(axis=1), np.sqrt(variance)])
