"""Fitting the densities and vertices of polygon bodies to a profile, within bounds.

Damped least squares (Marquardt, 1963) minimises

    Σ (misfit / noise)² + Σ (change / its range)² + smoothing² Σ (change of an edge / its length)²

so what the data do not settle stays as it was drawn. Vertices at one place are one node, and
move together. No step makes edges cross, or turns a body inside out.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import NDArray

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.gravity.polygons import Body, Ground, edge_gravity, polygon_gravity, sense

SAME_PLACE_DECIMALS = 3
_NUDGE_M = 0.01  # for derivatives
_SETTLED = 1e-4  # the relative gain at which the fit stops
_COVER_M = 0.1  # keeps a rising floor from touching a top that lies on the ground
_TRIES = 8
_MAX_ITERATIONS = 100


@dataclass(frozen=True)
class Freedom:
    """What may change in one body."""

    vertices: NDArray[np.bool_]  # rows of x and z
    contrast_range_g_cm3: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    noise_mgal: float
    max_shift_m: float
    smoothing: float = 1.0
    fit_offset: bool = False  # the data's level is unknown
    max_seconds: float = math.inf  # of processor time; the iteration under way is finished


@dataclass(frozen=True)
class Fit:
    bodies: list[Body]
    iterations: int
    has_settled: bool
    at_bounds: int  # how many unknowns ended on one


def invert(
    bodies: Sequence[Body],
    freedoms: Sequence[Freedom],
    stations_m: Floats,
    observed_mgal: Floats,
    ground: Ground | None,
    settings: Settings,
) -> Fit:
    """A node moves only in directions that all its vertices allow, and not out of the ground."""
    problem = _Problem(bodies, freedoms, stations_m, observed_mgal, ground, settings)
    state = np.clip(problem.start, problem.low, problem.high)
    residuals, damping = problem.residuals(state), 1.0
    iterations, has_settled = 0, False
    deadline = time.thread_time() + settings.max_seconds
    while not has_settled and iterations < _MAX_ITERATIONS and time.thread_time() < deadline:
        iterations += 1
        jacobian, cost = problem.jacobian(state), float(residuals @ residuals)
        for _try in range(_TRIES):
            trial = problem.step(state, jacobian, residuals, damping * cost / len(residuals))
            found = problem.residuals(trial)
            if found @ found < cost:
                state, residuals, damping = trial, found, damping / 4
                break
            damping *= 6
        has_settled = bool(cost - residuals @ residuals <= _SETTLED * cost)
    on_bound = ((state <= problem.low) | (state >= problem.high))[problem.free]
    return Fit(problem.bodies_at(state), iterations, has_settled, int(on_bound.sum()))


class _Problem:
    """A state is every node's x and z, then every body's contrast. `free` indexes the unknowns."""

    def __init__(
        self,
        bodies: Sequence[Body],
        freedoms: Sequence[Freedom],
        stations_m: Floats,
        observed_mgal: Floats,
        ground: Ground | None,
        settings: Settings,
    ) -> None:
        self.bodies, self.stations, self.observed = bodies, stations_m, observed_mgal
        self.ground, self.settings = ground, settings
        if not any(each.vertices.any() or each.contrast_range_g_cm3 for each in freedoms):
            raise _nothing_free()
        vertices = np.vstack([each.vertices_m for each in bodies])
        _places, first, node = np.unique(
            vertices.round(SAME_PLACE_DECIMALS), axis=0, return_index=True, return_inverse=True
        )
        nodes, node = vertices[first], node.ravel()
        self.rings = np.split(node, np.cumsum([len(each.vertices_m) for each in bodies])[:-1])
        self.edges = np.vstack([np.column_stack([r, np.roll(r, -1)]) for r in self.rings])

        movable = np.ones(nodes.shape, bool)
        np.logical_and.at(movable, node, np.vstack([each.vertices for each in freedoms]))
        low, high = nodes - movable * settings.max_shift_m, nodes + movable * settings.max_shift_m
        if ground is not None:
            high[:, 1] = np.clip(ground.at(nodes[:, 0]) - _COVER_M, nodes[:, 1], high[:, 1])
        contrasts = [each.contrast_g_cm3 for each in bodies]
        ranges = np.array(
            [
                e.contrast_range_g_cm3 or (now, now)
                for e, now in zip(freedoms, contrasts, strict=True)
            ]
        )
        self.start = np.append(nodes, contrasts)
        self.low, self.high = np.append(low, ranges[:, 0]), np.append(high, ranges[:, 1])
        self.free = np.flatnonzero(self.high > self.low)
        if not len(self.free):
            raise _nothing_free()
        self.scale = (self.high - self.low)[self.free]
        self.restraint = self._restraint(nodes)
        self.crossed_at_start = self._crossings(self.start)

    def _restraint(self, nodes: Floats) -> Floats:
        """The rows that weigh a change of the unknowns."""
        a, b = np.unique(np.sort(self.edges), axis=0).T
        weight = self.settings.smoothing / np.maximum(np.hypot(*(nodes[a] - nodes[b]).T), 1.0)
        rows = [np.diag(1 / self.scale)]
        for axis in (0, 1):
            moves_a, moves_b = (2 * each[:, None] + axis == self.free for each in (a, b))
            change = weight[:, None] * (moves_a.astype(float) - moves_b)
            rows.append(change[change.any(axis=1)])
        return np.vstack(rows)

    def _nodes(self, state: Floats) -> Floats:
        return state[: -len(self.bodies)].reshape(-1, 2)

    def bodies_at(self, state: Floats) -> list[Body]:
        nodes, contrasts = self._nodes(state), state[-len(self.bodies) :]
        return [
            replace(body, vertices_m=nodes[ring], contrast_g_cm3=float(contrast))
            for body, ring, contrast in zip(self.bodies, self.rings, contrasts, strict=True)
        ]

    def _weighed(self, gravity: Floats) -> Floats:
        level = gravity.mean(axis=0) if self.settings.fit_offset else 0
        return np.asarray((gravity - level) / self.settings.noise_mgal)

    def residuals(self, state: Floats) -> Floats:
        computed = polygon_gravity(self.bodies_at(state), self.stations, self.ground).sum(axis=0)
        change = (state - self.start)[self.free]
        return np.append(self._weighed(computed - self.observed), self.restraint @ change)

    def jacobian(self, state: Floats) -> Floats:
        """A vertex changes only its two edges, so one nudge serves all of a body's at once."""
        slopes = np.zeros((len(state), len(self.stations)))
        for index, (body, ring) in enumerate(zip(self.bodies_at(state), self.rings, strict=True)):
            starts, ends = body.vertices_m, np.roll(body.vertices_m, -1, axis=0)
            seen = (body.strike_m, self.stations, self.ground)
            edges, sign = edge_gravity(starts, ends, *seen), sense(starts)
            slopes[index - len(self.bodies)] = sign * edges.sum(axis=0)
            for axis, nudge in enumerate(-_NUDGE_M * np.eye(2)):  # downward, so under the ground
                if np.isin(2 * ring + axis, self.free).any():
                    leaving = edge_gravity(starts + nudge, ends, *seen) - edges
                    arriving = np.roll(edge_gravity(starts, ends + nudge, *seen) - edges, 1, axis=0)
                    per_m = -sign * body.contrast_g_cm3 * (leaving + arriving) / _NUDGE_M
                    np.add.at(slopes, 2 * ring + axis, per_m)
        return np.vstack([self._weighed(slopes[self.free].T), self.restraint])

    def step(self, state: Floats, jacobian: Floats, residuals: Floats, damping: float) -> Floats:
        scaled = jacobian * self.scale
        normal, downhill = scaled.T @ scaled, -scaled.T @ residuals
        at_low, at_high = (state <= self.low)[self.free], (state >= self.high)[self.free]
        held = (at_low & (downhill < 0)) | (at_high & (downhill > 0))
        for _try in range(_TRIES):
            moving, trial = ~held, state.copy()
            damped = normal[np.ix_(moving, moving)] + 100 * damping * np.eye(moving.sum())
            change = np.linalg.solve(damped, downhill[moving])
            trial[self.free[moving]] += self.scale[moving] * change
            trial = np.clip(trial, self.low, self.high)
            if not len(tangled := self._tangled(trial)):
                return trial
            held |= np.isin(self.free, [2 * tangled, 2 * tangled + 1])
        return state

    def _crossings(self, state: Floats) -> set[tuple[int, int]]:
        lines = shapely.linestrings(self._nodes(state)[self.edges])
        return set(zip(*shapely.STRtree(lines).query(lines, "crosses").tolist(), strict=True))

    def _tangled(self, state: Floats) -> NDArray[np.intp]:
        """The nodes of edges that have come to cross, and of bodies turned over or pinched."""
        crossing = [edge for edge, _other in self._crossings(state) - self.crossed_at_start]
        nodes = self._nodes(state).round(SAME_PLACE_DECIMALS)
        turned = [
            ring
            for body, ring in zip(self.bodies, self.rings, strict=True)
            if sense(nodes[ring]) != sense(body.vertices_m)
            or not shapely.Polygon(nodes[ring]).is_valid
        ]
        return np.concatenate([self.edges[crossing].ravel(), *turned])


def _nothing_free() -> GeophysicsError:
    return GeophysicsError("Nothing is free to change. Unlock a vertex, or give a density a range.")
