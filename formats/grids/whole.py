"""A grid in memory."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from formats.limits import limits
from formats.table import Lattice, Table
from translation import gettext as _


class Grid(NamedTuple):
    """`values[row, column]` is NaN where blank. As read, row 0 is the northernmost, unless the
    lattice is rotated."""

    values: NDArray[np.floating]
    lattice: Lattice
    crs: str | None


def assemble(table: Table, column: str) -> Grid:
    """One band of a table of nodes. Single precision is kept; all else becomes double."""
    lattice = table.lattice
    if lattice is None:
        raise table.source.error(_("This is a table and not a grid."))
    if lattice.width * lattice.height > limits().grid_cells_in_memory:
        message = _("A grid of more than {limit} cells cannot be processed whole.")
        raise table.source.error(
            message.format(limit=limits().grid_cells_in_memory), _("Crop it, or resample it.")
        )
    a, b, left, d, e, top = lattice.transform
    area = a * e - b * d
    values = None
    for batch in table.batches():
        cells = batch.cells[column]
        if values is None:
            kind = np.float32 if pa.types.is_float32(cells.type) else np.float64
            values = np.full((lattice.height, lattice.width), np.nan, kind)
        assert batch.points is not None
        x, y = batch.points[0] - left, batch.points[1] - top
        rows, columns = (a * y - d * x) / area, (e * x - b * y) / area
        values[rows.astype(int), columns.astype(int)] = cells.to_numpy(zero_copy_only=False)
    assert values is not None  # a lattice has at least one cell
    return Grid(values, lattice, table.crs)
