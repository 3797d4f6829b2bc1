"""Field books write a name, a date or a spacing once, and leave the rows below it empty."""

import numpy as np

from geophysics.arrays import Floats


def texts_filled_down(cells: list[str | None] | list[str]) -> list[str]:
    current = ""
    return [current := cell or current for cell in cells]


def numbers_filled_down(values: Floats) -> Floats:
    rows = np.where(np.isnan(values), 0, np.arange(len(values)))
    return values[np.maximum.accumulate(rows)]
