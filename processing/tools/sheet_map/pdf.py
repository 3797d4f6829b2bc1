"""A sheet's map as a PDF, which prints at 1:50,000 and whose layers can be switched."""

from collections.abc import Mapping, Sequence

import numpy as np
from django.utils.translation import gettext as _
from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from formats.errors import FormatError
from geodesy import Region, region_of
from processing.figures import text_of
from processing.run import Run
from processing.shared.metric_crs import utm_crs
from processing.tools.sheet_map import margins
from processing.tools.sheet_map.backdrop import PICTURE_PIXEL_M, Colours, Ground
from processing.tools.sheet_map.channels import BOUGUER
from processing.tools.sheet_map.layers import Layer, left_out
from processing.tools.sheet_map.outlines import draw_outlines
from processing.tools.sheet_map.page import LEFT_MM, Page, Switch
from processing.tools.sheet_map.sheet import Pixels, Sheet
from processing.tools.sheet_map.surface import Surface

PIXEL_M = 50.0
CANARIAS_CRS = "EPSG:4083"  # REGCAN95 / UTM 28N
OPACITY_OVER_BACKDROP = 0.55
STATIONS_LAYER = "GRAVIMETRIA_PUNTOS"  # as SIGEOF's maps call it
MOST_CHANNEL_LINES = 4  # of the notes; the credits have the rest


def write_pdf(
    run: Run,
    name: str,
    sheet: Sheet,
    layers: Mapping[str, Layer],
    ground: Ground,
    credits: Sequence[str] = (),
) -> None:
    """`layers` are by channel. The first is shown when the map is opened."""
    drawing = _Drawing(run, sheet, layers)
    drawing.backdrop(ground)
    drawing.surfaces()
    drawing.relief(ground)
    drawing.outlines()
    drawing.levels_and_points()
    drawing.finish(name, credits)


class _Drawing:
    """Each step covers the earlier ones."""

    def __init__(self, run: Run, sheet: Sheet, layers: Mapping[str, Layer]) -> None:
        west, south, east, north = sheet.box()
        centre = (west + east) / 2, (south + north) / 2
        self.run, self.sheet = run, sheet
        self.crs = CANARIAS_CRS if region_of(*centre) is Region.CANARIAS else utm_crs(*centre)
        self.pixels = sheet.pixels(run.geodesy, self.crs, PIXEL_M)
        self.page = Page(self.pixels)
        self.is_gravity = BOUGUER in layers
        self.channels: dict[Switch, Surface] = {}
        self.others: list[Switch] = []  # from the top down
        self.notes: list[str] = []  # those that show with every channel
        self.opacity = 1.0
        for channel, layer in layers.items():
            try:
                surface = Surface(run, sheet, self.pixels, layer)
            except FormatError as error:  # another channel may end short of the sheet
                if not self.channels:
                    raise
                self.notes.append(left_out(run, channel, error))
                continue
            title = layer.title if self.is_gravity else f"{channel}: {layer.title}"
            self.channels[Switch(title, is_on=not self.channels)] = surface
        self.shown = next(iter(self.channels.values()))
        run.summary[f"{sheet.code}_contours"] = self.shown.levels.tolist()
        run.summary[f"{sheet.code}_range"] = self.shown.range

    def backdrop(self, ground: Ground) -> None:
        if not ground.pictures:
            return
        pixels = self.sheet.pixels(self.run.geodesy, self.crs, PICTURE_PIXEL_M)
        colours, credits = ground.backdrop(self.run, pixels)
        if not colours[..., 3].any():
            message = _("The backdrop does not reach sheet {sheet}.")
            self.run.warn(message.format(sheet=self.sheet.label))
            return
        self._raster(self._switch(_("Backdrop")), pixels, colours)
        self.opacity = OPACITY_OVER_BACKDROP
        self.notes += [_("Backdrop: {credit}").format(credit=f"{e.rstrip('.')}.") for e in credits]

    def surfaces(self) -> None:
        for channel, surface in self.channels.items():
            with self.page.layer(channel.add(_("Surface"))) as axes:
                surface.draw_colours(axes, self.opacity)

    def relief(self, ground: Ground) -> None:
        if (shade := ground.relief(self.pixels)) is not None:
            self._raster(self._switch(_("Shaded relief"), ground.shows_relief), self.pixels, shade)
        elif ground.heights_m and ground.shows_relief:
            message = _("The heights do not reach sheet {sheet}, so its map is flat.")
            self.run.warn(message.format(sheet=self.sheet.label))

    def outlines(self) -> None:
        """They start hidden over a backdrop, which has better ones."""
        switch = self._switch(_("Coast and municipalities"), is_on=self.opacity == 1)
        with self.page.layer(switch) as axes:
            credits = draw_outlines(self.run, axes, self._edge(axes), self.sheet, self.crs)
            margins.write_footnote(self.page, " ".join(credits))

    def levels_and_points(self) -> None:
        for channel, surface in self.channels.items():
            for level in surface.levels:
                name = _("Level {value} {unit}").format(
                    value=text_of(level), unit=surface.layer.unit
                )
                with self.page.layer(channel.add(name)) as axes:
                    surface.draw_level(axes, level)
            if surface.layer.points:
                is_apart = self.is_gravity
                switch = (
                    self._switch(STATIONS_LAYER) if is_apart else channel.add(_("Flight points"))
                )
                with self.page.layer(switch) as axes:
                    surface.draw_points(self.page, axes)

    def finish(self, name: str, credits: Sequence[str]) -> None:
        page, sheet, used_lines = self.page, self.sheet, 0
        for channel, surface in self.channels.items():
            with page.layer(channel):
                surface.draw_legend(page, self.opacity)
                title = f"{surface.layer.title} ({surface.layer.unit})"
                page.text(LEFT_MM, page.height_mm - 35, title, size=22)
                lines = margins.note_lines(page, surface.notes, MOST_CHANNEL_LINES)
                margins.write_notes(page, lines)
            used_lines = max(used_lines, len(lines))
        heading = _("Sheet {sheet}").format(sheet=f"{sheet.label} {sheet.name}".strip())
        with page.layer(None) as axes:
            self._edge(axes).set_visible(True)
            margins.draw_graticule(self.run, axes, sheet, self.crs)
            margins.draw_scale(page)
            page.text(LEFT_MM, page.height_mm - 22, heading, size=30, weight="bold")
            most = margins.MOST_TEXT_LINES - used_lines
            lines = margins.note_lines(page, [*self.notes, *credits], most)
            margins.write_notes(page, lines, used_lines)
        title, channels = f"{heading}: {self.shown.layer.title}", list(self.channels)
        page.save(self.run.folder / name, title, [*channels, *self.others], exclusive=channels)

    def _switch(self, name: str, is_on: bool = True) -> Switch:
        self.others.insert(0, Switch(name, is_on))
        return self.others[0]

    def _edge(self, axes: Axes) -> Polygon:
        """The sheet's outline, unseen, to clip by."""
        corners = np.column_stack(self.sheet.outline(self.run.geodesy, self.crs))
        edge = Polygon(corners, fill=False, zorder=5, visible=False)
        axes.add_patch(edge)
        return edge

    def _raster(self, switch: Switch, pixels: Pixels, colours: Colours) -> None:
        with self.page.layer(switch) as axes:
            image = axes.imshow(colours, extent=pixels.extent, aspect="auto", interpolation="none")
            image.set_clip_path(self._edge(axes))
