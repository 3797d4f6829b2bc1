"""The `grid` tool."""

import numpy as np
import shapely
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.grids import Grid
from formats.profiles import bln
from formats.table import Lattice
from geophysics import gridding
from geophysics.gridding import Mesh, Method
from processing.interpretation import maps
from processing.interpretation.inputs import NamedGrid, Points, convert, read_points
from processing.run import Run
from processing.tools.grid import MeshParameters, Parameters
from themes.columns.positions.placement import Floats

FOLDS = 10
FULL_VALIDATION_NODES = 50_000  # on a larger grid, one fold is tested
FULL_VALIDATION_POINTS = 10_000
NOTABLE_OVERSHOOT = 0.1  # of the range of the data
STRAY_RADII = 10  # of the circle that holds nine points in ten


def make_grid(run: Run, given: Parameters) -> None:
    points = read_points(run, run.sources["points"], epsg=given.grid_epsg)
    method = Method(given.method, given.smoothing, given.tension, given.power, given.neighbours)
    run.progress(0.2, _("Gridding"))
    mesh, named = grid_of(run, points, given, method)
    values = named.grid.values
    if run.sources["bln"]:
        values[_blanked_by_outlines(run, points, mesh, given.blank)] = np.nan
    if np.isnan(values).all():
        remedy = _("Check the outlines' coordinates, --blank and --spacing.")
        raise FormatError(Problem(_("Every node is blank."), remedy))
    run.summary |= {
        "blank_nodes": int(np.isnan(values).sum()),
        "minimum": float(np.nanmin(values)),
        "maximum": float(np.nanmax(values)),
    }
    _warn_of_overshoot(run, values, points.values)
    levels = maps.contour_levels(values, given.contour_interval)
    if given.cross_validation:
        run.progress(0.5, _("Cross-validating"))
        _cross_validate(run, points, mesh, method)
    run.progress(0.8, _("Drawing the map"))
    maps.write_grid(run, "grid", named)
    maps.write_contours(run, maps.draw_map(run, "grid", named, levels, points), points.crs)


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


def _warn_of_overshoot(run: Run, gridded: np.ndarray, given: Floats) -> None:
    beyond = max(np.nanmax(gridded) - given.max(), given.min() - np.nanmin(gridded))
    if beyond > NOTABLE_OVERSHOOT * np.ptp(given) > 0:
        text = _(
            "Away from the points, the grid leaves their range by {amount:.3g}. "
            "--tension or a shorter --blank-distance curbs that."
        )
        run.warn(text.format(amount=beyond))


def on_mesh(values: Floats, mesh: Mesh, crs: str) -> Grid:
    return Grid(values, Lattice(mesh.shape[1], mesh.shape[0], mesh.transform), crs)


def _blanked_by_outlines(run: Run, points: Points, mesh: Mesh, side: str) -> np.ndarray:
    """A node is kept inside any outline that blanks its outside, unless another blanks it."""
    x, y = (each.ravel() for each in mesh.nodes())
    x, y = convert(run, x, y, points.crs, points.source_crs)
    holes: list[np.ndarray] = []
    areas: list[np.ndarray] = []
    for source in run.sources["bln"]:
        for outline in bln.read(source, run.options.read.encoding):
            inside = shapely.contains_xy(shapely.Polygon(np.c_[outline.x, outline.z]), x, y)
            if not inside.any():
                run.warn(_("An outline in {file} holds no node.").format(file=source.name))
            is_hole = outline.flag == 1 if side == "flag" else side == "inside"
            (holes if is_hole else areas).append(inside)
    if holes and side == "flag":
        run.warn(_("A flag of 1 blanks the inside, as in Surfer. --blank outside reverses it."))
    if areas:
        holes.append(~np.logical_or.reduce(areas))
    return np.asarray(np.logical_or.reduce(holes)).reshape(mesh.shape)


def _cross_validate(run: Run, points: Points, mesh: Mesh, method: Method) -> None:
    is_large = np.prod(mesh.shape) > FULL_VALIDATION_NODES or len(points.x) > FULL_VALIDATION_POINTS
    folds = 1 if is_large and len(points.x) > 100 * FOLDS else None
    errors = gridding.cross_validate(
        points.x, points.y, points.values, mesh, method, FOLDS, tested_folds=folds
    )
    if not (tested := ~np.isnan(errors)).any():
        run.warn(_("There are too few points for cross-validation."))
        return
    run.summary |= {
        "cross_validation_points": int(tested.sum()),
        "cross_validation_rms": float(np.sqrt(np.mean(errors[tested] ** 2))),
        "cross_validation_median_absolute": float(np.median(np.abs(errors[tested]))),
    }
    columns = {"value": points.values, "predicted": points.values - errors, "error": errors}
    table = position_columns(run, points.x, points.y, points.crs) | columns
    run.write_csv("cross_validation.csv", {name: e[tested].round(8) for name, e in table.items()})


def position_columns(run: Run, x: Floats, y: Floats, crs: str) -> dict[str, np.ndarray]:
    """Columns that place a table's rows with no option given."""
    if crs.startswith("EPSG:"):
        return {"X": x.round(3), "Y": y.round(3), "EPSG": np.full(len(x), int(crs[5:]))}
    placed = run.shifts.to_wgs84(x, y, crs)
    return {"longitude": placed.lon.round(8), "latitude": placed.lat.round(8)}
