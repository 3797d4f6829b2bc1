"""The map of where the records lie, and a map of each grid."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from affine import Affine
from django.db.models import BinaryField, Func, Q
from django.utils.translation import gettext as _
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path

from geodesy.territory import territory
from processing.dossier.area import Area, beside
from processing.dossier.colouring import AREA_COLOUR
from processing.dossier.contents import Dossier, GridFile
from processing.dossier.neighbours import PLOTTED, Neighbour
from processing.dossier.report.figures import label, new_figure
from processing.dossier.report.frame import ABOVE_DATA, Frame, View, axes_at, base_credit
from processing.dossier.report.typesetting import INK, WIDTH_MM
from processing.dossier.wording import SPACE, alike, distance, heading_of, number
from themes.query.selection import Selection
from themes.symbology import OUTLINES, has_surface
from themes.theme import Theme

MAP_MM, EDGE_MM, SIDE_MM = 118, 5, 43
CELLS = 400  # across the map; records that share one are drawn once
GRID_MM, GRID_PX = (140, 84), (500, 300)
OPEN_END = 1e30
SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1), (-1, 1), (1, -1))
DASHES = (0, (2.5, 1.5))


def location_map(dossier: Dossier, area: Area) -> tuple[Figure, str]:
    """With its caption."""
    figure = new_figure(MAP_MM + 2 * EDGE_MM, is_laid_out=False)
    beyond = [each for each in dossier.mapped if each.outside_m is not None]
    lon = shapely.box(*area.outline.bounds).centroid.x if area.outline.area else area.centre[0]
    places = [shapely.Point(beside(each.place[0], lon), each.place[1]) for each in beyond]
    view = View.around(shapely.total_bounds([area.outline, *places]), 1, 0.2)
    frame = Frame(figure, (EDGE_MM, EDGE_MM, MAP_MM, MAP_MM), view)
    frame.draw_base()
    frame.draw_coordinates()
    frame.draw_scale()
    keys = [*_draw_area(frame, area)]
    for inside, anywhere in zip(dossier.selections, dossier.anywhere, strict=True):
        ids = {each.record.row.pk for each in beyond if each.record.dataset.theme is inside.theme}
        if ids:
            _draw_records(frame, anywhere.with_ids(ids), is_faded=True)
        if ids or inside.count:
            dots = _draw_records(frame, inside)
            keys.append((dots, f"{inside.theme.title}{SPACE}({number(inside.count)})"))
    if not dossier.count and dossier.gaps:
        _draw_gap(frame, area, dossier.gaps[0])
    _name_records(
        frame, dossier.mapped, [*(e for some in dossier.nearest for e in some[:PLOTTED]), *beyond]
    )
    frame.name_places()
    _draw_locator(figure, view)
    _draw_keys(figure, keys)
    caption = [
        _("Degrees are of WGS 84."),
        frame.draw_utm_grid() or _("The scale holds at the middle latitude."),
        _("Pale symbols are the nearest records outside the area.") * bool(beyond),
        base_credit(),
    ]
    return figure, " ".join(filter(None, caption))


def _draw_area(frame: Frame, area: Area) -> list[tuple[Any, str]]:
    lon, lat = beside(area.centre[0], frame.view.middle[0]), area.centre[1]
    cross: Any = {"marker": "x", "ms": 6, "mew": 0.8, "color": INK, "ls": "none"}
    keys: list[tuple[Any, str]] = [
        (frame.axes.plot(lon, lat, zorder=ABOVE_DATA, **cross)[0], _("Centre"))
    ]
    if area.is_given:
        frame.lines([area.edge], AREA_COLOUR, 1.2, zorder=ABOVE_DATA)
        keys.insert(0, (Line2D([], [], color=AREA_COLOUR, lw=1.2), _("Selected area")))
    return keys


def _draw_records(frame: Frame, selection: Selection, *, is_faded: bool = False) -> Line2D:
    """Gives the theme's key."""
    theme = selection.theme
    alpha = 0.45 if is_faded or has_surface(theme) else 1  # so that the sites stand out
    symbol, cell_deg = theme.symbol, frame.view.span_deg / CELLS
    if not theme.is_line:
        lon, lat = shapely.get_coordinates(_shapes(selection, cell_deg)).T
        look: Any = _marker(theme, len(lon)) | {"color": symbol.colour, "ls": "none"}
        look["ms"] = max(look["ms"], 4 * is_faded)
        order = 3 if has_surface(theme) else 6
        frame.axes.plot(beside(lon, frame.view.middle[0]), lat, alpha=alpha, zorder=order, **look)
        return Line2D([], [], **look | {"ms": max(look["ms"], 3)})
    parts: list[tuple[Selection, Any]] = [(selection, "solid")]
    if symbol.dashed_where:
        is_dashed = Q((theme.fields[symbol.dashed_where[0]].column, symbol.dashed_where[1]))
        parts = [(selection.where(~is_dashed), "solid"), (selection.where(is_dashed), DASHES)]
    for part, dashes in parts:
        lines = _shapes(part, cell_deg)
        frame.lines(lines, symbol.colour, 1.3, alpha=alpha, zorder=5, linestyles=[dashes])
        lon, lat = shapely.get_coordinates(
            shapely.centroid(lines[shapely.length(lines) < 4 * cell_deg])
        ).T
        dot: Any = {"color": symbol.colour, "ms": 3.5, "mec": "w", "mew": 0.3, "alpha": alpha}
        frame.axes.plot(beside(lon, frame.view.middle[0]), lat, "o", zorder=5, **dot)
    return Line2D([], [], color=symbol.colour, lw=1.3)


