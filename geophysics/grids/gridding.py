"""From scattered points to a regular grid.

Coordinates are projected, in metres: x east, y north. A grid is `values[row, column]`, with row 0
the northernmost and NaN where blank. Values belong to the nodes, which are the cells' centres.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import KDTree, QhullError

from geophysics.arrays import Floats, Indices
from geophysics.errors import GeophysicsError
from geophysics.grids.spline import DEFAULT_SMOOTHING, Spline, fit_spline

MAX_NODES = 4_000_000
_USUAL_NODES = 1_000_000  # the most that a spacing of our own choice gives
_PROBES = 200  # along each side of the data, to measure its gaps
_CHUNK_POINTS = 100_000
_ROUND_SPACINGS_M = np.outer(10.0 ** np.arange(-3, 7), [1, 2, 2.5, 5]).ravel()
_MOST_GAPS_ACROSS, _CELLS_PER_GAP = 100, 6  # in the search for distant surveys
_LEAST_SURVEY_POINTS, _STRAYS = 20, 3
_THINNEST_SURVEY = 0.01  # the ratio of its variances: it is a tenth as wide as it is long
FOLDS = 5


@dataclass(frozen=True)
class Mesh:
    west_m: float  # of the first column of nodes
    north_m: float  # of the first row
    spacing_m: float
    shape: tuple[int, int]

    @classmethod
    def covering(cls, x_m: Floats, y_m: Floats, spacing_m: float) -> "Mesh":
        """Nodes fall on multiples of the spacing, so neighbouring grids line up."""
        west, north = math.floor(x_m.min() / spacing_m), math.ceil(y_m.max() / spacing_m)
        rows, columns = shape_covering(x_m, y_m, spacing_m)
        if rows * columns > MAX_NODES:
            raise GeophysicsError(
                "A grid of {columns} by {rows} nodes is over the limit of {limit}. "
                "Give a wider spacing, in metres.",
                columns=columns,
                rows=rows,
                limit=MAX_NODES,
            )
        return cls(west * spacing_m, north * spacing_m, spacing_m, (rows, columns))

    @property
    def transform(self) -> tuple[float, float, float, float, float, float]:
        """The affine transform from a cell's corner, as GeoTIFF has it."""
        step = self.spacing_m
        return (step, 0.0, self.west_m - step / 2, 0.0, -step, self.north_m + step / 2)

    def nodes(self) -> tuple[Floats, Floats]:
        """x and y of every node, each in the grid's shape."""
        row, column = np.indices(self.shape, dtype=float)
        return self.west_m + column * self.spacing_m, self.north_m - row * self.spacing_m

    def in_cells(self, x_m: Floats, y_m: Floats) -> tuple[Floats, Floats]:
        return (self.north_m - y_m) / self.spacing_m, (x_m - self.west_m) / self.spacing_m


@dataclass(frozen=True)
class Method:
    name: Literal["spline", "inverse-distance", "triangulation"] = "spline"
    smoothing: float = DEFAULT_SMOOTHING  # of the spline, as is `tension`
    tension: float = 0.0
    power: float = 2.0  # of inverse distance, as is `neighbours`
    neighbours: int = 12


def shape_covering(x_m: Floats, y_m: Floats, spacing_m: float) -> tuple[int, int]:
    """The rows and columns of `Mesh.covering`."""
    rows, columns = (
        max(math.ceil(each.max() / spacing_m) - math.floor(each.min() / spacing_m) + 1, 2)
        for each in (y_m, x_m)
    )
    return rows, columns


def grid_points(
    x_m: Floats, y_m: Floats, values: Floats, mesh: Mesh, method: Method | None = None
) -> Floats:
    """The points are finite, and inside the mesh. Triangulation is blank outside their hull."""
    method = method or Method()
    require_area(x_m, y_m)
    if method.name == "spline":
        return _spline(x_m, y_m, values, mesh, method).at_nodes()
    at = np.column_stack([each.ravel() for each in mesh.nodes()])
    return _predict(x_m, y_m, values, at, mesh, method).reshape(mesh.shape)


