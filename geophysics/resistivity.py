"""Electrode layouts of the usual arrays, and the joining of a sounding's segments.

Layouts are those of `geophysics.electrodes`: (readings, 4, 2) in metres, in the order A, B, M, N,
with NaN for an electrode at infinity.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from geophysics.electrodes import Floats

Array = Literal["wenner", "wenner-schlumberger", "dipole-dipole", "pole-dipole", "pole-pole"]

# The places of A, B, M and N along the line are a (fixed + n × stepped).
_PLACES: dict[Array, tuple[Sequence[float], Sequence[float]]] = {
    "wenner": ((0, 3, 1, 2), (0, 0, 0, 0)),
    "wenner-schlumberger": ((0, 1, 0, 1), (0, 2, 1, 1)),
    "dipole-dipole": ((1, 0, 1, 2), (0, 0, 1, 1)),
    "pole-dipole": ((0, np.nan, 0, 1), (0, 0, 1, 1)),
    "pole-pole": ((0, np.nan, 1, np.nan), (0, 0, 0, 0)),
}
SAME_SPACING = 0.005


def needs_level(array: Array) -> bool:
    return any(_PLACES[array][1])


def array_layout(array: Array, a_m: Floats, level: Floats) -> Floats:
    """`a_m` is the dipoles' length, and `level` the number of such lengths between them."""
    fixed, stepped = map(np.array, _PLACES[array])
    steps = np.outer(level, stepped) if needs_level(array) else 0
    return _on_a_line(a_m[:, np.newaxis] * (fixed + steps))


def symmetric_layout(ab2_m: Floats, mn2_m: Floats) -> Floats:
    return _on_a_line(np.column_stack([-ab2_m, ab2_m, -mn2_m, mn2_m]))


def centres_m(layout_m: Floats) -> tuple[Floats, Floats]:
    """Of the current electrodes and of the potential ones, those at infinity aside."""
    first, second = layout_m[:, ::2], layout_m[:, 1::2]
    middle = (first + np.where(np.isnan(second), first, second)) / 2
    return middle[:, 0], middle[:, 1]


def half_spacings_m(layout_m: Floats) -> tuple[Floats, Floats]:
    """AB/2 and MN/2 of a symmetric array on a line.

    For any other, the distance between the centres of its two pairs, and NaN.
    """
    current, potential = (layout_m[:, n + 1] - layout_m[:, n] for n in (0, 2))
    ab, mn, apart = (
        np.linalg.norm(each, axis=1)
        for each in (current, potential, np.subtract(*centres_m(layout_m)))
    )
    is_parallel = np.abs(np.sum(current * potential, axis=1)) >= (1 - SAME_SPACING) * ab * mn
    is_symmetric = is_parallel & (apart <= SAME_SPACING * ab) & (mn < ab)
    return np.where(is_symmetric, ab / 2, apart), np.where(is_symmetric, mn / 2, np.nan)


def splice_factors(
    ab2_m: Floats,
    apparent_ohm_m: Floats,
    segments: Sequence[NDArray[np.intp]],
    anchor: Literal["first", "last"],
) -> Floats:
    """What multiplies each reading so that the segments meet, the anchor staying as measured.

    A segment is shifted, on logarithmic paper, by its mean distance from the one before at the
    spacings that they share. Where they share none, it moves with the one before.
    """
    if anchor == "first":
        ordered = sorted(segments, key=lambda rows: ab2_m[rows].min())
    else:
        ordered = sorted(segments, key=lambda rows: -ab2_m[rows].max())
    logs, shifts = np.log(apparent_ohm_m), np.zeros(len(ab2_m))
    for before, rows in pairwise(ordered):
        shared = np.isclose(ab2_m[before, np.newaxis], ab2_m[rows], rtol=SAME_SPACING)
        gaps = (logs[before, np.newaxis] - logs[rows])[shared]
        shifts[rows] = shifts[before[0]] + (gaps.mean() if len(gaps) else 0)
    return np.exp(shifts)


def _on_a_line(along_m: Floats) -> Floats:
    return np.stack([along_m, 0 * along_m], axis=-1)
