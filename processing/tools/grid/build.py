"""Gridding, blanking by outlines, and cross-validation."""

import numpy as np
import shapely
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.profiles import bln
from geophysics.arrays import Floats
from geophysics.grids import gridding
from geophysics.grids.gridding import Mesh, Method
from processing.run import Run
from processing.shared import contour_maps
from processing.shared.gridding import grid_of, overshoot
from processing.shared.metric_crs import convert, position_columns
from processing.shared.value_column import Points, read_points
from processing.tools.grid.parameters import Parameters

FOLDS = 10
FULL_VALIDATION_NODES = 50_000  # on a larger grid, one fold is tested
FULL_VALIDATION_POINTS = 10_000


def make_grid(run: Run, given: Parameters) -> None:
    points = read_points(run, run.sources["points"], epsg=given.grid_epsg).on_one_datum(run)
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
    levels = contour_maps.contour_levels(values, given.contour_interval)
    if given.cross_validation:
        run.progress(0.5, _("Cross-validating"))
        _cross_validate(run, points, mesh, method)
    run.progress(0.8, _("Drawing the map"))
    contour_maps.write_grid(run, "grid", named)
    contour_maps.write_contours(
        run, contour_maps.draw_map(run, "grid", named, levels, points), points.crs
    )


def _warn_of_overshoot(run: Run, gridded: np.ndarray, given: Floats) -> None:
    if beyond := overshoot(gridded, given):
        text = _(
            "Away from the points, the grid leaves their range by {amount:.3g}. "
            "--tension or a shorter --blank-distance curbs that."
        )
        run.warn(text.format(amount=beyond))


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
