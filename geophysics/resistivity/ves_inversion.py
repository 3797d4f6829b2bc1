"""Layered models that fit a direct-current sounding, and the models that fit as well.

The unknowns are the logarithms of the resistivities and thicknesses, and the residuals those of
computed over measured apparent resistivity, so every reading weighs the same.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.least_squares import Evaluation, nearest_fit
from geophysics.resistivity import splices
from geophysics.resistivity.ves import IDEAL_MN_RATIO, geometric_factor, schlumberger

RESISTIVITY_OHM_M = (1e-3, 1e5)
BEYOND_THE_CURVE = 100  # how far a layer's resistivity may lie outside the apparent ones
THINNEST = 0.1  # of the shortest AB/2
# A contrast of e between layers costs as much as one reading that is off by this share of the
# misfit. It settles what the readings leave free, and moves nothing else.
CONTRAST_WEIGHT = 0.15
SEARCH_CONTRAST_WEIGHT = 0.003
SPLITS_TRIED = 3
HOLDING_WEIGHT = 3
FIRST_PUSH, MAX_PUSHES, CLOSE_ENOUGH = 0.3, 10, 0.03
SPLICING_LAYERS, SPLICING_ERROR, SPLICING_ROUNDS = range(1, 6), 0.02, 3
GRID_STEP, GRID_NODES = np.log(10) / 24, 10
CHI_SQUARED_95 = 3.84  # one degree of freedom


@dataclass(frozen=True)
class Layers:
    """From the top down. The last is a half-space, and has no thickness."""

    resistivities_ohm_m: Floats
    thicknesses_m: Floats

    def __len__(self) -> int:
        return len(self.resistivities_ohm_m)

    @property
    def bottoms_m(self) -> Floats:
        return np.cumsum(self.thicknesses_m)

    def response_ohm_m(self, ab2_m: Floats, mn2_m: Floats | None = None) -> Floats:
        return schlumberger(self.resistivities_ohm_m, self.thicknesses_m, ab2_m, mn2_m)


@dataclass(frozen=True)
class Equivalence:
    """Each range has two rows: the least and the greatest value of each layer."""

    models: list[Layers]  # those that reach the ends of the ranges
    resistivities_ohm_m: Floats
    thicknesses_m: Floats
    bottoms_m: Floats
    is_open: list[bool]  # by layer: a range ends at the limit of the search, not of the data


def misfit_percent(computed_ohm_m: Floats, measured_ohm_m: Floats) -> float:
    """The root mean square of computed / measured − 1."""
    return float(100 * np.sqrt(np.mean((computed_ohm_m / measured_ohm_m - 1) ** 2)))


def invert(
    ab2_m: Floats, mn2_m: Floats, apparent_ohm_m: Floats, counts: range, error: float
) -> Layers:
    """The best model whose number of layers is in `counts`. MN/2 is NaN where it is unknown.

    Layers are added one at a time, each fit starting from several splits of the one before. The
    count with the least Bayesian information criterion wins, and none is added once the misfit
    is below `error`, the readings' relative standard error.
    """
    curve = _Curve(ab2_m, mn2_m, apparent_ohm_m)
    curve.require_readings(counts[0])
    logs, scored = np.array([curve.measured.mean()]), []
    for count in range(1, min(counts[-1], curve.most_layers) + 1):
        if count > 1:
            fits = (curve.fit(each, SEARCH_CONTRAST_WEIGHT) for each in curve.starts(logs))
            logs = min(fits, key=curve.rms)
        if count in counts:
            readings, rms = len(ab2_m), max(curve.rms(logs), 1e-9)
            scored.append((2 * readings * np.log(rms) + len(logs) * np.log(readings), logs))
            best = int(np.argmin([score for score, _logs in scored]))
            if rms <= error or best < len(scored) - 2:
                break
    return _layers(curve.polish(scored[best][1]))


def refine(ab2_m: Floats, mn2_m: Floats, apparent_ohm_m: Floats, start: Layers) -> Layers:
    """The best model near `start`."""
    curve = _Curve(ab2_m, mn2_m, apparent_ohm_m)
    curve.require_readings(len(start))
    return _layers(curve.polish(curve.fit(_logs(start), SEARCH_CONTRAST_WEIGHT)))


def splice_factors(
    ab2_m: Floats,
    mn2_m: Floats,
    apparent_ohm_m: Floats,
    segments: Sequence[NDArray[np.intp]],
    anchor: Literal["first", "last"],
) -> Floats:
    """What removes the jumps at the splices, but for the part that layered ground itself gives
    when MN changes. A model's response has that part too, so the readings must keep it."""
    factors = splices.splice_factors(ab2_m, apparent_ohm_m, segments, anchor)
    if len(segments) == 1 or np.isnan(mn2_m).all():
        return factors
    model = invert(ab2_m, mn2_m, apparent_ohm_m * factors, SPLICING_LAYERS, SPLICING_ERROR)
    for _ in range(SPLICING_ROUNDS):
        unexplained = apparent_ohm_m / model.response_ohm_m(ab2_m, mn2_m)
        factors = splices.splice_factors(ab2_m, unexplained, segments, anchor)
        model = refine(ab2_m, mn2_m, apparent_ohm_m * factors, model)
    return factors


