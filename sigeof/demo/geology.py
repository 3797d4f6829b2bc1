"""An invented earth that the point themes share, so that their maps agree with each other."""

from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike
from pyarrow import csv

from geophysics.arrays import Floats

STRIKE_RAD = np.radians(-25)  # from east; that of the Variscan belt
WAVES = 60


def fabric(x_m: Floats, y_m: Floats, wavelength_m: float, seed: int, stretch: float = 1) -> Floats:
    """A smooth random field of unit variance, drawn out along the strike."""
    random = np.random.default_rng(seed)
    along = (x_m * np.cos(STRIKE_RAD) + y_m * np.sin(STRIKE_RAD)) / stretch
    across = y_m * np.cos(STRIKE_RAD) - x_m * np.sin(STRIKE_RAD)
    scales = 2 ** random.uniform(-1.5, 1.5, WAVES)
    headings, phases = random.uniform(0, 2 * np.pi, (2, WAVES))
    total = np.zeros_like(along)
    for scale, heading, phase in zip(scales, headings, phases, strict=True):
        distance = along * np.cos(heading) + across * np.sin(heading)
        total += scale * np.cos(2 * np.pi * distance / (wavelength_m * scale) + phase)
    return total / np.sqrt((scales**2).sum() / 2)


def height_m(x_m: Floats, y_m: Floats) -> Floats:
    return 650 * np.exp(0.35 * fabric(x_m, y_m, 160_000, 1, 2) + 0.1 * fabric(x_m, y_m, 15_000, 2))


def granite(x_m: Floats, y_m: Floats) -> Floats:
    """From 0 in the country rock to 1 inside a pluton: light, not magnetic, radioactive."""
    return 1 / (1 + np.exp(-5 * (fabric(x_m, y_m, 22_000, 3, 1.6) - 0.8)))


def magnetic_anomaly_nt(x_m: Floats, y_m: Floats) -> Floats:
    """Volcanic belts. At Spain's inclination, a high has its low to the north."""

    def belts(north_m: Floats) -> Floats:
        return np.maximum(fabric(x_m, north_m, 5000, 4, 5), 0) ** 2

    paired = belts(y_m + 250) - 0.6 * belts(y_m - 600)
    return 90 * paired * (1 - granite(x_m, y_m)) + 25 * fabric(x_m, y_m, 30_000, 5, 2)


def radiometrics(x_m: Floats, y_m: Floats) -> dict[str, Floats]:
    richness = (1 + 1.3 * granite(x_m, y_m)) * np.exp(0.18 * fabric(x_m, y_m, 3000, 6, 3))
    levels = {"POT": 1.6, "THO": 38, "URA": 2.4, "TOT": 1500}
    return {name: (level * richness).round(2) for name, level in levels.items()}


def write_table(path: Path, columns: dict[str, ArrayLike]) -> None:
    csv.write_csv(pa.table(columns), path)
