"""Small seismic files, laid out by hand from the standards."""

import random
import struct

import numpy as np

from formats.errors import FormatError
from formats.source import Source

SEGP1_HEADER = [
    "HSURVEY NAME: Bureba",
    "SURVEY ID: 77",
    "PROYECT:",
    "YEAR: 1984",
    "POSITIONING METHOD: Syledis, GPS",
    "DATA TYPES: G76",
    "CLIENT: Compania Norte",
    "CONTRACTOR:",
    "M PROVIDER NAME:",
    "M PROVIDER ADDRESS:",
    "M PROVIDER POST CITY:",
    "M PROVIDER COUNTRY:",
    "M PROVIDER POST CODE:",
    "M PROVIDER WEBSITE:",
    "MEASURING AREA TYPE: LINE",
    "DATUM: ED50",
    "PROJECTION: UTM",
    "HUSO: 30",
    "UNITS: DECIMETERS",
    "EPSG: 4230 - 23030",
]
# On the central meridian, where the northing is 0.9996 of the meridian arc of Hayford's ellipsoid.
SEGP1_RECORDS = [
    # 3456789 123456789 123456789 123456789 123456789 123456789 123456789 123456789
    " BU-1                 101 42000000N  3000000W 500000046498586 812584123101530abc",
    " BU-1                 102A42003000N  3000000W 500000046507839 -125",
    " BU-1                 103 42010000N  3000000W 500000046517091",
]
SEGP1 = "\n".join([*SEGP1_HEADER, *SEGP1_RECORDS]) + "\n"

P190 = """\
H0100SURVEY AREA                Golfo de Vizcaya
H0200DATE OF SURVEY             12 MAY 1991
H1500GEODETIC DATUM (POST PLOT) ED-50       INTERNAT.    6378388.000 297.0000000
H1800PROJECTION TYPE            001 U.T.M. NORTH
H1900PROJECTION ZONE            30 N
VGV-7           1     101420001.00N0030000.00W 500000.04649889.4  95.0132101530
SGV-7           11    101420000.00N0030000.00W 500000.04649858.6  95.5132101530
R0001 494351.41204794.2 5.80002 494340.11204788.9 5.80003 494328.81204783.6 5.81
VGV-7           1     10242 031.00N  3 0 0.00W 500000.04650814.7  96.0132101540
SGV-7           11    10242 030.00N  3 0 0.00W 500000.04650783.9  96.5132101540
EOF
"""


def saved(folder, name, content):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return Source(path, name)


def segy_bytes(samples, *, order=">", code=5, kind="f4", text="", binary=(), trace=lambda n: ()):
    """`binary` and `trace(n)` give further fields, each as its first byte, its type and value."""
    samples = np.asarray(samples)
    count = samples.shape[1]

    def packed(size, first_byte, fields):
        block = bytearray(size)
        for byte, letter, value in fields:
            struct.pack_into(order + letter, block, byte - first_byte, value)
        return bytes(block)

    fields = [(3217, "H", 4000), (3221, "H", count), (3225, "H", code), (3501, "B", 1), *binary]
    parts = [f"C 1 {text}".ljust(3200).encode("cp037"), packed(400, 3201, fields)]
    for n, values in enumerate(samples):
        parts.append(packed(240, 1, [(21, "i", 201 + n), (115, "H", count), *trace(n)]))
        parts.append(values.astype(order + kind).tobytes())
    return b"".join(parts)


def northwards(n, x=500_000, y=4_650_000):
    """Trace n of a line with 25 m between traces, as its source position."""
    return [(73, "i", x), (77, "i", y + 25 * n)]


def outcomes_of_damage(folder, content, read, rounds=60, within=None):
    """Whether each damaged copy was read or refused. Any other exception passes through."""
    rng, outcomes = random.Random(0), set()
    content = content.encode() if isinstance(content, str) else content
    for _ in range(rounds):
        damaged = bytearray(content)
        for _ in range(rng.randint(1, 3)):
            at = rng.choice(within or range(len(damaged)))
            damaged[at : at + 1] = rng.choice(
                [b"\xff", b"\0", b"9", b" ", b".", b"-", b"\n", b"\1"]
            )
        if rng.random() < 0.2:
            del damaged[rng.randrange(len(damaged)) :]
        try:
            read(saved(folder, "damaged.dat", bytes(damaged)))
            outcomes.add("read")
        except FormatError:
            outcomes.add("refused")
    return outcomes
