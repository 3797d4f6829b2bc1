"""The terrain correction: what relief above and below a station's level takes from its gravity.

Around the station, cells are exact prisms (Nagy et al., 2000). Farther out each is a vertical line
of mass with a second-order term for its breadth, and cells merge into blocks as the distance
grows. A block keeps the mean square of its heights about the station, on which its pull depends.
A cell counts if its centre is within the radius.

With curvature, everything at a distance r drops by r²/2R. The correction then completes the
spherical cap instead of the flat slab, and can be negative.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geophysics.arrays import Floats, Indices
from geophysics.constants import G_MGAL_PER_M_G_CM3, MEAN_EARTH_RADIUS_M
from geophysics.errors import GeophysicsError
from geophysics.gravity.height_blocks import Dem, Level, merged_levels
from geophysics.gravity.reduction import CAP_RADIUS_M

# Outer radii. B to M are Hammer's (1939); O is Hayford's last zone, the edge of the cap.
ZONE_RADII_M = {
    "B": 16.6,
    "C": 53.3,
    "D": 170.1,
    "E": 390.1,
    "F": 894.9,
    "G": 1529.5,
    "H": 2614.6,
    "I": 4469.0,
    "J": 6652.6,
    "K": 9903.0,
    "L": 14741.7,
    "M": 21944.4,
    "O": CAP_RADIUS_M,
}
PRISM_CELLS = 12  # to each side of the station's cell
TIE_CELLS = 4  # over which the ground is bent to meet the station
MERGE_WIDTHS = 16.0  # a block is merged from this many of its widths away
EDGE_FINENESS = 8  # how much finer blocks are on a radius and around holes
STATIONS_AT_ONCE = 8
MAX_UNMERGED_CELLS = 4_000_000


class Terrain(NamedTuple):
    """By station. Corrections are for a density of 1 g/cm³, and NaN off the DEM."""

    near_mgal: Floats
    total_mgal: Floats
    hole_area_m2: Floats  # within the radius; holes count as level with the station
    reach_m: Floats  # to the nearest edge of the DEM


def terrain_correction(
    dem: Dem,
    column: ArrayLike,
    row: ArrayLike,
    height_m: ArrayLike,
    radius_m: float,
    near_radius_m: float = 0.0,
    *,
    curvature: bool = False,
    fit_ground: bool = True,
    merge_widths: float = MERGE_WIDTHS,
    progress: Callable[[float], None] = lambda _fraction: None,
) -> Terrain:
    """The correction at stations placed in the DEM's cells.

    With `fit_ground`, the prisms are centred on the station, take interpolated heights and are
    bent to meet it; otherwise the steps between flat cells beside it would count as cliffs. That
    changes nothing for a station on the centre of a cell. `merge_widths=inf` merges no cells.
    """
    column, row, height = (np.asarray(each, dtype=np.float64) for each in (column, row, height_m))
    result = np.full((4, len(column)), np.nan)
    usable = np.flatnonzero(dem.contains(column, row) & ~np.isnan(height))
    if np.isinf(merge_widths) and dem.height_m.size > MAX_UNMERGED_CELLS:
        raise GeophysicsError(
            "More than {count} cells are within reach, so they must be merged into blocks.",
            count=MAX_UNMERGED_CELLS,
        )
    levels = merged_levels(dem)
    at_once = 1 if np.isinf(merge_widths) else STATIONS_AT_ONCE
    for start in range(0, len(usable), at_once):
        progress(start / len(usable))
        some = usable[start : start + at_once]
        at = _Stations(
            column[some], row[some], height[some], dem.across_m(row[some]), dem.width_m(row[some])
        )
        sums = _Sums(np.zeros((3, len(some))), radius_m, near_radius_m, curvature)
        _add_prisms(sums, dem, at, fit_ground)
        _add_blocks(sums, levels, at, merge_widths)
        along_m = np.minimum(at.column, dem.height_m.shape[1] - at.column) * at.cell_width_m
        across_m = np.minimum(at.across_m, dem.cell_length_m.sum() - at.across_m)
        result[:, some] = *sums.values, np.minimum(along_m, across_m)
    result[:2] *= G_MGAL_PER_M_G_CM3
    return Terrain(*result)


class _Stations(NamedTuple):
    column: Floats
    row: Floats
    height_m: Floats
    across_m: Floats
    cell_width_m: Floats


@dataclass
class _Sums:
    values: Floats  # near and total attraction over Gρ, and the area of holes, by station
    radius_m: float
    near_radius_m: float
    curvature: bool

    def drop_m(self, distance2: Floats) -> Floats | float:
        return distance2 / (2 * MEAN_EARTH_RADIUS_M) if self.curvature else 0.0

    def add(self, station: Indices, distance2: Floats, pull_m: Floats, holes_m2: Floats) -> None:
        inside = distance2 <= self.radius_m**2
        parts = (pull_m * (distance2 <= self.near_radius_m**2), pull_m * inside, holes_m2 * inside)
        for total, part in zip(self.values, parts, strict=True):
            total += np.bincount(station, part, len(total))


def _add_prisms(sums: _Sums, dem: Dem, at: _Stations, fit_ground: bool) -> None:
    """Arrays run over station, row and column."""
    rows, columns = dem.height_m.shape
    down = _prism_edges(at.row, rows, fit_ground)[:, :, None]
    over = _prism_edges(at.column, columns, fit_ground)[:, None, :]
    row, column = (down[:, 1:] + down[:, :-1]) / 2, (over[..., 1:] + over[..., :-1]) / 2
    own = _Stations(*(each[:, None, None] for each in at))
    relief = dem.height_at(column, row) - own.height_m
    if fit_ground:
        mismatch = np.nan_to_num(own.height_m - dem.height_at(own.column, own.row))
        cells_away = np.hypot(column - own.column, row - own.row)
        relief += mismatch * np.maximum(1 - cells_away / TIE_CELLS, 0)
    x = (over - own.column) * (own.cell_width_m + dem.width_m(row)) / 2
    y = dem.across_m(down) - own.across_m
    sides = (x[..., :-1], x[..., 1:], y[:, :-1], y[:, 1:])
    distance2 = ((sides[0] + sides[1]) / 2) ** 2 + ((sides[2] + sides[3]) / 2) ** 2
    level = -sums.drop_m(distance2)
    pull = _face(*sides, level) - _face(*sides, level + np.nan_to_num(relief))
    holes = np.isnan(relief) * np.diff(x) * np.diff(y, axis=1)
    station = np.arange(len(relief)).repeat(relief[0].size)
    sums.add(station, distance2.ravel(), pull.ravel(), holes.ravel())


def _prism_edges(position: Floats, cells: int, centred: bool) -> Floats:
    """Centred or not, they fill the same square of whole cells, which the blocks leave out."""
    own = np.floor(position)[:, None]
    centre = position[:, None] if centred else own + 0.5
    edges = centre + np.arange(-PRISM_CELLS - 1.5, PRISM_CELLS + 2)
    return np.clip(edges, own - PRISM_CELLS, own + PRISM_CELLS + 1).clip(0, cells)


def _face(west: Floats, east: Floats, south: Floats, north: Floats, z: Floats | float) -> Floats:
    """∬ dx dy / r over a level rectangle. A prism's pull is its difference between two faces."""
    depth = np.abs(z) + 1e-9  # keeps a station on an edge or a corner finite

    def corner(x: Floats, y: Floats) -> Floats:
        x2, y2, z2 = x * x, y * y, depth * depth
        return (
            x * np.arcsinh(y / np.sqrt(x2 + z2))
            + y * np.arcsinh(x / np.sqrt(y2 + z2))
            - depth * np.arctan(x * y / (depth * np.sqrt(x2 + y2 + z2)))
        )

    return corner(east, north) - corner(west, north) - corner(east, south) + corner(west, south)


