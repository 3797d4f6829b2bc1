"""The resistances of two-dimensional ground under point electrodes, and their derivatives.

Along strike the potential is a sum of cosines (Dey and Morrison, 1979). Each wavenumber is solved
with biquadratic finite elements, by eliminating the mesh's columns from left to right.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from geophysics.arrays import Floats, Indices
from geophysics.ert.mesh import Mesh

SIGNS = np.array([1.0, -1, -1, 1])[:, None]  # of C1P1, C1P2, C2P1 and C2P2
POLE = -1  # the number of an electrode at infinity
FARTHEST_SPREADS = 4  # layers act like distant sources, so the sum must hold beyond the spread
WAVENUMBERS_PER_DECADE = 3.5
DECAY_LENGTHS = 6  # a wavenumber k is solved down to so many times 1 / k

# ∫ u v, ∫ u' v' and ∫ u' v over a unit interval, for the three quadratic shape functions.
# The first is one third exact and two thirds Simpson's rule (Ainsworth and Wajid, 2010). Were it
# exact, a point source would ring along the surface, by 5 % at the next electrode.
_MASS = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 90 + np.diag([1, 4, 1]) / 9
_STIFFNESS = np.array([[7, -8, 1], [-8, 16, -8], [1, -8, 7]]) / 3
_MIXED = np.array([[-3, -4, 1], [4, 0, -4], [-1, 4, 3]]) / 6


class Solver:
    """Readings on a mesh. `quadrupoles` numbers the electrodes C1, C2, P1 and P2 of each."""

    def __init__(self, mesh: Mesh, quadrupoles: Indices) -> None:
        self.mesh, count = mesh, len(mesh.electrodes)
        x_m = mesh.x_m[mesh.electrodes]
        current, potential = quadrupoles.T[[0, 0, 1, 1]], quadrupoles.T[[2, 3, 2, 3]]
        is_near = (current != POLE) & (potential != POLE)
        self._pairs = np.where(is_near, current * count + potential, 0)
        apart_m = np.where(is_near, np.abs(x_m[current] - x_m[potential]), np.inf)
        self._wavenumbers, self._weights = _wavenumbers(
            apart_m.min(), FARTHEST_SPREADS * np.ptp(x_m)
        )
        self._signs, self._flat_ohm = SIGNS * is_near, (SIGNS / apart_m).sum(axis=0) / (2 * np.pi)
        self._shares: Floats | None = None

    def resistances_ohm(self, resistivities_ohm_m: Floats) -> Floats:
        """(V(P1) − V(P2)) / I, for a resistivity in each (column, layer) of the mesh."""
        potentials = self._potentials(self.mesh, 1 / resistivities_ohm_m)
        return self._readings(potentials, self._corrected())

    def linearised(self, cells_ohm_m: Floats) -> tuple[Floats, Callable[[], Floats]]:
        """The resistances, and a function that gives their derivatives (reading, cell) by the
        logarithms of the cells' resistivities, in single precision."""
        mesh, count = self.mesh, len(self.mesh.electrodes)
        shape = 2 * len(mesh.x_m) - 1, 2 * len(mesh.depth_m) - 1
        fields = np.zeros((len(self._weights), *shape, count), np.float32)
        potentials = self._potentials(mesh, 1 / cells_ohm_m[mesh.cell_of], fields)
        at_nodes = fields.reshape(len(fields), -1, count)
        is_plain = not (np.ptp(cells_ohm_m) or np.ptp(mesh.ground_m))
        shares = self._corrected(potentials / cells_ohm_m[0] if is_plain else None)

        def slopes() -> Floats:
            # By reciprocity, a cell's share of a potential is the energy product of two fields.
            found = np.empty((len(cells_ohm_m), self._pairs.shape[1]), np.float32)
            single = shares.astype(np.float32)
            for cell, (nodes, roots) in enumerate(self._elements):
                strains = (roots @ at_nodes[:, nodes]).reshape(-1, count)
                found[cell] = self._readings(strains.T @ strains, single)
            found /= cells_ohm_m[:, None].astype(np.float32)
            return found.T  # type: ignore[return-value]

        return self._readings(potentials, shares), slopes

    def _readings(self, potentials: Floats, shares: np.ndarray) -> Floats:
        return np.asarray((shares * potentials.take(self._pairs)).sum(axis=0))

    def _corrected(self, flat: Floats | None = None) -> Floats:
        """The signs of a reading's four potentials, scaled to make it exact in flat, uniform
        ground: what error remains near a source is much the same in any ground."""
        if self._shares is None:
            if flat is None:
                level = replace(self.mesh, ground_m=0 * self.mesh.ground_m)
                flat = self._potentials(level, np.ones(1))
            self._shares = self._signs * self._flat_ohm / self._readings(flat, self._signs)
        return self._shares

    def _potentials(
        self, mesh: Mesh, conductivities: Floats, fields: np.ndarray | None = None
    ) -> Floats:
        """At each electrode, of one ampere at each. `fields` receives them at every node."""
        total = np.zeros((len(mesh.electrodes),) * 2)
        gradient, mass = (e * conductivities[..., None, None] for e in _element_matrices(mesh))
        for n, wavenumber in enumerate(self._wavenumbers):
            layers = min(np.searchsorted(mesh.depth_m, DECAY_LENGTHS / wavenumber), mass.shape[1])
            elements = gradient[:, :layers] + wavenumber**2 * mass[:, :layers]
            field = None if fields is None else fields[n, :, : 2 * layers + 1]
            total += self._weights[n] * _solve(elements, mesh, field)
        return total

    @cached_property
    def _elements(self) -> list[tuple[Indices, np.ndarray]]:
        """Of each cell: its elements' nodes, and the square roots of their weighted matrices."""
        mesh = self.mesh
        gradient, mass = _element_matrices(mesh)
        gradient += 1e-12 * np.abs(gradient) * np.eye(9)  # or rounding could make it singular
        roots = np.array(
            [
                np.sqrt(weight) * np.linalg.cholesky(gradient + k**2 * mass).mT
                for k, weight in zip(self._wavenumbers, self._weights, strict=True)
            ],
            np.float32,
        ).reshape(len(self._weights), -1, 9, 9)
        height = 2 * len(mesh.depth_m) - 1
        column, layer = np.indices(mesh.cell_of.shape).reshape(2, -1, 1)
        nodes = (2 * column + np.arange(9) // 3) * height + 2 * layer + np.arange(9) % 3
        order = np.argsort(mesh.cell_of, axis=None, kind="stable")
        groups = np.split(order, np.cumsum(np.bincount(mesh.cell_of.ravel()))[:-1])
        return [(nodes[own], roots[:, own]) for own in groups]


def _wavenumbers(nearest_m: float, farthest_m: float) -> tuple[Floats, Floats]:
    """With positive weights, such that Σ w K0(kr) = 1 / 2r between the two distances."""
    from scipy.optimize import nnls
    from scipy.special import k0

    low, high = 0.5 / farthest_m, 3 / nearest_m
    count = int(np.ceil(WAVENUMBERS_PER_DECADE * np.log10(high / low)))
    wavenumbers, r = np.geomspace(low, high, count), np.geomspace(nearest_m, farthest_m, 200)
    weights = nnls(2 * np.outer(r, wavenumbers) * k0(np.outer(r, wavenumbers)), np.ones(len(r)))[0]
    return wavenumbers[weights > 0], (weights * wavenumbers)[weights > 0]


def _element_matrices(mesh: Mesh) -> tuple[Floats, Floats]:
    """∫ ∇u·∇v and ∫ u v, as (column, layer, node, node). Nodes run down, then to the right."""
    width, thickness = np.diff(mesh.x_m)[:, None, None, None], np.diff(mesh.depth_m)[:, None, None]
    slope = np.diff(mesh.ground_m)[:, None, None, None] / width
    shear = np.kron(_MIXED, _MIXED.T)
    gradient = (
        thickness / width * np.kron(_STIFFNESS, _MASS)
        + (1 + slope**2) * width / thickness * np.kron(_MASS, _STIFFNESS)
        + slope * (shear + shear.T)
    )
    return gradient, width * thickness * np.kron(_MASS, _MASS)


def _solve(elements: Floats, mesh: Mesh, field: np.ndarray | None) -> Floats:
    """A column has nodes on its two sides, and inside. Those inside are eliminated first: each
    element's centre, and then the middles of the layers' boundaries."""
    from scipy.linalg.lapack import dpotrf, dtrtri

    columns, layers = elements.shape[:2]
    height, sources = 2 * layers + 1, np.arange(len(mesh.electrodes))
    to_centre = -elements[..., 4, :] / elements[..., 4, 4, None]
    elements = elements + elements[..., 4, None] * to_centre[..., None, :]
    down = 2 * np.arange(layers)[:, None] + np.arange(3)
    rim = [0, 1, 2, 6, 7, 8, 3, 5]
    places = np.hstack([down, height + down, 2 * height + down[:, ::2] // 2])
    size = 2 * height + layers + 1
    entries = (places[:, :, None] * size + places[:, None, :]).ravel()
    values = elements[:, :, rim][..., rim].reshape(columns, -1)

    def inverse_root(matrix: np.ndarray) -> Floats:
        return dtrtri(dpotrf(matrix, lower=1)[0], lower=1, overwrite_c=1)[0]

    loads = np.zeros((columns + 1, height, len(sources)))
    loads[mesh.electrodes, 0, sources] = 1
    to_middle = np.empty((columns, layers + 1, 2 * height))
    to_left = np.empty((columns, height, height))
    left_over = np.zeros((height, height))
    for n in range(columns):
        matrix = np.bincount(entries, values[n], size * size).reshape(size, size)
        root = inverse_root(matrix[2 * height :, 2 * height :])
        coupling = root @ matrix[2 * height :, : 2 * height]
        to_middle[n] = -root.T @ coupling
        sides = matrix[: 2 * height, : 2 * height] - coupling.T @ coupling
        root = inverse_root(sides[:height, :height] + left_over)
        coupling, load = root @ sides[:height, height:], root @ loads[n]
        left_over = sides[height:, height:] - coupling.T @ coupling
        loads[n + 1] -= coupling.T @ load
        loads[n], to_left[n] = root.T @ load, root.T @ coupling
    loads[-1] = np.linalg.solve(left_over, loads[-1])
    for n in reversed(range(columns)):
        loads[n] -= to_left[n] @ loads[n + 1]
    if field is not None:
        field[::2] = loads
        field[1::2, ::2] = (
            to_middle[..., :height] @ loads[:-1] + to_middle[..., height:] @ loads[1:]
        )
        around = np.lib.stride_tricks.sliding_window_view(field, (3, 3), (0, 1))[::2, ::2]
        shares = to_centre.reshape(columns, layers, 3, 3).astype(field.dtype)
        field[1::2, 1::2] = np.einsum("cleij,clij->cle", around, shares)
    return loads[mesh.electrodes, 0]
