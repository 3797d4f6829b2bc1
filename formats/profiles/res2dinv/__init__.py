"""The data files of RES2DINV: the readings of one resistivity and IP profile."""

from formats.profiles.res2dinv.header import recognises
from formats.profiles.res2dinv.reader import read
from formats.profiles.res2dinv.survey import ARRAYS, Polarisation, Region, Survey, Topography, Water
from formats.profiles.res2dinv.writer import write, write_general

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
    "write_general",
]
