"""How much ink a scan has at any place, worked out only for the blocks that are asked about."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from geophysics.arrays import Complexes, Floats

BLOCK_PX, MARGIN_PX = 256, 48
KEPT_BLOCKS = 64
STAIN_PX = 31  # whatever is wider than this is paper, however dark
GRAIN_PX = 0.7
LUMINANCE = np.array([0.299, 0.587, 0.114], np.float32)

# Left, top, right and bottom, inside the scan. It gives rows and columns of grey, or of RGB.
ReadWindow = Callable[[int, int, int, int], NDArray[np.uint8]]


class Ink:
    """From 0, the paper around, to 1, black. There is none outside the scan."""

    def __init__(self, read: ReadWindow, width_px: int, height_px: int) -> None:
        self._read, self.width_px, self.height_px = read, width_px, height_px
        self._block = lru_cache(KEPT_BLOCKS)(self._worked_out)

    def holds(self, place: complex, margin_px: float = 0) -> bool:
        return (
            margin_px <= place.real <= self.width_px - margin_px
            and margin_px <= place.imag <= self.height_px - margin_px
        )

    def around(self, place: complex, offsets: Complexes) -> Floats:
        """The quick way, for offsets within `MARGIN_PX`."""
        corner, ink, _pixels = self._block(place.real // BLOCK_PX, place.imag // BLOCK_PX)
        return _sampled(ink, offsets + (place - corner))

    def at(self, places: Complexes) -> Floats:
        blocks = places.real // BLOCK_PX + 1j * (places.imag // BLOCK_PX)
        found = np.empty(places.shape)
        for block in np.unique(blocks):
            corner, ink, _pixels = self._block(block.real, block.imag)
            found[blocks == block] = _sampled(ink, places[blocks == block] - corner)
        return found

    def tint(self, place: complex, aside: complex) -> Floats:
        """The share of red, green and blue that the ink takes from the paper on either side."""
        corner, _ink, pixels = self._block(place.real // BLOCK_PX, place.imag // BLOCK_PX)
        if pixels.ndim == 2:
            return np.full(3, 1 / 3)
        at = place - corner + np.array([0, aside, -aside])
        rows = np.clip(at.imag.round().astype(int), 0, pixels.shape[0] - 1)
        columns = np.clip(at.real.round().astype(int), 0, pixels.shape[1] - 1)
        line, *sides = pixels[rows, columns] + 1.0
        taken = np.maximum(1 - line / max(sides, key=np.sum), 0.01)
        return np.asarray(taken / taken.sum())

    def _worked_out(
        self, column: float, row: float
    ) -> tuple[complex, NDArray[np.float32], NDArray[np.uint8]]:
        left, top = (max(int(each) * BLOCK_PX - MARGIN_PX, 0) for each in (column, row))
        right = min(int(column + 1) * BLOCK_PX + MARGIN_PX, self.width_px)
        bottom = min(int(row + 1) * BLOCK_PX + MARGIN_PX, self.height_px)
        if right <= left or bottom <= top:
            return 0j, np.zeros((1, 1), np.float32), np.zeros((1, 1), np.uint8)
        pixels = self._read(left, top, right, bottom)
        grey = pixels @ LUMINANCE if pixels.ndim == 3 else pixels.astype(np.float32)
        grey = ndimage.gaussian_filter(grey, GRAIN_PX) + 1
        ink = 1 - grey / ndimage.grey_closing(grey, STAIN_PX)
        # The closing rides on the brightest grains, so bare paper seems to have a little ink.
        bare = min(float(np.quantile(ink[::4, ::4], 0.35)), 0.3)
        return complex(left + 0.5, top + 0.5), (ink - bare) / (1 - bare), pixels


def _sampled(ink: NDArray[np.float32], at: Complexes) -> Floats:
    return np.asarray(ndimage.map_coordinates(ink, (at.imag, at.real), order=1, prefilter=False))
