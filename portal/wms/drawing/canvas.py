"""A picture in the making. Sizes are in pixels, and y runs downwards."""

import io
import zlib
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from geophysics.arrays import Floats
from themes.symbology.colours import channels

PNG, JPEG = "image/png", "image/jpeg"
JPEG_QUALITY = 90
POINTS_PER_INCH = 72  # as the resolution, it makes a point a pixel
RIM_PX = 10  # unseen. Agg ends a line at its edge, and the end of a wide one would show.
WHITE = "#ffffff"

Pixels = NDArray[np.uint8]  # [row, column, red green blue alpha]


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        from matplotlib.backends.backend_agg import RendererAgg
        from matplotlib.transforms import Affine2D

        self._agg = RendererAgg(width + 2 * RIM_PX, height + 2 * RIM_PX, POINTS_PER_INCH)
        self._pixels: Pixels = np.asarray(self._agg.buffer_rgba())[RIM_PX:-RIM_PX, RIM_PX:-RIM_PX]
        self._upwards = Affine2D().scale(1, -1)
        self._placed = Affine2D().scale(1, -1).translate(RIM_PX, RIM_PX + height)

    def paste(self, pixels: Pixels, left: int = 0, top: int = 0) -> None:
        """Over what is there."""
        pixels = pixels[max(-top, 0) :, max(-left, 0) :]
        under = self._pixels[max(top, 0) :, max(left, 0) :][: len(pixels), : pixels.shape[1]]
        pixels = pixels[: len(under), : under.shape[1]]
        if under[..., 3].any():
            pixels = np.asarray(Image.alpha_composite(*map(Image.fromarray, (under, pixels))))
        under[:] = pixels

    def stamp(
        self,
        outline: Any,
        places: Floats,
        fill: Sequence[float],
        edge: Sequence[float],
        width: float,
    ) -> None:
        """A shapely polygon at each place, centred on its pixel. Its edge lies outside it."""
        from matplotlib.path import Path

        marker = Path(_ring(outline, width / 2), closed=True)
        pen, face = self._pen(edge, width), tuple(np.divide(fill, 255))
        self._agg.draw_markers(
            pen, marker, self._upwards, Path(pixel_of(places)), self._placed, face
        )

    def stroke(self, vertices: Floats, starts: Any, colour: Sequence[float], width: float) -> None:
        """Lines, each from a vertex that `starts` marks."""
        from matplotlib.path import Path

        codes = np.where(starts, Path.MOVETO, Path.LINETO)
        # Agg holds a limited number of pixels for each path.
        for first in range(0, len(vertices), step := 2000):
            part = slice(max(first - 1, 0), first + step)
            path = Path(vertices[part], [Path.MOVETO, *codes[part][1:]])
            path.should_simplify = False
            self._agg.draw_path(self._pen(colour, width), path, self._placed)

    def encoded(self, media_type: str = PNG, background: str | None = None) -> bytes:
        """A JPEG needs a background."""
        image = Image.fromarray(self._pixels)
        if background:
            flat = Image.new("RGB", image.size, background)
            flat.paste(image, mask=image)
            image = flat
        content = io.BytesIO()
        if media_type == JPEG:
            image.save(content, "JPEG", quality=JPEG_QUALITY, subsampling=0)
        else:
            image.save(content, "PNG", compress_level=1, compress_type=zlib.Z_RLE)
        return content.getvalue()

    def _pen(self, colour: Sequence[float], width: float) -> Any:
        pen = self._agg.new_gc()
        pen.set_foreground(tuple(np.divide(colour, 255)))
        pen.set_linewidth(width)
        pen.set_joinstyle("round")
        pen.set_snap(False)
        return pen


def pixel_of(places: Floats) -> Floats:
    """A place on the edge between two goes the same way in every picture."""
    return np.floor(places + 1e-3)


@lru_cache(maxsize=64)
def _ring(outline: Any, margin: float) -> Floats:
    return np.asarray(shapely.get_coordinates(outline.buffer(margin, quad_segs=2)))


@lru_cache(maxsize=16)
def font(size: int) -> ImageFont.FreeTypeFont:
    """Pillow's own has no accents."""
    from matplotlib import get_data_path

    path = Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


def lettering(text: str, size: int, colour: str, edge: str = WHITE, width: int = 0) -> Pixels:
    """One line. Its height depends only on the size and the edge."""
    shape = (round(font(size).getlength(text)) + 2 * width + 1, round(1.2 * size) + 2 * width)
    image = Image.new("RGBA", shape, (*channels(edge)[:3], 0))
    ImageDraw.Draw(image).text(
        (width, width), text, colour, font(size), stroke_width=width, stroke_fill=edge
    )
    return np.asarray(image)
