"""netCDF grids in the COARDS and CF conventions, as GMT, xarray and GDAL write them.

Nodes are placed by the coordinate variables alone. GDAL is not used: it trusts their
`actual_range`, which a cropped grid inherits, and then spreads a region over the globe.
"""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from formats.declared_crs import crs_from_definition, crs_from_name, metres_per_unit
from formats.grids.layout import Layout, export_again
from formats.grids.netcdf_file import CLASSIC_SIGNATURES, HDF5_SIGNATURE, Variable, open_variables
from formats.limits import limits
from formats.source import ReadOptions, Source
from formats.table import Batch, Column, Table
from translation import gettext as _

_MAX_AXIS_NODES = 5_000_000
_SPACING_TOLERANCE_CELLS = 0.01
_AXES = {
    "x": r"x|lon(g|gitude)?|east(ing)?|degrees?_?e(ast)?|projection_x_coordinate",
    "y": r"y|lat(itude)?|north(ing)?|degrees?_?n(orth)?|projection_y_coordinate",
}
_METRES_PER_UNIT = {"km": 1000, "kilometer": 1000, "kilometre": 1000}
# What the netCDF library leaves in cells that were never written.
_DEFAULT_FILLS = {"i2": -32767, "i4": -2147483647, "f4": 9.96921e36, "f8": 9.969209968386869e36}


def recognises(source: Source) -> bool:
    return source.head(8).startswith((*CLASSIC_SIGNATURES, HDF5_SIGNATURE))


def read(source: Source, options: ReadOptions) -> list[Table]:
    """A table for each pair of axes, with a column for each variable on them."""
    with open_variables(source) as variables:
        groups: dict[tuple[str, ...], list[Variable]] = {}
        for variable in variables.values():
            if _is_grid(variable, variables):
                groups.setdefault(variable.dimensions[-2:], []).append(variable)
        if not groups:
            raise source.error(
                _("The file holds no two-dimensional variable with coordinates along x and y."),
                _("Export one level or time as a netCDF grid or a GeoTIFF."),
            )
        return [_table(source, bands, variables) for bands in groups.values()]


def _is_grid(variable: Variable, variables: dict[str, Variable]) -> bool:
    if len(variable.dimensions) < 2 or math.prod(variable.shape[:-2]) != 1:
        return False
    axes = zip(variable.dimensions[-2:], variable.shape[-2:], strict=True)
    found = [variables[n] for n, size in axes if n in variables and variables[n].shape == (size,)]
    return {_direction(axis) for axis in found} == {"x", "y"}


def _direction(axis: Variable) -> str | None:
    for hint in (axis.text("axis"), axis.text("standard_name"), axis.text("units"), axis.name):
        for direction, pattern in _AXES.items():
            if re.fullmatch(pattern, hint, re.IGNORECASE):
                return direction
    return None


def _table(source: Source, bands: list[Variable], variables: dict[str, Variable]) -> Table:
    slow, fast = (variables[name] for name in bands[0].dimensions[-2:])
    names = [band.name for band in bands]

    def batches() -> Iterator[Batch]:
        with open_variables(source) as opened:
            for rows, points in layout.windows():
                values = {name: _values(opened[name], (..., rows, points)) for name in names}
                yield layout.batch(rows.start * layout.points + points.start, values)

    columns = [Column(v.name, v.text("units") or None, v.text("long_name")) for v in bands]
    table = Table("netcdf", source, columns, batches, has_points=True)
    table.crs = _crs(bands[0], fast, variables, table.warnings)
    (along, step), (across, row_step) = (_spacing(table, axis) for axis in (fast, slow))
    if _direction(fast) == "x":
        placing = (along, across), (step, 0.0), (0.0, row_step)
    else:
        placing = (across, along), (0.0, step), (row_step, 0.0)
    layout = Layout(fast.shape[0], slow.shape[0], *placing)
    layout.check(source, limits().grid_cells)
    table.lattice = layout.lattice()
    return table


def _spacing(table: Table, axis: Variable) -> tuple[float, float]:
    """The first node and the step, in the unit of the coordinate system."""
    if not 2 <= axis.shape[0] <= _MAX_AXIS_NODES:
        message = _("An axis must have between 2 and {limit} nodes.").format(limit=_MAX_AXIS_NODES)
        raise table.source.error(message, export_again(), field=axis.name)
    stored = _values(axis, ...)
    nodes = np.ma.filled(stored.astype(np.float64), np.nan)
    even, step = np.linspace(nodes[0], nodes[-1], len(nodes), retstep=True)
    rounding = 2 * float(np.spacing(abs(stored.data).max()))
    if not abs(nodes - even).max() <= max(abs(step) * _SPACING_TOLERANCE_CELLS, rounding):
        raise table.source.error(
            _("The nodes are not evenly spaced."),
            _("Resample the grid, or export its nodes as a table."),
            field=axis.name,
        )
    factor = 1.0
    if unit_m := _METRES_PER_UNIT.get(axis.text("units").lower().removesuffix("s")):
        factor = unit_m / ((table.crs and metres_per_unit(table.crs)) or 1)
    return float(nodes[0]) * factor, float(step) * factor


def _values(variable: Variable, index: Any) -> np.ma.MaskedArray:
    stored = variable.read(index).ravel()
    if stored.dtype.kind not in "iuf":
        raise TypeError(f"{variable.name} holds no numbers")
    code = stored.dtype.str[1:]
    fills = variable.numbers("_FillValue").tolist() or [_DEFAULT_FILLS.get(code)]
    nulls = [
        null for null in (*fills, *variable.numbers("missing_value").tolist()) if null is not None
    ]
    blank = np.zeros(len(stored), dtype=bool)
    with np.errstate(over="ignore"):
        for null in nulls:
            blank |= stored == null
    values = stored.astype(code)  # in this machine's byte order
    if code[0] == "i" and variable.text("_Unsigned").lower() == "true":
        values = values.view(f"u{code[1:]}")
    else:
        limits = [*variable.numbers("valid_range")] or [
            next(iter(variable.numbers("valid_min")), -np.inf),
            next(iter(variable.numbers("valid_max")), np.inf),
        ]
        # Some writers give the limits of packed integers in unpacked units.
        if code[0] == "f" or not any(isinstance(limit, np.floating) for limit in limits):
            blank |= (values < limits[0]) | (values > limits[-1])
    scale = float(str(next(iter(variable.numbers("scale_factor")), 1)))
    offset = float(str(next(iter(variable.numbers("add_offset")), 0)))
    if (scale, offset) != (1, 0):
        values = values.astype(np.float64) * scale + offset
    return np.ma.masked_array(values, blank)


def _crs(
    band: Variable, axis: Variable, variables: dict[str, Variable], warnings: list[str]
) -> str | None:
    if mapping := variables.get(band.text("grid_mapping")):
        keys = ("crs_wkt", "spatial_ref", "epsg_code")
        definition = next(filter(None, map(mapping.text, keys)), "")
        if definition:
            return crs_from_definition(definition, warnings)
    if axis.text("units").lower().startswith("degree") and band.text("datum"):
        return crs_from_name(band.text("datum"))
    return None
