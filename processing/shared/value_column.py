"""Reading one quantity from stations or from a grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc
from django.utils.translation import gettext as _

import geodesy
from formats import grids
from formats.errors import FormatError, Problem
from formats.grids import Grid
from formats.source import Source
from formats.table import Column, Table
from formats.text.headings import heading_key, split_unit
from formats.units import conversion_factor
from geophysics.arrays import Floats
from processing.run import Run
from processing.shared.gravity import mixing
from processing.shared.gravity.fields import REDUCTION_DENSITY, TC
from processing.shared.gravity.input_checks import stray_zeros
from processing.shared.metric_crs import WGS84, in_metres, working_crs
from processing.shared.tables import Readings, read_readings, refuse
from processing.shared.whole_grid import read_whole_grid, without_nulls
from themes.columns.candidates import candidates
from themes.columns.headings import declared_unit, find_column
from themes.columns.mapping import no_such_column
from themes.columns.opening import open_tables
from themes.columns.positions.axes import find_pairs
from themes.fields import Field, Kind, Label
from themes.methods.gravity import A1, TERRAIN

MGAL = "mGal"
STANDARD_NAMES = ("a1", *A1.aliases.split())  # the anomaly at density 2.67
GRAVITY_NAMES = (
    "bouguer_mgal",
    *A1.loose_aliases.split(),
    *STANDARD_NAMES,
    "free_air",
    "aire_libre",
)
USUAL_NAMES = ("value", "valor", "residual", *GRAVITY_NAMES, "anomaly", "anomalia", "mag")
VALUE = Field("VALUE", Kind.NUMBER, Label("The value to use", "El valor que se usa"))
LEVEL_FIELDS = (*mixing.DATUM_FIELDS, REDUCTION_DENSITY)  # read beside gravity


@dataclass(frozen=True)
class Points:
    """Those that have a value. x and y are in metres, in `crs`."""

    name: str
    unit: str
    values: Floats
    x: Floats
    y: Floats
    crs: str
    source_crs: str
    others: dict[str, Floats]  # by field
    datum: Floats | None = None  # of gravity stations; see `mixing`

    def on_one_datum(self, run: Run) -> "Points":
        if self.datum is None:
            return self
        kept = mixing.keep_one_datum(run, self.datum, np.ones(len(self.datum), bool))
        others = {name: each[kept] for name, each in self.others.items()}
        return replace(
            self,
            values=self.values[kept],
            x=self.x[kept],
            y=self.y[kept],
            others=others,
            datum=None,
        )


@dataclass(frozen=True)
class NamedGrid:
    name: str
    unit: str
    grid: Grid

    @property
    def crs(self) -> str:
        assert self.grid.crs
        return self.grid.crs


def read_points(
    run: Run,
    sources: Sequence[Source],
    *,
    epsg: int | None = None,
    others: Sequence[Field] = (),
    names: Sequence[str] = USUAL_NAMES,
) -> Points:
    """VALUE is the column that --map names, else the first of `names`. Gravity comes in mGal."""
    opened = open_tables(sources, run.options.read)
    refuse(opened.problems)
    found: list[Readings] = []
    units = set()
    for table in {each.source: each for each in opened.tables}.values():
        column = _value_column(run, table, names)
        units.add(unit := _unit(run, column)[0])
        options = replace(run.options, columns=run.options.columns | {"VALUE": column.name})
        fields = [replace(VALUE, unit=MGAL) if unit == MGAL else VALUE, *others]
        if _depends_on_datum(column, unit):
            fields += [each for each in LEVEL_FIELDS if each not in others]
        found += read_readings(run, [table.source], fields, options=options)
    if len(units) > 1:
        raise FormatError(Problem(_("The files hold values in different units.")))

    values = np.concatenate([each.numbers("VALUE") for each in found])
    name, known = found[0].headings["VALUE"], ~np.isnan(values)
    if not known.any():
        raise found[0].table.source.error(_("The column holds no values."), field=name)
    if not known.all():
        text = _("Rows with no {column} were left out: {count}.")
        run.warn(text.format(count=int((~known).sum()), column=name))
    if zeros := int(stray_zeros(values).sum()):
        text = _(
            "Zeros in {column} stand far from the rest: {count}. "
            "If they mean no value, give --null 0."
        )
        run.warn(text.format(column=name, count=zeros))
    lon, lat = np.hstack([(each.lon, each.lat) for each in found])[:, known]
    source_crs = found[0].crs or WGS84
    crs = working_crs(run, source_crs, lon, lat, epsg)
    x, y = np.array(in_metres(run, found, crs))[:, known]
    rest = {e.name: np.concatenate([one.numbers(e.name) for one in found])[known] for e in others}
    is_gravity = all("CP" in each.values for each in found)
    datum = mixing.datums_in(found)[known] if is_gravity else None
    _warn_of_unlike(run, found)
    return Points(name, units.pop(), values[known], x, y, crs, source_crs, rest, datum)


def _depends_on_datum(column: Column, unit: str) -> bool:
    if unit == MGAL:
        return not candidates([column], (TC, *TERRAIN))
    return not unit and is_one_of(column, ("value", "valor", "anomaly", "anomalia", "grabs"))


def _warn_of_unlike(run: Run, tables: Sequence[Readings]) -> None:
    """Such as a simple anomaly in one file, and a complete one in the next."""
    columns = [Column(each.headings["VALUE"]) for each in tables]
    if all(is_one_of(each, STANDARD_NAMES) for each in columns):
        return
    if len({heading_key(split_unit(each.name)[0]) for each in columns}) > 1:
        text = _("The files give different columns, which were taken as one quantity: {names}.")
        run.warn(text.format(names=", ".join(dict.fromkeys(each.name for each in columns))))
    name = REDUCTION_DENSITY.name
    stated = {d for e in tables if name in e.values for d in pc.unique(e.values[name]).to_pylist()}
    if len(stated - {None}) > 1:
        run.warn(_("The stations were reduced at different densities."))


def is_one_of(column: Column, names: Sequence[str]) -> bool:
    return _first_named([column], names) is not None


def _first_named(columns: Sequence[Column], names: Sequence[str]) -> Column | None:
    named = replace(VALUE, name=names[0], aliases=" ".join(names))
    return next((each.column for each in candidates(columns, [named])), None)


def _value_column(run: Run, table: Table, names: Sequence[str]) -> Column:
    told = run.options.columns
    if wanted := told.get("VALUE"):
        if column := find_column(table.columns, wanted):
            return column
        raise FormatError(no_such_column(table, "VALUE", wanted))
    taken = [axis.column for pair in find_pairs(table.columns) for axis in pair]
    taken += filter(None, (find_column(table.columns, each) for each in told.values()))
    rest = [each for each in table.columns if each not in taken]
    if column := rest[0] if len(rest) == 1 else _first_named(rest, names):
        return column
    remedy = _("Give --map VALUE=COLUMN. Its columns are {columns}.")
    if not (taken or table.has_points):
        remedy = _("Name X, Y and VALUE with --map, as in X=COLUMN. Its columns are {columns}.")
    columns = ", ".join(each.name for each in table.columns)
    raise table.source.error(
        _("It is not clear which column to use."), remedy.format(columns=columns)
    )


def _unit(run: Run, column: Column) -> tuple[str, float]:
    """The unit to work in, and the factor that leads to it."""
    unit = run.options.units.get("VALUE") or declared_unit(column) or column.unit or ""
    if factor := conversion_factor(unit, MGAL):
        return MGAL, factor
    return unit or (MGAL if is_one_of(column, GRAVITY_NAMES) else ""), 1.0


def grid_among(sources: Sequence[Source]) -> Source | None:
    """One grid, perhaps in several formats and beside the other results of a tool."""
    found = [each for each in sources if grids.recognises(each)]
    if len({each.stem for each in found}) > 1:
        names = ", ".join(each.name for each in found)
        raise FormatError(Problem(_("Give only one of these grids: {names}.").format(names=names)))
    return max(found, key=lambda each: each.suffix == ".tif", default=None)


def read_named_grid(run: Run, source: Source) -> NamedGrid:
    options = run.options.read
    options = replace(options, layer=options.layer or run.options.columns.get("VALUE"))
    grid, _table, column = read_whole_grid(run, source, options)
    grid = placed_grid(source, grid, run.options.epsg, "--epsg")
    unit, factor = _unit(run, column)
    values = without_nulls(run, source, grid.values.astype(float))
    if np.isnan(values).all():
        raise source.error(_("The grid holds no values."))
    return NamedGrid(column.name, unit, grid._replace(values=values * factor))


def placed_grid(source: Source, grid: Grid, epsg: int | None, option: str) -> Grid:
    if not (crs := geodesy.normalise_crs(epsg) if epsg else grid.crs):
        raise source.error(
            _("The file declares no CRS."), _("Give {option}.").format(option=option)
        )
    return grid._replace(crs=crs)
