"""Small Geosoft grids, ER Mapper grids and binary logs, built from their specifications."""

import math
import struct
import zlib

import numpy as np

NODES = np.array([[10.0, 10.5, 11.0], [12.0, np.nan, 13.5]])  # the southern row first
DUMMIES = {"u1": 255, "i1": -127, "u2": 65535, "i2": -32767, "u4": 2**32 - 1, "i4": 1 - 2**31}


def geosoft(dtype="f4", order=1, compressed=False, rotation=0.0):
    """From (440000, 4470000), with 100 m between columns and 50 between rows."""
    base, multiplier = (10, 2) if dtype in DUMMIES else (0, 1)
    stored = np.nan_to_num((NODES - base) * multiplier, nan=DUMMIES.get(dtype, -1e32))
    vectors = (stored if order == 1 else stored.T).astype(f"<{dtype}")
    sample = (int(dtype[1]) + 1024 * compressed, "uif".index(dtype[0]))
    place = (*(100, 50)[::order], 440000, 4470000, rotation, base, multiplier)
    header = struct.pack("<5i7d", *sample, *vectors.shape[::-1], order, *place).ljust(512, b"\0")
    if not compressed:
        return header + vectors.tobytes()
    mark = bytes.fromhex("0f0efffe123456780200000001000000")
    blocks = [mark + zlib.compress(each.tobytes()) for each in vectors]
    count, sizes = len(blocks), list(map(len, blocks))
    starts = 528 + 12 * count + np.cumsum([0, *sizes[:-1]])
    index = struct.pack(f"<I3i{count}q{count}i", 0xF8E7D8C7, 2, count, 1, *starts, *sizes)
    return header + index + b"".join(blocks)


ERS = """DatasetHeader Begin
\tDataSetType = ERStorage
\tDataType = Raster
\tByteOrder = MSBFirst
\tCoordinateSpace Begin
\t\tDatum = "ED50"
\t\tProjection = "NUTM30"
\t\tCoordinateType = EN
\t\tRotation = 0:0:0.0
\tCoordinateSpace End
\tRasterInfo Begin
\t\tCellType = IEEE4ByteReal
\t\tNullCellValue = -99999
\t\tCellInfo Begin
\t\t\tXdimension = 100
\t\t\tYdimension = 50
\t\tCellInfo End
\t\tNrOfLines = 2
\t\tNrOfCellsPerLine = 3
\t\tRegistrationCoord Begin
\t\t\tEastings = 440050
\t\t\tNorthings = 4469975
\t\tRegistrationCoord End
\t\tRegistrationCellX = 1
\t\tRegistrationCellY = 2
\t\tNrOfBands = 1
\tRasterInfo End
DatasetHeader End
"""
ERS_DATA = np.nan_to_num(NODES[::-1], nan=-99999).astype(">f4").tobytes()

STEPS = [(100.0, 45.5), (100.5, -999.25), (101.0, 60.25)]  # depth in m, and gamma


def _ident(text):
    return bytes([len(text)]) + text.encode()


def _name(text):
    return b"\1\0" + _ident(text)


def _segment(body, kind, explicit=True):
    padding = len(body) % 2
    attributes = 0x80 * explicit + padding
    return struct.pack(">HBB", 4 + len(body) + padding, attributes, kind) + body + b"\1" * padding


def _set(kind, name, template, objects):
    """The template gives each attribute's label and its representation code."""
    body = b"\xf0" + _ident(name)
    body += b"".join(b"\x34" + _ident(label) + bytes([code]) for label, code in template.items())
    for own, values in objects.items():
        body += b"\x70" + _name(own)
        body += b"".join(b"\x29" + bytes([len(each)]) + b"".join(each) for each in values)
    return _segment(body, kind)


def dlis(**parameters):
    """One frame of DEPT, GR and a waveform, in the well Vega-1."""
    names = {"DEPT": ("m", 1), "GR": ("gAPI", 1), "WF": ("", 20)}
    channels = {n: [[b"\2"], [_ident(unit)], [bytes([size])]] for n, (unit, size) in names.items()}
    frame = [list(map(_name, names)), [_ident("BOREHOLE-DEPTH")]]
    stated = {"LATI": "40.4 N", "LONG": "3.7 W"} | parameters
    place = {name: [[_ident(text)]] for name, text in stated.items()}
    segments = [
        _set(0, "FILE-HEADER", {"ID": 20}, {"0": [[_ident("TEST")]]}),
        _set(1, "ORIGIN", {"WELL-NAME": 20}, {"O": [[_ident("Vega-1")]]}),
        _set(5, "PARAMETER", {"VALUES": 20}, place),
        _set(3, "CHANNEL", {"REPRESENTATION-CODE": 15, "UNITS": 27, "DIMENSION": 18}, channels),
        _set(4, "FRAME", {"CHANNELS": 23, "INDEX-TYPE": 19}, {"MAIN": frame}),
    ]
    for number, step in enumerate(STEPS, 1):
        values = struct.pack(">22f", *step, *range(20))
        segments.append(_segment(_name("MAIN") + bytes([number]) + values, 0, explicit=False))
    body = b"".join(segments)
    return b"   1V1.00RECORD 8192".ljust(80) + struct.pack(">HH", len(body) + 4, 0xFF01) + body


def _lis_float(value):
    """Code 68: a sign, an exponent in excess 128 and a fraction; negatives are complements."""
    fraction, exponent = math.frexp(abs(value))
    bits = round(fraction * 2**23)
    if value < 0:
        return struct.pack(">I", 1 << 31 | (127 - exponent) << 23 | 2**23 - bits)
    return struct.pack(">I", (128 + exponent) << 23 | bits)


def lis():
    """The same steps and well."""

    def record(kind, body):
        return struct.pack(">HHBx", len(body) + 6, 0, kind) + body

    def component(kind, mnemonic, text):
        return bytes([kind, 65, len(text), 0]) + f"{mnemonic:8}{text}".encode()

    def channel(mnemonic, unit):
        names = f"{mnemonic:18}{unit:4}".encode()
        return names + struct.pack(">4xHH3xBB5x", 1, 4, 1, 68)

    facts = {"WN": "Vega-1", "LATI": "40.4 N", "LONG": "3.7 W "}
    table = component(73, "TYPE", "CONS") + b"".join(
        component(0, "MNEM", f"{name:4}") + component(69, "VALU", text)
        for name, text in facts.items()
    )
    header = b"TEST  .001".ljust(56)
    layout = bytes([0, 1, 66, 0]) + channel("DEPT", "M") + channel("GR", "GAPI")
    data = b"".join(_lis_float(each) for step in STEPS for each in step)
    parts = ((128, header), (34, table), (64, layout), (0, data), (129, header))
    return b"".join(record(*each) for each in parts)
