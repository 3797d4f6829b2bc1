"""Where the electrodes of each reading stood."""

import numpy as np

from formats.profiles.res2dinv.survey import ALONG_GROUND, AT_MIDPOINT, ELECTRODES, Survey
from geophysics.arrays import Floats


def positions_m(survey: Survey) -> Floats:
    """X and Z of C1, C2, P1 and P2, for their distances. NaN at infinity, or where unknown."""
    columns = survey.columns
    if "X" in columns:
        offsets = _offsets(survey) * columns["A"][:, None]
        if survey.x_location == AT_MIDPOINT:
            offsets -= np.fmax.reduce(offsets, axis=1, keepdims=True) / 2
        x = columns["X"][:, None] + offsets
        return np.stack([x, 0 * x], axis=-1)
    x, z = (np.column_stack([columns[f"{e}_{axis}"] for e in ELECTRODES]) for axis in "XZ")
    # A distance along the ground already holds the slope.
    is_level = survey.x_location == ALONG_GROUND or survey.has_level_factor
    return np.stack([x, 0 * z if is_level else z], axis=-1)


def with_remote_electrodes(survey: Survey, positions: Floats) -> Floats:
    """With a third axis, across the profile, on which the file may place the far electrodes."""
    spatial = np.concatenate([positions, 0 * positions[..., :1]], axis=-1)
    for name, (x, y, _z) in survey.remote_electrodes_m.items():
        place = spatial[:, ELECTRODES.index(name)]
        place[np.isnan(place[:, 0])] = (x, 0, y)
    return spatial


def ground_m(survey: Survey) -> tuple[Floats, Floats] | None:
    """X and elevation, from the list of topography or else from a general array's electrodes."""
    if topography := survey.topography:
        x, z = topography.x_m, topography.z_m
    elif "C1_X" in survey.columns:
        x, z = (np.concatenate([survey.columns[f"{e}_{a}"] for e in ELECTRODES]) for a in "XZ")
        x, z = x[np.isfinite(x)], z[np.isfinite(x)]
        if not z.any():
            return None
    else:
        return None
    x, first = np.unique(x, return_index=True)
    return x, z[first]


def _offsets(survey: Survey) -> Floats:
    """From the leftmost electrode, in units of A. Codes 8 and 9 do not fix them."""
    factor = survey.columns.get("N", np.ones(len(survey.columns["A"])))
    n, far = np.abs(factor), np.nan
    by_array: dict[int, tuple[float | Floats, ...]] = {
        1: (0, 3, 1, 2),
        2: (0, far, 1, far),
        3: (1, 0, n + 1, n + 2),
        4: (1, 0, 2, 3),
        5: (0, 2, 1, 3),
        6: (0, far, n, n + 1),
        7: (0, 2 * n + 1, n, n + 1),
    }
    places = by_array.get(survey.array, (far,) * 4)
    offsets = np.column_stack([np.broadcast_to(each, n.shape) for each in places]).astype(float)
    if survey.array == 6:  # a negative factor is the reverse array
        return np.where(factor[:, None] < 0, n[:, None] + 1 - offsets, offsets)
    return offsets
