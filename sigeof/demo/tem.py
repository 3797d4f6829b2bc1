"""Central-loop soundings on profiles that cross a wedge of salt water."""

from functools import cache
from pathlib import Path

import numpy as np

from formats.soundings import temix
from geophysics.arrays import Floats
from geophysics.tem import Loop, System
from sigeof.demo.campaign import DemoCampaign, Site

LOOP_SIDE_M = 100.0
SPACING_M = 400
PER_PROFILE = 8
NOISE_NV_PER_M2 = 0.4  # at 1 ms; it falls as the windows widen
# Current (A), frequency (Hz), turn-off time (µs) and the first window (ms) of each sweep.
SWEEPS = ((2.5, 237.5, 5.5, 0.0088), (12.0, 25.0, 62.0, 0.088))
WINDOWS = 10 ** (np.arange(20) / 10)


Layers = tuple[float, ...]


@cache
def _response(
    ohm_m: Layers, thicknesses_m: Layers, ramp_us: float, hertz: float, first_ms: float
) -> Floats:
    system = System(
        Loop((LOOP_SIDE_M, LOOP_SIDE_M)), _times_ms(first_ms) / 1000, ramp_us / 1e6, hertz
    )
    return system.response(ohm_m, thicknesses_m)


def _times_ms(first_ms: float) -> Floats:
    return (first_ms * WINDOWS).round(5)


def sweeps(ohm_m: Layers, thicknesses_m: Layers, random: np.random.Generator) -> list[temix.Sweep]:
    found = []
    for current_a, frequency_hz, ramp_us, first_ms in SWEEPS:
        times_ms = _times_ms(first_ms)
        voltage = _response(ohm_m, thicknesses_m, ramp_us, frequency_hz, first_ms) * current_a * 1e9
        voltage *= random.normal(1, 0.01, len(times_ms))
        voltage += random.normal(0, NOISE_NV_PER_M2 / np.sqrt(times_ms))
        sweep = temix.Sweep(current_a, frequency_hz, ramp_us, 31.4, 0.0, 3, 47)
        sweep.readings = list(zip(range(1, 21), times_ms, voltage, strict=True))
        found.append(sweep)
    return found


def sounding(
    name: str,
    number: int,
    location_m: tuple[float, float, float],
    date: str,
    measured: list[temix.Sweep],
) -> temix.Sounding:
    return temix.Sounding(
        name=name,
        array="CLHZ",
        location_m=location_m,
        needs_gain_correction=False,
        date=date,
        number=str(number),
        project="Synthetic soundings",
        loop_m=(LOOP_SIDE_M, LOOP_SIDE_M),
        receiver_m=(0.0, 0.0),
        sweeps=measured,
    )


def write(folder: Path, site: Site) -> None:
    random = np.random.default_rng(60)
    for n in range(site.count):
        profile, place = divmod(n, PER_PROFILE)
        east = (place - (PER_PROFILE - 1) / 2) * SPACING_M
        north = (profile - site.count // PER_PROFILE / 2) * 2 * SPACING_M + east / 5
        name, date = f"SDT-{n + 1:03d}", f"{3 + profile % 25:02d}-10-2004"
        location_m = (site.x_m + east, site.y_m + north, 40 - east / 100)
        measured = sweeps((90, 25, 2.5, 60), (18, 120 - 14 * place, 45), random)
        content = temix.write(sounding(name, n + 1, location_m, date, measured))
        (folder / f"{name}.tem").write_bytes(content)


CAMPAIGNS = [
    DemoCampaign(
        theme="tem",
        number=0,
        name="SEDT Campo de Cartagena",
        year=2004,
        site=Site(684_000, 4_178_000, 24),
        write=write,
    )
]
