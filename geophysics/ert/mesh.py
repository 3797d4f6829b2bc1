"""The elements on which potentials are computed, and the model's cells, which group them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from geophysics.arrays import Floats, Indices, Mask

if TYPE_CHECKING:
    from scipy.sparse import csr_array

LAYERS_PER_DOUBLING = 4  # of the depth plus one electrode spacing
WIDEST_AT_ELECTRODE = 0.65  # spacings
PADDING_GROWTH, PADDING_SPREADS = 3.0, 30
WIDEST_CELL = 1.3  # two cells become one when together they are this wide, in thicknesses


@dataclass(frozen=True)
class Mesh:
    """Columns with vertical sides, cut into layers that follow the ground.

    The outermost cells of each layer, and the last layer of cells, reach far beyond the profile.
    They are fitted like the others, and are not shown.
    """

    x_m: Floats  # of the columns' sides
    ground_m: Floats  # the elevation there
    depth_m: Floats  # of the layers' tops, and of the last one's floor
    electrodes: Indices  # into `x_m`
    spacing_m: float
    cell_of: Indices  # (column, layer)
    boxes_m: Floats  # (cell, 4): left, right, top depth and bottom depth; nominal if not shown
    is_shown: Mask

    @classmethod
    def under(
        cls, electrodes_m: Floats, ground_m: tuple[Floats, Floats] | None, depth_m: float
    ) -> "Mesh":
        """For electrodes at increasing x, with cells down to at least `depth_m`. The ground is
        straight between its points (x, elevation), and level beyond them."""
        gaps = np.diff(electrodes_m)
        spacing_m = float(np.quantile(gaps, 0.1, method="lower"))
        far_m = PADDING_SPREADS * gaps.sum()
        parts = [
            start + _cuts(gap, spacing_m) for start, gap in zip(electrodes_m, gaps, strict=False)
        ]
        inner = np.concatenate([*parts, electrodes_m[-1:]])
        side = _padding(spacing_m / 2, far_m)
        x_m = np.concatenate([inner[0] - side[::-1], inner, inner[-1] + side])
        count = int(np.ceil(LAYERS_PER_DOUBLING * np.log2(1 + max(depth_m / spacing_m, 1))))
        levels = spacing_m * (2 ** (np.arange(count + 1) / LAYERS_PER_DOUBLING) - 1)
        below = levels[-1] + _padding(2 * (levels[-1] - levels[-2]), far_m)
        cell_of, boxes_m = _cells(inner, np.append(levels, below[0]))
        cell_of = np.pad(cell_of, ((len(side) - 1, len(side) - 1), (0, len(below) - 1)), "edge")
        left, right, top, _bottom = boxes_m.T
        return cls(
            x_m,
            np.interp(x_m, *ground_m) if ground_m else np.zeros(len(x_m)),
            np.append(levels, below),
            np.searchsorted(x_m, electrodes_m),
            spacing_m,
            cell_of,
            boxes_m,
            (left >= inner[0]) & (right <= inner[-1]) & (top < levels[-1]),
        )

    @property
    def centres_m(self) -> tuple[Floats, Floats]:
        """Each cell's x, and its depth below the ground."""
        return self.boxes_m[:, :2].mean(axis=1), self.boxes_m[:, 2:].mean(axis=1)

    @property
    def elements_m(self) -> tuple[Floats, Floats]:
        """The x and depth of each element's centre, as (column, layer)."""
        x_m, depth_m = ((each[1:] + each[:-1]) / 2 for each in (self.x_m, self.depth_m))
        return x_m[:, None] + 0 * depth_m, depth_m + 0 * x_m[:, None]

    def elevation_m(self, x_m: Floats, depth_m: Floats | float = 0.0) -> Floats:
        return np.interp(x_m, self.x_m, self.ground_m) - depth_m

    def differences(self) -> "csr_array":
        """Between cells that touch, weighted so that their squares sum to ∫ |∇m|² dA."""
        from scipy.sparse import csr_array

        of, boxes, pairs, weights = self.cell_of, self.boxes_m, [], []
        for axis, touching in enumerate(([of[:-1], of[1:]], [of[:, :-1], of[:, 1:]])):
            both = np.unique(np.reshape(touching, (2, -1)), axis=1)
            both = both[:, both[0] != both[1]]
            along, across = boxes[both, 2 * axis : 2 * axis + 2], boxes[both, 2 - 2 * axis :]
            shared_m = across[..., 1].min(axis=0) - across[..., 0].max(axis=0)
            pairs.append(both)
            weights.append(np.sqrt(shared_m / np.ptp(along.mean(axis=2), axis=0)))
        weight, cells = np.concatenate(weights), np.hstack(pairs).ravel()
        rows = np.tile(np.arange(len(weight)), 2)
        return csr_array((np.append(-weight, weight), (rows, cells)))


def _cuts(gap_m: float, spacing_m: float) -> Floats:
    """From one electrode towards the next: in halves, and in a wide gap finer near both."""
    count = int(np.ceil(np.log2(1 + gap_m / 2 / (WIDEST_AT_ELECTRODE * spacing_m))))
    half = (2.0 ** np.arange(count + 1) - 1) / (2.0**count - 1) * gap_m / 2
    return np.append(half, gap_m - half[-2:0:-1])


def _padding(first_m: float, far_m: float) -> Floats:
    count = int(np.ceil(np.log(2 * far_m / first_m) / np.log(PADDING_GROWTH)))
    return np.cumsum(first_m * PADDING_GROWTH ** np.arange(max(count, 1)))


def _cells(x_m: Floats, levels_m: Floats) -> tuple[Indices, Floats]:
    """The cell of each column and layer, with one column more at each end; and the cells' boxes."""
    sides, cell_of = x_m.tolist(), []
    boxes: list[tuple[float, ...]] = []
    for top, bottom in pairwise(levels_m):
        n = 1
        while n < len(sides) - 1:
            if sides[n + 1] - sides[n - 1] <= WIDEST_CELL * (bottom - top):
                del sides[n]
            n += 1
        beyond_m = 2 * (sides[1] - sides[0])
        edges = [sides[0] - beyond_m, *sides, sides[-1] + beyond_m]
        cell_of.append(len(boxes) + np.searchsorted(sides, np.append(-np.inf, x_m), "right"))
        boxes += [(*pair, top, bottom) for pair in pairwise(edges)]
    return np.transpose(cell_of), np.array(boxes)