def equivalence(
    ab2_m: Floats, mn2_m: Floats, apparent_ohm_m: Floats, best: Layers, error: float
) -> Equivalence:
    """The 95 % range of each parameter, by its profile likelihood.

    Each is pushed both ways, the others being free, until χ² has risen by 3.84. The standard
    error is `error`, or that of the residuals if it is greater.
    """
    curve, logs, count = _Curve(ab2_m, mn2_m, apparent_ohm_m), _logs(best), len(best)
    squares = len(ab2_m) * curve.rms(logs) ** 2
    variance = max(error**2, squares / max(len(ab2_m) - len(logs), 1))
    sums = np.hstack([np.zeros((count - 1, count)), np.tri(count - 1)])
    targets = np.vstack([np.eye(len(logs)), sums[1:]])
    ends = [
        curve.extreme(logs, target, sign, CHI_SQUARED_95 * variance)
        for target in targets
        for sign in (-1, 1)
    ]
    found = np.array([logs, *ends])
    low, high = curve.bounds(count)
    at_limit = (found.min(axis=0) < low + 0.05) | (found.max(axis=0) > high - 0.05)
    values = np.exp(found)
    resistivities, thicknesses, bottoms = (
        np.array([each.min(axis=0), each.max(axis=0)])
        for each in (values[:, :count], values[:, count:], values[:, count:].cumsum(axis=1))
    )
    is_open = at_limit[:count] | np.append(at_limit[count:], False)
    models = [_layers(each) for each in ends]
    return Equivalence(models, resistivities, thicknesses, bottoms, is_open.tolist())


def _logs(layers: Layers) -> Floats:
    return np.log(np.concatenate([layers.resistivities_ohm_m, layers.thicknesses_m]))


def _log_sum(marks: Floats, logs: Floats) -> float:
    return float(np.log(marks @ np.exp(logs)))


