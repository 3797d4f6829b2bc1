"""What both themes ask of a stored line when they write its files."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from themes.shared.seismic.fields import COD_LINEA, LINEA
from themes.shared.seismic.names import FileName

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


def file_stem(record: "StoredRecord", epsg: int | None = None) -> str:
    return FileName(record.values[LINEA.name], record.values[COD_LINEA.name], epsg).stem


def is_placed_at(record: "StoredRecord", x: NDArray[np.float64]) -> bool:
    """Whether its vertices are these, from its own files, and not those of --at or a table."""
    return np.array_equal(record.row.source_x, x)
