"""Filters of a potential field in the wavenumber domain (Blakely, 1995, chapter 12).

Row 0 of a grid is the northernmost, and NaN is blank. Wavenumbers are in radians per metre, under
numpy's transform, so a derivative towards east is `1j * k_east`. Vertical derivatives are taken
downward: the first is positive over a dense body.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, ndimage

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.grids.spline import fit_spline

MAX_NODES = 16_000_000
_FILL_NODES = 500_000  # a larger grid's holes are filled on a coarser mesh
_FILL_TENSION = 0.25
_RIM_CELLS = 3
_SLOPE_CELLS = 3.0  # over which the padding forgets the slope at the edge


def fill_holes(values: Floats) -> Floats:
    """A spline in tension across the blanks: it leaves their rims smoothly and does not swing."""
    blank = ~np.isfinite(values)
    if blank.all():
        raise GeophysicsError("The grid holds no values.")
    filled = np.array(values, dtype=float)
    if not blank.any():
        return filled
    step = math.ceil(math.sqrt(values.size / _FILL_NODES))
    rim = ndimage.maximum_filter(blank, 2 * _RIM_CELLS * step + 1) & ~blank
    row, column = np.nonzero(rim)
    shape = (math.ceil(values.shape[0] / step) + 1, math.ceil(values.shape[1] / step) + 1)
    spline = fit_spline(row / step, column / step, filled[rim], shape, tension=_FILL_TENSION)
    row, column = np.nonzero(blank)
    at = [row / step, column / step]
    filled[blank] = ndimage.map_coordinates(spline.at_nodes(), at, order=1, mode="nearest")
    return filled


class Spectrum:
    """A grid made ready for any number of filters.

    Its holes are filled, the plane through its border is taken out as `plane`, and it is padded
    to twice its size with a smooth fall to zero. `spacing_m` is one number, or (east, north).
    """

    def __init__(self, values: Floats, spacing_m: float | tuple[float, float]) -> None:
        if min(values.shape) < 4 or values.size > MAX_NODES:
            raise GeophysicsError(
                "A filter needs at least 4 rows and columns, and at most {limit} nodes.",
                limit=MAX_NODES,
            )
        east_m, north_m = np.broadcast_to(spacing_m, 2)
        self.blank = ~np.isfinite(values)
        filled = fill_holes(values)
        self.plane = _border_plane(filled)
        padded, rows = _pad(filled - self.plane)
        padded, columns = _pad(padded.T)
        self._window, self._shape = (rows, columns), padded.T.shape
        self._coefficients = fft.rfft2(padded.T)
        self.k_north = -2 * np.pi * fft.fftfreq(self._shape[0], north_m)[:, None]
        self.k_east = 2 * np.pi * fft.rfftfreq(self._shape[1], east_m)[None, :]
        self.k = np.hypot(self.k_east, self.k_north)

    def filtered(self, response: ArrayLike) -> Floats:
        """The grid less its plane, through a response over the wavenumbers. Holes stay blank."""
        whole = fft.irfft2(self._coefficients * response, self._shape)
        return np.where(self.blank, np.nan, whole[self._window])

    def upward_continuation(self, height_m: float) -> Floats:
        return self.filtered(np.exp(-self.k * height_m)) + self.plane

    def vertical_derivative(self, order: int = 1) -> Floats:
        """In the field's unit per metre to the power `order`."""
        return self.filtered(self.k**order)


def _border_plane(values: Floats) -> Floats:
    border = np.ones(values.shape, bool)
    border[1:-1, 1:-1] = False
    design = np.insert(np.argwhere(border), 0, 1, axis=1)
    fit = np.linalg.lstsq(design, values[border])[0].astype(float)
    row, column = np.ogrid[: values.shape[0], : values.shape[1]]
    plane: Floats = fit[0] + fit[1] * row + fit[2] * column
    return plane


def _pad(values: Floats) -> tuple[Floats, slice]:
    """Along the first axis, continuous in value and in slope. The slice finds the data again."""
    count = len(values)
    extra = fft.next_fast_len(2 * count, real=True) - count

    def beyond(inward: Floats, width: int) -> Floats:
        step = np.arange(1, width + 1)[:, None]
        rise = (inward[0] - inward[1]) * step * np.exp(-((step / _SLOPE_CELLS) ** 2))
        return np.asarray((inward[0] + rise) * np.cos(np.pi / 2 * step / (width + 1)) ** 2)

    before = extra // 2
    parts = [beyond(values, before)[::-1], values, beyond(values[::-1], extra - before)]
    return np.concatenate(parts), slice(before, before + count)
