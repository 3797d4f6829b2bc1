"""A scanned page as tiles at ever halved resolutions, kept in one ZIP."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import numpy as np

from formats.scans.digitising import Scan
from formats.scans.image import BAND_ROWS, Page, Pixels

TILE_PX = BAND_ROWS
KEPT_TILES = 16


def level_count(page: Page | Scan) -> int:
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


def media_type_of(tile: bytes) -> str:
    return "image/png" if tile.startswith(b"\x89PNG") else "image/jpeg"


@contextmanager
def window_reader(path: Path) -> Iterator[Callable[[int, int, int, int], Pixels]]:
    """Gives the pixels from left, top, right and bottom, and decodes only their tiles."""
    from PIL import Image

    @lru_cache(KEPT_TILES)
    def tile(column: int, row: int) -> Pixels:
        image = Image.open(io.BytesIO(archive.read(f"0/{column}/{row}")))
        return np.asarray(image.convert("L") if image.mode == "1" else image)

    def read(left: int, top: int, right: int, bottom: int) -> Pixels:
        columns = range(left // TILE_PX, (right - 1) // TILE_PX + 1)
        rows = range(top // TILE_PX, (bottom - 1) // TILE_PX + 1)
        tiles = np.vstack([np.hstack([tile(column, row) for column in columns]) for row in rows])
        return tiles[top % TILE_PX :, left % TILE_PX :][: bottom - top, : right - left].copy()

    with zipfile.ZipFile(path) as archive:
        yield read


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
