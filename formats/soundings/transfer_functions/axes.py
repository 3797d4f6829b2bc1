"""From transfer functions between sensors to those between orthogonal axes."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from formats.soundings.edi import Sounding
from formats.source import Source
from geophysics.arrays import Complexes, Floats
from translation import gettext as _

OUTPUTS, INPUTS = ("EX", "EY", "HZ"), ("HX", "HY")
MISSING = complex(np.nan, np.nan)
ALIGNED_DEG = 0.05
LEAST_SINE = 0.1  # of the angle between two sensors that can still tell two directions apart


@dataclass
class Estimates:
    """OUTPUTS against INPUTS at each period. NaN is unknown."""

    values: Complexes  # (n, 3, 2)
    variance: Floats  # (n, 3, 2)
    residuals: Complexes  # (n, 3, 3), the covariance of the outputs' residuals
    inverse_signal: Complexes  # (n, 2, 2), of the inputs' coherent power

    @classmethod
    def empty(cls, count: int) -> "Estimates":
        values, residuals, signal = (
            np.full((count, *s), MISSING) for s in ((3, 2), (3, 3), (2, 2))
        )
        return cls(values, np.full((count, 3, 2), np.nan), residuals, signal)


def fill(
    sounding: Sounding, given: Estimates, azimuths_deg: Mapping[str, float], source: Source
) -> None:
    """X is the Hx sensor's axis, so aligned sensors keep their values. Azimuths are from north."""
    x_deg = azimuths_deg.get("HX", 0.0)
    usual = {"HX": 0, "HY": 90, "EX": 0, "EY": 90}
    turns = {name: azimuths_deg.get(name, x_deg + each) - x_deg for name, each in usual.items()}
    values, variance = (
        given.values,
        _variance(given.residuals, given.inverse_signal, given.variance),
    )
    if any(abs((turns[name] - usual[name] + 180) % 360 - 180) > ALIGNED_DEG for name in usual):
        # A sensor measures the field's projection on its direction.
        coils, outputs = _directions(source, turns, "HX", "HY"), np.eye(3)
        outputs[:2, :2] = np.linalg.inv(_directions(source, turns, "EX", "EY"))
        values = _product(outputs, values, coils)
        covariances = (
            _product(outputs, given.residuals, outputs.T),
            _product(coils.T, given.inverse_signal, coils),
        )
        variance = _variance(*covariances, None)
        variance = np.where(
            np.isnan(variance), _product(outputs**2, given.variance, coils**2), variance
        )
        sounding.warnings.append(
            _("The sensors were not along two common axes. The values were turned to those of Hx.")
        )
    rotation_deg = np.full(len(values), round((x_deg + 180) % 360 - 180, 6))
    if np.isfinite(values[:, :2]).any():
        sounding.impedance, sounding.impedance_variance = values[:, :2], variance[:, :2]
        sounding.impedance_rotation_deg = rotation_deg
    if np.isfinite(values[:, 2]).any():
        sounding.tipper, sounding.tipper_variance = values[:, 2], variance[:, 2]
        sounding.tipper_rotation_deg = rotation_deg


def _variance(residuals: Complexes, inverse_signal: Complexes, stated: Floats | None) -> Floats:
    """Of Z_ij, it is N_ii S_jj (Eisel and Egbert, 2001), unless it is stated."""
    derived: Floats = np.einsum("nii,njj->nij", residuals.real, inverse_signal.real)
    return derived if stated is None else np.where(np.isnan(stated), derived, stated)


def _directions(source: Source, turns_deg: Mapping[str, float], *pair: str) -> Floats:
    angles = np.radians([turns_deg[each] for each in pair])
    if not abs(np.sin(angles[1] - angles[0])) > LEAST_SINE:
        message = _("The sensors {first} and {second} point the same way.")
        remedy = _("Correct their azimuths in the header.")
        raise source.error(message.format(first=pair[0], second=pair[1]), remedy)
    return np.column_stack([np.cos(angles), np.sin(angles)]).round(12)


def _product(left: Floats, middle: np.ndarray, right: Floats) -> np.ndarray:
    """An unknown value spoils only the results that depend on it."""
    spoilt = (left != 0) @ np.isnan(middle) @ (right != 0)
    return np.where(spoilt, np.nan, left @ np.nan_to_num(middle) @ right)