def _shapes(selection: Selection, cell_deg: float) -> Any:
    coarse = f"ST_SnapToGrid(%(expressions)s, {cell_deg:.12f})"
    if selection.theme.is_line:
        coarse = f"ST_Simplify(%(expressions)s, {cell_deg / 2:.12f}, true)"
    wkb = Func("geom", template=f"ST_AsBinary({coarse})", output_field=BinaryField())
    found = selection.rows().values_list(wkb, flat=True).distinct()
    return shapely.from_wkb(np.array([bytes(each) for each in found], object))


def _marker(theme: Theme, count: int) -> dict[str, Any]:
    corners = np.array(OUTLINES[theme.symbol.shape]) * (1, -1)
    outline, reach = Path([*corners, corners[0]], closed=True), np.abs(corners).max()
    if has_surface(theme):
        return {"marker": outline, "ms": 1.9 if count < 3000 else 1.1, "mew": 0}
    size_pt = 6 if count < 150 else 4 if count < 2000 else 2.5
    return {"marker": outline, "ms": size_pt * reach, "mec": "w", "mew": size_pt / 14}


def _draw_gap(frame: Frame, area: Area, gap: Neighbour) -> None:
    place = shapely.Point(beside(gap.place[0], frame.view.middle[0]), gap.place[1])
    line = shapely.shortest_line(area.outline, place)
    frame.lines([line], INK, 0.7, linestyles=[DASHES], zorder=ABOVE_DATA)
    middle = line.centroid
    frame.name(distance(gap.outside_m or 0), middle.x, middle.y, [(0, 0)], weight="bold")


def _name_records(
    frame: Frame, kept_clear: Sequence[Neighbour], named: Sequence[Neighbour]
) -> None:
    middle = frame.view.middle[0]
    for each in kept_clear:
        frame.reserve(beside(each.place[0], middle), each.place[1], 1.1)
    for name, (lon, lat) in dict.fromkeys((each.name, each.place) for each in named):
        frame.name(name, beside(lon, middle), lat, SIDES)


def _draw_locator(figure: Figure, view: View) -> None:
    height_mm, (lon, lat) = 34, view.middle
    boxes = [box for _name, box in territory().shortcuts] or [territory().view]
    wider = next((each for each in boxes if each.contains(np.array(lon), np.array(lat))), None)
    shown = [
        shapely.box(*(wider or (lon - 20, lat - 15, lon + 20, lat + 15))),
        shapely.box(*view.bounds),
    ]
    box_mm = (WIDTH_MM - SIDE_MM - 0.3, EDGE_MM + MAP_MM - height_mm, SIDE_MM, height_mm)
    frame = Frame(
        figure, box_mm, View.around(shapely.total_bounds(shown), SIDE_MM / height_mm, 0.03)
    )
    frame.draw_base()
    if view.span_deg > frame.view.span_deg / 15:
        frame.fill(shown[1:], "none", AREA_COLOUR, 0.8, zorder=ABOVE_DATA)
    else:
        frame.axes.plot(lon, lat, "s", color=AREA_COLOUR, ms=3.5, mec="w", mew=0.4)


def _draw_keys(figure: Figure, keys: Sequence[tuple[Any, str]]) -> None:
    axes = axes_at(figure, (WIDTH_MM - SIDE_MM - 1, EDGE_MM, SIDE_MM, MAP_MM - 37))
    axes.set_axis_off()
    axes.legend(
        [key for key, _text in keys],
        [textwrap.fill(label(text, 80), 27) for _key, text in keys],
        loc="upper left",
        borderaxespad=0,
        handlelength=1.5,
        fontsize=6.5,
        labelspacing=0.9 if len(keys) < 11 else 0.4,
    )


def grid_map(grid: GridFile, area: Area) -> Figure:
    import rasterio
    from rasterio.warp import Resampling, reproject, transform_bounds

    figure = new_figure(GRID_MM[1] + EDGE_MM + 1, is_laid_out=False)
    values = np.full(GRID_PX[::-1], np.nan)
    with rasterio.open(grid.path) as raster:
        west, south, east, north = transform_bounds(raster.crs, "EPSG:4326", *raster.bounds)
        west, east = beside([west, east], area.outline.bounds[0] / 2 + area.outline.bounds[2] / 2)
        view = View.around((west, south, east, north), GRID_MM[0] / GRID_MM[1], 0.1)
        step_x, step_y = (view.east - view.west) / GRID_PX[0], view.span_deg / GRID_PX[1]
        reproject(
            rasterio.band(raster, 1),
            values,
            dst_transform=Affine(step_x, 0, view.west, 0, -step_y, view.north),
            dst_crs="EPSG:4326",
            dst_nodata=np.nan,
            resampling=Resampling.bilinear,
        )
    frame = Frame(figure, (EDGE_MM, EDGE_MM, *GRID_MM), view)
    frame.draw_base()
    colouring = grid.colouring
    edges = [colouring.edges[0], *colouring.breaks, colouring.edges[-1]]
    lon = view.west + step_x * (np.arange(GRID_PX[0]) + 0.5)
    lat = view.north - step_y * (np.arange(GRID_PX[1]) + 0.5)
    levels = [-OPEN_END, *colouring.breaks, OPEN_END]
    frame.axes.contourf(lon, lat, values, levels, colors=colouring.colours, zorder=1.5)
    shades = ScalarMappable(BoundaryNorm(edges, len(edges) - 1), ListedColormap(colouring.colours))
    _draw_area(frame, area)
    frame.draw_coordinates()
    frame.draw_scale()
    frame.name_places()
    beside_map = axes_at(figure, (EDGE_MM + GRID_MM[0] + 4, EDGE_MM, 4, GRID_MM[1] - 0.5))
    bar = figure.colorbar(shades, beside_map, label=label(heading_of(grid.field)))
    bar.set_ticks(edges, labels=alike(edges))
    return figure
