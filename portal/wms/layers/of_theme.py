"""A theme, drawn as the browser's map draws it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlencode

import numpy as np
import shapely
from django.core.cache.backends.locmem import LocMemCache
from django.urls import reverse
from django.utils.translation import gettext as _
from pyproj import Geod

from portal.map.scale import quantiles
from portal.responses import field_named, value_fields
from portal.tiles.surface import BRIDGED_GAP, overviews_of
from portal.wms.drawing import records, surfaces
from portal.wms.drawing.canvas import Canvas
from portal.wms.drawing.frame import Frame
from portal.wms.drawing.legend import Bar, Legend, Swatch
from portal.wms.layers.layer import DEFAULT_STYLE, Feature, Pairs, Value, choice, own_options
from themes.fields import Field
from themes.models import Dataset
from themes.query import filters
from themes.query.published import Published
from themes.query.selection import Selection, digest
from themes.query.summaries.overview import LEAST_SOLID_CELLS, NEAR_ZOOM
from themes.records.stored import StoredRecord, stored_records
from themes.symbology import NO_VALUE_COLOUR, PALETTES, has_surface, palette_of
from themes.symbology.colours import ColourScale
from themes.theme import Theme

OPTIONS = ("value", "palette", "range", "relief")
PLAIN_STYLE, NAMES_STYLE = "plain", "names"
CLICK_REACH_PX = 10  # a large symbol, and a little more

_quantiles = LocMemCache("quantiles", {"TIMEOUT": None})


def _with_unit(field: Field) -> str:
    return f"{field.label} ({field.unit})" if field.unit else str(field.label)


@dataclass(frozen=True)
class ThemeLayer:
    theme: Theme

    @property
    def name(self) -> str:
        return self.theme.slug

    @property
    def title(self) -> str:
        return str(self.theme.title)

    @property
    def abstract(self) -> str:
        if not has_surface(self.theme):
            return _("Where each published record lies.")
        return _(
            "The published records, over a smoothed surface of their values. The surface is for "
            "looking at: take numbers from the records."
        )

    @property
    def styles(self) -> dict[str, str]:
        styles = {DEFAULT_STYLE: _("As on the portal's map")}
        styles |= {name: _with_unit(each) for name, each in value_fields(self.theme).items()}
        if self.theme.symbol.colour_by:
            styles[PLAIN_STYLE] = _("One colour")
        if self.theme.native:
            styles[NAMES_STYLE] = _("With names, close in")
        return styles

    @property
    def parameters(self) -> list[str]:
        own = OPTIONS if value_fields(self.theme) else ()
        return [*filters.parameters(self.theme), *own]

    def drawing(self, style: str, given: Pairs, published: Published) -> "ThemeDrawing":
        options, pairs = own_options(given, OPTIONS)
        symbol = self.theme.symbol
        by_style = {DEFAULT_STYLE: symbol.colour_by, NAMES_STYLE: symbol.colour_by, PLAIN_STYLE: ""}
        field = field_named(self.theme, options.get("value", by_style.get(style, style)))
        has_classes = symbol.class_breaks and field and field.name == symbol.colour_by
        ranges = ("classes", "all") if has_classes else ("all",)
        return ThemeDrawing(
            self,
            filters.select(self.theme, pairs, published),
            pairs,
            field,
            choice("palette", options.get("palette", palette_of(self.theme)), PALETTES),
            is_classed=choice("range", options.get("range", ranges[0]), ranges) == "classes",
            has_relief=choice("relief", options.get("relief", "on"), ("on", "off")) == "on",
            is_named=style == NAMES_STYLE,
        )


@dataclass(frozen=True)
class ThemeDrawing:
    layer: ThemeLayer
    selection: Selection
    filter: Pairs
    field: Field | None
    palette: str
    is_classed: bool
    has_relief: bool
    is_named: bool

    @property
    def datasets(self) -> Sequence[Dataset]:
        return self.selection.datasets

    @property
    def stamp(self) -> str:
        return self.selection.stamp

    @cached_property
    def scale(self) -> ColourScale | None:
        """Of the whole selection, so that every picture of it has the same colours."""
        if (field := self.field) is None:
            return None
        if self.is_classed:
            return ColourScale.of_classes(self.palette, self.selection.theme.symbol.class_breaks)
        key = digest(self.stamp, self.filter, field.name)
        found = _quantiles.get_or_set(key, lambda: quantiles(self.selection, field))
        return ColourScale.of_quantiles(self.palette, found) if found else None

    def draw(self, canvas: Canvas, frame: Frame) -> None:
        selection, look = self.selection, (self.field, self.scale)
        if not has_surface(selection.theme):
            records.draw_records(canvas, frame, selection, *look, is_named=self.is_named)
            return
        surfaces.draw_surface(canvas, frame, self._surveys, *look, has_relief=self.has_relief)
        apart = records.standing_apart(self._surveys, frame)
        records.draw_records(canvas, frame, selection.among(apart), *look)
        lone = [each for each in self.datasets if each.row_count < LEAST_SOLID_CELLS]
        records.draw_records(canvas, frame, selection.among(lone), *look, least_zoom=NEAR_ZOOM)

    def legend(self) -> Legend:
        theme, scale = self.selection.theme, self.scale
        if self.field is None:
            swatches = [Swatch(theme, theme.symbol.colour, self.layer.title)]
            if dashed := theme.symbol.dashed_where:
                swatches.append(Swatch(theme, theme.symbol.colour, str(dashed[2]), is_dashed=True))
            return Legend(swatches)
        notes = [] if self.is_classed else [_("Each colour takes an equal share of the data.")]
        return Legend(
            [Swatch(theme, NO_VALUE_COLOUR, _("Without this value"))],
            _with_unit(self.field),
            Bar.of(scale) if scale else None,
            notes if scale else [_("No record has this value.")],
        )

    def identify(self, frame: Frame, column: int, row: int, count: int) -> list[Feature]:
        """The records at the pixel, or else the nearest of those that paint it."""

        def within(reach_px: float, count: int) -> list[StoredRecord]:
            around = pixel.grown(reach_px)
            ids = [
                record_id
                for record_id, away_px in records.nearest(self.selection, around, count)
                if away_px <= reach_px
            ]
            found = stored_records(self.selection.with_ids(ids)) if ids else ()
            return sorted(found, key=lambda record: ids.index(record.row.pk))

        pixel = frame.part(column, row, column + 1, row + 1)
        if found := within(CLICK_REACH_PX * frame.magnification, count):
            return [self._feature(each) for each in found]
        if not (reach_px := self._surface_reach_px(pixel)):
            return []
        (lon,), (lat,) = pixel.degrees(np.array([0.5]), np.array([0.5]))
        note = _("This is the nearest record, {distance} m away.")
        return [
            self._feature(each, note.format(distance=round(away_m)))
            for each in within(reach_px, 1)
            for *_azimuths, away_m in [Geod(ellps="WGS84").inv(lon, lat, *each.row.geom.coords)]
        ]

    @cached_property
    def _surveys(self) -> Selection:
        """A handful of stations cover no area, and a surface would only blur their places."""
        return self.selection.among([d for d in self.datasets if d.row_count >= LEAST_SOLID_CELLS])

    def _surface_reach_px(self, pixel: Frame) -> float:
        """How far off the records that paint it may lie. 0 where there is no surface."""
        window = surfaces.window_of(pixel)
        if not has_surface(self.selection.theme) or window is None:
            return 0
        grid = surfaces.means(self._surveys, None, window)
        if np.isnan(grid[window.height // 2, window.width // 2]):
            return 0
        spacings = [each.spacing for each in overviews_of(self._surveys).values()]
        return math.ceil(2 * BRIDGED_GAP * max(spacings) / pixel.pixel_share) + CLICK_REACH_PX

    def _feature(self, record: StoredRecord, *notes: str) -> Feature:
        theme, as_of = self.selection.theme, self.selection.as_of
        path = reverse("record", args=[theme.slug, record.row.pk])
        return Feature(
            self.layer,
            record.row.pk,
            shapely.from_wkb(bytes(record.row.geom.wkb)),
            [
                Value(name, str(each.label), record.values[name], each.unit)
                for name, each in theme.fields.items()
                if record.values[name] not in (None, "")
            ],
            f"{path}?{urlencode({'as_of': as_of.isoformat()})}" if as_of else path,
            [*notes, *record.dataset.warnings],
        )
