"""Regularised least squares: the smoothest model that fits, by Gauss-Newton steps.

A model m minimises Σ r² + λ Σ (Dm)², where r are the residuals in standard errors and Dm the
differences between neighbouring cells. At each step λ is the greatest that reaches the misfit
aimed at, as in Occam's inversion (Constable, Parker and Constable, 1987), but it is chosen on the
linearised problem, so that a step costs one forward solution.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from geophysics.arrays import Floats

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MISFIT_KEPT = 0.25  # a step aims no lower than this share of the misfit, or it would overshoot
SMOOTHING_STEP = 3.0
LONGEST_STEP = 3.0  # in the model's unit, which is a natural logarithm
STEP_SHARES = (1, 0.4, 0.15, 0.05)
SHARP_CONTRAST = 0.05  # a blocky model pays for greater differences by their size, not its square
SIGMA_PER_MEDIAN = 1.4826
BODIES_AT_ONCE = 500
POOR_MISFIT = 2.0  # standard errors, as a root mean square


class Evaluation(NamedTuple):
    """Measured less computed data, and the computed data's derivatives, in standard errors."""

    residuals: Floats
    slopes: Callable[[], Floats]  # (datum, cell); dear, so asked for only where needed


Forward = Callable[[Floats], Evaluation]


@dataclass(frozen=True, kw_only=True)
class Rule:
    """Where the target is out of reach, the aim is `slack` times the misfit of the roughest
    model allowed, so that noise is not turned into structure."""

    smoothing: tuple[float, float]  # the least and the greatest λ
    target: float = 1.0
    slack: float = 1.1
    blocky: bool = False
    huber: float = np.inf  # residuals beyond so many times their scatter count by their size
    tolerance: float = 0.01
    most_steps: int = 30
    limits: tuple[float, float] = (-np.inf, np.inf)


class Fit(NamedTuple):
    model: Floats
    evaluation: Evaluation
    smoothing: float
    steps: int


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def scatter(residuals: Floats) -> float:
    """A standard deviation that outliers do not move, and never less than the standard error."""
    return max(SIGMA_PER_MEDIAN * float(np.median(np.abs(residuals))), 1.0)


def layer_differences(count: int) -> Floats:
    return np.diff(np.eye(count), axis=0)


def smoothest_fit(
    evaluate: Forward,
    start: Floats,
    differences: "Floats | csr_array",
    rule: Rule,
    smoothing: float | None = None,
) -> Fit:
    """`smoothing` is where the search for λ begins, when an earlier fit is continued."""
    fit = Fit(start, evaluate(start), smoothing or rule.smoothing[1], 0)
    while fit.steps < rule.most_steps:
        problem = _Linearised(fit, differences, rule)
        final_aim = max(rule.target, rule.slack * problem.step(rule.smoothing[0])[1])
        aim = max(final_aim, MISFIT_KEPT * rms(problem.residuals))
        smoothing, step, expected = problem.step_to(aim, fit.smoothing)
        step *= LONGEST_STEP / max(np.abs(step).max(), LONGEST_STEP)
        problem.drop_matrices()
        before = problem.cost(fit.model, fit.evaluation, smoothing)
        for share in STEP_SHARES:
            model = np.clip(fit.model + share * step, *rule.limits)
            evaluation = evaluate(model)
            if (after := problem.cost(model, evaluation, smoothing)) <= before:
                break
        else:
            break
        fit = Fit(model, evaluation, smoothing, fit.steps + 1)
        surprise = abs(rms(problem.weights * evaluation.residuals) - expected)
        has_arrived = aim == final_aim and surprise < rule.tolerance * aim and not rule.blocky
        if has_arrived or before - after <= rule.tolerance * before:
            break
    return fit


def nearest_fit(
    evaluate: Forward,
    start: Floats,
    contrasts: Floats,
    bounds: tuple[Floats, Floats],
    tolerance: float = 1e-3,
    most_steps: int = 40,
) -> tuple[Floats, Floats]:
    """For a few parameters: the least Σ r² + Σ (Cm)² near `start`, and its residuals r."""
    from scipy.optimize import least_squares

    last: list[Evaluation] = []

    def residuals(model: Floats) -> Floats:
        last[:] = [evaluate(model)]
        return np.concatenate([-last[0].residuals, contrasts @ model])

    found = least_squares(
        residuals,
        np.clip(start, bounds[0] + 1e-6, bounds[1] - 1e-6),
        lambda _model: np.vstack([last[0].slopes(), contrasts]),
        bounds,
        ftol=tolerance,
        max_nfev=most_steps,
    )
    return found.x, -found.fun[: len(last[0].residuals)]


