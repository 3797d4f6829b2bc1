"""The smoothest surface through scattered points: a thin plate, optionally in tension.

It minimises  Σ wᵢ (u(xᵢ) − dᵢ)² + λ ∬ (1 − T)(u_xx² + 2 u_xy² + u_yy²) + T (u_x² + u_y²),
with lengths in cells (Briggs, 1974; Smith and Wessel, 1990). The surface is a sum of biquadratic
B-splines, one to a cell. Those of a mesh twice as coarse are sums of these, so conjugate gradients
with a multigrid preconditioner solve it in a time proportional to the number of cells.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg, splu

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError

Shape = tuple[int, int]

# Where every cell has data, this halves the shortest wave that the mesh can hold.
DEFAULT_SMOOTHING = 0.01
_LEAST_TENSION = 1e-9  # keeps the plate from turning about points in a row
_COARSEST_CELLS = 2500
_TOLERANCE = 1e-7
_MAX_ITERATIONS = 300
# Integrals over one cell of products of its three splines, their slopes and their curvatures.
_CELL_INTEGRALS = (
    np.array([[6, 13, 1], [13, 54, 13], [1, 13, 6]]) / 120,
    np.array([[2, -1, -1], [-1, 2, -1], [-1, -1, 2]]) / 6,
    np.outer([1.0, -2, 1], [1, -2, 1]),
)


@dataclass(frozen=True)
class Spline:
    """Positions are in cells: node (0, 0) is at the centre of the first."""

    shape: Shape
    coefficients: Floats
    plane: Floats  # at the origin, and its slopes along rows and columns

    def __call__(self, row: Floats, column: Floats) -> Floats:
        bent = _basis(row + 0.5, column + 0.5, self.shape) @ self.coefficients
        return np.asarray(bent + self.plane[0] + self.plane[1] * row + self.plane[2] * column)

    def at_nodes(self) -> Floats:
        c = self.coefficients.reshape(self.shape[0] + 2, -1)
        c = (c[:-2] + 6 * c[1:-1] + c[2:]) / 8
        c = (c[:, :-2] + 6 * c[:, 1:-1] + c[:, 2:]) / 8
        row, column = np.indices(self.shape, sparse=True)
        return np.asarray(c + self.plane[0] + self.plane[1] * row + self.plane[2] * column)


def fit_spline(
    row: Floats,
    column: Floats,
    values: Floats,
    shape: Shape,
    *,
    smoothing: float = DEFAULT_SMOOTHING,
    tension: float = 0.0,
) -> Spline:
    """The points must lie within the cells of `shape`. Those in one cell share one weight."""
    design = np.column_stack([np.ones(len(row)), row - row.mean(), column - column.mean()])
    plane = np.linalg.lstsq(design, values, rcond=1e-9)[0]
    rest = values - design @ plane
    plane[0] -= plane[1] * row.mean() + plane[2] * column.mean()

    cell = _cell(row + 0.5, shape[0]) * shape[1] + _cell(column + 0.5, shape[1])
    root_weight = np.bincount(cell)[cell] ** -0.5
    weighted = _basis(row + 0.5, column + 0.5, shape)
    weighted.data *= np.repeat(root_weight, 9)
    load = weighted.T @ (root_weight * rest)
    data_term = (weighted.T @ weighted).tocsr()
    del weighted

    tension = max(tension, _LEAST_TENSION)
    axes = [[_along_axis(count, each) for each in _CELL_INTEGRALS] for count in shape]
    level = _Level(data_term, axes, smoothing * (1 - tension), smoothing * tension)
    guess = LinearOperator(level.matrix.shape, level.approximate, dtype=float)
    solution, failed = cg(level.matrix, load, rtol=_TOLERANCE, maxiter=_MAX_ITERATIONS, M=guess)
    if failed:
        raise GeophysicsError("The spline does not converge. Give it more smoothing.")
    return Spline(shape, solution, plane.astype(float))


def _cell(position: Floats, count: int) -> NDArray[np.int32]:
    return np.clip(np.floor(position), 0, count - 1).astype(np.int32)


def _basis(row: Floats, column: Floats, shape: Shape) -> sparse.csr_array:
    """Each point's nine splines. Here positions count from the mesh's corner."""
    weights, indices = [], []
    for position, count in zip((row, column), shape, strict=True):
        first = _cell(position, count)
        t = position - first
        weights.append(np.column_stack([(1 - t) ** 2 / 2, 0.5 + t * (1 - t), t**2 / 2]))
        indices.append(first[:, None] + np.arange(3, dtype=np.int32))
    data = weights[0][:, :, None] * weights[1][:, None, :]
    where = indices[0][:, :, None] * (shape[1] + 2) + indices[1][:, None, :]
    starts = np.arange(0, data.size + 1, 9, dtype=np.int32)
    size = (len(row), (shape[0] + 2) * (shape[1] + 2))
    return sparse.csr_array((data.ravel(), where.ravel(), starts), shape=size)


def _along_axis(cells: int, integrals: Floats) -> sparse.csr_array:
    first = np.arange(cells)[:, None]
    i, j = np.indices((3, 3)).reshape(2, 1, 9)
    entries = np.tile(integrals.ravel(), cells)
    return sparse.csr_array((entries, ((first + i).ravel(), (first + j).ravel())))


def _refinement(size: int) -> sparse.csr_array:
    """The coefficients of `size` splines from those of splines twice as wide (Chaikin's rule)."""
    fine = np.arange(size, dtype=np.int32)
    if size <= 8:
        return sparse.eye_array(size, format="csr")
    left_share = np.where(fine % 2, 0.25, 0.75)
    where = (np.tile(fine, 2), np.concatenate([fine // 2, fine // 2 + 1]))
    return sparse.csr_array((np.concatenate([left_share, 1 - left_share]), where))


class _Level:
    """The equations on one mesh, and on all the coarser ones through `coarser`."""

    def __init__(
        self,
        data_term: sparse.csr_array,
        axes: list[list[sparse.csr_array]],
        bending: float,
        stretching: float,
    ) -> None:
        self.matrix = _assemble(data_term, axes, bending, stretching)
        sizes = [axis[0].shape[0] for axis in axes]
        self.coarser = None
        if sizes[0] * sizes[1] <= _COARSEST_CELLS:
            self.factors = splu(self.matrix.tocsc())
            return
        # Dividing by a row's absolute sum bounds the eigenvalues by one.
        self.inverse = 1 / sum(np.abs(band) for band in self.matrix.data)
        steps = [_refinement(size) for size in sizes]
        self.refine = sparse.kron(*steps, format="csr")
        coarse = [[p.T @ each @ p for each in axis] for p, axis in zip(steps, axes, strict=True)]
        coarse_data = (self.refine.T @ (data_term @ self.refine)).tocsr()
        self.coarser = _Level(coarse_data, coarse, bending, stretching)

    def approximate(self, load: Floats) -> Floats:
        """One V-cycle. The two relaxation factors are Chebyshev's for eigenvalues of 0.1 to 1."""
        if self.coarser is None:
            return np.asarray(self.factors.solve(load))
        short, long = 1.152, 4.313
        u = short * self.inverse * load
        u += long * self.inverse * (load - self.matrix @ u)
        u += self.refine @ self.coarser.approximate(self.refine.T @ (load - self.matrix @ u))
        for factor in (long, short):
            u += factor * self.inverse * (load - self.matrix @ u)
        return np.asarray(u)


def _assemble(
    data_term: sparse.csr_array,
    axes: list[list[sparse.csr_array]],
    bending: float,
    stretching: float,
) -> sparse.dia_array:
    """Band by band, since the Kronecker products would take five times the memory."""
    width, size = axes[1][0].shape[0], data_term.shape[0]
    shifts = list(product(range(-2, 3), repeat=2))
    offsets = sorted({down * width + right for down, right in shifts})
    bands = np.zeros((len(offsets), size))
    for down, right in shifts:
        y0, y1, y2 = (_band(each, down) for each in axes[0])
        x0, x1, x2 = (_band(each, right) for each in axes[1])
        left = [bending * y2 + stretching * y1, 2 * bending * y1 + stretching * y0, bending * y0]
        band = np.column_stack(left) @ np.stack([x0, x1, x2])
        bands[offsets.index(down * width + right)] += band.ravel()
    for band, offset in zip(bands, offsets, strict=True):
        band += _band(data_term, offset)
    return sparse.dia_array((bands, offsets), shape=(size, size))


def _band(matrix: sparse.csr_array, offset: int) -> Floats:
    """A diagonal, indexed by column."""
    return np.pad(matrix.diagonal(offset), (max(offset, 0), max(-offset, 0)))