def _add_blocks(sums: _Sums, levels: list[Level], at: _Stations, merge_widths: float) -> None:
    """Walks down the quadtree with every pair of a station and a block that is still open."""
    station = np.arange(len(at.row))
    i, j = np.zeros((2, len(station)), np.intp)
    for level in reversed(levels):
        cell_width = level.cell_width_m[i]
        x = (level.centre_column[j] - at.column[station]) * (at.cell_width_m[station] + cell_width)
        x2, y2 = x * x / 4, (level.centre_across_m[i] - at.across_m[station]) ** 2
        width, length = level.columns[j] * cell_width, level.rows[i] * level.cell_length_m[i]
        filled = level.count[i, j] / (level.columns[j] * level.rows[i])
        if level.size == 1:
            own_row, own_column = (each.astype(np.intp)[station] for each in (at.row, at.column))
            whole = np.maximum(np.abs(i - own_row), np.abs(j - own_column)) > PRISM_CELLS
            split = np.zeros_like(whole)
        else:
            side = level.size * np.maximum(cell_width, level.cell_length_m[i])
            whole, split = _sort_blocks(sums, np.sqrt(x2 + y2), side, filled, merge_widths)
        (k,) = whole.nonzero()
        x2, y2, width, length, filled = (each[k] for each in (x2, y2, width, length, filled))
        distance2, area, block = x2 + y2, width * length, (i[k], j[k])
        drop = sums.drop_m(distance2)
        top = level.mean_m[block] - at.height_m[station[k]] - drop
        breadth = ((x2 * width**2 + y2 * length**2) / 8, (width**2 + length**2) / 24)
        pull = _mean_inverse_distance(distance2 + drop**2, *breadth)
        pull -= _mean_inverse_distance(distance2 + top**2 + level.variance_m2[block], *breadth)
        sums.add(station[k], distance2, pull * area * filled, area * (1 - filled))
        if level.size > 1:
            finer = levels[level.size.bit_length() - 2].count.shape
            station, i, j = _quarters(station[split], i[split], j[split], *finer)


def _sort_blocks(
    sums: _Sums, distance: Floats, side: Floats, filled: Floats, merge_widths: float
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Those to take whole and those to split. The rest lie beyond the radius."""
    half_diagonal = 0.75 * side
    in_reach = distance - half_diagonal <= sums.radius_m
    on_edge = (filled > 0) & (filled < 1)
    for radius_m in (sums.near_radius_m, sums.radius_m):
        on_edge |= np.abs(distance - radius_m) < half_diagonal
    widths = np.where(on_edge, EDGE_FINENESS, 1) * max(merge_widths, PRISM_CELLS)
    split = distance < widths * side
    return in_reach & ~split, in_reach & split


def _quarters(
    station: Indices, i: Indices, j: Indices, rows: int, columns: int
) -> tuple[Indices, Indices, Indices]:
    i = np.concatenate([2 * i, 2 * i, 2 * i + 1, 2 * i + 1])
    j = np.concatenate([2 * j, 2 * j + 1, 2 * j, 2 * j + 1])
    exists = (i < rows) & (j < columns)
    return np.tile(station, 4)[exists], i[exists], j[exists]


def _mean_inverse_distance(distance2: Floats, along: Floats, around: Floats) -> Floats:
    """Of a rectangle, to second order: 1/r + (w² ∂²/∂x² + l² ∂²/∂y²)(1/r) / 24."""
    inverse2 = 1 / distance2
    return np.sqrt(inverse2) * (1 + inverse2 * (along * inverse2 - around))
