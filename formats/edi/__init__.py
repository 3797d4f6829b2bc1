"""The SEG standard for magnetotelluric data (Wight, 1988): Electrical Data Interchange files."""

from formats.edi.blocks import recognises
from formats.edi.extract import extract
from formats.edi.reader import read
from formats.edi.sounding import COMPONENTS, DataBlock, Resistivity, Sounding, Spectra
from formats.edi.writer import write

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
