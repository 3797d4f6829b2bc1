"""Scanned sheets (TIFF, JPEG, PNG), read a band of rows at a time, and SIGEOF's 1-bit TIFF."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.errors import FormatError
from formats.limits import limits
from formats.source import Source
from translation import gettext as _

MAX_WIDTH_PX = 150_000
MAX_PAGES = 500
MAX_BLOCK_BYTES = 1 << 29  # a strip or a tile is decoded whole
BAND_ROWS = 512
SIGEOF_DPI = 300
SCANNER_DPI = (100, 2400)  # 72 and 96 are what programs write when they do not know
WHITE = 255
ORIENTATION_TAG, UPRIGHT = 274, 1

Pixels = NDArray[np.uint8]  # rows and columns of grey, or rows, columns and RGB

_FORMATS = {
    b"II*\0": "TIFF",
    b"MM\0*": "TIFF",
    b"II+\0": "TIFF",
    b"MM\0+": "TIFF",
    b"\xff\xd8\xff": "JPEG",
    b"\x89PNG\r\n": "PNG",
}
_GDAL_OPTIONS = {
    "GDAL_GEOREF_SOURCES": "NONE",  # a coordinate system can name a file to open
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_ERROR_ON_LIBJPEG_WARNING": "TRUE",
    "GDAL_PNG_WHOLE_IMAGE_OPTIM": "NO",  # it reads past the end of a file that is cut short
}


@dataclass(frozen=True)
class Page:
    """One image of a file. `number` counts from 1."""

    source: Source
    format: str
    number: int
    width_px: int
    height_px: int
    bits: int  # a pixel
    dpi: tuple[float, float] | None

    def bands(self) -> Iterator[Pixels]:
        """The image from the top, `BAND_ROWS` rows at a time, white being 255."""
        with _opened(self.source, self.number) as image:
            for top in range(0, self.height_px, BAND_ROWS):
                rows = (top, min(top + BAND_ROWS, self.height_px))
                yield _pixels(image, image.read(window=(rows, (0, self.width_px))))

    def check(self) -> None:
        """Raise FormatError unless every row can be decoded."""
        for _band in self.bands():
            pass


def scan_format(source: Source) -> str | None:
    """TIFF, JPEG or PNG, from the first bytes."""
    head = source.head(8)
    return next((name for mark, name in _FORMATS.items() if head.startswith(mark)), None)


def read_pages(source: Source) -> list[Page]:
    """What the headers say. Refuses grids of measurements, and images beyond the limits."""
    with _opened(source, 1) as image:
        count = max(len(image.subdatasets), 1)
    if count > MAX_PAGES:
        message = _("The image has {count} pages, and the limit is {limit}.")
        raise source.error(message.format(count=count, limit=MAX_PAGES), _("Split the file."))
    pages = [_page(source, number) for number in range(1, count + 1)]
    if sum(page.width_px * page.height_px for page in pages) > limits().image_pixels:
        raise _too_large(source)
    return pages


def is_shown_turned(page: Page) -> bool:
    """Whether the file asks for a turn or a flip, which `bands` does not make."""
    from PIL.JpegImagePlugin import JpegImageFile
    from PIL.TiffImagePlugin import TiffImageFile

    if page.format == "PNG":
        return False
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            (JpegImageFile if page.format == "JPEG" else TiffImageFile)(
                page.source.path
            ) as picture,
        ):
            return picture.getexif().get(ORIENTATION_TAG) not in (None, 0, UPRIGHT)
    except (OSError, SyntaxError, ValueError):
        return False


def write_bilevel_tiff(page: Page, path: Path) -> None:
    """1 bit, modified Huffman, 300 dpi. A page of unknown resolution keeps its pixels."""
    import rasterio
    from PIL import Image

    scale_x, scale_y = (SIGEOF_DPI / dpi for dpi in page.dpi or (SIGEOF_DPI, SIGEOF_DPI))
    width, height = (
        max(round(size), 1) for size in (page.width_px * scale_x, page.height_px * scale_y)
    )
    darkest_paper = 129 if page.bits == 1 else _darkest_paper(page)
    layout = {"nbits": 1, "compress": "CCITTRLE", "photometric": "MINISWHITE", "blockysize": 64}
    with (
        _gdal(),
        rasterio.open(path, "w", "GTiff", width, height, 1, dtype="uint8", **layout) as tif,
    ):
        tif.update_tags(
            TIFFTAG_XRESOLUTION=SIGEOF_DPI, TIFFTAG_YRESOLUTION=SIGEOF_DPI, TIFFTAG_RESOLUTIONUNIT=2
        )
        top = rows_read = 0
        for band in page.bands():
            rows_read += len(band)
            bottom = round(height * rows_read / page.height_px)
            if bottom > top:
                grey = Image.fromarray(band).convert("L")
                resized = grey.resize((width, bottom - top), Image.Resampling.BOX)
                ink = (np.asarray(resized) < darkest_paper).view(np.uint8)
                tif.write(ink, 1, window=((top, bottom), (0, width)))
            top = bottom


def _darkest_paper(page: Page) -> int:
    """The grey that best parts ink from paper, however yellowed (Otsu, 1979)."""
    from PIL import Image

    counts = np.zeros(WHITE + 1)
    for band in page.bands():
        counts += Image.fromarray(band).convert("L").histogram()
    share = np.cumsum(counts) / counts.sum()
    moment = np.cumsum(counts * np.arange(WHITE + 1)) / counts.sum()
    between = (moment[-1] * share - moment) ** 2 / np.maximum(share * (1 - share), 1e-12)
    best = np.flatnonzero(between >= between.max() * (1 - 1e-9))
    return int(best.mean()) + 1


@contextmanager
def _gdal() -> Iterator[None]:
    import rasterio

    with warnings.catch_warnings(), rasterio.Env(**_GDAL_OPTIONS):
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        yield


@contextmanager
def _opened(source: Source, number: int) -> Iterator[Any]:
    import rasterio
    from rasterio._err import CPLE_BaseError

    name = scan_format(source)
    if name is None:
        raise source.error(_("The file is not a TIFF, JPEG or PNG image."))
    path = source.path.absolute()
    try:
        with (
            _gdal(),
            rasterio.open(
                path if number == 1 else f"GTIFF_DIR:{number}:{path}",
                driver="GTiff" if name == "TIFF" else name,
            ) as image,
        ):
            yield image
    except (rasterio.errors.RasterioError, CPLE_BaseError, ValueError, LookupError):
        raise source.error(
            _("The image is damaged or cut short, or its compression is not supported."),
            _("Copy it again, or save it again as an ordinary TIFF."),
        ) from None


def _page(source: Source, number: int) -> Page:
    with _opened(source, number) as image:
        if image.dtypes[0] not in ("uint8", "uint16") or image.count > 4:
            raise source.error(
                _("The file seems to be a grid of measurements, not a scanned image."),
                _("Ingest it under a theme of grids."),
            )
        block_rows, block_columns = image.block_shapes[0]
        block_bytes = block_rows * block_columns * image.count
        if image.width > MAX_WIDTH_PX or block_bytes > MAX_BLOCK_BYTES:
            raise _too_large(source)
        name = scan_format(source) or ""
        dpi = _tiff_dpi(image.tags()) if name == "TIFF" else _picture_dpi(source, name)
        if dpi and not all(SCANNER_DPI[0] <= each <= SCANNER_DPI[1] for each in dpi):
            dpi = None
        bits = _band_bits(image) * image.count
        return Page(source, name, number, image.width, image.height, bits, dpi)


def _too_large(source: Source) -> FormatError:
    message = _("The image is beyond the limits of {pixels} megapixels and {width} pixels across.")
    return source.error(
        message.format(pixels=limits().image_pixels // 10**6, width=MAX_WIDTH_PX),
        _("Lower its resolution, or split it."),
    )


def _band_bits(image: Any) -> int:
    whole = 8 * np.dtype(image.dtypes[0]).itemsize
    return int(image.tags(1, ns="IMAGE_STRUCTURE").get("NBITS", whole))


def _tiff_dpi(tags: dict[str, str]) -> tuple[float, float] | None:
    units_per_inch = {"2": 1, "3": 2.54}.get(tags.get("TIFFTAG_RESOLUTIONUNIT", "2")[:1])
    if units_per_inch is None or "TIFFTAG_XRESOLUTION" not in tags:
        return None
    across = tags["TIFFTAG_XRESOLUTION"]
    down = tags.get("TIFFTAG_YRESOLUTION", across)
    return round(float(across) * units_per_inch, 0), round(float(down) * units_per_inch, 0)


def _picture_dpi(source: Source, name: str) -> tuple[float, float] | None:
    # Not through Image.open, which refuses large images even to read their header.
    from PIL.JpegImagePlugin import JpegImageFile
    from PIL.PngImagePlugin import PngImageFile

    try:
        with (JpegImageFile if name == "JPEG" else PngImageFile)(source.path) as picture:
            across, down = picture.info["dpi"]
    except (KeyError, OSError, SyntaxError):
        return None
    return round(float(across), 0), round(float(down), 0)


def _pixels(image: Any, planes: NDArray[Any]) -> Pixels:
    if image.colorinterp[0].name == "palette":
        palette = np.zeros((np.iinfo(planes.dtype).max + 1, 3), np.uint8)
        for index, colour in image.colormap(1).items():
            palette[index] = colour[:3]
        is_grey = (palette == palette[:, :1]).all()
        return (palette[:, 0] if is_grey else palette)[planes[0]]
    if (bits := _band_bits(image)) != 8:
        planes = (planes.astype(np.uint32) * WHITE // (2**bits - 1)).astype(np.uint8)
    if image.colorinterp[-1].name == "alpha":
        ink = (WHITE - planes[:-1]).astype(np.uint16) * planes[-1] // WHITE
        planes = WHITE - ink.astype(np.uint8)
    return np.dstack(list(planes[:3])) if len(planes) >= 3 else planes[0]
