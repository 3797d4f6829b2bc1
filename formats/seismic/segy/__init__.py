"""SEG-Y files of any size, read and written a block of traces at a time.

    segy = open_segy(source)
    headers, samples = segy.read(0, 100)          # headers["CDP"]; samples[trace, sample]
    rewrite(segy, path, change=lambda first, headers, samples: samples * 2)
    write_segy(path, samples, 4.0, text=text_header(...), x_m=x, y_m=y)

The fields of a trace header have segyio's names.
"""

from formats.seismic.segy.file import Segy
from formats.seismic.segy.headers import coordinates, scaled, set_coordinates
from formats.seismic.segy.layout import SUFFIXES, open_segy, recognises
from formats.seismic.segy.text import documented_values, text_header
from formats.seismic.segy.writing import rewrite, write_segy

__all__ = [
    "SUFFIXES",
    "Segy",
    "coordinates",
    "documented_values",
    "open_segy",
    "recognises",
    "rewrite",
    "scaled",
    "set_coordinates",
    "text_header",
    "write_segy",
]
