"""The lines of an airborne survey, as the tools that grid it see them."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.spatial import KDTree

from geophysics.arrays import Floats, Indices, Mask
from geophysics.errors import GeophysicsError
from geophysics.grids.gridding import data_spacing_m

_MOST_POINTS_FOR_SPACING = 200_000


def number_lines(names: Sequence[pa.Array]) -> tuple[Indices, list[str]]:
    """Each point's line, counted from 0, and the lines' names. Tables share no line."""
    numbers: list[Indices] = []
    labels: list[str] = []
    for each in names:
        encoded = pc.dictionary_encode(each.fill_null(""))
        numbers.append(encoded.indices.to_numpy().astype(np.intp) + len(labels))
        labels += encoded.dictionary.to_pylist()
    return np.concatenate(numbers), labels


def points_to_grid(x_m: Floats, y_m: Floats, on_tie: Mask) -> tuple[Mask, float]:
    """Which points to use, and the spacing of their lines.

    A tie that is a few nT off shows as a seam, so ties count only where no traverse is near.
    """
    step = int((~on_tie).sum()) // _MOST_POINTS_FOR_SPACING + 1
    x, y = x_m[~on_tie][::step], y_m[~on_tie][::step]
    try:
        gap_m = data_spacing_m(x, y)
    except GeophysicsError:  # one traverse alone
        return np.ones(len(x_m), bool), data_spacing_m(x_m, y_m)
    used = ~on_tie
    if on_tie.any():
        tree = KDTree(np.column_stack([x, y]), balanced_tree=False)
        ties = np.column_stack([x_m[on_tie], y_m[on_tie]])
        used[on_tie] = np.isinf(tree.query(ties, distance_upper_bound=gap_m)[0])
    return used, gap_m
