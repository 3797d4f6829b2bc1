"""The colours of sections and slices: blue for low values and red for high."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geophysics.arrays import Floats

Ends = tuple[float | None, float | None]

SHADES = 64
LEAST_CONTRAST = 5  # so that nearly uniform ground looks uniform
CLIPPED_PERCENT = 2
_ROUND = (np.array([1, 2, 5]) * 10.0 ** np.arange(-6, 10)[:, None]).ravel().round(6)


@cache
def _palette() -> NDArray[np.uint8]:
    from matplotlib import colormaps

    return np.asarray(colormaps["RdYlBu_r"](np.linspace(0, 1, SHADES), bytes=True))


@cache
def hex_shades() -> list[str]:
    return ["#" + each[:3].tobytes().hex() for each in _palette()]


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    is_log: bool = True

    @classmethod
    def around(cls, values: Floats) -> "Scale":
        """Logarithmic, between round numbers, without the extremes."""
        if not len(values := values[values > 0]):
            return RESISTIVITY_SCALE
        low, high = np.percentile(values, [CLIPPED_PERCENT, 100 - CLIPPED_PERCENT])
        margin = max(np.sqrt(LEAST_CONTRAST * low / high), 1)
        first = np.searchsorted(_ROUND, low / margin, "right").clip(1, len(_ROUND) - 1) - 1
        last = np.searchsorted(_ROUND, high * margin).clip(first + 1, len(_ROUND) - 1)
        return cls(float(_ROUND[first]), float(_ROUND[last]))

    def takes(self, low: float | None, high: float | None) -> bool:
        return not ((self.is_log and low == 0) or (low and high and low >= high))

    def between(self, low: float | None, high: float | None) -> "Scale":
        """With the ends that are given. The other one gives way if it must."""
        if low is None:
            low = self.low if high is None else min(self.low, high / LEAST_CONTRAST)
        if high is None:
            high = max(self.high, low * LEAST_CONTRAST)
        return Scale(low, high, self.is_log)

    def share(self, values: ArrayLike) -> Floats:
        """From 0 to 1. NaN stays."""
        ends, given = np.array([self.low, self.high]), np.clip(values, self.low, self.high)
        if self.is_log:
            ends, given = np.log(ends), np.log(given)
        return np.asarray((given - ends[0]) / (ends[1] - ends[0]))

    def shade(self, values: ArrayLike) -> NDArray[np.intp]:
        return np.rint(np.nan_to_num(self.share(values)) * (SHADES - 1)).astype(np.intp)

    def rgba(self, values: Floats) -> NDArray[np.uint8]:
        """NaN is transparent."""
        colours = _palette()[self.shade(values)]
        colours[np.isnan(values)] = 0
        return colours

    def ticks(self, most: int = 7) -> list[float]:
        if not self.is_log:
            return round_steps(self.low, self.high, most)
        inside = [each for each in _ROUND.tolist() if self.low <= each <= self.high]
        if len(inside) > most:
            inside = [each for each in inside if f"{each:e}".startswith("1")]
        return inside[:: len(inside) // (most + 1) + 1] if inside[1:] else [self.low, self.high]


RESISTIVITY_SCALE = Scale(1, 1000)
DEPTH_SCALE = Scale(0, 200, is_log=False)


def round_steps(low: float, high: float, most: float) -> list[float]:
    """The multiples of 1, 2 or 5 times a power of ten that lie between them."""
    step = _ROUND[min(np.searchsorted(_ROUND, (high - low) / max(most, 2)), len(_ROUND) - 1)]
    counts = np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1)
    return [float(each) for each in (counts * step).round(6) + 0.0]
