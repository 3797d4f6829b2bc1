"""Coordinate reference systems, datum shifts, regions and map sheets.

Coordinates are always x or longitude first. A CRS is a string: "EPSG:n" or WKT.
"""

from geodesy.causes import Cause, likely_cause
from geodesy.crs import (
    crs_name,
    crs_wkt,
    geographic_base,
    is_ed50,
    is_geographic,
    normalise_crs,
    utm_zone,
)
from geodesy.errors import GeodesyError
from geodesy.placed import Operation, Placed
from geodesy.regions import Region, in_spain, region_of, utm_epsg
from geodesy.sheets import (
    all_sheets,
    all_sheets200,
    normalise_label,
    sheet200_bounds,
    sheet_bounds,
    sheet_labels,
)
from geodesy.shifts.grids import GRID_NAMES, GRID_SHA256, GRID_URL, identify_grid
from geodesy.transform import Geodesy
from translation import translate_with

__all__ = [
    "GRID_NAMES",
    "GRID_SHA256",
    "GRID_URL",
    "Cause",
    "Geodesy",
    "GeodesyError",
    "Operation",
    "Placed",
    "Region",
    "all_sheets",
    "all_sheets200",
    "crs_name",
    "crs_wkt",
    "geographic_base",
    "identify_grid",
    "in_spain",
    "is_ed50",
    "is_geographic",
    "likely_cause",
    "normalise_crs",
    "normalise_label",
    "region_of",
    "sheet200_bounds",
    "sheet_bounds",
    "sheet_labels",
    "translate_with",
    "utm_epsg",
    "utm_zone",
]
