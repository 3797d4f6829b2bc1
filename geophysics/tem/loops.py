"""A rectangular transmitter loop on the ground, and where its field is received."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Floats
from geophysics.constants import MU0_H_M

WAVENUMBERS_PER_DECADE = 10
POINTS_PER_SIDE = 24
SPLINE_DEGREE = 5


@dataclass(frozen=True)
class Loop:
    """The sides lie along x and y. The receiver is a small coil at `receiver_m` from the centre,
    or the loop itself where that is None."""

    sides_m: tuple[float, float]
    receiver_m: tuple[float, float] | None = (0.0, 0.0)

    @property
    def area_m2(self) -> float:
        return self.sides_m[0] * self.sides_m[1]

    @property
    def keeps_sign(self) -> bool:
        """Outside the loop, and close to its wire, the response changes sign or rises."""
        place = self.receiver_m or (0, 0)
        return all(abs(at) <= side / 4 for at, side in zip(place, self.sides_m, strict=True))


def late_time_resistivity(
    time_s: ArrayLike, response_v_per_a_m2: ArrayLike, loop_area_m2: float
) -> Floats:
    """ρ = μ0 / (4πt) · (2 μ0 A / (5 t v))^(2/3), in ohm·m; NaN where t or v is not positive.

    It holds for any receiver near the loop, and at early times lies above the true resistivity.
    """
    time = np.asarray(time_s, dtype=np.float64)
    response = np.asarray(response_v_per_a_m2, dtype=np.float64)
    time = np.where((time > 0) & (response > 0), time, np.nan)
    with np.errstate(all="ignore"):
        ratio = 2 * MU0_H_M * loop_area_m2 / (5 * time * response)
        return MU0_H_M / (4 * np.pi * time) * ratio ** (2 / 3)


@lru_cache(maxsize=64)
def wavenumber_weights(loop: Loop, first_decade: int, last_decade: int) -> tuple[Floats, Floats]:
    """Wavenumbers λ in 1/m, and the weights that sum the ground's reflection r(λ) into Hz.

    The integral along the wire, the Hankel filter and a spline through r are all linear, so they
    fold into one vector. Outside the decades given, r is taken as zero.
    """
    from libdlf import hankel
    from scipy.interpolate import BSpline, make_interp_spline

    base, _, j1 = hankel.key_201_2012()
    if loop.receiver_m is None:
        distances, shares = _wire_to_loop(*loop.sides_m)
    else:
        distances, shares = _wire_to_point(loop.sides_m, loop.receiver_m)
    weights = np.outer(shares / distances**2, base * j1)
    count = (last_decade - first_decade) * WAVENUMBERS_PER_DECADE + 1
    grid = np.linspace(first_decade, last_decade, count)
    asked = np.log10(base / distances[:, None])
    inside = (asked >= first_decade) & (asked <= last_decade)
    spline = make_interp_spline(grid, np.eye(count), SPLINE_DEGREE)
    basis = BSpline.design_matrix(asked[inside], spline.t, SPLINE_DEGREE)
    return 10**grid, weights[inside] @ basis @ spline.c / (4 * np.pi)


def _along(start_m: float, end_m: float, apart_m: float) -> tuple[Floats, Floats]:
    """Gauss points and weights on a wire, crowded where it passes a point `apart_m` from it."""
    points, weights = np.polynomial.legendre.leggauss(POINTS_PER_SIDE)
    low, high = np.arcsinh([start_m / apart_m, end_m / apart_m])
    angle = low + (high - low) * (points + 1) / 2
    return apart_m * np.sinh(angle), apart_m * np.cosh(angle) * weights * (high - low) / 2


def _wire_to_point(sides_m: tuple[float, float], place_m: tuple[float, float]) -> Floats:
    """Hz = 1/4π ∮ cos θ ∫ r λ J1(λρ) dλ dl, with θ between ρ and the wire's outward normal."""
    parts = []
    for axis in (0, 1):
        half, middle = sides_m[1 - axis] / 2, place_m[1 - axis]
        for apart in sides_m[axis] / 2 + np.array([-1, 1]) * place_m[axis]:
            if apart:
                along, lengths = _along(-half - middle, half - middle, abs(apart))
                distances = np.hypot(along, apart)
                parts.append([distances, lengths * apart / distances])
    return np.concatenate(parts, axis=1)


def _wire_to_loop(width_m: float, height_m: float) -> Floats:
    """The same integral, averaged over the loop's area. A distance then weighs by how fast the
    loop's overlap with itself shrinks, when it is shifted that far in every direction."""
    ends = [0, *sorted((width_m, height_m)), np.hypot(width_m, height_m)]
    parts = [_along(0, end - start, ends[1] / 30) for start, end in pairwise(ends)]
    distances = np.concatenate([start + part[0] for start, part in zip(ends, parts, strict=False)])
    low = np.arccos(np.minimum(width_m / distances, 1))
    high = np.arcsin(np.minimum(height_m / distances, 1))
    sine, cosine = np.sin([low, high]), np.cos([low, high])
    shrinking = 4 * np.diff(height_m * sine - width_m * cosine - distances * sine**2, axis=0)[0]
    lengths = np.concatenate([part[1] for part in parts])
    return np.array([distances, shrinking * distances * lengths / (width_m * height_m)])
