"""A map's frame: its view, the base map, coordinates, a scale bar and names that do not overlap.

Maps are drawn in degrees, stretched so that shapes are true at their middle latitude.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from shapely.affinity import translate

from geodesy import crs_name
from geodesy.territory import territory
from processing.dossier.area import WGS84
from processing.dossier.report.figures import MM_PER_INCH, label, path_of
from processing.dossier.report.typesetting import INK, MUTED
from processing.dossier.wording import SPACE, compass, decimals_of, latitude, longitude, significant
from processing.shared.base_map import base_features
from processing.shared.metric_crs import utm_crs
from processing.subsurface.colours import round_steps
from processing.subsurface.marks import number as ungrouped
from themes.references.installed import installed_geodesy

SEA, ABROAD, LAND, COAST = "#d3e3ec", "#eceeec", "#fbfaf7", "#8fa9b8"
LEAST_SPAN_DEG, TOWNS_SPAN_DEG, UTM_SPAN_DEG, COUNTRIES_SPAN_DEG = 0.004, 1.2, 3, 14
MOST_PLACES = 22
MM_PER_PT = MM_PER_INCH / 72
ABOVE_DATA = 8


@dataclass(frozen=True)
class View:
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, bounds: Sequence[float], shape: float, margin: float = 0.16) -> "View":
        """`shape` is the frame's width over its height."""
        west, south, east, north = bounds
        lon, lat = (west + east) / 2, (south + north) / 2
        shrink = max(math.cos(math.radians(lat)), 0.1)
        span = max(north - south, (east - west) * shrink / shape, LEAST_SPAN_DEG) * (1 + margin)
        half = span * shape / shrink / 2
        return cls(lon - half, lat - span / 2, lon + half, lat + span / 2)

    @property
    def middle(self) -> tuple[float, float]:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    @property
    def span_deg(self) -> float:
        return self.north - self.south

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.west, self.south, self.east, self.north

    @property
    def turns(self) -> list[int]:
        """What to add to longitudes, for each copy of the world that is in sight."""
        return [
            each for each in (-360, 0, 360) if each - 180 < self.east and each + 180 > self.west
        ]


