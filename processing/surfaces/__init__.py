"""A selection of points as a grid, by the method of the `grid` tool."""

from processing.surfaces.files import write_geotiff, write_netcdf
from processing.surfaces.surface import Surface, grid_selection, surveys_of

__all__ = ["Surface", "grid_selection", "surveys_of", "write_geotiff", "write_netcdf"]
