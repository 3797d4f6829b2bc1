"""The water content that a delivered inversion puts at each depth."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from formats.measurements import Measurements
from themes.interpretation import WATER_CONTENT, Earth, Measured, Provenance
from themes.methods.mrs.reading import measured


def readings_of(record: Measured) -> list[Any]:
    pulses = measured(record.measurements)
    return [pulses["Q"], pulses["E"]]


def delivered(record: Measured, _runs: Mapping[str, Provenance]) -> list[Earth]:
    data = record.measurements
    if "layers" not in data.tables or not len(data.numbers("layers", "TOP")):
        return []
    earth = Earth(
        values=data.numbers("layers", "WATER"),
        depth_m=data.numbers("layers", "TOP"),
        base_m=float(data.numbers("layers", "BOTTOM")[-1]),
        quantity=WATER_CONTENT,
        unit="%",
        misfit_percent=_misfit_percent(data),
        details=Measurements({k: data.tables[k] for k in ("layers", "fit") if k in data.tables}),
    )
    return [earth]


def _misfit_percent(data: Measurements) -> float | None:
    signal, response = (data.series("fit", name) for name in ("FID1", "FID1_INV"))
    if not (signal and response and (is_read := signal.numbers > 0).any()):
        return None
    ratios = response.numbers[is_read] / signal.numbers[is_read]
    return float(100 * np.sqrt(np.mean((ratios - 1) ** 2)))
