"""A sounding's measurements, under the names of EDI's blocks."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from formats.measurements import Series
from formats.soundings.edi import COMPONENTS, Resistivity, Sounding
from geophysics.mt import impedance as mt

RESPONSE = "response"
IMPEDANCE_UNIT = "mV/km/nT"


def response_table(sounding: Sounding, as_written: bool) -> list[Series]:
    """For the result of `with_impedance`. Resistivities are computed, unless `as_written`."""
    if as_written and sounding.resistivity:
        resistivity = _resistivity(sounding.resistivity, error_unit="")
    else:
        resistivity = _resistivity(_computed(sounding), error_unit="ohm·m")
    columns = [*_impedance(sounding), *resistivity, *_tipper(sounding)]
    return [Series("FREQ", sounding.frequency_hz, "Hz"), *filter(_has_values, columns)]


def other_table(sounding: Sounding, with_resistivity: bool) -> list[Series]:
    """The file's other blocks, as written. A name that repeats gets a number."""
    columns = []
    if with_resistivity and sounding.resistivity:
        columns.append(Series("RHOROT", sounding.resistivity.rotation_deg, "°"))
        columns += _resistivity(sounding.resistivity, error_unit="")
    seen: Counter[str] = Counter()
    for block in sounding.other:
        seen[block.name] += 1
        name = block.name if seen[block.name] == 1 else f"{block.name}_{seen[block.name]}"
        options = " ".join(f"{key}={value}" for key, value in block.options.items())
        columns.append(Series(name, block.values, description=options))
    columns = list(filter(_has_values, columns))
    return [Series("FREQ", sounding.frequency_hz, "Hz"), *columns] if columns else []


def _has_values(series: Series) -> bool:
    return bool(np.isfinite(series.numbers).any())


def _computed(sounding: Sounding) -> Resistivity:
    impedance, variance = sounding.impedance, sounding.impedance_variance
    assert impedance is not None
    assert variance is not None
    frequency = sounding.frequency_hz
    return Resistivity(
        mt.apparent_resistivity_ohm_m(impedance, frequency),
        mt.resistivity_error_ohm_m(impedance, variance, frequency),
        np.where(impedance == 0, np.nan, mt.phase_deg(impedance)),
        mt.phase_error_deg(impedance, variance),
        np.zeros(len(frequency)),
    )


def _impedance(sounding: Sounding) -> Iterator[Series]:
    impedance, variance = sounding.impedance, sounding.impedance_variance
    if impedance is None or variance is None or sounding.impedance_rotation_deg is None:
        return
    yield Series("ZROT", sounding.impedance_rotation_deg, "°")
    for name, (row, column) in COMPONENTS.items():
        yield Series(f"Z{name}R", impedance[:, row, column].real, IMPEDANCE_UNIT)
        yield Series(f"Z{name}I", impedance[:, row, column].imag, IMPEDANCE_UNIT)
        yield Series(f"Z{name}.VAR", variance[:, row, column], f"({IMPEDANCE_UNIT})²")


def _resistivity(values: Resistivity, error_unit: str) -> Iterator[Series]:
    for name, (row, column) in COMPONENTS.items():
        yield Series(f"RHO{name}", values.ohm_m[:, row, column], "ohm·m")
        yield Series(f"RHO{name}.ERR", values.error[:, row, column], error_unit)
        yield Series(f"PHS{name}", values.phase_deg[:, row, column], "°")
        yield Series(f"PHS{name}.ERR", values.phase_error_deg[:, row, column], "°")


def _tipper(sounding: Sounding) -> Iterator[Series]:
    tipper, variance = sounding.tipper, sounding.tipper_variance
    if tipper is None or variance is None or sounding.tipper_rotation_deg is None:
        return
    if np.isfinite(tipper).any():
        yield Series("TROT", sounding.tipper_rotation_deg, "°")
    for column, name in enumerate("XY"):
        yield Series(f"T{name}R", tipper[:, column].real)
        yield Series(f"T{name}I", tipper[:, column].imag)
        yield Series(f"T{name}.VAR", variance[:, column])
