"""A visitor's own layers under a sounding. Nothing here is stored."""

from collections.abc import Sequence

import numpy as np

from geophysics.arrays import Floats
from geophysics.layers import RESISTIVITY_OHM_M, THICKNESS_M, fewer_layers
from themes.interpretation.earth import Earth
from themes.records.stored import StoredRecord

__all__ = ["MOST_LAYERS", "RESISTIVITY_OHM_M", "THICKNESS_M", "started", "tried"]

MOST_LAYERS = 10
LAYERS_FOR_SMOOTH = 5
DIGITS = 4


def tried(
    record: StoredRecord,
    resistivities_ohm_m: Sequence[float] | Floats,
    thicknesses_m: Sequence[float] | Floats,
    fit: bool,
) -> Earth:
    """Fitted layers are rounded to what a person would type, and judged as rounded."""
    modelled = record.dataset.theme.interpretation
    assert modelled and modelled.trial, "only these themes offer it"  # noqa: PT018
    layers = np.array(resistivities_ohm_m, float), np.array(thicknesses_m, float)
    if fit:
        fitted = modelled.trial(record, *layers, True)
        layers = _rounded(fitted.values, fitted.thicknesses_m)
    return modelled.trial(record, *layers, False)


def started(record: StoredRecord, earth: Earth | None) -> Earth:
    """From this model, or else from an automatic one. A smooth model becomes a few layers."""
    modelled = record.dataset.theme.interpretation
    if earth is None:
        earth = tried(record, [100], [], fit=False)  # refuses a record that would take too long
        earth = modelled.compute(record)[0] if modelled and modelled.compute else earth
    if len(earth.values) <= MOST_LAYERS:
        return tried(record, *_rounded(earth.values, earth.thicknesses_m), fit=False)
    reached = (earth.resolved != 0) | (earth.depth_m == 0)
    values, tops_m = fewer_layers(earth.values[reached], earth.depth_m[reached], LAYERS_FOR_SMOOTH)
    return tried(record, *_rounded(values, np.diff(tops_m)), fit=False)


def _rounded(resistivities_ohm_m: Floats, thicknesses_m: Floats) -> tuple[Floats, Floats]:
    def rounded(values: Floats, limits: tuple[float, float]) -> Floats:
        return np.array([float(f"{each:.{DIGITS}g}") for each in values.clip(*limits)])

    return rounded(resistivities_ohm_m, RESISTIVITY_OHM_M), rounded(thicknesses_m, THICKNESS_M)
