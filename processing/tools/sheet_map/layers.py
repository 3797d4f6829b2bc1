"""The surface that a map shows, from a grid or from points."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.grids import Grid
from formats.limits import limits
from formats.table import Column, Lattice
from geophysics.arrays import Floats, Indices
from geophysics.errors import GeophysicsError
from geophysics.gravity.reduction import STANDARD_DENSITY_G_CM3, change_density
from geophysics.grids.gridding import Mesh, distance_to_data_m, grid_points, usual_spacing_m
from geophysics.magnetics.lines import Lines
from processing.run import Run
from processing.shared.gravity.mixing import on_one_datum
from processing.shared.lattices import sample
from processing.shared.magnetics.flight_lines import points_to_grid
from processing.shared.metric_crs import centre_of, utm_crs
from processing.shared.value_column import STANDARD_NAMES, is_one_of
from processing.tools.sheet_map.sheet import MARGIN_DEG, Pixels, Sheet
from themes.fields import Field, Label

MAP_DENSITY_G_CM3 = 2.6
LEAST_SPACING_M = 50.0  # 1 mm on the map
STATION_REACH_GAPS = 1.5
AT_267 = Label("Bouguer anomaly, density 2.67 g/cm³", "Anomalía de Bouguer, densidad 2,67 g/cm³")


@dataclass(frozen=True)
class Points:
    lon: Floats
    lat: Floats
    values: Floats
    line: Indices | None = None  # of flight points

    def where(self, rows: np.ndarray) -> "Points":
        line = None if self.line is None else self.line[rows]
        return Points(self.lon[rows], self.lat[rows], self.values[rows], line)


@dataclass(frozen=True)
class Layer:
    title: str
    unit: str
    grid: Grid
    points: Points | None = None  # those to draw
    notes: tuple[str, ...] = ()

    def on_sheet(self, run: Run, sheet: Sheet, pixels: Pixels) -> Floats:
        """The value at each pixel's centre, which no choice of sheet affects. NaN off the sheet."""
        x, y = pixels.centres()
        placed = run.geodesy.to_wgs84(x.ravel(), y.ravel(), pixels.crs)
        own = sheet.owns(placed.lon, placed.lat).reshape(x.shape)
        values = np.full(x.shape, np.nan)
        values[own] = sample(run, self.grid, x[own], y[own], pixels.crs)
        if np.isnan(values).all():
            raise nothing_in(sheet)
        return values


def layers_of(run: Run, makers: Mapping[str, Callable[[], Layer]]) -> dict[str, Layer]:
    """By channel. Only the first must succeed: the map says which others it lacks."""
    first, *others = makers
    layers = {first: makers[first]()}
    for channel in others:
        try:
            layers[channel] = makers[channel]()
        except (FormatError, GeophysicsError) as error:
            notes = (*layers[first].notes, left_out(run, channel, error))
            layers[first] = replace(layers[first], notes=notes)
    return layers


def left_out(run: Run, channel: str, error: Exception) -> str:
    """Warns, and gives the note for the map."""
    note = _("{channel} could not be mapped.").format(channel=channel)
    run.warn(f"{note} {error}")
    return note


def nothing_in(sheet: Sheet) -> FormatError:
    return FormatError(
        Problem(_("Sheet {sheet} holds none of the data.").format(sheet=sheet.label))
    )


def near(sheet: Sheet, points: Points) -> np.ndarray:
    """Which points shape the sheet's surface."""
    rows = sheet.box(MARGIN_DEG).contains(points.lon, points.lat) & ~np.isnan(points.values)
    if not rows.any():
        raise nothing_in(sheet)
    return np.asarray(rows)


def airborne_layer(run: Run, field: Field, points: Points) -> Layer:
    """Points without lines are a grid's nodes, and are not drawn."""
    grid, note = _surface(run, points, 1)
    shown = None if points.line is None else points
    return Layer(str(field.label), field.unit, grid, shown, (note,))


