"""The distribution of a value, to which the map fits its colours."""

import math
from dataclasses import replace

import numpy as np
import shapely

from portal.tiles.surface import overviews_of, surface
from portal.tiles.window import Window
from themes.fields import Field
from themes.query.quantiles import quantiles_of
from themes.query.selection import Selection
from themes.query.summaries.cells import to_world
from themes.query.summaries.overview import COARSEST_LEVEL, FINEST_LEVEL, QUANTILES
from themes.symbology import has_surface

SAMPLE_CELLS = 160  # at most, along a side of the area
SHARES = np.linspace(0, 1, QUANTILES)


def quantiles(selection: Selection, field: Field) -> list[float]:
    """Evenly spaced, from the least value to the greatest; none where there is no value."""
    if not has_surface(selection.theme):
        return quantiles_of(selection, field, SHARES.tolist())
    if selection.areas:
        values = _of_surface(replace(selection, conditions=()), field)  # so it reads no records
    else:
        stored = (each.quantiles.get(field.name, []) for each in overviews_of(selection).values())
        values = np.array([value for each in stored for value in each])
    return np.quantile(values, SHARES).tolist() if len(values) else []


def _of_surface(selection: Selection, field: Field) -> np.ndarray:
    area = shapely.intersection_all(selection.areas)
    if area.is_empty or not selection.datasets:
        return np.empty(0)
    extents = shapely.box(*np.array([each.bounds for each in selection.datasets]).T)
    west, south, east, north = shapely.total_bounds(extents)
    west, east = np.clip([west, east], *area.bounds[::2])
    south, north = np.clip([south, north], *area.bounds[1::2])
    side = max(np.ptp(each) for each in to_world([west, east], [south, north]))
    level = int(math.log2(SAMPLE_CELLS / max(side, 2**-FINEST_LEVEL)))
    window = Window.around(max(level, COARSEST_LEVEL), west, south, east, north)
    grid = surface(selection, field, window)
    return grid[np.isfinite(grid)].astype(float)
