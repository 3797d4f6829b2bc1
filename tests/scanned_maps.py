"""Anomaly maps drawn from a known field, then spoilt as paper and a scanner spoil them."""

import io
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from PIL import Image
from scipy import ndimage

WEST_M, SOUTH_M, SIDE_M = 900_000.0, 640_000.0, 12_000.0  # in Madrid's Lambert: the Maestrazgo
MARGIN = 0.08  # of the sheet, around the frame


@dataclass(frozen=True)
class ScannedMap:
    seed: int = 0
    size_px: int = 1200
    interval_mgal: float = 1.0
    line_px: float = 2.0
    index_px: float | None = None  # of every fifth contour
    dashes: tuple[float, float] | None = None  # in widths of the line
    label_px: float = 14
    graticule_px: float = 0
    roads: int = 0
    colour: str = "#222222"  # of the contours
    noise: float = 6
    jpeg_quality: int | None = None
    turn_deg: float = 2.5

    def field_mgal(self, x_m, y_m):
        """Buried spheres on a regional slope."""
        random = np.random.default_rng(self.seed)
        x, y = (x_m - WEST_M) / SIDE_M, (y_m - SOUTH_M) / SIDE_M
        field = -20.3 + random.uniform(3, 7) * x + random.uniform(-6, 6) * y
        for _sphere in range(6):
            east, north, depth = *random.uniform(0.1, 0.9, 2), random.uniform(0.14, 0.3)
            peak = random.choice([-1, 1]) * random.uniform(3, 7)
            field += peak * (1 + ((x - east) ** 2 + (y - north) ** 2) / depth**2) ** -1.5
        return field

    @property
    def pixel_m(self):
        return SIDE_M / (self.size_px * (1 - 2 * MARGIN))

    def pixel_of(self, x_m, y_m):
        from_centre = (x_m - WEST_M - SIDE_M / 2) - 1j * (y_m - SOUTH_M - SIDE_M / 2)
        turned = from_centre * np.exp(1j * np.radians(self.turn_deg)) / self.pixel_m
        return turned + self.size_px * (0.5 + 0.5j)

    @property
    def corners_m(self):
        corners = ((0, 0), (1, 0), (1, 1), (0, 1))
        return [(WEST_M + east * SIDE_M, SOUTH_M + north * SIDE_M) for east, north in corners]

    @cached_property
    def contours(self):
        """The value and the pixels of each."""
        from contourpy import contour_generator

        side = np.linspace(0, SIDE_M, 300)
        x, y = np.meshgrid(WEST_M + side, SOUTH_M + side)
        field = self.field_mgal(x, y)
        lines = contour_generator(x, y, field)
        steps = np.arange(
            np.ceil(field.min() / self.interval_mgal), field.max() / self.interval_mgal
        )
        return [
            (float(value), self.pixel_of(*line.T))
            for value in steps * self.interval_mgal
            for line in lines.lines(value)
        ]

    @cached_property
    def _drawing(self):
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        random = np.random.default_rng(self.seed + 1000)
        figure = Figure(figsize=(self.size_px / 72,) * 2, dpi=72)  # a point is a pixel
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, self.size_px), ylim=(self.size_px, 0))
        axes.set_axis_off()
        clutter = []

        def draw(line, width_px, colour="#222222", **style):
            axes.plot(line.real, line.imag, color=colour, lw=width_px, snap=False, **style)

        for value, line in self.contours:
            is_index = self.index_px and round(value / self.interval_mgal) % 5 == 0
            along = np.r_[0, np.abs(np.diff(line)).cumsum()]
            line, text = line.copy(), f"{value:g}"
            half_px = self.label_px * (0.32 * len(text) + 0.3)
            first_px = random.uniform(0.08, 0.3) * self.size_px
            for at in np.arange(first_px, along[-1] - 3 * half_px, 0.6 * self.size_px):
                one, other = np.interp([at - half_px, at + half_px], along, line)
                angle = (90 - np.angle(other - one, deg=True)) % 180 - 90
                middle = (one + other) / 2
                style = {"rotation": angle, "size": self.label_px, "color": self.colour}
                axes.text(
                    middle.real,
                    middle.imag,
                    text,
                    ha="center",
                    va="center_baseline",
                    rotation_mode="anchor",
                    **style,
                )
                line[np.abs(along - at) < half_px] = np.nan
                clutter.append(shapely.Point(middle.real, middle.imag).buffer(half_px))
            dashes = {"dashes": self.dashes} if self.dashes and not is_index else {}
            draw(line, self.index_px if is_index else self.line_px, self.colour, **dashes)
        others = [(self.pixel_of(*np.array(self.corners_m * 2).T), 1.5 * self.line_px, "#222222")]
        for at_m in np.arange(1, 6) * SIDE_M / 6 if self.graticule_px else ():
            ends, level = np.array([0, SIDE_M]), np.full(2, at_m)
            for x, y in ((ends, level), (level, ends)):
                others.append(
                    (self.pixel_of(WEST_M + x, SOUTH_M + y), self.graticule_px, "#222222")
                )
        for road in range(self.roads):
            t = np.linspace(0, 1, 200)
            across = np.interp(t, [0, 1], random.uniform(0.1, 0.9, 2))
            across += 0.03 * np.sin(random.uniform(8, 20) * t + road)
            x, y = (t, across) if road % 2 else (across, t)
            line = self.pixel_of(WEST_M + SIDE_M * x, SOUTH_M + SIDE_M * y)
            others.append((line, self.line_px * random.uniform(0.7, 1.8), "#333333"))
        for line, width_px, colour in others:
            draw(line, width_px, colour)
            clutter.append(shapely.LineString(np.c_[line.real, line.imag]))
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        return np.asarray(canvas.buffer_rgba())[..., :3], shapely.GeometryCollection(clutter)

    @cached_property
    def pixels(self):
        """RGB: on yellowed paper, with stains, specks and grain."""
        random = np.random.default_rng(self.seed + 2000)
        size = self.size_px
        sheet = ndimage.gaussian_filter(self._drawing[0].astype(np.float32), (0.5, 0.5, 0))
        y, x = np.ogrid[:size, :size]
        shade = np.zeros((size, size), np.float32)
        for east, south, radius in random.uniform([0, 0, 0.03], [1, 1, 0.12], (6, 3)) * size:
            inside = (radius - np.hypot(x - east, y - south)) / (0.004 * size)
            shade = np.maximum(shade, random.uniform(0.2, 0.4) * np.clip(inside, 0, 1))
        sheet *= np.float32([0.96, 0.93, 0.84]) * (1 - shade[..., None] * np.float32([0.8, 1, 1.3]))
        for row, column in random.integers(0, size, (size // 4, 2)):
            sheet[row : row + 2, column : column + 2] *= 0.3
        sheet += self.noise * random.standard_normal((size, size, 1), np.float32)
        pixels = sheet.clip(0, 255).astype(np.uint8)
        if self.jpeg_quality:
            Image.fromarray(pixels).save(stream := io.BytesIO(), "JPEG", quality=self.jpeg_quality)
            return np.asarray(Image.open(stream))
        return pixels

    def click_on(self, line):
        """Where a person would: on ink, away from labels and crossings, and a pixel off."""
        inner = line[len(line) // 5 : len(line) - len(line) // 5]
        inked = self._drawing[0][inner.imag.astype(int), inner.real.astype(int)].min(axis=1) < 170
        clear_px = shapely.distance(shapely.points(inner.real, inner.imag), self._drawing[1])
        return inner[np.argmax(np.minimum(clear_px, 30) * inked)] + 0.7 - 0.6j

    def rms_mgal(self, x_m, y_m, values_mgal):
        return np.sqrt(np.mean((values_mgal - self.field_mgal(x_m, y_m)) ** 2))


def distances_px(places, line):
    shape = shapely.LineString(np.c_[line.real, line.imag])
    return shapely.distance(shapely.points(places.real, places.imag), shape)
