"""From the scan to the map's plane, whose places are complex too: east + i north."""

from dataclasses import dataclass

import numpy as np

from geophysics.arrays import Complexes, Floats
from geophysics.errors import GeophysicsError

POINTS_NEEDED = {"affine": 3, "projective": 4}


@dataclass(frozen=True)
class Georeference:
    matrix: Floats  # 3 by 3, from (x, y, 1) in pixels

    def to_plane(self, pixels: Complexes) -> Complexes:
        return _applied(self.matrix, pixels)

    def to_pixels(self, places: Complexes) -> Complexes:
        return _applied(np.asarray(np.linalg.inv(self.matrix), float), places)

    def steps_at(self, pixel: complex) -> Floats:
        """2 by 2: its columns are a pixel to the right and a pixel down, on the plane."""
        here, *beside = self.to_plane(pixel + np.array([0, 1, 1j]))
        steps = np.array(beside) - here
        return np.array([steps.real, steps.imag])

    def is_finite_over(self, pixels: Complexes) -> bool:
        """False where the horizon of a projective fit passes among them."""
        depths = self.matrix[2] @ _homogeneous(pixels)
        return bool((depths > 0).all() or (depths < 0).all())


def fit_georeference(pixels: Complexes, places: Complexes, kind: str) -> Georeference:
    """By least squares on the plane. An affine fit turns, stretches and shears; a projective one
    also tapers, as a photograph does (Hartley and Zisserman, 2004, chapter 4)."""
    if len(pixels) < (needed := POINTS_NEEDED[kind]):
        raise GeophysicsError("This fit needs at least {count} control points.", count=needed)
    from_pixels, from_places = _normalising(pixels), _normalising(places)
    given, wanted = _applied(from_pixels, pixels), _applied(from_places, places)
    rows = _homogeneous(given).T
    if kind == "affine":
        terms = np.linalg.lstsq(rows, np.c_[wanted.real, wanted.imag])[0]
        matrix = np.vstack([terms.T, [0, 0, 1]])
    else:
        matrix = _projective(rows, given, wanted)
    if np.linalg.cond(matrix) > 1e3:
        raise _in_line()
    return Georeference(np.linalg.inv(from_places) @ matrix @ from_pixels)


def _projective(rows: Floats, given: Complexes, wanted: Complexes) -> Floats:
    from scipy.optimize import least_squares

    none = np.zeros_like(rows)
    design = np.block(
        [
            [rows, none, -wanted.real[:, None] * rows[:, :2]],
            [none, rows, -wanted.imag[:, None] * rows[:, :2]],
        ]
    )
    if np.linalg.cond(design) > 300:
        raise _in_line()

    def misfits(terms: Floats) -> Floats:
        return (_applied(np.r_[terms, 1].reshape(3, 3), given) - wanted).view(float)

    start = np.linalg.lstsq(design, np.r_[wanted.real, wanted.imag])[0]
    return np.asarray(np.r_[least_squares(misfits, start).x, 1].reshape(3, 3))


def _normalising(places: Complexes) -> Floats:
    across, along = np.linalg.eigvalsh(np.cov(places.real, places.imag))
    if not across > 1e-4 * along:
        raise _in_line()
    centre, size = places.mean(), places.std()
    return np.array([[1, 0, -centre.real], [0, 1, -centre.imag], [0, 0, size]]) / size


def _in_line() -> GeophysicsError:
    return GeophysicsError("The control points lie in a line. Spread them towards the corners.")


def _homogeneous(places: Complexes) -> Floats:
    return np.array([places.real, places.imag, np.ones(len(places))])


def _applied(matrix: Floats, places: Complexes) -> Complexes:
    x, y, depth = matrix @ _homogeneous(places)
    return np.asarray((x + 1j * y) / depth)
