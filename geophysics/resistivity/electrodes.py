"""The geometry of four-electrode arrays on a uniform half-space.

Positions have the shape (readings, 4, axes), in metres and in the order C1, C2, P1, P2. Current
enters at C1 and leaves at C2. An electrode at infinity is NaN.
"""

import numpy as np

from geophysics.arrays import Floats

SIGNS = np.array([[1, -1], [-1, 1]])
BISECTIONS = 40


def geometric_factor_m(positions_m: Floats) -> Floats:
    """K = 2π / (1/C1P1 - 1/C1P2 - 1/C2P1 + 1/C2P2). NaN where that has no value."""
    with np.errstate(all="ignore"):
        potential = _potential(_distances_m(positions_m), 0)
        factor = 2 * np.pi / potential
    return np.where(np.isfinite(factor) & np.isfinite(potential), factor, np.nan)


def median_depth_m(positions_m: Floats) -> Floats:
    """The depth above which the ground gives half of the signal (Edwards, 1977).

    The ground below a depth z adds 1 / √(r² + 4z²) for each pair of electrodes r apart.
    """
    distances = _distances_m(positions_m)
    low, high = np.zeros(len(distances)), np.nan_to_num(distances).max(axis=(1, 2), initial=0)
    with np.errstate(all="ignore"):
        whole = _potential(distances, 0)
        for _ in range(BISECTIONS):
            depth = (low + high) / 2
            is_deeper = _potential(distances, depth[:, None, None]) / whole > 0.5
            low, high = np.where(is_deeper, depth, low), np.where(is_deeper, high, depth)
    return np.where(np.isfinite(whole) & (whole != 0), (low + high) / 2, np.nan)


def horizontal_m(along_ground_m: Floats, height_m: Floats) -> Floats:
    """Distances measured along the ground, as horizontal ones from the same first point."""
    steps = np.diff(along_ground_m)
    level = np.sign(steps) * np.sqrt(np.maximum(steps**2 - np.diff(height_m) ** 2, 0))
    return along_ground_m[0] + np.concatenate([[0], np.cumsum(level)])


def _distances_m(positions_m: Floats) -> Floats:
    return np.linalg.norm(positions_m[:, :2, None] - positions_m[:, None, 2:], axis=-1)


def _potential(distances_m: Floats, depth_m: Floats | float) -> Floats:
    return np.nansum(SIGNS / np.hypot(distances_m, 2 * depth_m), axis=(1, 2))
