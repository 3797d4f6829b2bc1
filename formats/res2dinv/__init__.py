"""The data files of RES2DINV: the readings of one resistivity and IP profile."""

from formats.res2dinv.header import recognises
from formats.res2dinv.reader import read
from formats.res2dinv.survey import ARRAYS, Polarisation, Region, Survey, Topography, Water
from formats.res2dinv.writer import write

FORMAT = "res2dinv"

__all__ = [
    "ARRAYS",
    "FORMAT",
    "Polarisation",
    "Region",
    "Survey",
    "Topography",
    "Water",
    "read",
    "recognises",
    "write",
]