def _layers(logs: Floats) -> Layers:
    return Layers(*np.split(np.exp(logs), [len(logs) // 2 + 1]))


def _on_one_grid(wavenumbers: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Wavenumbers that all readings share, and their weights as (wavenumber, reading), from each
    one's own as (electrode, reading, point of the filter).

    The resistivity transform is smooth in ln λ, so Lagrange's polynomials interpolate it to about
    1e-9, from a twentieth of the points.
    """
    places = np.log(wavenumbers / wavenumbers.min()) / GRID_STEP
    firsts, nodes = np.floor(places).astype(int), np.arange(GRID_NODES) - (GRID_NODES // 2 - 1)
    size, count = firsts.max() + GRID_NODES, wavenumbers.shape[1]
    cells, shared = firsts * count + np.arange(count)[:, np.newaxis], np.zeros(size * count)
    gaps = (places - firsts) - nodes.reshape(-1, 1, 1, 1)
    for n, node in enumerate(nodes):
        others = nodes != node
        shares = gaps[others].prod(axis=0) / np.prod(node - nodes[others])
        shared += np.bincount((cells + n * count).ravel(), (weights * shares).ravel(), len(shared))
    grid = wavenumbers.min() * np.exp(GRID_STEP * (np.arange(size) + nodes[0]))
    return grid, shared.reshape(size, count)


class _Curve:
    """One sounding. A model is `logs`: those of its resistivities, then of its thicknesses."""

    def __init__(self, ab2_m: Floats, mn2_m: Floats, apparent_ohm_m: Floats) -> None:
        from libdlf import hankel

        mn2_m = np.where(np.isnan(mn2_m), IDEAL_MN_RATIO * ab2_m, mn2_m)
        base, weights = hankel.gupt_120_1997()
        self.ab2_m, self.measured = ab2_m, np.log(apparent_ohm_m)
        self.most_layers = (len(np.unique(ab2_m)) + 1) // 2
        radii = np.array([ab2_m - mn2_m, ab2_m + mn2_m])
        scales = geometric_factor(ab2_m, mn2_m) / np.pi * np.array([[1], [-1]]) / radii
        self.wavenumbers, self.weights = _on_one_grid(
            base / radii[..., np.newaxis], weights * scales[..., np.newaxis]
        )
        self._last = b"", self.measured, self.measured

    def require_readings(self, count: int) -> None:
        if count > self.most_layers:
            raise GeophysicsError(
                "A model of {count} layers needs readings at {needed} different spacings.",
                count=count,
                needed=2 * count - 1,
            )

    def bounds(self, count: int) -> tuple[Floats, Floats]:
        margin = np.log(BEYOND_THE_CURVE) * np.array([-1, 1])
        span = np.array([self.measured.min(), self.measured.max()])
        rho = np.clip(span + margin, *np.log(RESISTIVITY_OHM_M))
        thickness = np.log([THINNEST * self.ab2_m.min(), self.ab2_m.max()])
        low, high = np.array([rho] * count + [thickness] * (count - 1)).T
        return low, high

    def rms(self, logs: Floats) -> float:
        return float(np.sqrt(np.mean(self.residuals(logs)[0] ** 2)))

    def residuals(self, logs: Floats) -> tuple[Floats, Floats]:
        """With their derivatives, by the chain rule through Pekeris's recurrence."""
        if self._last[0] == logs.tobytes():
            return self._last[1:]
        layers = _layers(logs)
        resistivities, count = layers.resistivities_ohm_m, len(layers)
        transform = np.full_like(self.wavenumbers, resistivities[-1])
        slopes = np.zeros((len(logs), *transform.shape))
        slopes[count - 1] = transform
        onwards = np.ones((count, *transform.shape))
        for n in reversed(range(count - 1)):
            own, phase = resistivities[n], self.wavenumbers * layers.thicknesses_m[n]
            tanh, ratio = np.tanh(phase), transform / own
            divisor = 1 + ratio * tanh
            onwards[n + 1] = (1 - tanh**2) / divisor**2
            above = own * (ratio + tanh) / divisor
            slopes[n] = above - transform * onwards[n + 1]
            slopes[count + n] = own * (1 - ratio**2) * phase * onwards[n + 1]
            transform = above
        reach = np.cumprod(onwards, axis=0)
        slopes[:count] *= reach
        slopes[count:] *= reach[:-1]
        top = resistivities[0]
        slopes[0] -= top
        computed = top + (transform - top) @ self.weights
        computed = np.maximum(computed, RESISTIVITY_OHM_M[0] / 10)
        derivatives = slopes @ self.weights
        derivatives[0] += top
        self._last = logs.tobytes(), np.log(computed) - self.measured, (derivatives / computed).T
        return self._last[1:]

    def starts(self, logs: Floats) -> list[Floats]:
        """Models with a layer more: one read from the curve, and the most promising splits."""
        count, order = len(logs) // 2 + 2, np.argsort(self.ab2_m)
        spacings = np.geomspace(self.ab2_m.min(), self.ab2_m.max(), count)
        read = np.interp(np.log(spacings), np.log(self.ab2_m[order]), self.measured[order])
        bottoms = np.sqrt(spacings[1:] * spacings[:-1]) / 3
        known, splits = _layers(logs), []
        for depth in np.geomspace(self.ab2_m.min() / 2, self.ab2_m.max() / 2, 12):
            n = int(np.searchsorted(known.bottoms_m, depth))
            thicknesses = np.diff(np.insert(known.bottoms_m, n, depth), prepend=0)
            resistivities = np.insert(logs[: count - 1], n, logs[n])
            split = np.concatenate([resistivities, np.log(np.maximum(thicknesses, 1e-6))])
            residuals, slopes = self.residuals(split)
            step = np.linalg.solve(
                slopes.T @ slopes + 0.01 * np.eye(len(split)), slopes.T @ residuals
            )
            splits.append((float(np.sum((residuals - slopes @ step) ** 2)), n, split))
        by_layer = {n: split for _left, n, split in sorted(splits, key=lambda each: -each[0])}
        promise = {n: min(left for left, m, _split in splits if m == n) for n in by_layer}
        chosen = sorted(by_layer, key=promise.__getitem__)[:SPLITS_TRIED]
        from_curve = np.concatenate([read, np.log(np.diff(bottoms, prepend=0))])
        return [from_curve, *(by_layer[n] for n in chosen)]

    def fit(
        self, start: Floats, contrast_weight: float, held: tuple[Floats, float] | None = None
    ) -> Floats:
        """`held` marks some parameters, and gives the logarithm at which their sum is held."""
        count = len(start) // 2 + 1
        contrasts = contrast_weight * np.diff(np.eye(count, len(start)), axis=0)
        marks, goal = held or (np.ones(len(start)), 0.0)
        weight = HOLDING_WEIGHT if held else 0

        def evaluate(logs: Floats) -> Evaluation:
            (excess, slopes), total = self.residuals(logs), _log_sum(marks, logs)
            return Evaluation(
                np.append(-excess, weight * (goal - total)),
                lambda: np.vstack([slopes, weight * marks * np.exp(logs - total)]),
            )

        effort = (2e-3, 20) if held else (1e-4, 60)
        return nearest_fit(evaluate, start, contrasts, self.bounds(count), *effort)[0]

    def polish(self, logs: Floats) -> Floats:
        for _ in range(2):
            logs = self.fit(logs, CONTRAST_WEIGHT * self.rms(logs))
        return logs

    def extreme(self, best: Floats, marks: Floats, sign: int, allowance: float) -> Floats:
        """The model with the least or greatest sum of the marked parameters, among those whose
        squared residuals exceed the best one's by no more than `allowance`."""
        limit = _log_sum(marks, self.bounds(len(best) // 2 + 1)[sign > 0])
        origin, least = _log_sum(marks, best), self.rms(best) ** 2
        farthest = sign * (limit - origin)
        # Distances from the origin, each with the root of the allowance's share that it uses.
        model, inside, outside, distance = best, (0.0, 0.0), None, FIRST_PUSH
        for _ in range(MAX_PUSHES):
            distance = min(distance, farthest)
            trial = self.fit(model, 0, (marks, origin + sign * distance))
            used = np.sqrt(max(len(self.ab2_m) * (self.rms(trial) ** 2 - least) / allowance, 0))
            if used > 1 + CLOSE_ENOUGH:
                outside = distance, used
            else:
                model, inside = trial, (distance, used)
                if used > 1 - CLOSE_ENOUGH or distance == farthest:
                    break
            if outside:
                share = max((1 - inside[1]) / (outside[1] - inside[1]), 0.15)
                distance = inside[0] + share * (outside[0] - inside[0])
            else:
                distance /= max(used, 1 / 3)
        return model
