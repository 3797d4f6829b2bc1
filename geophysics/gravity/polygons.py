"""The attraction of bodies with a polygonal section, in 2D and 2.5D.

x runs along the profile and z is **elevation, positive upward**; y runs along strike, positive to
the left of the profile's direction. Gravity is the downward component, in mGal.

By the divergence theorem, g = Gρ Σ n_z ∬ dA/R over a body's faces. Each edge is a rectangular
face, whose integral has a closed form (Nagy et al., 2000). Unlike sums of angles, this holds
for stations beside a body, on it and inside it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geophysics.arrays import Floats, Indices
from geophysics.constants import G_MGAL_PER_M_G_CM3

INFINITE_STRIKE = (-np.inf, np.inf)
_CHUNK_PAIRS = 20_000  # of station and edge; stays in the processor's cache
_TINY_M = 1e-30


@dataclass(frozen=True)
class Body:
    vertices_m: Floats  # rows of x and z, in either sense, not closed
    contrast_g_cm3: float
    strike_m: tuple[float, float] = INFINITE_STRIKE  # from and to, in y


@dataclass(frozen=True)
class Ground:
    """The surface: straight between its points, and level beyond them."""

    x_m: Floats
    z_m: Floats

    @classmethod
    def through(cls, stations_m: Floats) -> "Ground":
        x, which = np.unique(stations_m[:, 0], return_inverse=True)
        return cls(x, np.bincount(which, stations_m[:, 1]) / np.bincount(which))

    def at(self, x_m: Floats) -> Floats:
        return np.interp(x_m, self.x_m, self.z_m)

    def cut(self, starts: Floats, ends: Floats) -> tuple[Floats, Floats, Indices]:
        """The edges, with what is in the air laid on the ground: the starts and ends of the
        pieces, and the edge of each. An outline so laid encloses just what was under ground."""
        run, count = ends - starts, len(starts)
        reaches = np.maximum(starts[:, 1], ends[:, 1]) > self.z_m.min()
        if not reaches.any():
            return starts, ends, np.arange(count)
        low, high = np.sort([starts[:, :1], ends[:, :1]], axis=0)
        edge, node = np.nonzero((low < self.x_m) & (self.x_m < high) & reaches[:, None])
        share = (self.x_m[node] - starts[edge, 0]) / run[edge, 0]
        edge = np.concatenate([edge, np.tile(np.arange(count), 2)])
        share = np.concatenate([share, np.repeat([0.0, 1.0], count)])
        order = np.lexsort((share, edge))
        edge, share = edge[order], share[order]

        points = starts[edge] + share[:, None] * run[edge]
        above = points[:, 1] - self.at(points[:, 0])
        before = np.flatnonzero((edge[:-1] == edge[1:]) & (above[:-1] * above[1:] < 0))
        part = above[before] / (above[before] - above[before + 1])
        crossings = points[before] + part[:, None] * (points[before + 1] - points[before])
        points[:, 1] -= np.maximum(above, 0)
        needed = np.insert((above >= 0) | (share == 0) | (share == 1), before + 1, True)
        points = np.insert(points, before + 1, crossings, axis=0)[needed]
        edge = np.insert(edge, before + 1, edge[before])[needed]
        joined = edge[:-1] == edge[1:]
        return points[:-1][joined], points[1:][joined], edge[:-1][joined]


def polygon_gravity(
    bodies: Sequence[Body], stations_m: Floats, ground: Ground | None = None
) -> Floats:
    """Each body's attraction at stations (x, z), as `[body, station]`.

    With `ground`, what lies above it does not count.
    """
    found = np.zeros((len(bodies), len(stations_m)))
    for row, body in zip(found, bodies, strict=True):
        starts = body.vertices_m
        edges = edge_gravity(starts, np.roll(starts, -1, axis=0), body.strike_m, stations_m, ground)
        row += sense(starts) * body.contrast_g_cm3 * edges.sum(axis=0)
    return found


def sense(vertices_m: Floats) -> float:
    """1 for a clockwise outline, −1 for the other."""
    x, z = (vertices_m - vertices_m[0]).T
    return float(np.sign(z[:-1] @ x[1:] - x[:-1] @ z[1:]))


def edge_gravity(
    starts: Floats,
    ends: Floats,
    strike_m: tuple[float, float],
    stations_m: Floats,
    ground: Ground | None = None,
) -> Floats:
    """Each edge's part, as `[edge, station]`, for a clockwise body of 1 g/cm³.

    Only sums over closed outlines mean anything, and changes in those sums.
    """
    found, edge = np.zeros((len(starts), len(stations_m))), np.arange(len(starts))
    if ground is not None:
        starts, ends, edge = ground.cut(starts, ends)
    size = max(_CHUNK_PAIRS // len(stations_m), 1)
    for first in range(0, len(edge), size):
        part = slice(first, first + size)
        np.add.at(found, edge[part], _faces(starts[part], ends[part], strike_m, stations_m))
    return G_MGAL_PER_M_G_CM3 * found


def _faces(starts: Floats, ends: Floats, strike_m: tuple[float, float], stations: Floats) -> Floats:
    run = ends - starts
    length = np.hypot(run[:, :1], run[:, 1:])
    cosine, sine = np.split(run / np.maximum(length, _TINY_M), 2, axis=1)
    x, z = starts[:, :1] - stations[:, 0], starts[:, 1:] - stations[:, 1]
    along, away = x * cosine + z * sine, np.abs(z * cosine - x * sine)

    near, far = strike_m
    reaches = [far] if near == -far else [far, -near]
    halves = _potential(along + length, away, reaches) - _potential(along, away, reaches)
    return np.asarray(2 / len(reaches) * cosine * halves)


def _potential(s: Floats, w: Floats, reaches: list[float]) -> Floats:
    """∬ ds dy / R over the rectangle from (0, 0) to (s, y), seen from a distance w off its plane,
    summed over each y of `reaches`:

        s asinh(y / √(s² + w²)) + y asinh(s / √(y² + w²)) − w atan(s y / (w R))

    It is odd in s and in y, so it is taken for their sizes, with logarithms, which are faster.
    For an infinite y, a term in s alone is left out: it cancels around an outline.
    """
    size, w2 = np.abs(s), w * w
    r2 = size * size + w2 + _TINY_M
    r, total = np.sqrt(r2), np.zeros_like(s)
    for reach in filter(None, reaches):
        if np.isinf(y := abs(reach)):
            part = -size * np.log(r) - w * np.arctan2(size, w)
        else:
            far = np.sqrt(r2 + y * y)
            part = size * np.log((y + far) / r) + y * np.log((size + far) / np.sqrt(y * y + w2))
            part -= w * np.arctan2(size * y, w * far)
        total += part if reach > 0 else -part
    return np.asarray(np.sign(s) * total)