def distance_to_data_m(x_m: Floats, y_m: Floats, mesh: Mesh, limit_m: float = math.inf) -> Floats:
    """From each node to the nearest point; infinite beyond `limit_m`, which saves time."""
    nodes = np.stack(mesh.nodes(), axis=-1)
    return np.asarray(_tree(x_m, y_m).query(nodes, distance_upper_bound=limit_m * (1 + 1e-9))[0])


def data_spacing_m(x_m: Floats, y_m: Floats) -> float:
    """The usual gap between stations, or between lines where the points run in lines.

    It is four times the median distance to the data from the places among them, which for
    parallel lines is their separation; for a square net it gives 1.6 times the side. Tie lines
    that are not levelled show as seams in any grid, so leave them out.
    """
    require_area(x_m, y_m)
    tree = _tree(x_m, y_m)
    unit = np.random.default_rng(0).random((_PROBES**2, 2))
    probes = tree.mins + unit * (tree.maxes - tree.mins)
    distances = tree.query(probes, eps=0.05)[0]
    # Start from the nearest tenth, so that the empty corners of a survey do not count.
    gap = 4 * float(np.quantile(distances, 0.1))
    for _round in range(20):
        gap = 4 * float(np.median(distances[distances <= gap]))
    surveys = _distant_surveys(x_m, y_m, gap)
    return max((data_spacing_m(x_m[each], y_m[each]) for each in surveys), default=gap)


def _distant_surveys(x_m: Floats, y_m: Floats, gap_m: float) -> list[Indices]:
    """The points of each, if `gap_m` is the empty ground between surveys. Else there are none.

    Points fall into groups that such a gap separates. A survey is a group that covers an area,
    which a line or a repeated station does not.
    """
    if max(np.ptp(x_m), np.ptp(y_m)) > _MOST_GAPS_ACROSS * gap_m:
        return []
    row, column = (((e - e.min()) * _CELLS_PER_GAP / gap_m).astype(int) for e in (y_m, x_m))
    held = np.zeros((row.max() + 1, column.max() + 1), bool)
    held[row, column] = True
    group = ndimage.label(held, np.ones((3, 3)))[0][row, column] - 1
    groups = np.split(np.argsort(group), np.cumsum(np.bincount(group))[:-1])
    if len(groups) == 1:
        return []
    within = [_surveys_in(each, x_m[each], y_m[each]) for each in groups]
    surveys = [survey for each in within for survey in each]
    is_split = sum(not each for each in within) <= max(_STRAYS, len(surveys))
    return surveys if is_split and sum(map(len, surveys)) >= 0.9 * len(x_m) else []


def _surveys_in(group: Indices, x_m: Floats, y_m: Floats) -> list[Indices]:
    """A thin group may be a line, or two surveys."""
    if len(group) < _LEAST_SURVEY_POINTS or not (length_m := max(np.ptp(x_m), np.ptp(y_m))):
        return []
    if _spans_area(x_m, y_m, _THINNEST_SURVEY):
        return [group]
    return [group[each] for each in _distant_surveys(x_m, y_m, length_m / 2)]


def usual_spacing_m(x_m: Floats, y_m: Floats, gap_m: float) -> float:
    """A round number near a quarter of `data_spacing_m`."""
    width, height = np.ptp(x_m), np.ptp(y_m)
    least = max(math.sqrt(width * height / _USUAL_NODES), max(width, height) / 10_000)
    wanted = min(gap_m / 4, max(width, height) / 100)
    steps = _ROUND_SPACINGS_M[least <= _ROUND_SPACINGS_M]
    return float(steps[np.argmin(np.abs(np.log(steps / max(wanted, least))))])


