"""Values along a straight line from points near it, as IGME's program PERFIL takes them
(Plata and Riveira, 2007, annex I). x is east and y north, in metres."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError

MAX_WINDOWS = 100_000
_ROUNDING_M = 1e-6


@dataclass(frozen=True)
class Line:
    start: tuple[float, float]
    end: tuple[float, float]

    def __post_init__(self) -> None:
        if not self.length_m >= 1:
            raise GeophysicsError("The ends of the line must be at least a metre apart.")

    @property
    def length_m(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def azimuth_deg(self) -> float:
        """Clockwise from the y axis."""
        return math.degrees(math.atan2(*self._direction)) % 360

    @property
    def _direction(self) -> tuple[float, float]:
        east, north = np.subtract(self.end, self.start) / self.length_m
        return east, north

    def locate(self, x_m: Floats, y_m: Floats) -> tuple[Floats, Floats]:
        """The distance along the line, and the offset to its right."""
        (east, north), x, y = self._direction, x_m - self.start[0], y_m - self.start[1]
        return x * east + y * north, x * north - y * east

    def at(self, distance_m: Floats) -> tuple[Floats, Floats]:
        east, north = self._direction
        return self.start[0] + distance_m * east, self.start[1] + distance_m * north


@dataclass(frozen=True)
class Gathering:
    """Which points make each place of a profile."""

    distance_m: Floats  # of the places, rising
    points: NDArray[np.intp]  # the indices of those that are used
    place: NDArray[np.intp]  # of each point that is used

    @property
    def counts(self) -> NDArray[np.intp]:
        return np.bincount(self.place, minlength=len(self.distance_m))

    def mean(self, values: Floats) -> Floats:
        """At each place, of its points that have a value; NaN where none has."""
        used = values[self.points]
        known, size = ~np.isnan(used), len(self.distance_m)
        sums = np.bincount(self.place[known], used[known], size)
        counts = np.bincount(self.place[known], minlength=size)
        return np.divide(sums, counts, out=np.full(size, np.nan), where=counts > 0)


def in_band(along_m: Floats, offset_m: Floats, length_m: float, half_width_m: float) -> np.ndarray:
    beside = np.abs(offset_m) <= half_width_m + _ROUNDING_M
    return beside & (along_m >= -_ROUNDING_M) & (along_m <= length_m + _ROUNDING_M)


def by_windows(along_m: Floats, inside: np.ndarray, length_m: float, window_m: float) -> Gathering:
    """Windows follow each other from the start, and an incomplete last one is dropped.

    A point on the border of two belongs to the later one.
    """
    count = math.floor((length_m + _ROUNDING_M) / window_m)
    if not 1 <= count <= MAX_WINDOWS:
        raise GeophysicsError(
            "The line must hold from 1 to {limit} windows. It is {length} m long.",
            limit=MAX_WINDOWS,
            length=round(length_m),
        )
    window = np.floor((along_m + _ROUNDING_M) / window_m)
    points = np.flatnonzero(inside & (window < count))
    return Gathering((np.arange(count) + 0.5) * window_m, points, window[points].astype(np.intp))


def by_projection(along_m: Floats, inside: np.ndarray) -> Gathering:
    """Each point keeps its value, at the foot of its perpendicular."""
    points = np.flatnonzero(inside)
    points = points[np.argsort(along_m[points], kind="stable")]
    return Gathering(along_m[points], points, np.arange(len(points)))


def usual_half_width_m(length_m: float) -> float:
    return round_number(length_m / 20)


def usual_window_m(length_m: float, point_count: int) -> float:
    """For some two points to a window, in 10 to 100 windows or so."""
    return round_number(length_m / min(max(point_count / 2, 10), 100))


def round_number(value: float) -> float:
    """The nearest of 1, 2, 2.5 and 5 times a power of ten."""
    steps = 10.0 ** math.floor(math.log10(value)) * np.array([1, 2, 2.5, 5, 10])
    return float(f"{steps[np.argmin(np.abs(np.log(steps / value)))]:.2g}")


def linear_regional(
    distance_m: Floats,
    values: Floats,
    gradient_per_km: float | None = None,
    level: float | None = None,
) -> tuple[float, float]:
    """The gradient, and the level at distance zero. Least squares gives what is not given."""
    known = ~np.isnan(values)
    km, values = distance_m[known] / 1000, values[known]
    if gradient_per_km is None:
        run, rise = (km - km.mean(), values) if level is None else (km, values - level)
        gradient_per_km = float(run @ rise / (run @ run)) if run @ run > 1e-12 else 0.0
    if level is None:
        level = float(np.mean(values - gradient_per_km * km))
    return gradient_per_km, level
