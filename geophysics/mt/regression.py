"""One band's transfer functions, by least squares or robustly, and their covariance.

Arrays hold one channel a row and one Fourier coefficient a column. Without a remote site, the
references are the inputs themselves. Coefficients and weights may be in single precision, which
halves the work; their sums are in double.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Complexes, Floats

Coefficients = NDArray[np.complexfloating]
Weights = NDArray[np.floating]

HUBER_SIGMAS = 1.5
BIWEIGHT_SIGMAS = 4.5
# Squared Mahalanobis distances of a complex pair, which for normal data follow a gamma law.
MEDIAN_DISTANCE = 1.678
CENTRAL_DISTANCE = 6  # exceeded by 2 %
LEVERAGE_DISTANCE = 12  # exceeded by 0.01 %
PILOT_COEFFICIENTS = 4096
GOLDEN_SHARE = 0.6180339887498949
MAX_ITERATIONS = 30
MIN_DETERMINANT = 1e-9  # of a matrix scaled to unit powers


@dataclass(frozen=True)
class Fit:
    transfer: Complexes  # (output, 2)
    covariance: Complexes  # of the flattened transfer functions
    weights: Weights  # of each coefficient, in the horizontal channels
    independent: float  # the estimates that the weights leave


def fit(
    outputs: Coefficients,
    inputs: Coefficients,
    references: Coefficients,
    weights: Weights,
    independent: float,
    robust: bool,
) -> Fit:
    """Z = [E R][H R]⁻¹ (Gamble, Goubau and Clarke, 1979). The first two outputs are E.

    The robust estimate bounds the influence of large magnetic fields and weighs residuals by
    Tukey's biweight. It starts from Huber's estimate (Egbert and Booker, 1986) over coefficients
    of ordinary magnetic power, where spikes in H cannot pull it to zero.
    Raises LinAlgError where the inputs or references are not two independent signals.
    """
    redundancy = weights.sum() ** 2 / np.sum(weights**2) / independent
    if robust:
        pilot = _pilot(len(weights))
        distance = _distance(inputs, pilot)
        if references is not inputs:
            distance = np.maximum(distance, _distance(references, pilot))
        weights = weights * (LEVERAGE_DISTANCE / np.maximum(distance, LEVERAGE_DISTANCE))
        pilot = pilot[distance[pilot] <= max(CENTRAL_DISTANCE, np.median(distance[pilot]))]
        rows = [_robust_row(each, inputs, references, weights, pilot) for each in outputs]
    else:
        ones = np.ones_like(weights)
        rows = [_row(each, inputs, references, weights, ones) for each in outputs]
    final = weights * np.minimum(rows[0].trust, rows[1].trust)
    left = float(final.sum() ** 2 / np.sum(final**2) / redundancy) if final.any() else 0.0
    covariance = _covariance(rows, weights) * redundancy * left / max(left - 2, 1)
    return Fit(np.array([each.transfer for each in rows]), covariance, final, left)


@dataclass(frozen=True)
class _Row:
    transfer: Complexes
    residuals: Coefficients
    trust: Weights  # the weight that each residual was given
    weighted: Coefficients  # the references, times all weights
    inverse: Complexes  # [H R]⁻¹
    stiffness: float = 1.0  # the mean slope of the weighted residual, over its mean weight


def _row(
    output: Coefficients,
    inputs: Coefficients,
    references: Coefficients,
    weights: Weights,
    trust: Weights,
) -> _Row:
    weighted = references * (weights * trust)
    inverse = _inverse(products(inputs, weighted))
    transfer = products(output[None], weighted)[0] @ inverse
    return _Row(transfer, _residuals(output, inputs, transfer), trust, weighted, inverse)


def _robust_row(
    output: Coefficients,
    inputs: Coefficients,
    references: Coefficients,
    weights: Weights,
    pilot: NDArray[np.intp],
) -> _Row:
    some = output[pilot], inputs[:, pilot], references[:, pilot], weights[pilot]
    floor = max(1e-12 * float(np.median(power(some[0]))), 1e-35)
    row, variance = _row(*some, np.ones_like(some[3])), np.inf
    for _ in range(MAX_ITERATIONS):
        squares, last = power(row.residuals), variance
        variance = max(float(np.median(squares) / np.log(2)), floor)
        if variance > 0.98 * last:
            break
        limit = HUBER_SIGMAS**2 * variance
        row = _row(*some, np.sqrt(limit / np.maximum(squares, limit)))
    # Two coefficients' worth of residual goes into the fit, and more where they are correlated.
    limit = BIWEIGHT_SIGMAS**2 * variance * (1 + 8 / len(pilot))
    residuals = _residuals(output, inputs, row.transfer)
    for _ in range(MAX_ITERATIONS):
        slack = 1 - np.minimum(power(residuals), limit) / limit
        row = _row(output, inputs, references, weights, slack**2)
        moved = np.median(power(row.residuals[pilot] - residuals[pilot]))
        residuals = row.residuals
        if moved < 0.1 * variance / len(output):  # a small part of the standard error
            break
    stiffness = 3 - 2 * np.sum(weights * slack) / np.sum(weights * row.trust)
    return replace(row, stiffness=max(float(stiffness), 0.25))


def _covariance(rows: list[_Row], weights: Weights) -> Complexes:
    """<Δij Δkl*> = <ηi ηk*> Σ Aj Al*, for Δ = [η R][H R]⁻¹ = Σ η A and noise apart from signal.

    Gamble, Goubau and Clarke (1979), Error analysis for remote reference magnetotellurics.
    """
    noise = np.array(
        [e.residuals * (e.trust * np.sqrt(weights / np.sum(weights * e.trust**2))) for e in rows]
    )
    pulls = np.concatenate([each.weighted for each in rows])
    mixing = np.zeros((len(pulls), len(pulls)), complex)
    for place, each in enumerate(rows):
        mixing[2 * place : 2 * place + 2, 2 * place : 2 * place + 2] = (
            each.inverse.T / each.stiffness
        )
    signal = mixing @ products(pulls, pulls).conj() @ mixing.conj().T
    return np.kron(products(noise, noise), np.ones((2, 2))) * signal


def _distance(pair: Coefficients, pilot: NDArray[np.intp]) -> Floats:
    """Each coefficient's squared distance from zero, in the spread of the ordinary ones."""
    some = pair[:, pilot]
    spread = np.median(power(some), axis=1, keepdims=True)
    if not spread.all():
        raise np.linalg.LinAlgError
    distance = np.sum(power(some) / spread, axis=0)
    for _ in range(2):
        central = some[:, distance <= np.median(distance) * CENTRAL_DISTANCE / MEDIAN_DISTANCE]
        metric = _inverse(products(central, central))
        distance = _quadratic(metric, some)
    return _quadratic(metric * (MEDIAN_DISTANCE / np.median(distance)), pair)


