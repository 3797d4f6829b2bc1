"""Blue to red, as magnetic maps are coloured."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap
from numpy.typing import ArrayLike, NDArray

from geophysics.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BLUE_TO_RED = LinearSegmentedColormap.from_list(
    "blue to red", ["#1f3a9e", "#2f7fd6", "#4fc3d9", "#8fd98a", "#f7ef6b", "#f79c38", "#c8161d"]
)
# Of the values below each knot. The tails get their own, so that a spike leaves the rest its hues.
SHARES = (0, 0.02, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.98, 1)


@dataclass(frozen=True)
class ColourScale:
    """Colours are evenly spread between successive `knots`, which rise strictly."""

    knots: tuple[float, ...]

    @classmethod
    def through(cls, knots: ArrayLike) -> "ColourScale":
        distinct = np.unique(knots).tolist()
        return cls(tuple(distinct) if len(distinct) > 1 else (distinct[0] - 1, distinct[0] + 1))

    @classmethod
    def equalised(cls, values: ArrayLike) -> "ColourScale":
        """From the least value to the greatest, with most colours where most values are."""
        return cls.through(np.nanquantile(np.asarray(values), SHARES))

    @classmethod
    def linear(cls, low: float, high: float) -> "ColourScale":
        return cls.through(np.linspace(low, high, len(SHARES)))

    def position(self, values: ArrayLike) -> Floats:
        """From 0 to 1."""
        return np.asarray(np.interp(values, self.knots, np.linspace(0, 1, len(self.knots))))  # type: ignore[arg-type]

    def rgba(self, values: ArrayLike) -> NDArray[np.uint8]:
        """NaN is transparent."""
        return np.asarray(BLUE_TO_RED(self.position(values), bytes=True))

    def add_bar(self, figure: "Figure", label: str, **where: Any) -> None:
        decimals = max(0, 1 - int(np.floor(np.log10(np.diff(self.knots).min()))))
        bar = figure.colorbar(ScalarMappable(cmap=BLUE_TO_RED), label=label, **where)
        labels = [f"{each:z.{min(decimals, 6)}f}" for each in self.knots]
        bar.set_ticks(self.position(self.knots).tolist(), labels=labels)
