"""Transient electromagnetic soundings: a loop on layered ground, after an ideal step-off.

A response is −dBz/dt for one ampere, in T/s: volts per ampere and square metre of receiver. Bz is
positive along the primary field. Equations are those of Ward and Hohmann (1988), section 4.
"""

import numpy as np
from numpy.typing import ArrayLike

from geophysics.arrays import Floats

MU_0_H_PER_M = 4e-7 * np.pi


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
        ratio = 2 * MU_0_H_PER_M * loop_area_m2 / (5 * time * response)
        return MU_0_H_PER_M / (4 * np.pi * time) * ratio ** (2 / 3)


def central_loop(
    resistivities_ohm_m: ArrayLike, thicknesses_m: ArrayLike, radius_m: float, time_s: ArrayLike
) -> Floats:
    """The response at the centre of a circular loop. The last layer has no thickness."""
    from libdlf import fourier, hankel

    conductivities = 1 / np.atleast_1d(np.asarray(resistivities_ohm_m, dtype=np.float64))
    thicknesses = np.atleast_1d(np.asarray(thicknesses_m, dtype=np.float64))
    time = np.asarray(time_s, dtype=np.float64)
    hankel_base, _, j1_weights = hankel.key_101_2009()
    fourier_base, sine_weights, _ = fourier.key_81_2009()

    wavenumbers = hankel_base / radius_m
    angular_frequencies = fourier_base / time[..., np.newaxis]
    induction = 1j * MU_0_H_PER_M * angular_frequencies[..., np.newaxis]
    surface = np.sqrt(wavenumbers**2 + induction * conductivities[-1])
    for conductivity, thickness in zip(conductivities[-2::-1], thicknesses[::-1], strict=True):
        own = np.sqrt(wavenumbers**2 + induction * conductivity)
        tanh = np.tanh(own * thickness)
        surface = own * (surface + own * tanh) / (own + surface * tanh)
    reflection = (wavenumbers - surface) / (wavenumbers + surface)
    secondary_hz = (reflection * wavenumbers) @ j1_weights / 2
    return -2 / np.pi * MU_0_H_PER_M * (secondary_hz.imag @ sine_weights) / time
