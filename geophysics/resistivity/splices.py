"""A sounding's segments, one to each MN, and the splices that join them."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats
from geophysics.resistivity.layouts import SAME_SPACING


def segments(ab2_m: Floats, mn2_m: Floats) -> list[NDArray[np.intp]]:
    """The rows measured with each MN, in whatever order the crew took them.

    A repeated reading is no splice, nor is an MN that grows with AB, as Wenner's does.
    """
    known = np.flatnonzero(np.isfinite(mn2_m))
    if not len(known):
        labels = _passes(ab2_m)
    else:
        labels = mn2_m[known[np.maximum(np.searchsorted(known, range(len(mn2_m)), "right") - 1, 0)]]
        spacings = len(np.unique(ab2_m))
        overlaps = np.unique([ab2_m, labels], axis=1).shape[1] > spacings
        if not overlaps and 2 * len(np.unique(labels)) > spacings:
            return [np.arange(len(ab2_m))]
    return [np.flatnonzero(labels == each) for each in np.unique(labels)]


def _passes(ab2_m: Floats) -> Floats:
    """Without MN, a splice shows as AB/2 repeating or going back."""
    steps = np.diff(ab2_m) * (1 if ab2_m[-1] >= ab2_m[0] else -1)
    labels = np.zeros(len(ab2_m))
    for n in range(1, len(ab2_m)):
        # In 15, 15, 20, 20 the crew reads both dipoles at each spacing.
        alternates = 2 <= n < len(steps) and steps[n - 2] == 0 == steps[n] and steps[n - 1] > 0
        labels[n] = labels[n - 1] + (-1 if alternates else steps[n - 1] <= 0)
    return labels


def count_unjoined(ab2_m: Floats, segments: Sequence[NDArray[np.intp]]) -> int:
    """How many splices have no spacing that was read on both sides."""
    ordered = sorted(segments, key=lambda rows: ab2_m[rows].min())
    return sum(
        not _shared(ab2_m, np.concatenate(ordered[:n]), ordered[n]).any()
        for n in range(1, len(ordered))
    )


def _shared(ab2_m: Floats, rows: NDArray[np.intp], others: NDArray[np.intp]) -> NDArray[np.bool_]:
    return np.isclose(ab2_m[rows, np.newaxis], ab2_m[others], rtol=SAME_SPACING)


def splice_factors(
    ab2_m: Floats,
    apparent_ohm_m: Floats,
    segments: Sequence[NDArray[np.intp]],
    anchor: Literal["first", "last"],
) -> Floats:
    """What multiplies each reading so that the segments meet, the anchor staying as measured.

    A segment is shifted, on logarithmic paper, by its mean distance from those before at the
    spacings that they share. Where they share none, it moves with the one before.
    """
    ordered = sorted(segments, key=lambda rows: (ab2_m[rows].min(), ab2_m[rows].max()))
    if anchor == "last":
        ordered = sorted(ordered, key=lambda rows: ab2_m[rows].max())[::-1]
    logs, shifts = np.log(apparent_ohm_m), np.zeros(len(ab2_m))
    for n, rows in enumerate(ordered[1:], 1):
        before = np.concatenate(ordered[:n])
        gaps = ((logs + shifts)[before, np.newaxis] - logs[rows])[_shared(ab2_m, before, rows)]
        shifts[rows] = gaps.mean() if len(gaps) else shifts[before[-1]]
    return np.exp(shifts)
