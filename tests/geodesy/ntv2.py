"""Tiny NTv2 files with one shift everywhere, which pass for IGN's grids."""

import struct
from pathlib import Path

# West, south, east and north in arc-seconds.
PENINSULA = (-36660, 128000, 14940, 160000)
BALEARICS = (3000, 136800, 16800, 146850)


def write_ntv2(path, east_arcsec=-5.0, north_arcsec=-4.0, extent=PENINSULA, source="ED50"):
    """Write a grid of 3 x 3 nodes that adds the two shifts to ED50. Returns its path."""
    west, south, east, north = map(float, extent)
    header = {
        "NUM_OREC": 11,
        "NUM_SREC": 11,
        "NUM_FILE": 1,
        "GS_TYPE": "SECONDS",
        "VERSION": "TEST",
        "SYSTEM_F": source,
        "SYSTEM_T": "ETRS89",
        "MAJOR_F": 6378388.0,
        "MINOR_F": 6356911.946,
        "MAJOR_T": 6378137.0,
        "MINOR_T": 6356752.314,
        "SUB_NAME": "TEST",
        "PARENT": "NONE",
        "CREATED": "",
        "UPDATED": "",
        "S_LAT": south,
        "N_LAT": north,
        "E_LONG": -east,
        "W_LONG": -west,
        "LAT_INC": (north - south) / 2,
        "LONG_INC": (east - west) / 2,
        "GS_COUNT": 9,
    }
    records = [_record(name, value) for name, value in header.items()]
    records += [struct.pack("<4f", north_arcsec, -east_arcsec, 0, 0)] * 9
    Path(path).write_bytes(b"".join([*records, _record("END", 0)]))
    return Path(path)


def _record(name, value):
    if isinstance(value, str):
        packed = value.ljust(8).encode()
    else:
        packed = struct.pack("<i4x" if isinstance(value, int) else "<d", value)
    return name.ljust(8).encode() + packed
