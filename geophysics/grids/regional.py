"""Smooth surfaces to take away from an anomaly. x is east and y north, in metres."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError

Surface = Callable[[Floats, Floats], Floats]

MAX_DEGREE = 6
_CHUNK_POINTS = 100_000


def polynomial_surface(x_m: Floats, y_m: Floats, values: Floats, degree: int) -> Surface:
    """The least-squares polynomial with all terms xⁱyʲ, i + j ≤ degree.

    Legendre polynomials over the data's box keep it well conditioned at UTM coordinates.
    """
    kept = np.add.outer(range(degree + 1), range(degree + 1)) <= degree
    box = [(each.min() / 2 + each.max() / 2, np.ptp(each) / 2 or 1.0) for each in (x_m, y_m)]

    def scaled(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return (x - box[0][0]) / box[0][1], (y - box[1][0]) / box[1][1]

    # A running QR factorisation holds a few rows, however large the grid.
    triangle = np.zeros((0, kept.sum() + 1))
    for start in range(0, len(values), _CHUNK_POINTS):
        part = slice(start, start + _CHUNK_POINTS)
        terms = legendre.legvander2d(*scaled(x_m[part], y_m[part]), [degree, degree])
        rows = np.column_stack([terms[:, kept.ravel()], values[part]])
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, rows]), mode="r"))
    solution, _misfit, rank, _sizes = np.linalg.lstsq(triangle[:, :-1], triangle[:, -1], 1e-10)
    if rank < kept.sum():
        raise GeophysicsError(
            "These points do not settle a polynomial of degree {degree}. Give a lower one.",
            degree=degree,
        )
    coefficients = np.zeros(kept.shape)
    coefficients[kept] = solution
    return lambda x, y: np.asarray(legendre.legval2d(*scaled(x, y), coefficients))


def gradient_surface(
    x_m: Floats, y_m: Floats, values: Floats, gradient_per_km: float, azimuth_deg: float
) -> Surface:
    """A plane that rises towards an azimuth, at the level that leaves a mean residual of zero."""
    angle = np.radians(azimuth_deg)
    east, north = gradient_per_km / 1000 * np.array([np.sin(angle), np.cos(angle)])
    level = np.mean(values - east * x_m - north * y_m)
    return lambda x, y: level + east * x + north * y


def plane_gradient(plane: Surface) -> tuple[float, float]:
    """The rise per kilometre, and its azimuth clockwise from north in degrees."""
    here, east, north = plane(np.array([0.0, 1000, 0]), np.array([0.0, 0, 1000]))
    azimuth_deg = np.degrees(np.arctan2(east - here, north - here)) % 360
    return float(np.hypot(east - here, north - here)), float(azimuth_deg)
