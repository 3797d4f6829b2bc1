"""Levelling, gridding and filtering, all on one set of nodes."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.grids import Band, write_bands
from formats.table import Lattice
from geodesy import crs_name
from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.grids.filters import Spectrum
from geophysics.grids.gridding import Mesh, distance_to_data_m, grid_points, usual_spacing_m
from geophysics.magnetics.lines import Lines
from geophysics.magnetics.pole import Direction, reduce_to_pole
from processing.run import Draft, Run
from processing.shared.magnetics.dropouts import without_zeros
from processing.shared.magnetics.flight_lines import number_lines, points_to_grid
from processing.shared.metric_crs import in_metres, metric_crs
from processing.shared.tables import Readings, read_readings
from processing.tools.mag_grid.direction import directions
from processing.tools.mag_grid.levelling import find_ties, levelled, part_namesakes
from processing.tools.mag_grid.parameters import CHANNELS, FIELDS, GRID_FILE, Parameters
from processing.tools.mag_grid.plots import plot_grids
from themes.common_fields import MAG
from themes.methods.mag_grids import GRA, POL, THEME
from themes.models.dataset import lacks_grid_warning


def build_grids(run: Run, parameters: Parameters) -> None:
    run.progress(0, _("Reading"))
    tables = read_readings(run, run.sources["points"], FIELDS)
    channels = _channels(run, tables)
    crs = metric_crs(run, tables, parameters.grid_epsg)
    x, y = in_metres(run, tables, crs)
    if not np.isfinite(x + y).all():
        raise FormatError(Problem(_("The points are too far apart for one grid.")))
    first = run.geodesy.to_wgs84(x[:1], y[:1], crs)
    if first.operations[first.operation_index[0]].lacks_grid:
        run.warn(lacks_grid_warning())
    run.summary |= {"points": len(x), "crs": crs if crs.startswith("EPSG:") else crs_name(crs)}
    pole = directions(run, tables, crs, parameters) if MAG.name in channels else None

    run.progress(0.2, _("Levelling"))
    line, names = part_namesakes(x, y, *number_lines([_line_names(each) for each in tables]))
    is_tie = find_ties(Lines.of(x, y, line), names, parameters)
    run.summary |= {"lines": sum(map(bool, names)), "tie_lines": int(is_tie.sum())}
    if MAG.name in channels:
        field = channels[MAG.name]
        read = ~np.isnan(field)
        kept, renumbered = np.unique(line[read], return_inverse=True)
        lines, kept_names = Lines.of(x[read], y[read], renumbered), [names[each] for each in kept]
        field[read] = levelled(run, lines, kept_names, is_tie[kept], field[read], parameters.level)

    mesh, grids = _grid(run, x, y, is_tie[line], channels, parameters)
    run.progress(0.8, _("Filtering"))
    upward = _filter(grids, mesh, pole, parameters) if MAG.name in grids else None
    _write(run, grids, upward, mesh, crs, parameters)


def _channels(run: Run, tables: Sequence[Readings]) -> dict[str, Floats]:
    names = [each.name for each in CHANNELS if any(table.has(each.name) for table in tables)]
    if not names:
        tables[0].require(MAG.name)
    surveys = {name for each in tables for name in pc.unique(each.values["VUELO"]).to_pylist()}
    if len(surveys - {None}) > 1:
        run.warn(_("The points come from several surveys, whose heights and levels may differ."))
    channels = {name: np.concatenate([each.numbers(name) for each in tables]) for name in names}
    return {n: without_zeros(run, e) if n == MAG.name else e for n, e in channels.items()}


def _line_names(table: Readings) -> pa.Array:
    """Two surveys may number their lines alike."""
    survey, line = table.values["VUELO"], table.values["LINEA"]
    if len(pc.unique(survey)) < 2:
        return line
    return pc.binary_join_element_wise(survey.fill_null(""), line, " ")


def _grid(
    run: Run,
    x: Floats,
    y: Floats,
    on_tie: np.ndarray,
    channels: dict[str, Floats],
    parameters: Parameters,
) -> tuple[Mesh, dict[str, Floats]]:
    used, gap_m = points_to_grid(x, y, on_tie)
    mesh = Mesh.covering(x[used], y[used], parameters.spacing_m or usual_spacing_m(x, y, gap_m))
    if mesh.spacing_m > gap_m and not parameters.spacing_m:
        text = _(
            "The points spread so widely that nodes are {spacing:g} m apart, more than the lines. "
            "Look for a stray position, or give --spacing."
        )
        run.warn(text.format(spacing=mesh.spacing_m))
    reach_m = parameters.max_distance_m or max(gap_m, mesh.spacing_m)
    run.summary |= {"line_spacing_m": round(gap_m, 1), "spacing_m": mesh.spacing_m}
    run.summary |= {"rows": mesh.shape[0], "columns": mesh.shape[1]}
    grids = {}
    for number, (name, values) in enumerate(channels.items()):
        run.progress(0.3 + 0.5 * number / len(channels), _("Gridding {field}").format(field=name))
        rows = used & ~np.isnan(values)
        try:
            surface = grid_points(x[rows], y[rows], values[rows], mesh)
        except GeophysicsError as error:
            run.warn(f"{name}: {_(error.template).format(**error.values)}")
            continue
        near = np.isfinite(distance_to_data_m(x[rows], y[rows], mesh, reach_m))
        if near.any():
            grids[name] = np.where(near, surface, np.nan)
    if not grids:
        remedy = _("Check the values, --spacing and --max-distance.")
        raise FormatError(Problem(_("No node gets a value."), remedy))
    return mesh, grids


def _filter(
    grids: dict[str, Floats],
    mesh: Mesh,
    pole: tuple[Direction, Direction] | None,
    parameters: Parameters,
) -> Floats | None:
    """Adds the derived channels, and gives the upward continuation if one is wanted."""
    spectrum = Spectrum(grids[MAG.name], mesh.spacing_m)
    grids[GRA.name] = spectrum.vertical_derivative()
    if pole:
        grids[POL.name] = reduce_to_pole(spectrum, *pole, parameters.least_inclination_deg)
    return spectrum.upward_continuation(parameters.upward_m) if parameters.upward_m else None


def _write(
    run: Run,
    grids: dict[str, Floats],
    upward: Floats | None,
    mesh: Mesh,
    crs: str,
    parameters: Parameters,
) -> None:
    run.progress(0.9, _("Writing"))
    lattice, bands, maps = Lattice(mesh.shape[1], mesh.shape[0], mesh.transform), [], {}
    for field in (each for each in THEME.measured_fields if each.name in grids):
        values = grids[field.name].round(6 if field is GRA else 3)
        low, high = field.valid or (-np.inf, np.inf)
        if (outside := (values < low) | (values > high)).any():
            text = _("Nodes left blank because {field} swings out of its valid range: {count}.")
            run.warn(text.format(field=field.name, count=int(outside.sum())))
            values[outside] = np.nan
        bands.append(Band(values, field.name, field.unit))
        maps[f"{field.name}: {field.label}"] = bands[-1]
    write_bands(run.folder / GRID_FILE, bands, lattice, crs)
    run.summary["channels"] = ", ".join(each.name for each in bands)
    run.summary["nodes"] = int(np.isfinite([each.values for each in bands]).any(axis=0).sum())
    run.draft = Draft(THEME.slug, (GRID_FILE,))
    if upward is not None:
        band = Band(upward.round(3), MAG.name, MAG.unit)
        write_bands(run.folder / "upward.tif", [band], lattice, crs)
        maps[_("Continued {height:g} m upward").format(height=parameters.upward_m)] = band
    plot_grids(run, maps, mesh, crs)
