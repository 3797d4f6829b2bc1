"""The Log ASCII Standard of the Canadian Well Logging Society: 1.2, 2.0 and 3.0 in, 2.0 out."""

from formats.logs.las.header import Entry
from formats.logs.las.log import LasFile, Log
from formats.logs.las.reader import is_las, read_las
from formats.logs.las.writer import Site, fits_layout, las_file_name, write_las

__all__ = [
    "Entry",
    "LasFile",
    "Log",
    "Site",
    "fits_layout",
    "is_las",
    "las_file_name",
    "read_las",
    "write_las",
]
