"""What is derived from impedances (n, 2, 2) and tippers (n, 2). Angles are clockwise from north."""

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Complexes, Floats
from geophysics.mt.impedance import rotate_impedance, rotate_tipper


def rotated(values: Complexes, angle_deg: ArrayLike) -> Complexes:
    """An impedance or a tipper in axes turned clockwise."""
    rotate = rotate_impedance if values.ndim == 3 else rotate_tipper
    return rotate(values, np.zeros(values.shape), angle_deg)[0]


def rotated_covariance(covariance: Complexes, angle_deg: ArrayLike) -> Complexes:
    """The covariance, (n, 4, 4) or (n, 2, 2), of the components that `rotated` gives."""
    count, size = covariance.shape[:2]
    shape = (count, 2, 2) if size == 4 else (count, 2)
    units = (np.tile(each, count).reshape(shape) for each in np.eye(size, dtype=complex))
    turn = np.stack([rotated(each, angle_deg).reshape(count, size) for each in units], axis=2)
    return turn @ covariance @ turn.swapaxes(1, 2)


def skew(impedance: Complexes) -> Floats:
    """|Zxx + Zyy| / |Zxy - Zyx| (Swift, 1967). It is zero over a two-dimensional earth."""
    xx, xy, yx, yy = impedance.reshape(-1, 4).T
    return np.abs(xx + yy) / np.maximum(np.abs(xy - yx), np.finfo(float).eps * np.abs(xx + yy))


def principal_axis_deg(impedance: Complexes) -> Floats:
    """The turn, within ±45°, that leaves the least on the diagonal (Swift, 1967).

    θ = ¼ atan2(2 Re[(Zyy - Zxx)(Zxy + Zyx)*], |Zxy + Zyx|² - |Zyy - Zxx|²). The strike is this
    axis or the one across it.
    """
    xx, xy, yx, yy = impedance.reshape(-1, 4).T
    diagonal, across = yy - xx, xy + yx
    twice = 2 * (diagonal * across.conj()).real
    return np.degrees(np.arctan2(twice, np.abs(across) ** 2 - np.abs(diagonal) ** 2)) / 4


def tipper_magnitude(tipper: Complexes) -> Floats:
    """√(|Tx|² + |Ty|²)."""
    return np.linalg.norm(tipper, axis=1)


def tipper_strike_deg(tipper: Complexes) -> Floats:
    """The direction, within ±90°, of the horizontal field that gives the least Hz.

    It lies across that of the greatest, ½ atan2(2 Re[Tx Ty*], |Tx|² - |Ty|²).
    """
    x, y = tipper.T
    return np.degrees(np.arctan2(-2 * (x * y.conj()).real, np.abs(y) ** 2 - np.abs(x) ** 2)) / 2


def tipper_phase_deg(tipper: Complexes) -> Floats:
    """The phase of Ty, with x turned to the tipper's strike."""
    return np.degrees(np.angle(rotated(tipper, tipper_strike_deg(tipper))[:, 1]))


def phase_tensor(impedance: Complexes) -> Floats:
    """Φ = (Re Z)⁻¹ Im Z, which galvanic distortion leaves alone (Caldwell et al., 2004)."""
    return np.linalg.pinv(impedance.real) @ impedance.imag


def phase_tensor_angles_deg(impedance: Complexes) -> dict[str, Floats]:
    """The least and greatest phase, the skew β and the major axis α - β, within ±90°.

    Caldwell, Bibby and Brown (2004), with the principal values of Bibby et al. (2005).
    """
    xx, xy, yx, yy = phase_tensor(impedance).reshape(-1, 4).T
    spread, mean = np.hypot(xx - yy, xy + yx) / 2, np.hypot(xx + yy, xy - yx) / 2
    alpha, beta = np.arctan2(xy + yx, xx - yy) / 2, np.arctan2(xy - yx, xx + yy) / 2
    return {
        "min": np.degrees(np.arctan(mean - spread)),
        "max": np.degrees(np.arctan(mean + spread)),
        "skew": np.degrees(beta),
        "azimuth": (np.degrees(alpha - beta) + 90) % 180 - 90,
    }
