"""From scattered points to a grid that is blank far from them."""

import numpy as np
from django.utils.translation import gettext as _

from formats.grids import Grid
from formats.table import Lattice
from geophysics.arrays import Floats
from geophysics.grids import gridding
from geophysics.grids.gridding import Mesh, Method
from processing.run import Run
from processing.shared.mesh_parameters import MeshParameters
from processing.shared.metric_crs import convert
from processing.shared.value_column import NamedGrid, Points

STRAY_RADII = 10  # of the circle that holds nine points in ten
NOTABLE_OVERSHOOT = 0.1  # of the range of the data


def grid_of(
    run: Run, points: Points, given: MeshParameters, method: Method
) -> tuple[Mesh, NamedGrid]:
    """Blank far from the points."""
    x, y = points.x, points.y
    gap_m = gridding.data_spacing_m(x, y)
    _warn_of_strays(run, points)
    mesh = Mesh.covering(x, y, given.spacing_m or gridding.usual_spacing_m(x, y, gap_m))
    values = gridding.grid_points(x, y, points.values, mesh, method)
    reach_m = given.blank_distance_m
    if reach_m is None:
        reach_m = float(f"{max(gap_m, 1.5 * mesh.spacing_m):.2g}")
    if reach_m:
        values[gridding.distance_to_data_m(x, y, mesh, reach_m) > reach_m] = np.nan
    run.summary |= {"column": points.name, "unit": points.unit, "points": len(x), "crs": points.crs}
    run.summary |= {"spacing_m": mesh.spacing_m, "rows": mesh.shape[0], "columns": mesh.shape[1]}
    run.summary["blank_distance_m"] = reach_m
    return mesh, NamedGrid(points.name, points.unit, on_mesh(values, mesh, points.crs))


def overshoot(gridded: np.ndarray, given: Floats) -> float:
    """By how much the grid leaves the range of its points; 0 if that is not worth saying."""
    beyond = max(np.nanmax(gridded) - given.max(), given.min() - np.nanmin(gridded))
    return float(beyond) if beyond > NOTABLE_OVERSHOOT * np.ptp(given) > 0 else 0.0


def _warn_of_strays(run: Run, points: Points) -> None:
    """One mistyped coordinate stretches the grid, and with it the default spacing."""
    x, y = points.x, points.y
    distance_m = np.hypot(x - np.median(x), y - np.median(y))
    strays = distance_m > STRAY_RADII * np.quantile(distance_m, 0.9, method="lower")
    if strays.any():
        far = [distance_m.argmax()]
        place = np.ravel(convert(run, x[far], y[far], points.crs, points.source_crs))
        text = _("Points far from the rest stretch the grid: {count}. The farthest is at {place}.")
        run.warn(text.format(count=strays.sum(), place=", ".join(f"{e:.8g}" for e in place)))


def on_mesh(values: Floats, mesh: Mesh, crs: str) -> Grid:
    return Grid(values, Lattice(mesh.shape[1], mesh.shape[0], mesh.transform), crs)
