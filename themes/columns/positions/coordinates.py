"""Reading the coordinates of a batch of rows, once their columns are chosen."""

import re
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pyarrow.compute as pc
from django.utils.translation import gettext as _
from numpy.typing import NDArray
from pyproj import CRS

import geodesy
from formats.errors import FormatError, Problem
from formats.nulls import HUGE_NULL, SIGEOF_NULL, SURE_NULLS, is_usual_null, isolated_nulls
from formats.table import Batch, Table
from formats.text.headings import heading_key
from formats.text.numbers import as_text, parse_angles, parse_numbers
from formats.units import conversion_factor
from geodesy import utm_zone
from geodesy.stated import StatedCrs
from geophysics.arrays import Floats, Mask
from themes.columns.faults import Faults
from themes.columns.headings import declared_unit
from themes.columns.options import InputOptions, as_typed
from themes.columns.positions.axes import Axis, Pair
from themes.columns.positions.datum_column import rows_unlike
from themes.columns.positions.split_angles import whole_angles
from themes.columns.values import not_a_number

MAX_CRS_IN_A_BATCH = 200
SEXAGESIMAL = re.compile(r"dms|gms|ddmm|ggmm|degmin|(?<!d)dm$")


@dataclass(frozen=True)
class PositionColumns:
    """With neither `pair` nor `at`, the positions are the table's own geometry."""

    crs: str | None
    pair: Pair | None = None
    at: tuple[float, ...] = ()
    epsg_column: str = ""  # each row's own CRS
    zone_column: str = ""
    zones_apply: bool = False  # else a row in another zone is ambiguous
    datum_column: str = ""  # names the CRS in words
    datum: StatedCrs = field(default_factory=StatedCrs)  # as its first row does
    stated: StatedCrs = field(default_factory=StatedCrs)  # by the file, whatever --epsg says

    @property
    def headings(self) -> dict[str, str]:
        axes = [axis.column.name for axis in self.pair or ()]
        named = dict(zip("XY", axes, strict=False))
        for name, axis in zip("XY", self.pair or (), strict=False):
            named |= {name + (mark or "±"): heading for heading, mark in axis.parts}
        named |= {"EPSG": self.epsg_column, "HUSO": self.zone_column, "DATUM": self.datum_column}
        return {name: heading for name, heading in named.items() if heading}


@dataclass
class Positions:
    x: Floats
    y: Floats
    missing: Mask
    by_crs: dict[str, Mask]  # of the rows that have a position
    faults: Faults


def at_crs(options: InputOptions) -> str:
    if options.epsg:
        return f"EPSG:{options.epsg}"
    if max(map(abs, options.at[::2])) <= 180 and max(map(abs, options.at[1::2])) <= 90:
        return "EPSG:4326"
    raise FormatError(Problem(_("--at is not in degrees."), _("Give --epsg.")))


def read_positions(
    columns: PositionColumns, table: Table, batch: Batch, options: InputOptions
) -> Positions:
    faults = Faults(batch)
    if columns.pair:
        x, y = (
            _read_axis(axis, name, columns, table, options, faults)
            for axis, name in zip(columns.pair, "XY", strict=True)
        )
    elif columns.at:
        x, y = (np.full(len(batch), float(each)) for each in columns.at)
    else:
        assert batch.points
        x, y = batch.points
    if heading := columns.datum_column:
        message = _("Earlier rows are in {crs}.").format(crs=columns.datum)
        remedy = _(
            "Give each row its code in a column EPSG, or ignore this column with --map EPSG=."
        )
        unlike = rows_unlike(heading, batch.cells[heading], columns.datum)
        faults.add(unlike, heading, message, remedy)
    both = np.array([x, y])
    dummy = ((both == 0) | is_usual_null(both)).all(axis=0) & (table.lattice is None)
    missing = ~(np.isfinite(x) & np.isfinite(y)) | dummy
    return Positions(x, y, missing & ~faults.bad, _by_crs(columns, batch, ~missing, faults), faults)


