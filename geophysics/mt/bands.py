"""Bands of constant Q, and the level of the cascade that serves each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geophysics.arrays import Floats
from geophysics.mt.spectra import ALIAS_FREE_SHARE, Level, independent_count

LOWEST_HARMONIC = 4  # below it, the taper mixes in too much of the neighbouring periods
HIGHEST_SHARE = 0.48  # of the recording's own rate
RESOLUTION_WORTH = 0.8  # the share of the estimates at which a deeper level is still preferred


@dataclass(frozen=True)
class Band:
    """The harmonics of a level that make one band, and the share of each that lies within it."""

    level: Level
    harmonics: range
    weights: Floats
    independent: float

    @property
    def frequency_hz(self) -> Floats:
        return np.array(self.harmonics) * self.level.resolution_hz


def even_periods_s(shortest_s: float, longest_s: float, per_decade: int) -> Floats:
    """The powers of ten and even steps between, so that all sites and rates share their periods."""
    first, last = np.log10([shortest_s, longest_s]) * per_decade
    return 10 ** (np.arange(np.ceil(first - 1e-9), np.floor(last + 1e-9) + 1) / per_decade)


def choose_band(levels: Sequence[Level], frequency_hz: float, q: float) -> Band | None:
    """The band f ± f / 2Q at the deepest level that loses little to holes and ends."""
    bands = [band for level in levels if (band := _band(level, frequency_hz, q))]
    if not bands:
        return None
    covered_s = [len(each.level.starts) / each.level.resolution_hz for each in bands]
    least_s = RESOLUTION_WORTH * max(covered_s)
    return [each for each, time_s in zip(bands, covered_s, strict=True) if time_s >= least_s][-1]


def _band(level: Level, frequency_hz: float, q: float) -> Band | None:
    centre = frequency_hz / level.resolution_hz
    half = max(centre / (2 * q), 0.5)
    low, high = centre - half, centre + half
    highest = (ALIAS_FREE_SHARE if level.depth else HIGHEST_SHARE) * level.window_samples
    if low < LOWEST_HARMONIC - 0.5 or high > highest or not len(level.starts):
        return None
    harmonics = range(int(low + 0.501), int(high + 0.499) + 1)
    middles = np.array(harmonics)
    weights = np.minimum(middles + 0.5, high) - np.maximum(middles - 0.5, low)
    return Band(level, harmonics, weights, independent_count(level, weights))
