"""The impedance of horizontal layers, from the top down. The last layer is a half-space."""

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Complexes, Floats
from geophysics.constants import MU0_H_M
from geophysics.errors import GeophysicsError
from geophysics.mt.parameters import rotated

FIELD_UNITS_PER_OHM = 1e-3 / MU0_H_M  # mV/km/nT


def layered_impedance(
    resistivity_ohm_m: ArrayLike, thickness_m: ArrayLike, period_s: ArrayLike
) -> Complexes:
    """Zxy = -Zyx in mV/km/nT, for exp(+iωt): (..., period) from resistivities (..., layer).

    Upward through each layer, Z ← ζ (Z + ζ tanh kh) / (ζ + Z tanh kh), with k = √(iωμ0/ρ) and
    ζ = kρ (Wait, 1954).
    """
    resistivity, thickness = _checked(resistivity_ohm_m, thickness_m)
    wavenumber, intrinsic = _waves(np.moveaxis(resistivity, -1, 0)[..., None], period_s)
    impedance = intrinsic[-1]
    for layer in reversed(range(len(thickness))):
        own, damping = intrinsic[layer], np.tanh(wavenumber[layer] * thickness[layer])
        impedance = own * (impedance + own * damping) / (own + impedance * damping)
    return impedance


def anisotropic_impedance(
    along_ohm_m: ArrayLike,
    across_ohm_m: ArrayLike,
    azimuth_deg: ArrayLike,
    thickness_m: ArrayLike,
    period_s: ArrayLike,
) -> Complexes:
    """The tensor (period, 2, 2) in mV/km/nT, x north and y east, for exp(+iωt).

    Each layer has one resistivity along its azimuth, clockwise from north, and another across it
    (O'Brien and Morrison, 1967). In a layer's own axes the two modes travel apart, and its floor
    couples them by the reflection matrix Γ = (M ζ⁻¹ + 1)⁻¹(M ζ⁻¹ - 1), where E = M (Hy, -Hx).
    """
    along, thickness = _checked(along_ohm_m, thickness_m)
    across, _ = _checked(across_ohm_m, thickness_m)
    azimuths = np.broadcast_to(azimuth_deg, along.shape)
    wavenumber, intrinsic = _waves(np.c_[along, across][:, None], np.reshape(period_s, (-1, 1)))
    unit = np.eye(2)
    tensor = rotated(intrinsic[-1][:, None] * unit, -azimuths[-1])
    for layer in reversed(range(len(thickness))):
        own, decay = intrinsic[layer][:, None], np.exp(-wavenumber[layer] * thickness[layer])
        ratio = rotated(tensor, azimuths[layer]) / own
        echo = np.linalg.solve(ratio + unit, ratio - unit) * decay[:, None] * decay[:, :, None]
        tensor = rotated((unit + echo) @ np.linalg.inv(unit - echo) * own, -azimuths[layer])
    return tensor @ np.array([[0, 1], [-1, 0]])


def _waves(resistivity_ohm_m: Floats, period_s: ArrayLike) -> tuple[Complexes, Complexes]:
    """The wavenumber per metre, and the impedance of a half-space."""
    wavenumber = np.sqrt(2j * np.pi * MU0_H_M / (np.asarray(period_s) * resistivity_ohm_m))
    return wavenumber, wavenumber * resistivity_ohm_m * FIELD_UNITS_PER_OHM


def _checked(resistivity_ohm_m: ArrayLike, thickness_m: ArrayLike) -> tuple[Floats, Floats]:
    resistivity, thickness = np.asarray(resistivity_ohm_m, float), np.asarray(thickness_m, float)
    if resistivity.shape[-1] != len(thickness) + 1:
        raise GeophysicsError(
            "{layers} layers need {needed} thicknesses, as the last is a half-space;"
            " {given} were given.",
            layers=resistivity.shape[-1],
            needed=resistivity.shape[-1] - 1,
            given=len(thickness),
        )
    if not (np.all(resistivity > 0) and np.all(thickness > 0)):
        raise GeophysicsError("Resistivities and thicknesses must be greater than zero.")
    return resistivity, thickness
