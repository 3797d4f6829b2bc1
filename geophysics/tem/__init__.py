"""Transient electromagnetic soundings: a loop on layered ground.

A response is −dBz/dt for one ampere, in T/s: volts per ampere and square metre of receiver. Bz is
positive along the primary field inside the loop. Times count from the end of the turn-off ramp.
"""

from geophysics.tem.forward import System
from geophysics.tem.gates import GateRule, Gates, Sweep, Verdict, choose_gates
from geophysics.tem.inversion import Model, gate_responses, given_model, layered_model, smooth_model
from geophysics.tem.loops import Loop, late_time_resistivity

__all__ = [
    "GateRule",
    "Gates",
    "Loop",
    "Model",
    "Sweep",
    "System",
    "Verdict",
    "choose_gates",
    "gate_responses",
    "given_model",
    "late_time_resistivity",
    "layered_model",
    "smooth_model",
]
