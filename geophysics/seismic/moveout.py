"""Velocity laws, normal moveout and check shots. Depths and times count from the datum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.seismic.statics import MS_PER_S

# The velocity, in m/s, down to each two-way vertical time, in ms.
Law = Callable[[Floats], Floats]

SPLINE_ORDER = 5


def linear_law(v0_m_s: float, gradient_per_s: float, *, rms: bool = True) -> Law:
    """Of V(z) = V0 + k z. With u = k T0, the RMS velocity is V0 √((eᵘ − 1) / u), and the
    average one V0 (e^(u/2) − 1) / (u/2)."""
    from scipy.special import exprel

    def velocity_m_s(t0_ms: Floats) -> Floats:
        u = gradient_per_s * np.maximum(t0_ms, 0) / MS_PER_S
        return np.asarray(v0_m_s * (np.sqrt(exprel(u)) if rms else exprel(u / 2)))

    return velocity_m_s


def tabulated_law(times_ms: Floats, velocities_m_s: Floats) -> Law:
    """Linear between the given times, and level beyond them."""
    order = np.argsort(times_ms)
    if len(repeated := times_ms[order][1:][np.diff(times_ms[order]) == 0]):
        raise GeophysicsError(
            "The velocity table has {time:g} ms twice. Give one law, with one velocity a time.",
            time=repeated[0],
        )
    return lambda t0_ms: np.interp(t0_ms, times_ms[order], velocities_m_s[order])


def moveout_ms(t0_ms: Floats, offset_m: Floats, velocity_m_s: Floats) -> Floats:
    """Δt = √(T0² + x²/V²) − T0."""
    return np.hypot(t0_ms, MS_PER_S * offset_m / velocity_m_s) - t0_ms


def correct_traces(
    samples: Floats,
    start_ms: Floats,
    interval_ms: float,
    statics_ms: Floats,
    offsets_m: Floats,
    law: Law | None,
    max_stretch: float,
) -> Floats:
    """Statics and then moveout, in one interpolation. `samples` has one row for each trace.

    Moveout zeroes the samples before time zero and those stretched by more than `max_stretch`.
    """
    from scipy.ndimage import map_coordinates

    times = start_ms[:, np.newaxis] + interval_ms * np.arange(samples.shape[1])
    recorded, is_kept = times, np.ones(times.shape, dtype=bool)
    if law:
        delays = moveout_ms(times, offsets_m[:, np.newaxis], law(times))
        recorded, is_kept = times + delays, (times >= 0) & (delays <= max_stretch * times)
    places = (recorded - (statics_ms + start_ms)[:, np.newaxis]) / interval_ms
    moved = [
        map_coordinates(trace, [at], order=SPLINE_ORDER, mode="grid-constant")
        for trace, at in zip(np.nan_to_num(samples, posinf=0, neginf=0), places, strict=True)
    ]
    return np.where(is_kept, moved, 0)


def vertical_time_ms(slant_ms: Floats, below_source_m: Floats, offset_m: Floats) -> Floats:
    """Along a straight ray from the source to a geophone in a vertical well."""
    return slant_ms * below_source_m / np.hypot(below_source_m, offset_m)


@dataclass(frozen=True)
class TimeDepth:
    """Levels below the datum, from the top, and their one-way vertical times."""

    depths_m: Floats
    times_ms: Floats

    @classmethod
    def of(cls, depths_m: Floats, times_ms: Floats) -> "TimeDepth":
        """Shots at one level are averaged."""
        depths, level = np.unique(depths_m, return_inverse=True)
        times = np.bincount(level, times_ms) / np.bincount(level)
        if len(early := depths[np.diff(times, prepend=0) <= 0]):
            raise GeophysicsError(
                "The vertical time at {depth:g} m below the datum is no later than the one above. "
                "Correct or remove that shot.",
                depth=early[0],
            )
        return cls(depths, times)

    @property
    def average_m_s(self) -> Floats:
        return MS_PER_S * self.depths_m / self.times_ms

    @property
    def interval_m_s(self) -> Floats:
        """From the level above."""
        return MS_PER_S * np.diff(self.depths_m, prepend=0) / np.diff(self.times_ms, prepend=0)

    @property
    def rms_m_s(self) -> Floats:
        squares = self.interval_m_s**2 * np.diff(self.times_ms, prepend=0)
        return np.sqrt(np.cumsum(squares) / self.times_ms)

    def depth_m(self, one_way_ms: Floats) -> Floats:
        return np.interp(one_way_ms, np.append(0, self.times_ms), np.append(0, self.depths_m))

    def linear_fit(self) -> tuple[float, float, float]:
        """V0, k and the RMS residual in ms of the law V0 + k z that best gives the times."""
        from scipy.optimize import least_squares

        def residuals_ms(law: Floats) -> Floats:
            top, bottom = np.exp(law)
            growth = (bottom / top - 1) * self.depths_m / self.depths_m[-1]
            slowing = np.divide(np.log1p(growth), growth, np.ones_like(growth), where=growth != 0)
            return MS_PER_S * self.depths_m / top * slowing - self.times_ms

        found = least_squares(residuals_ms, np.log(self.average_m_s[[0, -1]]))
        top, bottom = np.exp(found.x)
        return top, (bottom - top) / self.depths_m[-1], float(np.sqrt(np.mean(found.fun**2)))
