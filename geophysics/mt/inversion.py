"""Resistivity against depth, from one curve of impedances with the phase of Zxy."""

from dataclasses import dataclass, replace

import numpy as np

from geophysics.arrays import Complexes, Floats
from geophysics.constants import MU0_H_M
from geophysics.errors import GeophysicsError
from geophysics.least_squares import Evaluation, Rule, layer_differences, rms, smoothest_fit
from geophysics.mt.impedance import apparent_resistivity_ohm_m
from geophysics.mt.layered import layered_impedance

MIN_PERIODS = 3
SLOPE_STEP = 1e-5
MISFIT_SLACK = 1.1  # over the least misfit, where the target is out of reach
RULE = Rule(
    smoothing=(0.01, 1e6),
    slack=1.05,
    tolerance=0.002,
    most_steps=60,
    limits=(np.log(1e-3), np.log(1e7)),
)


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

    def evaluate(model: Floats) -> Evaluation:
        left = residuals(model)
        moved = model + SLOPE_STEP * np.eye(layers)
        return Evaluation(left, lambda: (left - residuals(moved)).T / SLOPE_STEP)

    mean = np.log(apparent_resistivity_ohm_m(impedance, 1 / period_s)).mean()
    problem = evaluate, np.full(layers, mean), layer_differences(layers)
    fit = smoothest_fit(*problem, replace(RULE, target=target_misfit))
    if (least := rms(fit.evaluation.residuals)) > 1.02 * target_misfit:
        fit = smoothest_fit(*problem, replace(RULE, target=MISFIT_SLACK * least))
    response = layered_impedance(np.exp(fit.model), np.diff(top_m), period_s)
    return SmoothModel(top_m, np.exp(fit.model), response, rms(fit.evaluation.residuals))
