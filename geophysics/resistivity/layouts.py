"""Electrode layouts of the usual arrays.

Layouts are those of `electrodes`: (readings, 4, 2) in metres, in the order A, B, M, N,
with NaN for an electrode at infinity.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from geophysics.arrays import Floats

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
REMOTE = 10  # times the distance from A to M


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


def without_remote(layout_m: Floats) -> Floats:
    """With B or N at infinity where it stands, in most readings, far from both A and M."""
    layout = layout_m.copy()
    near = np.linalg.norm(layout[:, 0] - layout[:, 2], axis=1)
    for n in (1, 3):
        far = np.linalg.norm(layout[:, ::2] - layout[:, [n]], axis=2).min(axis=1)
        is_remote = far > REMOTE * near
        if 2 * is_remote.sum() > np.isfinite(far).sum():
            layout[:, n] = np.nan
    return layout


def plotting_points_m(layout_m: Floats) -> Floats:
    """Midway between the two pairs; or, as in a gradient array, at MN where A and B enclose it."""
    current, potential = centres_m(layout_m)
    is_enclosed = ((layout_m[:, 0] - potential) * (layout_m[:, 1] - potential)).sum(axis=1) < 0
    return np.where(is_enclosed[:, np.newaxis], potential, (current + potential) / 2)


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


def _on_a_line(along_m: Floats) -> Floats:
    return np.stack([along_m, 0 * along_m], axis=-1)
