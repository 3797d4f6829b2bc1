"""Where a profile's model lies on the map: from the first electrode to the last."""

import numpy as np

from formats.measurements import Measurements
from geophysics.errors import GeophysicsError
from themes.in_section import Span
from themes.interpretation import Earth
from themes.methods.ert.profile import TOPOGRAPHY
from themes.methods.ert.spread import Spread


def span(data: Measurements, earth: Earth, is_in_files: bool) -> Span:
    """A model's file counts distances as the data file does; a computed model, from zero."""
    assert earth.distance_m is not None
    try:
        spread = Spread.of(data)
    except GeophysicsError:
        first_m, last_m = float(np.nanmin(earth.distance_m)), float(np.nanmax(earth.distance_m))
    else:
        first_m = spread.first_x_m if is_in_files else 0.0
        last_m = first_m + float(np.nanmax(spread.profile.x_m))
    return Span(first_m, last_m, earth.elevation_m is not None and not _is_relative(data))


def _is_relative(data: Measurements) -> bool:
    """Levelling often takes an end, the lowest point or the highest as its zero."""
    if TOPOGRAPHY not in data.tables:
        return False
    height_m = data.numbers(TOPOGRAPHY, "Z")
    return 0 in (height_m[0], height_m[-1], height_m.min(), height_m.max())
