"""A scanned page as tiles at ever halved resolutions, kept in one ZIP."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from formats.scans.image import BAND_ROWS, Page, Pixels

TILE_PX = BAND_ROWS


def level_count(page: Page) -> int:
    """Level 0 has every pixel, and the last level fits in one tile."""
    return ((max(page.width_px, page.height_px) - 1) // TILE_PX).bit_length() + 1


def write_pyramid(page: Page, path: Path) -> None:
    """One pass over the page, holding about one band of rows for each level."""
    with zipfile.ZipFile(path, "w") as archive:
        bands = _kept(page.bands(), archive, 0, page)
        for level in range(1, level_count(page)):
            bands = _kept(_halved(bands), archive, level, page)
        for _band in bands:
            pass


def read_tile(path: Path, level: int, column: int, row: int) -> bytes | None:
    """A PNG or a JPEG. None where the pyramid has no such tile."""
    with zipfile.ZipFile(path) as archive:
        try:
            return archive.read(f"{level}/{column}/{row}")
        except KeyError:
            return None


def _kept(
    bands: Iterable[Pixels], archive: zipfile.ZipFile, level: int, page: Page
) -> Iterator[Pixels]:
    for row, band in enumerate(bands):
        for column, left in enumerate(range(0, band.shape[1], TILE_PX)):
            tile = _encoded(band[:, left : left + TILE_PX], level, page)
            archive.writestr(f"{level}/{column}/{row}", tile)
        yield band


def _encoded(pixels: Pixels, level: int, page: Page) -> bytes:
    from PIL import Image

    stream = io.BytesIO()
    if page.bits > 1:
        Image.fromarray(pixels).save(stream, "JPEG", quality=88)
    else:
        is_bilevel = level == 0 and pixels.ndim == 2
        image = Image.fromarray(pixels > 127 if is_bilevel else pixels)
        image.save(stream, "PNG", compress_level=1)
    return stream.getvalue()


def _halved(bands: Iterator[Pixels]) -> Iterator[Pixels]:
    from PIL import Image

    halves = (np.asarray(Image.fromarray(band).reduce(2)) for band in bands)
    for upper in halves:
        lower = next(halves, None)
        yield upper if lower is None else np.concatenate([upper, lower])
