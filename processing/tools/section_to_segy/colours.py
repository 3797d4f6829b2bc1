"""Sections whose two polarities are printed in two colours: red, and blue or black."""

import numpy as np

from formats.scans.image import WHITE, Pixels
from geophysics.arrays import Floats
from geophysics.seismic.scanned_section import Ink

COLOUR_SHARE = 0.03  # of the picture, that each colour must cover
STRONG = 0.15  # of full ink


def paper_of(sample: Pixels) -> Floats:
    """Its red, green and blue. `sample` has one row for each pixel."""
    return np.asarray(np.maximum(np.percentile(sample, 98, axis=0), 1))


def has_two_colours(sample: Pixels) -> bool:
    paper = paper_of(sample)
    signed, (red, green, _blue) = _signed(sample, paper), (sample / paper).T
    is_red = (signed < -STRONG) & (red - green > STRONG)  # and not the paper's yellow
    return bool(min(np.mean(signed > STRONG), is_red.mean()) > COLOUR_SHARE)


def as_ink(pixels: Pixels, paper: Floats) -> Ink:
    """Red is lightest, the paper mid grey, and blue or black darkest."""
    return np.asarray(np.rint((1 + _signed(pixels, paper)) * WHITE / 2), np.uint8)


def _signed(pixels: Pixels, paper: Floats) -> Floats:
    """The darkness, from 0 to 1, and negative as far as it is red."""
    light = np.minimum(pixels / paper.astype(np.float32), 1)
    darkness = 1 - light.mean(axis=-1)
    redness = np.clip(2 * (light[..., 0] - light[..., 2]), 0, darkness)
    return np.asarray(darkness - 2 * redness)
