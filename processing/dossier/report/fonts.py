"""The report's fonts, all embedded. A sign that its own lack is sought in the machine's."""

from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from zlib import crc32

import matplotlib as mpl
from matplotlib.font_manager import findSystemFonts
from matplotlib.ft2font import FT2Font
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

FONT, BOLD = "DejaVuSans", "DejaVuSans-Bold"  # matplotlib brings both
LAST_SIGN = 0xFFFF  # beyond it, text that is copied from the PDF comes out wrong


@cache
def load_fonts() -> None:
    for name in (FONT, BOLD):
        pdfmetrics.registerFont(TTFont(name, Path(mpl.get_data_path(), "fonts/ttf", f"{name}.ttf")))


def can_print(sign: str, font: str = FONT) -> bool:
    load_fonts()
    return ord(sign) <= LAST_SIGN and ord(sign) in pdfmetrics.getFont(font).face.charToGlyph


@lru_cache(maxsize=4096)
def font_for(sign: str, wanted: str) -> str:
    """Empty where no font has it."""
    if own := next((each for each in (wanted, FONT) if can_print(sign, each)), ""):
        return own
    names = (_registered(path) for path, signs in _installed() if ord(sign) in signs)
    return next((each for each in names if each and can_print(sign, each)), "")


def code_of(sign: str) -> str:
    """For a sign that no font has. An empty box would lose it."""
    return f"[U+{ord(sign):04X}]"


@cache
def _installed() -> list[tuple[str, set[int]]]:
    found = []
    for path in sorted(
        findSystemFonts(), key=lambda path: ("Regular" not in path, len(path), path)
    ):
        with suppress(OSError, RuntimeError):
            found.append((path, {*FT2Font(path).get_charmap()}))
    return found


@cache
def _registered(path: str) -> str:
    """Its name, unless it is not TrueType or forbids embedding."""
    try:
        pdfmetrics.registerFont(font := TTFont(f"installed{crc32(path.encode())}", path))
    except TTFError:
        return ""
    return str(font.fontName)
