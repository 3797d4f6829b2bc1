"""A profile's models, in the shape that every method shares."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from formats.measurements import Measurements
from themes.interpretation import CHARGEABILITY, RESISTIVITY, Earth, Measured, Provenance
from themes.methods.ert.plots import computed_plots, delivered_plots, model_section
from themes.methods.ert.profile import REACH, READINGS, TOPOGRAPHY
from themes.native import Plot

ROUNDING_M = 0.02  # a point on the outline stays inside it, however the two files round


def readings_of(record: Measured) -> list[Any]:
    tables = record.measurements.tables
    return [each.numbers for name in (READINGS, TOPOGRAPHY) for each in tables.get(name, ())]


def model_plots(record: Measured, earth: Earth) -> list[Plot]:
    is_computed = REACH in earth.details.tables
    return computed_plots(record, earth) if is_computed else delivered_plots(earth)


def delivered(record: Measured, runs: Mapping[str, Provenance]) -> list[Earth]:
    data = record.measurements
    models = data.header.get("models", {})
    return [_delivered(data, key, runs.get(about["file"])) for key, about in models.items()]


def _delivered(data: Measurements, key: str, run: Provenance | None) -> Earth:
    """Its details are all that draws it, since it may outlast the files that it came in."""
    about, names = data.header["models"][key], (f"model_{key}", f"outline_{key}", TOPOGRAPHY)
    along_ground = data.header.get("topography_along_ground", False)
    details = Measurements(
        {name: data.tables[name] for name in names if name in data.tables},
        {"models": {key: about}, "topography_along_ground": along_ground},
    )
    section = model_section(details, key)
    is_inside = np.full(len(section.x), not section.outlines)
    for outline in section.outlines:
        area = shapely.make_valid(shapely.Polygon(outline)).buffer(ROUNDING_M)
        is_inside |= shapely.intersects_xy(area, section.x, section.y)
    quantity, unit = RESISTIVITY, "ohm·m"
    if not section.log:
        quantity = CHARGEABILITY if key.startswith("C") else about["value"]
        unit = next(each.unit for each in data.tables[names[0]] if each.name == "VALUE")
    return Earth(
        values=section.values,
        depth_m=np.full(len(section.x), np.nan) if section.depth is None else section.depth,
        distance_m=section.x,
        elevation_m=None if section.downwards else section.y,
        is_resolved=is_inside if section.outlines else None,
        quantity=quantity,
        unit=unit,
        details=details,
        label=key,
        provenance=run,
    )
