"""The results as columns, one row a period."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import combinations_with_replacement
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from geophysics import mt
from geophysics.arrays import Complexes, Floats
from geophysics.mt.impedance import apparent_resistivity_ohm_m, phase_deg
from geophysics.mt.recording import NAMES

Derivation = Callable[[Complexes], Floats]
MODES = {"xy": (0, 1), "yx": (1, 0)}
LIMITS_PERCENT = (50, 95)
COHERENT_PAIRS = (("ex", "hy"), ("ey", "hx"), ("hx", "hy"), ("hx", "rx"), ("hy", "ry"))


@dataclass(frozen=True)
class Turned:
    """The transfer functions in the axes that were asked for."""

    angle_deg: Floats
    impedance: Complexes
    impedance_covariance: Complexes
    tipper: Complexes
    tipper_covariance: Complexes

    @classmethod
    def of(cls, found: mt.TransferFunctions, angle_deg: ArrayLike) -> Self:
        return cls(
            np.zeros(len(found.period_s)) + np.asarray(angle_deg),
            mt.rotated(found.impedance, angle_deg),
            mt.rotated_covariance(found.impedance_covariance, angle_deg),
            mt.rotated(found.tipper, angle_deg),
            mt.rotated_covariance(found.tipper_covariance, angle_deg),
        )


def variances(covariance: Complexes) -> Floats:
    return np.einsum("nii->ni", covariance).real


def parameters(found: mt.TransferFunctions, turned: Turned) -> dict[str, Floats]:
    """Axes and strikes are from north, however the components are turned. No column is empty."""
    factors = {each: mt.confidence_factor(each / 100, found.estimates) for each in LIMITS_PERCENT}
    columns = {"period_s": found.period_s, "frequency_hz": 1 / found.period_s}

    def add(derived: Mapping[str, Derivation], values: Complexes, covariance: Complexes) -> None:
        known = np.isfinite(covariance[:, 0, 0])
        values, covariance = np.nan_to_num(values), np.nan_to_num(covariance)
        for name, derive in derived.items():
            columns[name] = np.where(known, derive(values), np.nan)
            error = np.where(known, mt.standard_error(derive, values, covariance), np.nan)
            columns.update({f"{name}_limit{key}": error * each for key, each in factors.items()})

    add(_curves(found.period_s, "", lambda z: z), turned.impedance, turned.impedance_covariance)
    columns["rotation_deg"] = turned.angle_deg
    columns |= _components(
        ("zxx", "zxy", "zyx", "zyy"), turned.impedance, turned.impedance_covariance
    )
    columns |= _components(("tx", "ty"), turned.tipper, turned.tipper_covariance)
    of_impedance: dict[str, Derivation] = {
        "skew": mt.skew,
        "principal_axis_deg": mt.principal_axis_deg,
        **_curves(found.period_s, "principal_", lambda z: mt.rotated(z, mt.principal_axis_deg(z))),
        **{
            f"phase_tensor_{name}_deg": partial(_phase_tensor_deg, name)
            for name in ("min", "max", "skew", "azimuth")
        },
    }
    add(of_impedance, found.impedance, found.impedance_covariance)
    of_tipper = {
        "tipper_magnitude": mt.tipper_magnitude,
        "tipper_phase_deg": mt.tipper_phase_deg,
        "tipper_strike_deg": mt.tipper_strike_deg,
    }
    add(of_tipper, found.tipper, found.tipper_covariance)
    columns |= _quality(found)
    return {name: each for name, each in columns.items() if not np.isnan(each).all()}


def powers(found: mt.TransferFunctions, is_remote_in_mv: bool) -> dict[str, Floats]:
    """Per hertz, in north-east axes. Each is the first channel times the second's conjugate."""
    labels = [f"{name}_mv" if is_remote_in_mv and name[0] == "r" else name for name in NAMES]
    columns = {"period_s": found.period_s}
    for (row, one), (column, other) in combinations_with_replacement(enumerate(labels), 2):
        values = found.cross_powers[:, row, column]
        if not np.isnan(values).all():
            columns[f"{one}_{other}_re"] = values.real
            if row != column:
                columns[f"{one}_{other}_im"] = np.where(np.isnan(values), np.nan, values.imag)
    return columns


def _curves(
    period_s: Floats, prefix: str, turn: Callable[[Complexes], Complexes]
) -> dict[str, Derivation]:
    def resistivity(mode: str, tensor: Complexes) -> Floats:
        return apparent_resistivity_ohm_m(turn(tensor)[:, *MODES[mode]], 1 / period_s)

    def phase(mode: str, tensor: Complexes) -> Floats:
        return phase_deg(turn(tensor)[:, *MODES[mode]])

    return {f"{prefix}rho_{mode}_ohm_m": partial(resistivity, mode) for mode in MODES} | {
        f"{prefix}phase_{mode}_deg": partial(phase, mode) for mode in MODES
    }


def _phase_tensor_deg(name: str, impedance: Complexes) -> Floats:
    return mt.phase_tensor_angles_deg(impedance)[name]


def _components(
    names: tuple[str, ...], values: Complexes, covariance: Complexes
) -> dict[str, Floats]:
    columns: dict[str, Floats] = {}
    flat = values.reshape(len(values), -1)
    for name, value, variance in zip(names, flat.T, variances(covariance).T, strict=True):
        columns |= {f"{name}_re": value.real, f"{name}_im": value.imag, f"{name}_var": variance}
    return columns


def _quality(found: mt.TransferFunctions) -> dict[str, Floats]:
    cross = found.cross_powers
    rows = {"ex": found.impedance[:, 0], "ey": found.impedance[:, 1], "hz": found.tipper}
    return {
        **{f"coherence_{n}": mt.predicted_coherence(cross, n, row) for n, row in rows.items()},
        **{f"coherence_{a}_{b}": mt.coherence(cross, a, b) for a, b in COHERENT_PAIRS},
        **{f"signal_to_noise_{name}": each for name, each in mt.signal_to_noise(cross).items()},
        "estimates": found.estimates,
        "rate_hz": found.rate_hz,
        "has_remote": found.has_remote.astype(float),
    }