def finest_spacing_m(x_m: Floats, y_m: Floats, most_nodes: int) -> float:
    """The least round spacing that covers the points with no more nodes."""
    spacings_m: list[float] = _ROUND_SPACINGS_M.tolist()
    return next(e for e in spacings_m if math.prod(shape_covering(x_m, y_m, e)) <= most_nodes)


def cross_validate(
    x_m: Floats,
    y_m: Floats,
    values: Floats,
    mesh: Mesh,
    method: Method,
    folds: int = FOLDS,
    groups: NDArray[np.integer] | None = None,
    *,
    tested_folds: int | None = None,
) -> Floats:
    """Each point's value less its prediction from the other folds; NaN where there is none.

    Points of one group, such as a flight line, are left out together. By default a group is a
    position, so that a repeated station does not vouch for itself. `tested_folds` saves time
    where a few folds are sample enough.
    """
    labels = x_m + 1j * y_m if groups is None else groups
    unique, group = np.unique(labels, return_inverse=True)
    fold = (np.random.default_rng(0).permutation(len(unique)) % folds)[group]
    errors = np.full(len(values), np.nan)
    for out in (fold == each for each in np.unique(fold)[:tested_folds]):
        x, y, at = x_m[~out], y_m[~out], np.column_stack([x_m[out], y_m[out]])
        if _spans_area(x, y):
            errors[out] = values[out] - _predict(x, y, values[~out], at, mesh, method)
    return errors


def require_area(x_m: Floats, y_m: Floats) -> None:
    if not _spans_area(x_m, y_m):
        raise GeophysicsError("A grid needs at least three points that are not in one line.")


def _spans_area(x_m: Floats, y_m: Floats, least_ratio: float = 1e-9) -> bool:
    if len(x_m) < 3:
        return False
    across, along = np.linalg.eigvalsh(np.cov(x_m, y_m))
    return bool(across > least_ratio * along)


def _tree(x_m: Floats, y_m: Floats) -> KDTree:
    return KDTree(np.column_stack([x_m, y_m]), balanced_tree=False)


def _spline(x_m: Floats, y_m: Floats, values: Floats, mesh: Mesh, method: Method) -> Spline:
    row, column = mesh.in_cells(x_m, y_m)
    return fit_spline(
        row, column, values, mesh.shape, smoothing=method.smoothing, tension=method.tension
    )


def _predict(
    x_m: Floats, y_m: Floats, values: Floats, at: Floats, mesh: Mesh, method: Method
) -> Floats:
    if method.name == "spline":
        return _spline(x_m, y_m, values, mesh, method)(*mesh.in_cells(*at.T))
    places, which = np.unique(x_m + 1j * y_m, return_inverse=True)
    means = np.bincount(which, values) / np.bincount(which)
    # Qhull loses its precision on coordinates in the millions.
    centre = np.array([x_m.mean(), y_m.mean()])
    points, at = np.column_stack([places.real, places.imag]) - centre, at - centre
    if method.name == "inverse-distance":
        return _inverse_distance(points, means, at, method)
    order = np.lexsort((at[:, 0], at[:, 1] // (8 * mesh.spacing_m)))  # each walk starts nearby
    found = np.empty(len(at))
    try:
        found[order] = LinearNDInterpolator(points, means)(at[order])
    except QhullError:
        raise GeophysicsError("These points cannot be triangulated.") from None
    return found


def _inverse_distance(points: Floats, values: Floats, at: Floats, method: Method) -> Floats:
    """Shepard (1968), over the nearest points."""
    tree, found = KDTree(points), np.empty(len(at))
    ranks = np.arange(min(method.neighbours, len(values))) + 1
    for start in range(0, len(at), _CHUNK_POINTS):
        part = slice(start, start + _CHUNK_POINTS)
        distance, index = tree.query(at[part], ranks)
        distance = np.maximum(distance, 1e-12)
        weights = (distance[:, :1] / distance) ** method.power
        found[part] = (weights * values[index]).sum(axis=1) / weights.sum(axis=1)
    return found
