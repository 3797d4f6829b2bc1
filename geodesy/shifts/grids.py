"""Recognising IGN's ED50 to ETRS89 grid files by their content."""

import hashlib
import struct
from pathlib import Path

import numpy as np

from geodesy.arrays import Box
from geodesy.errors import GeodesyError
from translation import gettext as _

GEOTIFF = "es_ign_SPED2ETV2.tif"
PENINSULA = "PENR2009.gsb"
BALEARICS = "BALR2009.gsb"

GRID_NAMES = (GEOTIFF, PENINSULA, BALEARICS)
GRID_URL = f"https://cdn.proj.org/{GEOTIFF}"
GRID_SHA256 = "61896f5d74bdc7c1d5850839ae743b08e19f9a627e8febb4ac93353ded835961"

# On ED50. The GeoTIFF holds both.
EXTENTS = {
    PENINSULA: Box(-36660 / 3600, 128000 / 3600, 14940 / 3600, 160000 / 3600),
    BALEARICS: Box(3000 / 3600, 136800 / 3600, 16800 / 3600, 146850 / 3600),
}

LARGEST_FILE_BYTES = 4_000_000
LARGEST_SHIFT_ARCSEC = 10
RECORD_BYTES = 16
HEADER_BYTES = 22 * RECORD_BYTES


def identify_grid(path: Path | str) -> str:
    """The name under which IGN or PROJ publishes this file."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE_BYTES)
    except OSError as error:
        message = _("{file} cannot be read: {reason}.")
        raise GeodesyError(message.format(file=path.name, reason=error.strerror)) from error
    if hashlib.sha256(content).hexdigest() == GRID_SHA256:
        return GEOTIFF
    if name := _identify_ntv2(content):
        return name
    message = _("{file} is not a complete copy of {names} or {last}.")
    names = f"{GEOTIFF}, {PENINSULA}"
    raise GeodesyError(message.format(file=path.name, names=names, last=BALEARICS))


def _identify_ntv2(content: bytes) -> str | None:
    """An NTv2 file is a list of 16-byte records: 22 of name and value, then one per node."""
    header = {
        content[start : start + 8].strip(): content[start + 8 : start + RECORD_BYTES]
        for start in range(0, HEADER_BYTES, RECORD_BYTES)
    }
    try:
        order = "<" if header[b"NUM_OREC"][:1] == b"\x0b" else ">"
        kind = [header[key].strip() for key in (b"GS_TYPE", b"SYSTEM_F", b"SYSTEM_T")]
        subgrids, nodes = (
            struct.unpack(f"{order}i4x", header[key])[0] for key in (b"NUM_FILE", b"GS_COUNT")
        )
        south, north, east, west, lat_step, lon_step = (
            struct.unpack(f"{order}d", header[key])[0]
            for key in (b"S_LAT", b"N_LAT", b"E_LONG", b"W_LONG", b"LAT_INC", b"LONG_INC")
        )
        spanned = ((north - south) / lat_step + 1) * ((west - east) / lon_step + 1)
        shifts = np.frombuffer(content, f"{order}f4", 4 * max(nodes, 0), HEADER_BYTES)
    except (KeyError, ValueError, ZeroDivisionError, struct.error):
        return None
    if kind != [b"SECONDS", b"ED50", b"ETRS89"] or subgrids != 1 or nodes != spanned or nodes < 4:
        return None
    if not np.all(np.abs(shifts.reshape(-1, 4)[:, :2]) < LARGEST_SHIFT_ARCSEC):
        return None
    extent = Box(-west / 3600, south / 3600, -east / 3600, north / 3600)  # NTv2 counts westwards
    return next((name for name, box in EXTENTS.items() if box == extent), None)
