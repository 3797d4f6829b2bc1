"""A dossier loads GDAL twice, scipy and matplotlib, which leaves its steps little room."""

import ctypes
import gc

import pyarrow as pa


def give_back_memory() -> None:
    """Python, Arrow and the C library each keep what they free, and none can use another's."""
    gc.collect()
    pa.default_memory_pool().release_unused()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):  # only glibc has it
        trim(0)