def bouguer_layer(
    run: Run,
    sheet: Sheet,
    at_267: Points,
    height_m: Floats,
    terrain_mgal: Floats,
    datum: Floats,
) -> Layer:
    """At density 2.6; or at 2.67 if a station in the sheet has no height, for they cannot mix."""
    inside = sheet.owns(at_267.lon, at_267.lat)
    rows, notes = on_one_datum(datum, near(sheet, at_267), inside)
    density = MAP_DENSITY_G_CM3
    title = Label("Bouguer anomaly, density 2.6 g/cm³", "Anomalía de Bouguer, densidad 2,6 g/cm³")
    unknown = rows & np.isnan(height_m)
    if (unknown & inside).any() or (unknown == rows).all():
        density = STANDARD_DENSITY_G_CM3
        title = AT_267
        text = _("The density is 2.67 and not 2.6, because some stations have no height.")
        notes.append(text)
    else:
        rows &= ~unknown
    values = change_density(at_267.values, height_m, STANDARD_DENSITY_G_CM3, density, terrain_mgal)
    stations = replace(at_267, values=values).where(rows)
    for note in notes:
        run.warn(f"{sheet.label}: {note}")
    run.summary[f"{sheet.code}_density_g_cm3"] = density
    grid, note = _surface(run, stations, STATION_REACH_GAPS)
    return Layer(str(title), "mGal", grid, stations, (note, *notes))


def bouguer_grid_layer(grid: Grid, band: str) -> Layer:
    """A grid has no heights, so it keeps its density, which only the name of its band can give."""
    if is_one_of(Column(band), STANDARD_NAMES):
        return Layer(str(AT_267), "mGal", grid)
    title = Label("Bouguer anomaly", "Anomalía de Bouguer")
    return Layer(str(title), "mGal", grid, notes=(_("The grid does not give its density."),))


def grid_of_nodes(lattice: Lattice, crs: str, x: Floats, y: Floats, values: Floats) -> Grid:
    """The part of a lattice that these nodes span, with a rim of blanks."""
    a, b, left, d, e, top = lattice.transform
    x, y, area = x - left, y - top, a * e - b * d
    row, column = (np.floor(each / area).astype(int) for each in (a * y - d * x, e * x - b * y))
    first_row, first_column = int(row.min()) - 1, int(column.min()) - 1
    height, width = int(row.max()) - first_row + 2, int(column.max()) - first_column + 2
    if height * width > (limit := limits().grid_cells_in_memory):
        message = _("A grid of more than {limit} cells cannot be processed whole.")
        raise FormatError(Problem(message.format(limit=limit)))
    cells = np.full((height, width), np.nan)
    cells[row - first_row, column - first_column] = values
    left, top = left + a * first_column + b * first_row, top + d * first_column + e * first_row
    return Grid(cells, Lattice(width, height, (a, b, left, d, e, top)), crs)


def _surface(run: Run, points: Points, reach_gaps: float) -> tuple[Grid, str]:
    """The grid, and a sentence on how it was made."""
    crs = utm_crs(*centre_of(points.lon, points.lat))
    x, y = run.geodesy.from_wgs84(points.lon, points.lat, crs)
    if not np.isfinite(x + y).all():
        raise FormatError(Problem(_("The points are too far apart for one grid.")))
    on_tie = np.zeros(len(x), bool)
    if points.line is not None:
        line = np.unique(points.line, return_inverse=True)[1]
        on_tie = Lines.of(x, y, line).ties()[line]
    used, gap_m = points_to_grid(x, y, on_tie)
    x, y, values = x[used], y[used], points.values[used]
    spacing_m = max(usual_spacing_m(x, y, gap_m), LEAST_SPACING_M)
    mesh, reach_m = Mesh.covering(x, y, spacing_m), max(reach_gaps * gap_m, 2 * spacing_m)
    surface = grid_points(x, y, values, mesh)
    surface[np.isinf(distance_to_data_m(x, y, mesh, reach_m))] = np.nan
    note = _(
        "Minimum-curvature surface on a {spacing:g} m mesh, blank {reach:.0f} m from the data."
    )
    grid = Grid(surface, Lattice(mesh.shape[1], mesh.shape[0], mesh.transform), crs)
    return grid, note.format(spacing=spacing_m, reach=reach_m)
