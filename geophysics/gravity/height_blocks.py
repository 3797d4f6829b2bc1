"""An elevation model, and its heights merged into blocks of 2, 4, 8... cells a side."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats


@dataclass(frozen=True)
class Dem:
    """Cells in rows and columns at right angles. Their size on the ground may vary by row.

    A position is a (column, row) pair in cells: (0.5, 0.5) is the centre of the first.
    """

    height_m: NDArray[np.floating]  # NaN in a hole
    cell_width_m: Floats  # for each row, along it
    cell_length_m: Floats  # for each row, across it

    @classmethod
    def square(cls, height_m: NDArray[np.floating], cell_m: float) -> "Dem":
        sizes = np.full(len(height_m), float(cell_m))
        return cls(height_m, sizes, sizes)

    def contains(self, column: Floats, row: Floats) -> NDArray[np.bool_]:
        rows, columns = self.height_m.shape
        return (column >= 0) & (column <= columns) & (row >= 0) & (row <= rows)

    def height_at(self, column: Floats, row: Floats) -> Floats:
        """Bilinear between the centres that have a height; NaN in a hole."""
        rows, columns = self.height_m.shape
        x, y = np.clip(column - 0.5, 0, columns - 1), np.clip(row - 0.5, 0, rows - 1)
        left, top = x.astype(np.intp), y.astype(np.intp)
        total, weights = np.zeros((2, *np.broadcast_shapes(x.shape, y.shape)))
        for i, down in ((top, 1 - (y - top)), (np.minimum(top + 1, rows - 1), y - top)):
            for j, over in ((left, 1 - (x - left)), (np.minimum(left + 1, columns - 1), x - left)):
                height = self.height_m[i, j]
                weight = down * over * ~np.isnan(height)
                total += weight * np.nan_to_num(height)
                weights += weight
        own = self.height_m[(y + 0.5).astype(np.intp), (x + 0.5).astype(np.intp)]
        return total / np.where(np.isnan(own), np.nan, weights)

    def across_m(self, row: Floats) -> Floats:
        """The distance from the edge of the first row."""
        edges = np.concatenate([[0], np.cumsum(self.cell_length_m)])
        return np.interp(row, np.arange(len(edges)), edges)

    def width_m(self, row: Floats) -> Floats:
        return np.interp(row, np.arange(len(self.cell_width_m)) + 0.5, self.cell_width_m)


@dataclass(frozen=True)
class Level:
    """Blocks of `size` cells a side; those on the last row and column may be smaller."""

    size: int
    mean_m: NDArray[np.floating]  # 0 where no cell has a height
    variance_m2: NDArray[np.floating]
    count: NDArray[np.integer]  # of the cells that have a height
    centre_column: Floats  # by column of blocks
    columns: Floats
    centre_across_m: Floats  # by row of blocks
    rows: Floats
    cell_width_m: Floats
    cell_length_m: Floats


def merged_levels(dem: Dem) -> list[Level]:
    """From single cells up to one block."""
    count: NDArray[np.integer] = (~np.isnan(dem.height_m)).astype(np.int8)
    mean = np.nan_to_num(dem.height_m)
    variance: NDArray[np.floating] = np.broadcast_to(0.0, mean.shape)
    levels = [_level(dem, 1, mean, variance, count)]
    while count.size > 1:
        total = _sum_fours(count * mean)
        squares = _sum_fours(count * (np.square(mean, dtype=np.float64) + variance))
        count = _sum_fours(count).astype(np.int32)
        mean = total / np.maximum(count, 1)
        variance = np.maximum(squares / np.maximum(count, 1) - mean**2, 0)
        levels.append(_level(dem, 2 * levels[-1].size, mean, variance, count))
    return levels


def _sum_fours(values: np.ndarray) -> Floats:
    total = values[::2, ::2].astype(np.float64)
    for part in (values[1::2, ::2], values[::2, 1::2], values[1::2, 1::2]):
        total[: part.shape[0], : part.shape[1]] += part
    return total


def _level(dem: Dem, size: int, mean: np.ndarray, variance: np.ndarray, count: np.ndarray) -> Level:
    down, over = (np.append(np.arange(0.0, n, size), n) for n in dem.height_m.shape)
    across_m = dem.across_m(down)
    return Level(
        size,
        mean,
        variance,
        count,
        centre_column=(over[:-1] + over[1:]) / 2,
        columns=np.diff(over),
        centre_across_m=(across_m[:-1] + across_m[1:]) / 2,
        rows=np.diff(down),
        cell_width_m=dem.width_m((down[:-1] + down[1:]) / 2),
        cell_length_m=np.diff(across_m) / np.diff(down),
    )
