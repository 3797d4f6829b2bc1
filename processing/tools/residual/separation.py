"""Finding the regional, and writing what remains."""

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.grids import Grid
from geophysics.arrays import Floats
from geophysics.grids import regional
from geophysics.grids.filters import Spectrum
from geophysics.grids.gridding import Mesh, Method
from geophysics.grids.profiles import round_number
from processing.run import Run
from processing.shared import contour_maps, lattices
from processing.shared.gridding import grid_of, on_mesh
from processing.shared.metric_crs import position_columns
from processing.shared.value_column import (
    MGAL,
    NamedGrid,
    Points,
    grid_among,
    read_named_grid,
    read_points,
)
from processing.tools.residual.parameters import Parameters

M2_PER_KM2 = 1e6


def separate(run: Run, given: Parameters) -> None:
    method, points = _method(given), None
    if source := grid_among(run.sources["data"]):
        named = read_named_grid(run, source)
        grid = _north_up_in_metres(run, named.grid, given)
        run.summary |= {"column": named.name, "unit": named.unit, "crs": grid.crs}
    else:
        points = read_points(run, run.sources["data"], epsg=given.grid_epsg).on_one_datum(run)
        named = grid_of(run, points, given, Method())[1]
        grid = named.grid
    run.progress(0.4, _("Filtering"))
    values, (x, y) = np.asarray(grid.values, float), lattices.nodes(grid.lattice)
    spectrum = Spectrum(values, (grid.lattice.transform[0], -grid.lattice.transform[4]))
    known = ~spectrum.blank
    run.summary["method"] = method

    surface = None
    if method == "upward":
        height_m = given.height_m or round_number(min(np.ptp(x), np.ptp(y)) / 10)
        run.summary["height_m"] = height_m
        smooth = spectrum.upward_continuation(height_m)
    else:
        data = (
            (points.x, points.y, points.values) if points else (x[known], y[known], values[known])
        )
        surface = _surface(run, given, *data)
        smooth = np.where(known, surface(x, y), np.nan)
    residual = values - smooth
    run.summary["residual_rms"] = float(np.sqrt(np.nanmean(residual**2)))
    run.summary["residual_range"] = [float(f"{f(residual):.6g}") for f in (np.nanmin, np.nanmax)]
    if points:
        smooth_grid, at = grid._replace(values=smooth), (points.x, points.y)
        at_points = surface(*at) if surface else lattices.sample(run, smooth_grid, *at, points.crs)
        _write_stations(run, points, at_points)

    run.progress(0.6, _("Drawing the map"))
    response = spectrum.k**2 * np.exp(-spectrum.k * given.derivative_height_m)
    second = M2_PER_KM2 * spectrum.filtered(response)
    for stem, title, unit, each in (
        ("regional", _("Regional"), named.unit, smooth),
        ("residual", _("Residual"), named.unit, residual),
        ("second_derivative", _("Second vertical derivative"), f"{named.unit or 1}/km²", second),
    ):
        result = NamedGrid(title, unit, grid._replace(values=each))
        levels = (
            np.zeros(0)
            if each is second
            else contour_maps.contour_levels(each, given.contour_interval)
        )
        contour_maps.write_grid(run, stem, result)
        contour_maps.draw_map(run, stem, result, levels, points, about_zero=each is not smooth)


def _method(given: Parameters) -> str:
    options: dict[str, list[float | None]] = {
        "polynomial": [given.degree],
        "gradient": [given.gradient_per_km, given.azimuth_deg],
        "upward": [given.height_m],
    }
    meant = {name for name, values in options.items() if any(e is not None for e in values)}
    if len(meant := meant | ({given.method} if given.method else set())) > 1:
        message = _("The options belong to different kinds of regional: {kinds}.")
        raise FormatError(Problem(message.format(kinds=", ".join(sorted(meant)))))
    if (given.gradient_per_km is None) != (given.azimuth_deg is None):
        raise FormatError(Problem(_("Give both --gradient and --azimuth, or neither.")))
    return meant.pop() if meant else "polynomial"


def _surface(run: Run, given: Parameters, x: Floats, y: Floats, values: Floats) -> regional.Surface:
    degree = 1 if given.degree is None else given.degree
    if given.gradient_per_km is None or given.azimuth_deg is None:
        surface = regional.polynomial_surface(x, y, values, degree)
        run.summary["degree"] = degree
    else:
        surface = regional.gradient_surface(x, y, values, given.gradient_per_km, given.azimuth_deg)
    if degree == 1:
        gradient, azimuth_deg = regional.plane_gradient(surface)
        run.summary |= {"gradient_per_km": gradient, "azimuth_deg": azimuth_deg}
    return surface


def _north_up_in_metres(run: Run, grid: Grid, given: Parameters) -> Grid:
    crs, x, y, spacing_m = lattices.footprint(run, grid, given.grid_epsg)
    dx, b, _left, d, dy, _top = grid.lattice.transform
    if crs == grid.crs and b == d == 0 and dx > 0 > dy and not given.spacing_m:
        return grid
    mesh = Mesh.covering(x, y, given.spacing_m or float(f"{spacing_m:.2g}"))
    east, north = (each.ravel() for each in mesh.nodes())
    text = _("The grid was resampled to a spacing of {spacing} m, in {crs}.")
    run.warn(text.format(spacing=f"{mesh.spacing_m:g}", crs=crs))
    return on_mesh(lattices.sample(run, grid, east, north, crs).reshape(mesh.shape), mesh, crs)


def _write_stations(run: Run, points: Points, smooth: Floats) -> None:
    suffix = "_mgal" if points.unit == MGAL else ""
    columns = {"observed": points.values, "regional": smooth, "residual": points.values - smooth}
    table = {name + suffix: each.round(6) for name, each in columns.items()}
    run.write_csv("residual.csv", position_columns(run, points.x, points.y, points.crs) | table)
