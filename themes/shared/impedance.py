"""A magnetotelluric sounding's impedance and tipper, whichever blocks its EDI file has."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from formats.soundings.edi import Resistivity, Sounding, Spectra
from geophysics.arrays import Complexes, Floats
from geophysics.mt import impedance as mt

MISSING = complex(np.nan, np.nan)
AGREEMENT = 0.2  # as a ratio's logarithm


def with_impedance(sounding: Sounding) -> Sounding:
    """A copy in which the impedance, the tipper, their variances and rotations are all arrays.

    NaN stands for what is not known, which includes the zeros that programs write for it.
    """
    sounding = replace(sounding, warnings=list(sounding.warnings))
    count = len(sounding.frequency_hz)
    if sounding.impedance is None and sounding.spectra:
        _from_spectra(sounding, sounding.spectra)
    elif sounding.resistivity and not _is_measured(sounding.impedance):
        _from_resistivity(sounding, sounding.resistivity)
    elif sounding.resistivity and sounding.impedance is not None:
        _compare(sounding, sounding.impedance, sounding.resistivity)
    impedance = _or(sounding.impedance, np.full((count, 2, 2), MISSING))
    # A layered earth has zeros on the diagonal, but none beside it.
    unmeasured = (impedance == 0) & ~np.eye(2, dtype=bool)
    unmeasured |= (np.nan_to_num(impedance) == 0).all(axis=(1, 2), keepdims=True)
    sounding.impedance = np.where(unmeasured, MISSING, impedance)
    if _is_conjugate(sounding.impedance):
        sounding.warnings.append(
            _("The phases suggest a time dependence of exp(-iωt). They were kept as they are.")
        )
    sounding.impedance_variance = _variance(sounding.impedance_variance, sounding.impedance)
    sounding.impedance_rotation_deg = _or(sounding.impedance_rotation_deg, np.zeros(count))
    tipper = _or(sounding.tipper, np.full((count, 2), MISSING))
    sounding.tipper = np.where((tipper == 0).all(axis=1, keepdims=True), MISSING, tipper)
    sounding.tipper_variance = _variance(sounding.tipper_variance, sounding.tipper)
    sounding.tipper_rotation_deg = _or(sounding.tipper_rotation_deg, np.zeros(count))
    return sounding


def is_in_first_quadrant(phase_deg: Floats) -> bool:
    """Many programs turn the phase of YX there, to plot it beside that of XY."""
    return bool(np.nansum(np.cos(np.radians(phase_deg - 45))) > 0)


def _is_conjugate(impedance: Complexes) -> bool:
    """Whether nearly all phases of XY and YX lie in the second or fourth quadrant."""
    modes = impedance[:, [0, 1], [1, 0]]
    modes = modes[np.isfinite(modes)]
    return bool(np.sum(modes.real * modes.imag < 0) > 0.8 * len(modes))


def _or(values: np.ndarray | None, default: np.ndarray) -> np.ndarray:
    return default if values is None else values


def _is_measured(values: Complexes | None) -> bool:
    return values is not None and bool(np.nan_to_num(values).any())


def _variance(variance: Floats | None, values: Complexes) -> Floats:
    variance = _or(variance, np.full(values.shape, np.nan))
    return np.where((variance > 0) & np.isfinite(values), variance, np.nan)


def _from_spectra(sounding: Sounding, spectra: Spectra) -> None:
    channels = spectra.channels
    inputs = [channels["HX"], channels["HY"]]
    is_remote = "RX" in channels and "RY" in channels
    references = [channels["RX"], channels["RY"]] if is_remote else inputs
    # Programs fill the remote channels with zeros where there was no remote site.
    if not np.nan_to_num(spectra.cross_powers[:, references, references]).any():
        references = inputs
    outputs = [channels[each] for each in ("EX", "EY", "HZ") if each in channels]
    transfer, variance = mt.from_cross_powers(
        spectra.cross_powers, outputs, inputs, references, spectra.averages
    )
    sounding.impedance, sounding.impedance_variance = transfer[:, :2], variance[:, :2]
    sounding.impedance_rotation_deg = sounding.tipper_rotation_deg = spectra.rotation_deg
    if "HZ" in channels:
        sounding.tipper, sounding.tipper_variance = transfer[:, 2], variance[:, 2]


def _from_resistivity(sounding: Sounding, given: Resistivity) -> None:
    phase = given.phase_deg.copy()
    if is_in_first_quadrant(phase[:, 1, 0]):
        phase[:, 1, 0] -= 180
    ohm_m = np.where(given.ohm_m > 0, given.ohm_m, np.nan)
    sounding.impedance = mt.from_resistivity(ohm_m, phase, sounding.frequency_hz)
    # The phase's error comes first, since programs do not agree on the unit of the other.
    relative = np.where(
        given.phase_error_deg > 0, np.radians(given.phase_error_deg), given.error / ohm_m / 2
    )
    sounding.impedance_variance = (relative * np.abs(sounding.impedance)) ** 2
    sounding.impedance_rotation_deg = given.rotation_deg


def _compare(sounding: Sounding, impedance: Complexes, given: Resistivity) -> None:
    """Resistivities that contradict the impedances betray another unit, or a static shift."""
    rotation = _or(sounding.impedance_rotation_deg, np.zeros(len(impedance)))
    same_axes = np.isclose(rotation, given.rotation_deg)
    with np.errstate(all="ignore"):
        ratio = given.ohm_m / mt.apparent_resistivity_ohm_m(impedance, sounding.frequency_hz)
    ratio = ratio[same_axes][:, [0, 1], [1, 0]]
    ratio = ratio[np.isfinite(ratio) & (ratio > 0)]
    if len(ratio) and abs(np.log(factor := np.median(ratio))) > AGREEMENT:
        message = _(
            "The file's resistivities are {factor} times those of its impedances, which were "
            "used. Check that the impedances are in mV/km/nT."
        )
        sounding.warnings.append(message.format(factor=f"{factor:.3g}"))
