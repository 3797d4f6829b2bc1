"""Magnetotellurics: from time series to transfer functions, and layered earths.

X is north, Y is east and Z is down. Time goes as exp(+iωt), as in numpy's forward FFT, so over a
uniform earth the phase of Zxy is 45° and that of Zyx is -135°. Angles are clockwise from north.
E is in mV/km, H in nT and impedances in mV/km/nT. The first axis of a result is the frequency.
"""

from geophysics.mt.coil import coil_response
from geophysics.mt.defects import Defects, find_defects
from geophysics.mt.estimation import Settings, TransferFunctions, transfer_functions
from geophysics.mt.inversion import SmoothModel, bostick, smooth_inversion
from geophysics.mt.layered import anisotropic_impedance, layered_impedance
from geophysics.mt.limits import confidence_factor, standard_error
from geophysics.mt.parameters import (
    phase_tensor,
    phase_tensor_angles_deg,
    principal_axis_deg,
    rotated,
    rotated_covariance,
    skew,
    tipper_magnitude,
    tipper_phase_deg,
    tipper_strike_deg,
)
from geophysics.mt.powers import coherence, predicted_coherence, signal_to_noise
from geophysics.mt.recording import Channel, Segment, align

__all__ = [
    "Channel",
    "Defects",
    "Segment",
    "Settings",
    "SmoothModel",
    "TransferFunctions",
    "align",
    "anisotropic_impedance",
    "bostick",
    "coherence",
    "coil_response",
    "confidence_factor",
    "find_defects",
    "layered_impedance",
    "phase_tensor",
    "phase_tensor_angles_deg",
    "predicted_coherence",
    "principal_axis_deg",
    "rotated",
    "rotated_covariance",
    "signal_to_noise",
    "skew",
    "smooth_inversion",
    "standard_error",
    "tipper_magnitude",
    "tipper_phase_deg",
    "tipper_strike_deg",
    "transfer_functions",
]