def recovered_shares(
    fit: Fit, differences: "Floats | csr_array", rule: Rule, bodies: "csr_array"
) -> Floats:
    """How much of a small change in each body (a row that marks cells) the fit would put back
    there: the mean of the resolution matrix over the body."""
    from scipy.linalg import cho_solve

    problem = _Linearised(fit, differences, rule)
    # A misfit above one standard error shows that the data are worth that much less.
    factor, shares = problem.factor(fit.smoothing * max(rms(problem.residuals), 1) ** 2), []
    for start in range(0, bodies.shape[0], BODIES_AT_ONCE):
        some = bodies[start : start + BODIES_AT_ONCE].astype(problem.normal.dtype)
        images = cho_solve(factor, (some @ problem.normal).T, check_finite=False)
        shares.append(some.multiply(images.T).sum(axis=1) / some.sum(axis=1))
    return np.concatenate(shares)


class _Linearised:
    """The problem near one model. Both robust norms are reweighted squares."""

    def __init__(self, fit: Fit, differences: "Floats | csr_array", rule: Rule) -> None:
        residuals, self.bounds = fit.evaluation.residuals, rule.smoothing
        self.weights = np.maximum(np.abs(residuals) / (rule.huber * scatter(residuals)), 1) ** -0.5
        self.residuals = self.weights * residuals
        if rule.blocky:
            contrasts = np.hypot(differences @ fit.model / SHARP_CONTRAST, 1)
            differences = differences * contrasts[:, None] ** -0.5
        self.differences, self.roughness = differences, differences.T @ differences
        self.slopes = fit.evaluation.slopes()
        self.slopes *= self.weights[:, None].astype(self.slopes.dtype)
        self.normal = self.slopes.T @ self.slopes
        self.descent = self.residuals.astype(self.slopes.dtype) @ self.slopes
        self.restraint = self.roughness @ fit.model
        self._steps: dict[float, tuple[Floats, float]] = {}

    def drop_matrices(self) -> None:
        """They are large, and so is the next forward solution."""
        del self.slopes, self.normal

    def cost(self, model: Floats, evaluation: Evaluation, smoothing: float) -> float:
        misfits, contrasts = self.weights * evaluation.residuals, self.differences @ model
        return float(misfits @ misfits + smoothing * contrasts @ contrasts)

    def factor(self, smoothing: float) -> tuple[Floats, bool]:
        from scipy.linalg import cho_factor

        matrix = (smoothing * self.roughness).astype(self.normal.dtype) + self.normal
        matrix = matrix if matrix.flags.f_contiguous else matrix.T  # or LAPACK would copy it
        # So that rounding cannot make it indefinite, which in single precision it would.
        matrix[np.diag_indices_from(matrix)] *= 1 + 100 * np.finfo(matrix.dtype).eps
        return cho_factor(matrix, lower=True, overwrite_a=True, check_finite=False)

    def step(self, smoothing: float) -> tuple[Floats, float]:
        """The change of the model, and the misfit expected of it."""
        from scipy.linalg import cho_solve

        if smoothing not in self._steps:
            pull = (self.descent - smoothing * self.restraint).astype(self.normal.dtype)
            step = cho_solve(self.factor(smoothing), pull, check_finite=False)
            self._steps[smoothing] = step.astype(float), rms(self.residuals - self.slopes @ step)
        return self._steps[smoothing]

    def step_to(self, aim: float, smoothing: float) -> tuple[float, Floats, float]:
        """The greatest λ that reaches the aim, searched from the one given, and its step."""
        least, most = self.bounds
        low = high = smoothing
        while self.step(low)[1] > aim and low > least:
            low, high = max(low / SMOOTHING_STEP, least), low
        while self.step(high)[1] <= aim and high < most:
            low, high = high, min(high * SMOOTHING_STEP, most)
        (rough, under), (smooth, over) = self.step(low), self.step(high)
        share = np.clip((aim - under) / (over - under), 0, 1) if over > under else 1
        step = rough + share * (smooth - rough)
        expected = rms(self.residuals - self.slopes @ step.astype(self.slopes.dtype))
        return float(low * (high / low) ** share), step, expected
