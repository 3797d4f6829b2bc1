"""The magnetotelluric impedance tensor and the tipper.

X is north, Y is east and Z is down. Time goes as exp(+iωt), so over a uniform earth the phase of
Zxy is 45° and that of Zyx is -135°. Angles of rotation are clockwise from north. Impedances are in
mV/km/nT. The first axis of each array is the frequency. A variance is that of the complex value.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geophysics.arrays import Complexes, Floats

RESISTIVITY_FACTOR = 0.2  # 1e6 μ0 / 2π, for impedances in mV/km/nT


def apparent_resistivity_ohm_m(impedance: Complexes, frequency_hz: Floats) -> Floats:
    """0.2 |Z|² / f (Cagniard, 1953), for one component or for the tensor."""
    return RESISTIVITY_FACTOR * np.abs(impedance) ** 2 / _along(frequency_hz, impedance)


def phase_deg(impedance: Complexes) -> Floats:
    """From -180° to 180°."""
    return np.degrees(np.angle(impedance))


def resistivity_error_ohm_m(impedance: Complexes, variance: Floats, frequency_hz: Floats) -> Floats:
    """2 ρ δ / |Z|, where δ is the root of the variance."""
    size = 2 * RESISTIVITY_FACTOR * np.abs(impedance) * np.sqrt(variance)
    return size / _along(frequency_hz, impedance)


def phase_error_deg(impedance: Complexes, variance: Floats) -> Floats:
    """atan(δ / |Z|)."""
    return np.degrees(np.arctan2(np.sqrt(variance), np.abs(impedance)))


def from_resistivity(ohm_m: Floats, phases_deg: Floats, frequency_hz: Floats) -> Complexes:
    """The impedance that has this apparent resistivity and phase."""
    size = np.sqrt(ohm_m * _along(frequency_hz, ohm_m) / RESISTIVITY_FACTOR)
    return size * np.exp(1j * np.radians(phases_deg))


def rotate_impedance(
    impedance: Complexes, variance: Floats, angle_deg: ArrayLike
) -> tuple[Complexes, Floats]:
    """R Z Rᵀ: the tensor in axes turned clockwise. The components' errors count as independent."""
    turn = _rotation(angle_deg, len(impedance))
    weights = np.einsum("nik,njl->nijkl", turn, turn).reshape(-1, 4, 4)
    rotated = _combine(weights, impedance.reshape(-1, 4))
    spread = _combine(weights**2, variance.reshape(-1, 4))
    return rotated.reshape(-1, 2, 2), spread.reshape(-1, 2, 2)


def rotate_tipper(
    tipper: Complexes, variance: Floats, angle_deg: ArrayLike
) -> tuple[Complexes, Floats]:
    """T Rᵀ, for a tipper of shape (n, 2)."""
    turn = _rotation(angle_deg, len(tipper))
    return _combine(turn, tipper), _combine(turn**2, variance)


def from_cross_powers(
    cross_powers: Complexes,
    outputs: list[int],
    inputs: list[int],
    references: list[int],
    averages: Floats,
) -> tuple[Complexes, Floats]:
    """The transfer function from two inputs to each output, and its variance: (n, outputs, 2).

    Z = <E R*> <H R*>⁻¹ (Gamble, Goubau and Clarke, 1979), where `cross_powers[:, i, j]` is the mean
    of channel i times the conjugate of channel j, over `averages` independent estimates. Without
    a remote site the references are the inputs. A singular matrix gives NaN.
    """

    def part(rows: list[int], columns: list[int]) -> Complexes:
        return cross_powers[:, rows][:, :, columns]

    with np.errstate(all="ignore"):
        inverse = _inverse(part(inputs, references))
        transfer = part(outputs, references) @ inverse
        explained = transfer @ part(inputs, outputs)
        predicted = transfer @ part(inputs, inputs) @ _adjoint(transfer)
        residual = part(outputs, outputs) - explained - _adjoint(explained) + predicted
        signal = _adjoint(inverse) @ part(references, references) @ inverse
        variance = np.abs(np.einsum("nii,njj->nij", residual, signal)) / averages[:, None, None]
    return (
        np.where(np.isfinite(transfer), transfer, complex(np.nan, np.nan)),
        np.where(np.isfinite(variance) & (averages > 0)[:, None, None], variance, np.nan),
    )


def _along(frequency_hz: Floats, like: NDArray[np.inexact]) -> Floats:
    return np.reshape(frequency_hz, (-1,) + (1,) * (like.ndim - 1))


def _rotation(angle_deg: ArrayLike, count: int) -> Floats:
    angle = np.broadcast_to(np.radians(angle_deg), count)
    cos, sin = np.cos(angle).round(15), np.sin(angle).round(15)
    return np.stack([cos, sin, -sin, cos], axis=-1).reshape(-1, 2, 2)


def _combine(weights: Floats, values: NDArray) -> NDArray:
    """A missing component spoils only those to which it adds something."""
    return np.where(weights == 0, 0, weights * values[:, None, :]).sum(axis=-1)


def _adjoint(matrices: Complexes) -> Complexes:
    return matrices.conj().swapaxes(1, 2)


def _inverse(matrices: Complexes) -> Complexes:
    a, b, c, d = matrices.reshape(-1, 4).T
    return (np.stack([d, -b, -c, a], axis=-1) / (a * d - b * c)[:, None]).reshape(-1, 2, 2)
