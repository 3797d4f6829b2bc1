"""Direct-current soundings over horizontal layers, with the electrodes on the surface.

A point source of current I gives, at a distance r, the potential

    V(r) = I / 2π ∫ T(λ) J0(λr) dλ

where T is the resistivity transform, found from the bottom up by Pekeris's recurrence. The integral
is taken with the 120-point filter of Guptasarma and Singh (1997).
"""

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Floats

# MN/AB of a Schlumberger array whose MN is not known. The result is within 0.01 % of MN → 0.
IDEAL_MN_RATIO = 0.002

WENNER_AB2, WENNER_MN2 = 1.5, 0.5  # in electrode spacings, a


def geometric_factor(ab2_m: ArrayLike, mn2_m: ArrayLike) -> Floats:
    """K, in metres, of a symmetric array on a line: the apparent resistivity is K ΔV / I."""
    ab2, mn2 = np.asarray(ab2_m, dtype=np.float64), np.asarray(mn2_m, dtype=np.float64)
    return np.pi * (ab2**2 - mn2**2) / (2 * mn2)


def schlumberger(
    resistivities_ohm_m: ArrayLike,
    thicknesses_m: ArrayLike,
    ab2_m: ArrayLike,
    mn2_m: ArrayLike | None = None,
) -> Floats:
    """Apparent resistivities, in ohm·m, at half-spacings AB/2 and MN/2.

    Layers run from the top down; the last is a half-space and has no thickness. Where MN/2 is
    left out or NaN, the result is that of a vanishing MN.
    """
    resistivities = np.atleast_1d(np.asarray(resistivities_ohm_m, dtype=np.float64))
    thicknesses = np.atleast_1d(np.asarray(thicknesses_m, dtype=np.float64))
    if len(thicknesses) != len(resistivities) - 1:
        raise ValueError("Every layer but the last needs a thickness.")
    if not (np.all(resistivities > 0) and np.all(thicknesses >= 0)):
        raise ValueError("Resistivities must be positive, and no thickness negative.")
    ab2 = np.asarray(ab2_m, dtype=np.float64)
    mn2 = np.asarray(np.nan if mn2_m is None else mn2_m, dtype=np.float64)
    mn2 = np.where(np.isnan(mn2), IDEAL_MN_RATIO * ab2, mn2)
    if not np.all((mn2 > 0) & (mn2 < ab2)):
        raise ValueError("MN/2 must lie between 0 and AB/2.")
    near = _layering_integral(resistivities, thicknesses, ab2 - mn2)
    far = _layering_integral(resistivities, thicknesses, ab2 + mn2)
    return resistivities[0] + geometric_factor(ab2, mn2) * (near - far) / np.pi


def wenner(resistivities_ohm_m: ArrayLike, thicknesses_m: ArrayLike, a_m: ArrayLike) -> Floats:
    """Apparent resistivities, in ohm·m, where the electrodes are `a_m` apart: AB/2 is 1.5 a."""
    a = np.asarray(a_m, dtype=np.float64)
    return schlumberger(resistivities_ohm_m, thicknesses_m, WENNER_AB2 * a, WENNER_MN2 * a)


def wenner_mn2_m(ab2_m: Floats) -> Floats:
    return ab2_m * WENNER_MN2 / WENNER_AB2


def _layering_integral(resistivities: Floats, thicknesses: Floats, r_m: Floats) -> Floats:
    """∫ (T − ρ1) J0(λr) dλ. The top layer's own part, ρ1 / r, is exact and is left out."""
    from libdlf import hankel

    base, weights = hankel.gupt_120_1997()
    wavenumbers = base / r_m[..., np.newaxis]
    transform = np.full_like(wavenumbers, resistivities[-1])
    for resistivity, thickness in zip(resistivities[-2::-1], thicknesses[::-1], strict=True):
        tanh = np.tanh(wavenumbers * thickness)
        transform = (transform + resistivity * tanh) / (1 + transform * tanh / resistivity)
    return (transform - resistivities[0]) @ weights / r_m
