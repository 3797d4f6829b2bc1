"""Tie-line levelling: the shift of each line that makes lines agree where they cross.

Shifts come from a robust least-squares adjustment of all crossovers at once. They average zero
over the traverses, so the survey keeps its level.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from geophysics.arrays import Floats, Indices, Mask
from geophysics.magnetics.lines import Crossovers

Model = Literal["ties", "shift", "tilt"]

POSITION_ERROR_M = 10.0  # turns the gradient at a crossover into an error of its mistie
_ROUNDS = 12
_HUBER_SIGMAS = 1.345
_SIGMA_PER_MEDIAN = 1.4826
_LEAST_SIGMA_NT = 0.01
# These only choose among equal fits: ties move before traverses, and lines shift before they tilt.
_DAMPING_TIE, _DAMPING_TRAVERSE, _DAMPING_TILT = 1e-10, 1e-6, 1e-2
_FOLDS = 5
_LEAST_TRIALS = 20
_WORTHWHILE = 0.9


class Shifts(NamedTuple):
    """For each line. The correction, which is added, is offset + tilt × `Lines.along`."""

    offset_nt: Floats
    tilt_nt: Floats

    def at(self, line: Indices, along: Floats) -> Floats:
        return np.asarray(self.offset_nt[line] + self.tilt_nt[line] * along)

    def misties_nt(self, crossovers: Crossovers) -> Floats:
        """What is left of them."""
        on_traverse, on_tie = self.at(crossovers.lines, crossovers.along)
        return np.asarray(crossovers.misties + on_traverse - on_tie)


def level(crossovers: Crossovers, is_tie: Mask, model: Model = "shift") -> Shifts:
    """Shift the ties alone, or all lines, or also tilt the traverses.

    A line that crosses no other stays as it is.
    """
    count, rows = len(is_tie), np.arange(len(crossovers.x_m))
    (traverse, tie), ones = crossovers.lines, np.ones(len(rows))
    entries = np.concatenate(
        [ones * (model != "ties"), -ones, crossovers.along[0] * (model == "tilt")]
    )
    places = (np.tile(rows, 3), np.concatenate([traverse, tie, count + traverse]))
    design = sparse.csr_array((entries, places), shape=(len(rows), 2 * count))
    damping = np.append(np.where(is_tie, _DAMPING_TIE, _DAMPING_TRAVERSE), [_DAMPING_TILT] * count)
    misties = left = crossovers.misties
    for _round in range(_ROUNDS):
        sigma = max(_SIGMA_PER_MEDIAN * float(np.median(np.abs(left))), _LEAST_SIGMA_NT)
        error = np.hypot(sigma, POSITION_ERROR_M * crossovers.gradient_per_m)
        weights = error**-2 / np.maximum(np.abs(left) / (_HUBER_SIGMAS * error), 1)
        weighted = design.T @ sparse.diags_array(weights / np.median(weights))
        normal = weighted @ design + sparse.diags_array(damping)
        solution = spsolve(normal.tocsc(), -(weighted @ misties))
        left = misties + design @ solution
    return Shifts(solution[:count], solution[count:])


def traverses_need_levelling(crossovers: Crossovers, is_tie: Mask) -> bool:
    """Whether shifting them predicts withheld misties a tenth better than shifting ties alone.

    Traverses that are level already fail: shifts would only write the crossovers' noise into
    stripes. A survey with too few crossovers for the trial passes.
    """
    fold = np.random.default_rng(0).permutation(len(crossovers.x_m)) % _FOLDS
    models: tuple[Model, ...] = ("ties", "shift")
    left = np.full((len(models), len(fold)), np.nan)
    for out in (fold == each for each in np.unique(fold)):
        fitted = Crossovers._make(each[..., ~out] for each in crossovers)
        tried = out & np.isin(crossovers.lines, fitted.lines).all(axis=0)
        for row, model in enumerate(models if tried.any() else ()):
            left[row, tried] = level(fitted, is_tie, model).misties_nt(crossovers)[tried]
    if (~np.isnan(left[0])).sum() < _LEAST_TRIALS:
        return True
    ties_alone, all_lines = np.nanmedian(np.abs(left), axis=1)
    return bool(all_lines < _WORTHWHILE * ties_alone)
