from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from portal.tiles.window import Window
from themes.models import Dataset

Grid = NDArray[np.float32]


@dataclass
class Patch:
    """The part of one dataset that a window needs."""

    dataset: Dataset
    field: str
    spacing_cells: float
    source: Window  # of the overview's cells, with a margin for the smoothing
    target: Window
