"""Resistivity against depth, from one curve of impedances with the phase of Zxy."""

from dataclasses import dataclass

import numpy as np

from geophysics.arrays import Complexes, Floats
from geophysics.errors import GeophysicsError
from geophysics.mt.impedance import apparent_resistivity_ohm_m
from geophysics.mt.layered import MU0_H_M, layered_impedance

MIN_PERIODS = 3
MAX_ITERATIONS = 40
LOG_RESISTIVITY_RANGE = np.log([1e-3, 1e7])
SMOOTHING_TRIED = np.logspace(6, -2, 49)
SLOPE_STEP = 1e-5
MISFIT_SLACK = 1.1  # over the least misfit, where the target is out of reach


def bostick(impedance: Complexes, period_s: Floats) -> tuple[Floats, Floats]:
    """Depth in m, √(ρa T / 2πμ0), and resistivity in Ω·m, ρa (90° / φ - 1) (Bostick, 1977).

    The resistivity is NaN where the phase is outside 0° to 90°, as no layered earth gives that.
    """
    apparent = apparent_resistivity_ohm_m(impedance, 1 / period_s)
    phase = np.where(is_layered(impedance), np.angle(impedance), np.nan)
    return np.sqrt(apparent * period_s / (2 * np.pi * MU0_H_M)), apparent * (np.pi / 2 / phase - 1)


def is_layered(impedance: Complexes) -> np.ndarray:
    return (impedance.real > 0) & (impedance.imag > 0)


@dataclass(frozen=True)
class SmoothModel:
    top_m: Floats
    resistivity_ohm_m: Floats  # the last layer is a half-space
    impedance: Complexes  # its response at the data's periods
    misfit: float  # root mean square, in standard errors


def smooth_inversion(
    impedance: Complexes,
    relative_error: Floats,
    period_s: Floats,
    layers: int = 40,
    target_misfit: float = 1.0,
) -> SmoothModel:
    """The smoothest layers that fit: Occam's inversion (Constable, Parker and Constable, 1987).

    It minimises Σ (Δ ln ρ)² between layers at the target misfit. The data are ln |Z| and the phase
    in radians, each with the standard error `relative_error`. Where the target is out of reach,
    the result is the smoothest model within a tenth of the least misfit.
    """
    if len(period_s) < MIN_PERIODS:
        raise GeophysicsError(
            "An inversion needs {least} usable periods, and there are {count}.",
            least=MIN_PERIODS,
            count=len(period_s),
        )
    depth_m, _ = bostick(impedance, period_s)
    top_m = np.r_[0, np.geomspace(depth_m.min() / 4, depth_m.max() * 2, layers - 1)]

    def residuals(models: Floats) -> Floats:
        predicted = layered_impedance(np.exp(models), np.diff(top_m), period_s)
        scaled = np.log(impedance / predicted) / relative_error
        return np.concatenate([scaled.real, scaled.imag], axis=-1)

    def misfit(models: Floats) -> Floats:
        return np.sqrt(np.mean(residuals(models) ** 2, axis=-1))

    differences = np.diff(np.eye(layers), axis=0)
    penalties = SMOOTHING_TRIED[:, None, None] * (differences.T @ differences)

    def improve(model: Floats, target: float) -> Floats:
        for _ in range(MAX_ITERATIONS):
            left = residuals(model)
            slopes = (left - residuals(model + SLOPE_STEP * np.eye(layers))) / SLOPE_STEP
            wanted = slopes @ (left + model @ slopes)
            solved = np.linalg.solve(slopes @ slopes.T + penalties, wanted[:, None])[..., 0]
            tried = solved.astype(np.float64).clip(*LOG_RESISTIVITY_RANGE)
            if (fitting := np.flatnonzero(misfit(tried) <= target)).size:
                # The target lies between the smoothest model that fits and the one before it.
                tried = np.linspace(tried[max(fitting[0] - 1, 0)], tried[fitting[0]], 20)
                better = tried[np.argmax(misfit(tried) <= target * (1 + 1e-9))]
            else:
                tried = np.concatenate([model + (tried - model) * each for each in (1, 0.5, 0.1)])
                better = tried[np.argmin(misfit(tried))]
                if misfit(better) > 0.998 * misfit(model):
                    break
            model, change = better, np.abs(better - model).max()
            if change < 0.01:
                break
        return model

    mean = np.log(apparent_resistivity_ohm_m(impedance, 1 / period_s)).mean()
    model = improve(np.full(layers, mean), target_misfit)
    if misfit(model) > target_misfit * 1.01:
        model = improve(model, MISFIT_SLACK * float(misfit(model)))
    response = layered_impedance(np.exp(model), np.diff(top_m), period_s)
    return SmoothModel(top_m, np.exp(model), response, float(misfit(model)))
