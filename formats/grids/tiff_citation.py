"""The text of a GeoTIFF's keys, seen before GDAL acts on it.

GDAL takes what follows "ESRI PE String = " for WKT, or else for a path or an address to read.
"""

import re
import struct

from formats.declared_crs import NAMED_FILE
from formats.source import Source

_ASCII_PARAMETERS = 34737
_ONE_BYTE_TYPES = (1, 2, 6, 7)
_MAX_TEXT_BYTES = 1 << 17  # a key's offset and its length have 16 bits each
_MAX_ENTRIES = 65_535
_MARK = "ESRI PE String = "
_NOT_PLAIN_WKT = re.compile(rf"{_MARK}(?!\w+\[|\|)|PROJ4_GRIDS|PARAMETERFILE", re.IGNORECASE)


def points_outside(source: Source) -> bool:
    """Raises struct.error for a file that is damaged."""
    text = _text(source)
    is_cited = _MARK.lower() in text.lower()
    return is_cited and bool(_NOT_PLAIN_WKT.search(text) or NAMED_FILE.search(text))


def _text(source: Source) -> str:
    with source.path.open("rb") as stream:
        head, size_bytes = stream.read(16), source.path.stat().st_size
        order, is_big = "<" if head.startswith(b"II") else ">", b"+" in head[2:4]
        start, count, entry = (
            struct.Struct(order + each)
            for each in (("8xQ", "Q", "HHQQ") if is_big else ("4xI", "H", "HHII"))
        )
        stream.seek(min(start.unpack_from(head)[0], size_bytes))
        (entries,) = count.unpack(stream.read(count.size))
        directory = stream.read(min(entries, _MAX_ENTRIES) * entry.size)
        for tag, kind, length, offset in entry.iter_unpack(directory):
            if tag == _ASCII_PARAMETERS:  # libtiff passes over a repeated tag
                if kind not in _ONE_BYTE_TYPES:
                    raise struct.error("text in wider numbers, which libtiff would convert")
                stream.seek(min(offset, size_bytes))
                return stream.read(min(length, _MAX_TEXT_BYTES)).decode("latin-1")
    return ""