def _quadratic(metric: Complexes, pair: Coefficients) -> Floats:
    """p† M p, as a sum of two squares."""
    (a, b), (_, d) = metric.tolist()
    return a.real * power(pair[0] + b / a * pair[1]) + (d - abs(b) ** 2 / a).real * power(pair[1])


def _pilot(count: int) -> NDArray[np.intp]:
    """An even sample with no period of its own, which periodic noise could match."""
    if count <= PILOT_COEFFICIENTS:
        return np.arange(count)
    return np.sort((np.arange(PILOT_COEFFICIENTS) * GOLDEN_SHARE % 1 * count).astype(np.intp))


def _residuals(output: Coefficients, inputs: Coefficients, transfer: Complexes) -> Coefficients:
    residuals = inputs[0] * complex(-transfer[0])
    residuals -= inputs[1] * complex(transfer[1])
    residuals += output
    return residuals


def _inverse(matrix: Complexes) -> Complexes:
    (a, b), (c, d) = matrix
    determinant = a * d - b * c
    if not abs(determinant) > MIN_DETERMINANT * (abs(a * d) + abs(b * c)):
        raise np.linalg.LinAlgError
    return np.array([[d, -b], [-c, a]]) / determinant


def power(values: Coefficients) -> Floats:
    return np.abs(values) ** 2


def products(left: Coefficients, right: Coefficients) -> Complexes:
    """Σ Li Rj*, in pieces too small for BLAS to start threads, which would only spin."""
    piece = 4096
    whole = left.shape[1] // piece * piece
    lefts = left[:, :whole].reshape(len(left), -1, piece).swapaxes(0, 1)[:, :, None]
    rights = right[:, :whole].reshape(len(right), -1, piece).swapaxes(0, 1)[:, None]
    rest = np.vecdot(right[:, whole:], left[:, None, whole:])
    return np.vecdot(rights, lefts).sum(axis=0, dtype=complex) + rest
