"""Numerics over arrays, with no Django and no files. The names in `__all__` are stable."""

from geophysics.errors import GeophysicsError
from geophysics.gravity.reduction import (
    change_density,
    free_air_correction,
    normal_gravity,
    slab_correction,
)
from geophysics.mt.impedance import apparent_resistivity_ohm_m, phase_deg
from geophysics.resistivity.ves import schlumberger, wenner

__all__ = [
    "GeophysicsError",
    "apparent_resistivity_ohm_m",
    "change_density",
    "free_air_correction",
    "normal_gravity",
    "phase_deg",
    "schlumberger",
    "slab_correction",
    "wenner",
]
