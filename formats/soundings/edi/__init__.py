"""The SEG standard for magnetotelluric data (Wight, 1988): Electrical Data Interchange files."""

from formats.soundings.edi.blocks import recognises
from formats.soundings.edi.extract import extract
from formats.soundings.edi.reader import read
from formats.soundings.edi.sounding import COMPONENTS, DataBlock, Resistivity, Sounding, Spectra
from formats.soundings.edi.writer import write

FORMAT = "edi"

__all__ = [
    "COMPONENTS",
    "FORMAT",
    "DataBlock",
    "Resistivity",
    "Sounding",
    "Spectra",
    "extract",
    "read",
    "recognises",
    "write",
]
