"""A theme's colour scale, fitted to a dossier's values, for its styles and its printed maps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from themes.query.quantiles import quantiles_of
from themes.query.selection import Selection
from themes.symbology import palette_of
from themes.symbology.colours import ColourScale
from themes.theme import Theme

AREA_COLOUR = "#c2185b"
SHARES = np.linspace(0, 1, 10).tolist()
LEAST_CLASSES = 5  # fewer of a theme's documented classes would hide a local anomaly


@dataclass(frozen=True)
class Colouring:
    scale: ColourScale
    edges: tuple[float, ...]  # of its classes, from the least value to the greatest

    @classmethod
    def fitted(cls, theme: Theme, quantiles: Sequence[float]) -> "Colouring":
        """`quantiles` are the values at SHARES."""
        low, high, palette = quantiles[0], quantiles[-1], palette_of(theme)
        documented = theme.symbol.class_breaks
        if len(inner := [each for each in documented if low < each < high]) + 1 >= LEAST_CLASSES:
            return cls(ColourScale.of_classes(palette, documented), (low, *inner, high))
        spread = quantiles[-2] - quantiles[1] or high - low or 1
        rounded = np.round(quantiles, 2 - math.floor(math.log10(spread))).tolist()
        scale = ColourScale.of_quantiles(palette, rounded)
        return cls(scale, scale.stops)

    @property
    def breaks(self) -> list[float]:
        return list(self.edges[1:-1] or [sum(self.edges) / 2])

    @property
    def colours(self) -> list[str]:
        """One for each class."""
        edges = np.array([self.edges[0], *self.breaks, self.edges[-1]])
        return self._at((edges[:-1] + edges[1:]) / 2)

    @property
    def ramp(self) -> list[tuple[float, str]]:
        return list(zip(self.edges, self._at(np.array(self.edges)), strict=True))

    def _at(self, values: np.ndarray) -> list[str]:
        return ["#" + each.tobytes().hex() for each in self.scale.rgb_at(self.scale.share(values))]


def colouring_of(selection: Selection) -> Colouring | None:
    """None for a theme of one colour, or without values."""
    theme = selection.theme
    field = theme.fields.get(theme.symbol.colour_by)
    quantiles = quantiles_of(selection, field, SHARES) if field else []
    return Colouring.fitted(theme, quantiles) if quantiles else None