class Frame:
    def __init__(self, figure: Figure, box_mm: Sequence[float], view: View) -> None:
        """`box_mm` is its left, bottom, width and height."""
        self.view, self.size_mm = view, np.array(box_mm[2:])
        self.axes = axes_at(figure, box_mm)
        self.axes.set(xlim=(view.west, view.east), ylim=(view.south, view.north), facecolor=SEA)
        self.axes.set(xticks=[], yticks=[], autoscale_on=False)
        self._taken: list[Any] = []

    def draw_base(self) -> None:
        served = territory()
        if served.is_spain:
            countries, home = _shapes("world", "country"), _shapes("spain", "land")
            # The two atlases disagree along the frontiers, and this fills the slivers.
            self.fill(shapely.buffer(_shapes("world", "seam"), 0.03), ABROAD, "none")
        else:
            countries, home = _shapes("countries", "country"), [e.outline for e in served.areas]
        self.fill(countries, ABROAD if len(home) else LAND, COAST)
        self.fill(home, LAND, COAST)
        if served.is_spain and self.view.span_deg < TOWNS_SPAN_DEG:
            self.lines(_shapes("municipalities", "limits"), "#b9bfc4", 0.4, zorder=2)
        if served.is_spain:
            self.lines(
                _shapes("spain", "provinces"), "#98a1a8", 0.25 + self.size_mm[0] / 300, zorder=2
            )

    def name_places(self) -> None:
        """The largest first, where there is room."""
        served, span_deg = territory(), self.view.span_deg
        if span_deg > COUNTRIES_SPAN_DEG:
            places = base_features("world" if served.is_spain else "countries", "name")
        elif served.is_spain:
            places = base_features(
                "municipalities" if span_deg < TOWNS_SPAN_DEG else "spain", "name"
            )
        else:
            places = [(each.name, each.outline.representative_point()) for each in served.areas]
        is_seen = shapely.contains(shapely.box(*self.view.bounds), [e[1] for e in places] or None)
        for n in np.flatnonzero(is_seen)[:MOST_PLACES]:
            name, point = places[n]
            self.name(name, point.x, point.y, [(0, 0)], color=MUTED, style="italic")

    def fill(self, shapes: Any, colour: str, edge: str, width_pt: float = 0.4, **more: Any) -> None:
        for part in (each for each in self._seen(shapes) if each.area):
            self.axes.add_artist(PathPatch(path_of(part), fc=colour, ec=edge, lw=width_pt, **more))

    def lines(self, shapes: Any, colour: str, width_pt: float, **more: Any) -> None:
        drawn = [shapely.get_coordinates(each) for each in self._seen(shapes)]
        self.axes.add_collection(LineCollection(drawn, colors=colour, linewidths=width_pt, **more))

    def _seen(self, shapes: Any) -> Any:
        """Their parts, cut off a little beyond the frame."""
        west, south, east, north = View.around(self.view.bounds, 1).bounds
        shapes = np.array(shapes, object)
        found = [
            translate(each, turn) if turn else each
            for turn in {0, *self.view.turns}
            for each in shapely.clip_by_rect(shapes, west - turn, south, east - turn, north)
            if each and not each.is_empty
        ]
        return shapely.get_parts(found) if found else []

    def to_mm(self, lon: float, lat: float) -> Any:
        west, south, east, north = self.view.bounds
        return self.size_mm * ((lon - west) / (east - west), (lat - south) / (north - south))

    def reserve(self, lon: float, lat: float, radius_mm: float) -> None:
        self._taken.append(shapely.Point(self.to_mm(lon, lat)).buffer(radius_mm, 2))

    def name(
        self, text: str, lon: float, lat: float, sides: Iterable[tuple[int, int]], **style: Any
    ) -> None:
        """On the first of these sides of the point that is free, or else not at all."""
        text, size_pt = label(text, 24), 6
        half_mm = np.array([0.31 * len(text), 0.6]) * size_pt * MM_PER_PT
        for side in sides:
            middle_mm = self.to_mm(lon, lat) + (half_mm + 1.7) * side
            box = shapely.box(*(middle_mm - half_mm), *(middle_mm + half_mm))
            is_inside = shapely.box(0, 0, *self.size_mm).contains(box)
            if is_inside and not any(box.intersects(each) for each in self._taken):
                self._taken.append(box)
                self._write(text, *middle_mm, size=size_pt, **style)
                return

    def _write(self, text: str, x_mm: float, y_mm: float, **style: Any) -> None:
        halo = [patheffects.withStroke(linewidth=1.6, foreground="w")]
        usual: Any = {
            "ha": "center",
            "va": "center",
            "path_effects": halo,
            "zorder": ABOVE_DATA + 2,
        }
        x, y = (x_mm, y_mm) / self.size_mm
        self.axes.text(x, y, text, transform=self.axes.transAxes, **usual | style)

    def draw_coordinates(self) -> None:
        west, south, east, north = self.view.bounds
        lons = round_steps(west, east, self.size_mm[0] / 20)
        lats = round_steps(max(south, -90), min(north, 90), self.size_mm[1] / 20)
        self.axes.set_xticks(lons, [longitude(each, decimals_of(lons)) for each in lons])
        self.axes.set_yticks(lats, [latitude(each, decimals_of(lats)) for each in lats])
        for each in self.axes.get_yticklabels():
            each.set(rotation=90, va="center")
        self.axes.tick_params(labelsize=6)

    def draw_utm_grid(self) -> str:
        """Labelled at the top and on the right. Gives the sentence that explains it."""
        west, south, east, north = self.view.bounds
        if self.view.span_deg > UTM_SPAN_DEG or max(-south, north) > 80:
            return ""
        crs = utm_crs(math.remainder(self.view.middle[0], 360), self.view.middle[1])
        lon, lat = np.meshgrid(np.linspace(west, east, 20), np.linspace(south, north, 20))
        placed = installed_geodesy().from_wgs84(lon.ravel() % 360, lat.ravel(), crs)
        x_km, y_km = (each.reshape(lon.shape) / 1000 for each in placed)
        top, right = self.axes.secondary_xaxis("top"), self.axes.secondary_yaxis("right")
        for whole_km, edge_km, edge_deg, side in (
            (x_km, x_km[-1], lon[-1], top),
            (y_km, y_km[:, -1], lat[:, -1], right),
        ):
            levels = round_steps(whole_km.min(), whole_km.max(), 7)
            self.axes.contour(lon, lat, whole_km, levels, colors=COAST, linewidths=0.25, zorder=2)
            met = [each for each in levels if edge_km[0] <= each <= edge_km[-1]]
            side.set_ticks(np.interp(met, edge_km, edge_deg), [ungrouped(e) for e in met])
            side.tick_params(labelsize=6)
        for each in right.get_yticklabels():
            each.set(rotation=90, va="center")
        return _("The grid is in kilometres of {name} ({crs}).").format(name=crs_name(crs), crs=crs)

    def draw_scale(self) -> None:
        """With the north arrow."""
        (lon, lat), step_deg = self.view.middle, 1e-3
        width_m = (
            WGS84.inv(lon, lat, lon + step_deg, lat)[2]
            * (self.view.east - self.view.west)
            / step_deg
        )
        length_m = round_steps(0, width_m / 3.5, 2)[-1]
        length_mm = self.size_mm[0] * length_m / width_m
        (width_mm, height_mm), over = self.size_mm, self.axes.transAxes
        for half, colour in enumerate((INK, "w")):
            corner = (5 + half * length_mm / 2) / width_mm, 4 / height_mm
            piece = Rectangle(corner, length_mm / 2 / width_mm, 1.2 / height_mm, transform=over)
            self.axes.add_artist(piece).set(fc=colour, ec=INK, lw=0.5, zorder=ABOVE_DATA + 2)
        value, unit = (length_m / 1000, "km") if length_m >= 1000 else (length_m, "m")
        self._write("0", 5, 7.2, size=6)
        self._write(f"{significant(value)}{SPACE}{unit}", 5 + length_mm, 7.2, size=6)
        self._write(f"▲\n{compass(0)}", width_mm - 5, height_mm - 6, size=8, linespacing=1)
        self._taken.append(shapely.box(0, 0, length_mm + 12, 9))
        self._taken.append(shapely.box(width_mm - 9, height_mm - 11, width_mm, height_mm))


def axes_at(figure: Figure, box_mm: Sequence[float]) -> Axes:
    left, bottom, width, height = box_mm / np.tile(figure.get_size_inches() * MM_PER_INCH, 2)
    return figure.add_axes((left, bottom, width, height))


def base_credit() -> str:
    own = (
        "© Instituto Geográfico Nacional (CC BY 4.0)"
        if territory().is_spain
        else territory().credit
    )
    text = _(
        "Base map: {credit}. Its limits are generalised, and a name marks an area, not a town."
    )
    return text.format(credit=", ".join(filter(None, [own, "Natural Earth"])))


def _shapes(file: str, kind: str) -> list[Any]:
    return [shape for _name, shape in base_features(file, kind)]
