"""From the chosen points to a grid of bounded size."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from django.utils.translation import gettext as _

from downloads.citation import Citation, citation_of
from downloads.download import DownloadError
from downloads.placing import canarias_cautions, shift_cautions, shift_sentences
from formats.errors import FormatError
from formats.grids import Grid
from formats.table import Lattice
from geodesy import GeodesyError, is_geographic, normalise_crs
from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.grids import gridding
from processing.run import Run
from processing.shared.gridding import grid_of, overshoot
from processing.shared.lattices import nodes, sample
from processing.shared.mesh_parameters import MeshParameters
from processing.shared.metric_crs import WGS84, convert, is_metric, working_crs
from processing.shared.value_column import Points
from processing.surfaces.points import Chosen, choose_points
from themes.columns.options import InputOptions
from themes.fields import Field
from themes.query.selection import Selection
from themes.references.installed import installed_geodesy

USUAL_NODES, MOST_NODES = 250_000, 1_000_000
SPANNING_NODES = 21  # along each side, to find the grid's extent in another CRS


@dataclass(frozen=True)
class Surface:
    selection: Selection
    field: Field
    grid: Grid
    cell_m: float
    count: int  # of the points used
    method: str
    warnings: list[str]
    epsg: int | None  # as it was asked for

    def citation(self, origin: str, suffix: str) -> Citation:
        """Its address makes this very grid again."""
        options = {"value": self.field.name, "cell": f"{self.cell_m:.15g}", "epsg": self.epsg}
        given = [(name, str(each)) for name, each in options.items() if each]
        return citation_of(self.selection, origin, suffix, given)


def surveys_of(selection: Selection) -> list[Selection]:
    """Its parts that may each share a grid: surveys flown along lines stay apart."""
    if not selection.theme.line_name:
        return [selection]
    parts = []
    for idtr in dict.fromkeys(each.campaign_id for each in selection.counts):
        part = selection.among([each for each in selection.counts if each.campaign_id == idtr])
        if part.query is not None:  # so that its citation gives this part alone
            query = dict(part.query) | {"campaign": str(idtr)}
            part = replace(part, query=tuple(sorted(query.items())))
        parts.append(part)
    return parts


def grid_selection(
    selection: Selection,
    value: Field | None = None,
    cell_m: float | None = None,
    epsg: int | None = None,
) -> Surface:
    """By default, of the first of the theme's `grid_values` that it has. Raises DownloadError."""
    try:
        return _surface(selection, choose_points(selection, value), cell_m, epsg)
    except GeophysicsError as error:
        raise DownloadError(_(error.template).format(**error.values)) from error
    except (FormatError, GeodesyError) as error:
        raise DownloadError(str(error)) from error


def _surface(
    selection: Selection, chosen: Chosen, cell_m: float | None, epsg: int | None
) -> Surface:
    run = Run({}, InputOptions(), installed_geodesy(), Path(), lambda _fraction, _stage: None)
    wanted = normalise_crs(epsg) if epsg else None
    lon, lat = (chosen.table[name].to_numpy() for name in ("lon", "lat"))
    gridding.require_area(lon, lat)
    shifts = run.geodesy.checked_from_wgs84(lon, lat, wanted)[2] if wanted else ()
    points = _on_a_plane(run, selection, chosen, epsg if wanted and is_metric(wanted) else None)
    cell_m = _bounded_cell_m(points.x, points.y, cell_m)
    grid = grid_of(run, points, MeshParameters(spacing_m=cell_m), gridding.Method())[1].grid
    if beyond := overshoot(grid.values, points.values):
        text = _("Away from the points, the grid leaves their range by {amount:.3g} {unit}.")
        run.warn(text.format(amount=beyond, unit=points.unit))
    text = _(
        "Minimum-curvature spline through {count} points, on cells of {cell:g} m. Blank beyond "
        "{reach:g} m from the nearest point."
    )
    method = [text.format(count=len(points.x), cell=cell_m, reach=run.summary["blank_distance_m"])]
    if chosen.step > 1:
        run.warn(_("One reading in {step} is used.").format(step=chosen.step))
    if wanted and not is_metric(wanted):
        method.append(_("Made in {crs}, then resampled bilinearly.").format(crs=points.crs))
        grid = _resampled(run, grid, points, wanted)
    grid = grid._replace(values=grid.values.astype(np.float32))
    cautions = [*shift_cautions(shifts), *canarias_cautions(wanted or points.crs, selection.counts)]
    warnings = [*selection.warnings, *chosen.warnings, *cautions, *run.warnings]
    said = " ".join([*method, *shift_sentences(shifts)])
    return Surface(selection, chosen.field, grid, cell_m, len(points.x), said, warnings, epsg)


def _on_a_plane(run: Run, selection: Selection, chosen: Chosen, epsg: int | None) -> Points:
    field = chosen.field
    lon, lat, values = (chosen.table[name].to_numpy() for name in ("lon", "lat", field.name))
    own = {each.epsg for each in selection.counts}
    crs = working_crs(run, f"EPSG:{own.pop()}" if len(own) == 1 else WGS84, lon, lat, epsg)
    x, y = run.geodesy.from_wgs84(lon, lat, crs)
    _require_finite(crs, x, y)
    return Points(field.name, field.unit, values, x, y, crs, WGS84, {})


def _require_finite(crs: str, x: Floats, y: Floats) -> None:
    if not np.isfinite(x + y).all():
        message = _("The data do not fit in {crs}. Give another epsg, or select a smaller area.")
        raise DownloadError(message.format(crs=crs))


def _bounded_cell_m(x: Floats, y: Floats, asked_m: float | None) -> float:
    if asked_m is None:
        usual_m = gridding.usual_spacing_m(x, y, gridding.data_spacing_m(x, y))
        return max(usual_m, gridding.finest_spacing_m(x, y, USUAL_NODES))
    if (count := math.prod(gridding.shape_covering(x, y, asked_m))) > MOST_NODES:
        message = _(
            "Cells of {cell:g} m give {count} nodes, and the limit is {limit}. Give cell={least:g} "
            "or more, or select a smaller area."
        )
        least_m = gridding.finest_spacing_m(x, y, MOST_NODES)
        raise DownloadError(
            message.format(cell=asked_m, count=count, limit=MOST_NODES, least=least_m)
        )
    return asked_m


def _resampled(run: Run, grid: Grid, points: Points, crs: str) -> Grid:
    """In degrees or feet, with as many nodes across the same ground."""
    x, y = nodes(grid.lattice, SPANNING_NODES)
    x, y = convert(run, x.ravel(), y.ravel(), points.crs, crs)
    _require_finite(crs, x, y)
    if is_geographic(crs) and np.ptp(x) > 180:
        x = x % 360
    width, height = grid.lattice.width, grid.lattice.height
    dx, dy = float(np.ptp(x)) / (width - 1), float(np.ptp(y)) / (height - 1)
    transform = (dx, 0.0, float(x.min()) - dx / 2, 0.0, -dy, float(y.max()) + dy / 2)
    lattice = Lattice(width, height, transform)
    x, y = nodes(lattice)
    values = sample(run, grid, x.ravel(), y.ravel(), crs)
    return Grid(values.reshape(height, width), lattice, crs)
