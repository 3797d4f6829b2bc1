"""From a value to its colour, as static/js/map/layers/scales.js does it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geophysics.arrays import Floats
from themes.symbology import PALETTES


def channels(colour: str) -> list[int]:
    """Red, green, blue and alpha, 0 to 255, of #rrggbb or #rrggbbaa."""
    return list(bytes.fromhex(colour[1:].ljust(8, "f")))


@dataclass(frozen=True)
class ColourScale:
    palette: str
    stops: tuple[float, ...]  # ascending values, evenly spread over the palette
    is_classed: bool = False  # each interval between stops has one colour

    @classmethod
    def of_classes(cls, palette: str, breaks: Sequence[float]) -> "ColourScale":
        """With an open class beyond each end."""
        stops = (2 * breaks[0] - breaks[1], *breaks, 2 * breaks[-1] - breaks[-2])
        return cls(palette, stops, is_classed=True)

    @classmethod
    def of_quantiles(cls, palette: str, quantiles: Sequence[float]) -> "ColourScale":
        """Each colour takes an equal share of the data."""
        stops = sorted(set(quantiles))
        return cls(palette, tuple(stops) if stops[1:] else (stops[0] - 1, stops[0] + 1))

    def share(self, values: ArrayLike) -> Floats:
        """Places on the colour bar, from 0 to 1. NaN stays."""
        places = np.linspace(0, 1, len(self.stops))
        return np.asarray(np.interp(np.asarray(values, float), self.stops, places))

    def rgb_at(self, shares: ArrayLike) -> NDArray[np.uint8]:
        """The colours at these places on the bar, along a last axis."""
        places = np.asarray(shares, float)
        if self.is_classed:
            classes = len(self.stops) - 1
            # A value on a limit belongs to the class above, whatever the rounding.
            places = np.minimum(np.floor(places * classes + 1e-9), classes - 1) / (classes - 1)
        palette = np.array([channels(each)[:3] for each in PALETTES[self.palette]])
        steps = np.linspace(0, 1, len(palette))
        mixed = np.stack([np.interp(places, steps, each) for each in palette.T], axis=-1)
        return np.asarray(mixed + 0.5, np.uint8)
