"""Magnetotelluric transfer functions of any format, in EDI's axes, units and sign of time."""

import numpy as np

from formats.soundings import edi
from formats.soundings.transfer_functions import emtf_xml, j_file, z_file
from formats.source import Source

_READERS = {each.FORMAT: each for each in (edi, emtf_xml, z_file, j_file)}


def format_of(source: Source) -> str | None:
    return next((name for name, each in _READERS.items() if each.recognises(source)), None)


def recognises(source: Source) -> bool:
    return format_of(source) is not None


def read(source: Source, encoding: str | None = None) -> list[edi.Sounding]:
    with np.errstate(all="ignore"):
        soundings: list[edi.Sounding]
        soundings = _READERS[format_of(source) or edi.FORMAT].read(source, encoding)
    return soundings
