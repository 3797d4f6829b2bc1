"""A profile's readings, and which of them can be fitted."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from geophysics.arrays import Floats, Indices, Mask
from geophysics.errors import GeophysicsError
from geophysics.ert.forward import POLE
from geophysics.ert.mesh import Mesh
from geophysics.resistivity.electrodes import geometric_factor_m, median_depth_m

MOST_ELECTRODES, MOST_READINGS, LEAST_READINGS = 300, 12_000, 10
MOST_COLUMNS = 800  # of the mesh: wide gaps between close electrodes need more than two
SAME_PLACE = 0.03  # of the least distance within a reading: files round their positions
NULL_ARRAY = 1e6  # a geometric factor of so many times the array's least distance
MODEL_DEPTH = 1.6  # times the greatest median depth of investigation


class Verdict(IntEnum):
    USED = 0
    NO_GEOMETRY = 1
    NO_VALUE = 2
    NOISY = 3
    OUTLIER = 4


@dataclass(frozen=True)
class Profile:
    x_m: Floats  # (reading, 4): horizontal places of C1, C2, P1 and P2; NaN at infinity
    resistance_ohm: Floats
    error: Floats  # relative; NaN where it is not stated
    ground_m: tuple[Floats, Floats] | None = None  # x and elevation

    def __post_init__(self) -> None:
        if len(self.x_m) > MOST_READINGS:
            raise _too_large()
        electrodes_of(self.x_m[self.has_geometry])

    @property
    def has_geometry(self) -> Mask:
        """Not where two electrodes coincide, or where uniform ground would give no voltage."""
        with np.errstate(all="ignore"):
            factor_m = geometric_factor_m(self.x_m[..., None])
            return np.asarray(np.abs(factor_m) < NULL_ARRAY * _least_distance_m(self.x_m))


def electrodes_of(x_m: Floats) -> tuple[Floats, Indices]:
    """The electrodes' places in order, and each reading's four by their number."""
    if len(x_m) < LEAST_READINGS:
        raise too_few(len(x_m))
    places = np.unique(x_m[np.isfinite(x_m)])
    tolerance_m = SAME_PLACE * _least_distance_m(x_m).min()
    starts = np.flatnonzero(np.diff(places, prepend=-np.inf) > tolerance_m)
    if len(starts) > MOST_ELECTRODES:
        raise _too_large()
    numbers = np.searchsorted(places[starts], x_m, "right") - 1
    means = np.add.reduceat(places, starts) / np.diff(starts, append=len(places))
    return means, np.where(np.isnan(x_m), POLE, numbers)


def mesh_for(x_m: Floats, ground_m: tuple[Floats, Floats] | None) -> tuple[Mesh, Indices]:
    """The mesh for these readings, and their electrodes by number."""
    electrodes_m, quadrupoles = electrodes_of(x_m)
    depth_m = min(MODEL_DEPTH * np.nanmax(median_depth_m(x_m[..., None])), np.ptp(electrodes_m))
    mesh = Mesh.under(electrodes_m, ground_m, depth_m)
    if len(mesh.x_m) > MOST_COLUMNS:
        raise GeophysicsError("The electrodes are too unevenly spaced for one mesh.")
    return mesh, quadrupoles


def too_few(count: int) -> GeophysicsError:
    return GeophysicsError(
        "An inversion needs {least} usable readings, and there are {count}.",
        least=LEAST_READINGS,
        count=count,
    )


def _too_large() -> GeophysicsError:
    return GeophysicsError(
        "A profile may have {electrodes} electrodes and {readings} readings. Cut it in parts.",
        electrodes=MOST_ELECTRODES,
        readings=MOST_READINGS,
    )


def _least_distance_m(x_m: Floats) -> Floats:
    return np.asarray(np.fmin.reduce(np.diff(np.sort(x_m, axis=1)), axis=1))
