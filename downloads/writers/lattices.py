"""Which grid a selection belongs to, and the lattice on which its nodes lie."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from affine import Affine
from django.db.models import Count, Q
from django.db.models.lookups import Exact
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from downloads.download import DownloadError
from themes.models import Dataset
from themes.query.selection import Selection

TOLERANCE_CELLS = 0.05  # tables round their coordinates
LEAST_FILL = 0.02  # scattered points fit any lattice that is fine enough
MAX_SIDE = 100_000
NAMES_SHOWN = 10


@dataclass(frozen=True)
class Grid:
    name: str
    crs: str
    transform: Affine  # of the cells' corners; nodes are their centres

    def cells(self, x: Any, y: Any) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The row and the column of each node."""
        to_cell = ~self.transform
        column = to_cell.a * x + to_cell.b * y + to_cell.c - 0.5
        row = to_cell.d * x + to_cell.e * y + to_cell.f - 0.5
        exact = np.array([row, column])
        nearest = np.rint(exact)
        if np.abs(exact - nearest).max() > TOLERANCE_CELLS:
            raise no_lattice()
        return nearest[0].astype(np.int64), nearest[1].astype(np.int64)


def no_lattice() -> DownloadError:
    return DownloadError(
        _(
            "These points are not the nodes of one regular grid in their source CRS, so a GeoTIFF "
            "would move or drop some. Take them as CSV or GeoPackage."
        )
    )


def grid_of(selection: Selection) -> Grid:
    """The one grid of a selection that is not empty."""
    field = selection.theme.grid_name
    assert field, "only themes of grids offer GeoTIFF"
    named = selection.rows().annotate(grid=field.value(selection.datasets))
    grids = sorted(named.values_list("dataset_id", "grid").distinct())
    if len(grids) > 1:
        listed = "; ".join(f"dataset={pk}&{field.name}={name}" for pk, name in grids[:NAMES_SHOWN])
        message = _(
            "A GeoTIFF holds one grid, and the selection has {count}. Add a filter that picks "
            "one, such as: {filters}."
        )
        raise DownloadError(message.format(count=len(grids), filters=listed))
    (dataset,), name = selection.counts, grids[0][1]
    whole = Selection(selection.theme, (dataset,)).where(Q(Exact(field.value([dataset]), name)))
    if lattice := dataset.lattices.get(name):
        return Grid(name, lattice["crs"], Affine(*lattice["transform"]))
    return Grid(name, _source_crs(dataset, whole), _infer(whole))


def _source_crs(dataset: Dataset, whole: Selection) -> str:
    used = dataset.georeferences.filter(pk__in=whole.rows().values("georeference_id"))
    systems = set(used.values_list("crs", flat=True))
    if len(systems) != 1:
        raise no_lattice()
    return systems.pop()


def _infer(whole: Selection) -> Affine:
    """The north-up lattice of a grid that came as a table of points."""
    west, step_x, width = _axis(whole, "source_x")
    south, step_y, height = _axis(whole, "source_y")
    step_x, step_y = step_x or step_y, step_y or step_x
    if not step_x or whole.count < LEAST_FILL * width * height:
        raise no_lattice()
    north = south + step_y * (height - 1)
    return Affine(step_x, 0, west - step_x / 2, 0, -step_y, north + step_y / 2)


def _axis(whole: Selection, column: str) -> tuple[float, float, int]:
    """The first node, the spacing and the number of nodes along one axis."""
    distinct = whole.rows().values_list(column).annotate(nodes=Count("*")).order_by(column)
    found = list(distinct[: MAX_SIDE + 1])
    values, nodes = np.array(found).T
    if len(values) == 1:
        return float(values[0]), 0, 1
    # In a grid, nodes share rows and columns. A single row or column has one node in each.
    if len(values) > MAX_SIDE or (nodes.max() == 1 and not _is_even(values)):
        raise no_lattice()
    gaps = np.diff(values)
    steps = np.rint(gaps / gaps[gaps < 1.5 * gaps.min()].mean()).sum()
    return float(values[0]), float((values[-1] - values[0]) / steps), int(steps) + 1


def _is_even(values: NDArray[np.float64]) -> bool:
    gaps = np.diff(values)
    return bool(np.median(gaps) < 1.5 * gaps.min())
