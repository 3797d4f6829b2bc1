"""Smooth and few-layer models of a transient sounding."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from geophysics import least_squares
from geophysics.arrays import Floats, Mask
from geophysics.constants import MU0_H_M
from geophysics.errors import GeophysicsError
from geophysics.layers import fewer_layers
from geophysics.least_squares import POOR_MISFIT, Evaluation, Fit, Rule, layer_differences, rms
from geophysics.tem.forward import RESISTIVITY_OHM_M, System
from geophysics.tem.gates import Gates, Verdict
from geophysics.tem.loops import Loop

LEAST_GATES, SMOOTH_LAYERS, MOST_LAYERS, MOST_STARTS = 5, 30, 8, 5
LOG_LIMITS = float(np.log(RESISTIVITY_OHM_M[0])), float(np.log(RESISTIVITY_OHM_M[1]))
RULE = Rule(smoothing=(1, 30), huber=3, limits=LOG_LIMITS, tolerance=0.02)
OUTLIER_SIGMAS, MOST_OUTLIERS = 4, 0.2  # of the gates
# Shares of the diffusion depth √(2tρ/μ0): the top layer's at the first gate, the floor's at
# the last.
TOP_LAYER, FLOOR = 0.1, 1.3
CONTRAST_WEIGHT = 0.2  # settles what the gates leave free in a few-layer model
THICKNESS_M = (0.2, 1e4)
LEAST_SENSITIVITY = 2.0  # standard errors, summed over the gates in quadrature


@dataclass(frozen=True)
class Model:
    resistivities_ohm_m: Floats
    thicknesses_m: Floats  # one fewer: the last layer is a half-space
    investigation_depth_m: float
    gates: Gates  # with the outliers that the fit found
    response: Floats  # at every gate; NaN in the ramp
    misfit: float  # root mean square over the gates used, in standard errors

    @property
    def misfit_percent(self) -> float:
        gates = self.gates
        return 100 * rms((self.response - gates.response)[gates.used] / gates.level[gates.used])


def smooth_model(loop: Loop, gates: Gates, drops_outliers: bool = True) -> Model:
    """Layers of fixed thickness, as alike as the gates allow."""
    curve = _Curve(loop, gates)
    thicknesses, fit = _first_fit(curve)
    spare = min(int(MOST_OUTLIERS * gates.used.sum()), gates.used.sum() - LEAST_GATES)
    for _ in range(spare if drops_outliers else 0):
        off = np.abs(fit.evaluation.residuals)
        if off.max() < OUTLIER_SIGMAS:
            break
        verdict = curve.gates.verdict.copy()
        verdict[np.flatnonzero(curve.gates.used)[off.argmax()]] = Verdict.OUTLIER
        curve = _Curve(loop, replace(gates, verdict=verdict))
        fit = curve.fit_smoothly(fit.model, thicknesses, fit.smoothing)
    depth_m = _investigation_depth_m(fit.evaluation, thicknesses)
    return curve.model(np.exp(fit.model), thicknesses, depth_m)


def _first_fit(curve: "_Curve") -> tuple[Floats, Fit]:
    """From the best half-space; and from others while the fit is poor, because a response that
    changes sign has false minima."""
    tried = []
    for ohm_m in curve.half_spaces()[: 1 if curve.loop.keeps_sign else MOST_STARTS]:
        thicknesses = curve.thin_layers(ohm_m)
        fit = curve.fit_smoothly(np.full(SMOOTH_LAYERS, np.log(ohm_m)), thicknesses)
        tried.append((rms(fit.evaluation.residuals), thicknesses, fit))
        if tried[-1][0] < POOR_MISFIT:
            break
    return min(tried, key=lambda each: each[0])[1:]


def layered_model(loop: Loop, smooth: Model, count: int | None = None) -> Model:
    """A few layers, started from the smooth model, whose gates and depth of investigation it keeps.

    Without a count, layers are added while that lowers the Bayesian information criterion.
    """
    curve = _Curve(loop, smooth.gates)
    gates = len(curve.measured)
    most = min(MOST_LAYERS, (gates + 1) // 2)
    if count and count > most:
        raise GeophysicsError("These gates allow at most {count} layers.", count=most)
    scored: list[tuple[float, Floats]] = []
    for layers in range(1, (count or most) + 1):
        starts = [_merged(smooth, layers), *(_splits(scored[-1][1], smooth) if scored else ())]
        logs, misfit = min(map(curve.fit_layers, starts), key=lambda each: each[1])
        squares = gates * (misfit / max(smooth.misfit, 1)) ** 2
        scored.append((squares + len(logs) * np.log(gates), logs))
        is_enough = misfit < 1.5 * max(smooth.misfit, 1) and layers > 1
        if not count and is_enough and scored[-1][0] > scored[-2][0]:
            break
    logs = scored[-1][1] if count else min(scored, key=lambda each: each[0])[1]
    return curve.model(*_layers(logs), smooth.investigation_depth_m)


def given_model(
    loop: Loop, gates: Gates, resistivities_ohm_m: Floats, thicknesses_m: Floats, refine: bool
) -> Model:
    """The layers as they are or, with `refine`, the best ones near them."""
    curve = _Curve(loop, gates)
    if refine:
        start = np.log(np.concatenate([resistivities_ohm_m, thicknesses_m]))
        resistivities_ohm_m, thicknesses_m = _layers(curve.fit_layers(start)[0])
    bottoms_m = np.cumsum(thicknesses_m)
    cuts_m = np.union1d(bottoms_m, np.cumsum(curve.thin_layers(resistivities_ohm_m.max())))
    thin_m = np.diff(cuts_m, prepend=0)
    logs = np.log(resistivities_ohm_m)[np.searchsorted(bottoms_m, np.append(cuts_m, np.inf))]
    depth_m = _investigation_depth_m(curve.with_thicknesses(thin_m)(logs), thin_m)
    return curve.model(resistivities_ohm_m, thicknesses_m, depth_m)


def gate_responses(
    loop: Loop, gates: Gates, resistivities_ohm_m: Floats, thicknesses_m: Floats
) -> Floats:
    """At every gate, used or not; NaN in the ramp."""
    response, after = np.full(len(gates.time_s), np.nan), gates.time_s > 0
    if after.any():
        response[after] = _system(loop, gates, after).response(resistivities_ohm_m, thicknesses_m)
    return response


def _system(loop: Loop, gates: Gates, chosen: Mask) -> System:
    return System(loop, gates.time_s[chosen], gates.ramp_s[chosen], gates.frequency_hz[chosen])


class _Curve:
    """The gates used. Data are fitted as asinh(v / knee): a logarithm that passes through zero."""

    def __init__(self, loop: Loop, gates: Gates) -> None:
        used, self.gates = gates.used, gates
        if used.sum() < LEAST_GATES:
            raise GeophysicsError(
                "An inversion needs {least} usable gates, and there are {count}.",
                least=LEAST_GATES,
                count=used.sum(),
            )
        self.loop, self.system = loop, _system(loop, gates, used)
        response, error = gates.response[used], gates.error[used]
        self.knee = error if loop.keeps_sign else np.maximum(error, gates.level[used] / 3)
        self.measured = np.arcsinh(response / self.knee)
        self.weights = np.hypot(response, self.knee) / error

    def evaluate(self, resistivities_ohm_m: Floats, thicknesses_m: Floats) -> Evaluation:
        response, slopes = self.system.linearised(resistivities_ohm_m, thicknesses_m)
        residuals = self.weights * (self.measured - np.arcsinh(response / self.knee))
        scale = self.weights / np.hypot(response, self.knee)
        return Evaluation(residuals, lambda: slopes() * scale[:, None])

    def with_thicknesses(self, thicknesses_m: Floats) -> least_squares.Forward:
        def evaluate(logs: Floats) -> Evaluation:
            residuals, slopes = self.evaluate(np.exp(logs), thicknesses_m)
            return Evaluation(residuals, lambda: slopes()[:, : len(logs)])

        return evaluate

    def thin_layers(self, ohm_m: float) -> Floats:
        """Thicknesses that span what the gates can see in ground of this resistivity."""
        depths = np.sqrt(2 * self.gates.time_s[self.gates.used] * ohm_m / MU0_H_M)
        top_m = TOP_LAYER * min(depths.min(), 2 * np.sqrt(self.loop.area_m2) + depths.min() / 4)
        return _growing(top_m, FLOOR * depths.max(), SMOOTH_LAYERS - 1)

    def fit_smoothly(
        self, logs: Floats, thicknesses_m: Floats, smoothing: float | None = None
    ) -> Fit:
        evaluate, differences = self.with_thicknesses(thicknesses_m), layer_differences(len(logs))
        return least_squares.smoothest_fit(evaluate, logs, differences, RULE, smoothing)

    def half_spaces(self) -> Floats:
        """Resistivities, the one that fits best first."""
        tried = np.geomspace(0.3, 1e4, 12)[:, None]
        misfits = [np.abs(self.evaluate(each, each[:0]).residuals).sum() for each in tried]
        return tried[np.argsort(misfits), 0]

    def fit_layers(self, start: Floats) -> tuple[Floats, float]:
        """The logarithms of the resistivities and thicknesses near `start`, and their misfit."""
        count = len(start) // 2 + 1
        contrasts = CONTRAST_WEIGHT * np.diff(np.eye(count, len(start)), axis=0)
        low, high = np.array([LOG_LIMITS] * count + [np.log(THICKNESS_M)] * (count - 1)).T
        logs, residuals = least_squares.nearest_fit(
            lambda logs: self.evaluate(*_layers(logs)), start, contrasts, (low, high)
        )
        return logs, rms(residuals)

    def model(self, resistivities_ohm_m: Floats, thicknesses_m: Floats, depth_m: float) -> Model:
        gates = self.gates
        response = gate_responses(self.loop, gates, resistivities_ohm_m, thicknesses_m)
        misfit = rms(self.weights * (self.measured - np.arcsinh(response[gates.used] / self.knee)))
        return Model(resistivities_ohm_m, thicknesses_m, depth_m, gates, response, misfit)


def _growing(first_m: float, total_m: float, count: int) -> Floats:
    """Thicknesses in geometric progression."""
    ratios = np.linspace(1, 1.4, 401)[:, None] ** np.arange(count)
    return np.asarray(first_m * ratios[np.abs(first_m * ratios.sum(axis=1) - total_m).argmin()])


def _investigation_depth_m(evaluation: Evaluation, thicknesses_m: Floats) -> float:
    """Changing all the ground below it by a factor e moves the gates by too little to notice."""
    below = np.linalg.norm(np.cumsum(evaluation.slopes()[:, ::-1], axis=1), axis=0)
    tops_m = np.append(0, np.cumsum(thicknesses_m))[::-1]
    return float(np.interp(LEAST_SENSITIVITY, np.maximum.accumulate(below), tops_m))


def _layers(logs: Floats) -> tuple[Floats, Floats]:
    count = len(logs) // 2 + 1
    return np.exp(logs[:count]), np.exp(logs[count:])


def _merged(smooth: Model, count: int) -> Floats:
    """The smooth model's layers, joined where that changes them least, until `count` remain."""
    tops_m = np.append(0, np.cumsum(smooth.thicknesses_m))
    resistivities, tops_m = fewer_layers(smooth.resistivities_ohm_m, tops_m, count)
    return np.log(np.append(resistivities, np.diff(tops_m)))


def _splits(logs: Floats, smooth: Model) -> list[Floats]:
    """The models with one layer cut in two."""
    resistivities, thicknesses = _layers(logs)
    bottoms = np.cumsum(thicknesses)
    floor_m = max(smooth.investigation_depth_m, 2 * thicknesses.sum(), 1)
    return [
        np.log(
            np.concatenate(
                [
                    np.insert(resistivities, n, resistivities[n]),
                    np.diff(np.insert(bottoms, n, (2 * top + bottom) / 3), prepend=0),
                ]
            )
        )
        for n, (top, bottom) in enumerate(pairwise([0, *bottoms, floor_m]))
    ]