def _read_axis(
    axis: Axis,
    name: str,
    columns: PositionColumns,
    table: Table,
    options: InputOptions,
    faults: Faults,
) -> Floats:
    heading = axis.column.name
    in_degrees = geodesy.is_geographic(columns.crs) if columns.crs else axis.in_degrees
    parse = parse_angles if in_degrees else parse_numbers
    cells = whole_angles(axis, faults.batch)
    values, bad = parse(cells, table.decimal)
    faults.add_explained(bad, heading, partial(not_a_number, cells))
    # On a local grid, -999 may lie next to -1000.
    alone = isolated_nulls(
        values, 0.01, np.isin(values, SURE_NULLS) | (np.abs(values) >= HUGE_NULL)
    )
    values = np.where(np.isin(values, (SIGEOF_NULL, *alone, *options.nulls)), np.nan, values)
    if in_degrees and not axis.parts and SEXAGESIMAL.search(heading_key(heading)):
        plain = ~parse_numbers(cells, table.decimal)[1] & ~np.isnan(values)
        message = _("The heading promises minutes, yet this is a plain number.")
        remedy = _("Write it as 3°42'15\" W, or rename the column if it holds decimal degrees.")
        faults.add(plain, heading, message, remedy)
    if axis.is_mirrored:
        return -values
    if axis.counts_backwards:
        if (values > 0).any():
            message = _("The heading says west or south, yet the column has both signs.")
            remedy = _("Make west and south negative, and take the letter out of the heading.")
            faults.add(values < 0, heading, message, remedy)
        return -np.abs(values)
    unit = options.units.get(name) or declared_unit(axis.column)
    if in_degrees or not unit or not (to_metres := conversion_factor(unit, "m")):
        return values
    axis_unit_m = CRS(columns.crs).axis_info[0].unit_conversion_factor if columns.crs else 1
    # A file that says feet means those of its CRS, whichever kind they are.
    factor = to_metres / axis_unit_m
    return values if abs(factor - 1) < 1e-5 else np.round(values * factor, 6)


def _by_crs(columns: PositionColumns, batch: Batch, rows: Mask, faults: Faults) -> dict[str, Mask]:
    if columns.epsg_column:
        codes = whole_numbers(batch, columns.epsg_column)
        return _by_code(codes, rows, columns.epsg_column, faults)
    if not columns.crs:
        return {}
    if not columns.zone_column:
        return {columns.crs: rows}
    zone, zones = utm_zone(columns.crs) or 0, whole_numbers(batch, columns.zone_column)
    other = rows & (zones >= 1) & (zones <= 60) & (zones != zone)
    if columns.zones_apply:
        codes = int(columns.crs.removeprefix("EPSG:")) + np.where(other, zones - zone, 0)
        by_crs = _by_code(codes, rows, columns.zone_column, faults)
        if all(utm_zone(crs) for crs in by_crs):
            return by_crs
    message = _("This is not the UTM zone of {crs}.").format(crs=columns.crs)
    remedy = _("--map HUSO={column} reads each row in its own zone; --map HUSO= ignores them.")
    faults.add(
        other, columns.zone_column, message, remedy.format(column=as_typed(columns.zone_column))
    )
    return {columns.crs: rows & ~other}


def whole_numbers(batch: Batch, heading: str) -> NDArray[np.int64]:
    """The digits in cells such as "EPSG:25830" and "30N"; 0 where there are none."""
    pattern = r"^(?i:epsg|h|huso)?\W*(?P<n>\d{1,6})(?:[.,]0+)?\s*[A-Za-z]?$"
    digits = pc.struct_field(pc.extract_regex(as_text(batch.cells[heading]), pattern), "n")
    return np.asarray(digits.cast("int64").fill_null(0))


def _by_code(codes: NDArray[np.int64], rows: Mask, heading: str, faults: Faults) -> dict[str, Mask]:
    by_crs, unknown = {}, rows.copy()
    for code in np.unique(codes[rows])[:MAX_CRS_IN_A_BATCH]:
        try:
            crs = geodesy.normalise_crs(int(code))
        except geodesy.GeodesyError:
            continue
        by_crs[crs] = rows & (codes == code)
        unknown &= codes != code
    remedy = _("Correct it, or give --epsg for the whole file.")
    faults.add(unknown, heading, _("This names no horizontal CRS."), remedy)
    return by_crs
