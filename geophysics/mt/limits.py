"""Errors of whatever is derived from a transfer function."""

from collections.abc import Callable

import numpy as np

from geophysics.arrays import Complexes, Floats

STEP_SIGMAS = 1e-4


def standard_error(
    function: Callable[[Complexes], Floats], values: Complexes, covariance: Complexes
) -> Floats:
    """Of a real function of impedances or tippers, to first order in their errors.

    Var ξ = <|Σ (∂ξ/∂Zk Δk + ∂ξ/∂Zk* Δk*)|²> (Gamble, Goubau and Clarke, 1979), with the slopes
    taken along the principal directions of the covariance <Δk Δl*>.
    """
    spreads, directions = np.linalg.eigh(covariance)
    centre, variance = function(values), np.zeros(len(values))
    for spread, direction in zip(spreads.T, np.moveaxis(directions, 2, 0), strict=True):
        sigma = (np.sqrt(np.abs(spread) / 2)[:, None] * direction).reshape(values.shape)
        for step in (STEP_SIGMAS * sigma, 1j * STEP_SIGMAS * sigma):
            # An angle may wrap around on one side, but not on both.
            changes = [np.abs(function(values + each) - centre) for each in (step, -step)]
            variance += (np.min(changes, axis=0) / STEP_SIGMAS) ** 2
    return np.sqrt(variance)


def confidence_factor(probability: float, estimates: Floats) -> Floats:
    """Standard errors to either side that hold the truth with this probability.

    Student's t with 2N - 4 degrees of freedom: 0.675 for 50 % and 1.96 for 95 % when N is large.
    """
    from scipy.special import stdtrit

    return stdtrit(np.maximum(2 * estimates - 4, 1), (1 + probability) / 2)
