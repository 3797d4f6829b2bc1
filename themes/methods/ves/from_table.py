"""Soundings from a plain table, as field sheets hold them.

A table holds one sounding, or several: side by side, under one column of AB/2 or one each, or one
below another with a column of names.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from formats.detect import read_tables
from formats.errors import FormatError, Problem
from formats.measurements import Series
from formats.soundings import usf
from formats.source import Source
from formats.table import Column, Table
from formats.text.numbers import parse_numbers
from geophysics.arrays import Floats
from geophysics.resistivity.ves import WENNER_AB2, WENNER_MN2
from themes.columns.candidates import Match
from themes.columns.faults import Faults
from themes.columns.headings import bare_key, bare_name, find_column
from themes.columns.mapping import Mapping, no_such_column
from themes.columns.whole import Place, WholeTable
from themes.items import Delivery, Item, Position, Reading
from themes.methods.ves import headings
from themes.methods.ves.fields import AB, FACTOR, MN, MN2, NAME, RESISTIVITY, SHEET_FIELDS, SPACING
from themes.methods.ves.headings import columns_of
from themes.methods.ves.readings import add_readings
from themes.shared.soundings import COORZ

MAX_ROWS = 200_000
_HALVES = {AB.name: SPACING.name, MN.name: MN2.name}
_OF_POSITIONS = (NAME.name, COORZ.name, "X", "Y", "EPSG", "HUSO")  # --map may mean another table
_RESISTANCE = re.compile(r"r([0-9]|mean|avg?|average|medi[ao]|prom)")

Rows = NDArray[np.intp]


@dataclass
class _Curve:
    """One column of resistivities and those that go with it, for all rows of the table."""

    values: dict[str, Floats]  # by field, in metres and ohm·m
    written: list[Series]
    faults: Faults
    places: list[Place]
    warnings: list[str]
    further: list["_Curve"] = field(default_factory=list)  # where each MN has its own column


def read_table(source: Source, delivery: Delivery, reading: Reading) -> None:
    sheets = [_Sheet(each, delivery) for each in read_tables(source, delivery.options)]
    if not (sheets := [each for each in sheets if each.holds_soundings()]):
        raise source.error(
            _("No column holds AB/2."), _("Name it with --map SPACING=COLUMN, or head it AB/2.")
        )
    items: list[Item] = []
    problems: list[Problem] = []
    for sheet in sheets:
        items += sheet.soundings(sheet.table.details["layer"] if len(sheets) > 1 else source.stem)
        problems += sheet.problems
    if not (items or problems):
        raise source.error(_("The file holds no sounding."))
    reading.items += items
    reading.problems += dict.fromkeys(problems)  # side by side, soundings share some faults


def tell_apart(items: list[Item]) -> None:
    """Columns of several files may share a heading, and a table of positions matches by name."""
    files = defaultdict(set)
    for item in items:
        files[item.name].add(item.source)
    for item in items:
        is_shared = item.format != usf.FORMAT and len(files[item.name]) > 1
        if is_shared and item.name != item.source.stem:
            item.name = f"{item.source.stem}-{item.name}"


class _Sheet:
    def __init__(self, table: Table, delivery: Delivery) -> None:
        options = delivery.options_for(table)
        units = {whole: options.units[h] for whole, h in _HALVES.items() if h in options.units}
        told = {
            name.upper(): wanted
            for name, wanted in options.columns.items()
            if name not in _OF_POSITIONS or not wanted or find_column(table.columns, wanted)
        }
        self.table, self.roles = table, headings.roles_of(table, told)
        self.options = replace(options, columns=told, units=units | options.units)
        self.problems: list[Problem] = []
        self._counted: set[int] = set()

    @cached_property
    def whole(self) -> WholeTable:
        return WholeTable(self.table, self.options, MAX_ROWS)

    def holds_soundings(self) -> bool:
        if not columns_of(self.roles, SPACING, AB):
            return False
        for each in SHEET_FIELDS:
            wanted = self.options.columns.get(each.name)
            if wanted and not columns_of(self.roles, each):
                raise FormatError(no_such_column(self.table, each.name, wanted))
        return not headings.lists_positions(self.table, self.whole.batch, self.roles)

    def soundings(self, default_name: str) -> Iterator[Item]:
        self.problems += self.whole.batch.problems
        curves = self._curves()
        counts = Counter(map(bare_name, curves))
        for group, rows in self._groups(
            [each for curve in curves.values() for each in curve.places]
        ).items():
            for number, (column, curve) in enumerate(curves.items(), 1):
                name, own = group or default_name, bare_name(column)
                is_name = counts[own] == 1 and not re.fullmatch("column[0-9]+", own)
                warnings = [*self.table.warnings, *self.whole.warnings, *curve.warnings]
                if len(curves) > 1 or column not in self.roles:
                    name = own if is_name and not group else f"{name}-{own if is_name else number}"
                    if is_name or column not in self.roles:
                        text = _("The column {name} was taken for the resistivities of a sounding.")
                        warnings.append(text.format(name=column.name))
                item = Item(name, self.table.format, self.table.source)
                item.warnings += dict.fromkeys(warnings)
                try:
                    self._fill(item, curve, rows)
                except FormatError as error:
                    self.problems += error.problems
                if item.measurements.tables:
                    yield item

    def _curves(self) -> dict[Column, _Curve]:
        """A block of columns begins at each AB/2."""
        columns = self.table.columns
        curves: dict[Column, _Curve] = {}
        spacings = columns_of(self.roles, SPACING) or columns_of(self.roles, AB)
        for start, end in pairwise([0, *map(columns.index, spacings[1:]), len(columns)]):
            places = self._places(columns[start:end])
            taken = {heading for each in places for heading in each.columns.headings.values()}
            block = [each for each in columns[start:end] if each.name not in taken]
            own = self._resistivities(block)
            found = {
                column: self._curve(
                    column, [e for e in block if e is column or e not in own], places
                )
                for column in own
            }
            curves |= _spliced(found)
        return curves

    def _places(self, block: list[Column]) -> list[Place]:
        table, told = replace(self.table, columns=block), self.options.columns
        if not {"X", "Y"} & told.keys():
            coordinates = headings.coordinate_columns(table, self.whole.batch)
            block = [each for each in block if not headings.is_stray_axis(each, coordinates)]
        elif block[0] is not self.table.columns[0]:
            return []
        return self.whole.places(block, must_agree=True)

    def _as_written(self, column: Column) -> Floats | None:
        """None for a column of text."""
        numbers, bad = parse_numbers(self.whole.batch.cells[column.name], self.table.decimal)
        return numbers if column in self.roles or np.isfinite(numbers).sum() > bad.sum() else None

    def _resistivities(self, block: list[Column]) -> list[Column]:
        """The columns headed so, else those headed with a name."""
        if headed := [each for each in columns_of(self.roles, RESISTIVITY) if each in block]:
            return headed
        has_factor = {*block} & {*columns_of(self.roles, FACTOR)}
        named = [
            each
            for each in block
            if not (each in self.roles or each.unit)
            and headings.may_name_a_sounding(each)
            and not (has_factor and _RESISTANCE.fullmatch(bare_key(each)))
            and (numbers := self._as_written(each)) is not None
            and not np.array_equal(numbers, np.arange(1, len(numbers) + 1))
        ]
        if not named:
            remedy = _("Name it with --map RESISTIVITY=COLUMN.")
            raise self.table.source.error(_("No column holds apparent resistivities."), remedy)
        return named

    def _curve(self, column: Column, block: list[Column], places: list[Place]) -> _Curve:
        roles = {column: headings.as_field(RESISTIVITY, column)} | self.roles
        mapping = self._mapping([roles[each] for each in block if each in roles], block)
        curve = _Curve({}, [], Faults(self.whole.batch), places, mapping.warnings)
        for name, match in mapping.matches.items():
            values, faults = self.whole.numbers(match)
            curve.values[_HALVES.get(name, name)] = values / 2 if name in _HALVES else values
            curve.faults.found += faults.found
        curve.faults.found += [fault for each in places for fault in each.read.faults.found]
        for each in block:
            is_reading = each not in roles or roles[each].field.name not in (NAME.name, COORZ.name)
            if is_reading and (numbers := self._as_written(each)) is not None:
                unit = roles[each].unit if each in roles else each.unit
                curve.written.append(Series(each.name, numbers, unit or ""))
        if headings.may_be_resistance(column) and "K" in curve.values and "V" not in curve.values:
            text = _("{name} was taken for resistivities, and not multiplied by K.")
            curve.warnings.append(text.format(name=column.name))
        if spacing := mapping.matches.get(SPACING.name):
            _mind_wenner(spacing, curve)
        return curve

    def _mapping(self, matches: list[Match], block: list[Column]) -> Mapping:
        unused = {each.name: "" for each in block}
        mapping = Mapping(self.table, self.whole.batch, self.options, unused)
        first = {each.field.name: each for each in reversed(matches) if each.field != NAME}
        for name, match in first.items():
            if _HALVES.get(name) not in first:
                mapping.offer(match)
        if lost := [each for name, each in mapping.unconvertible.items() if name != COORZ.name]:
            message = lost[0].fill(_("The unit {unit} does not suit this column."))
            remedy = lost[0].fill(_("Give the right one with --unit {field}=UNIT."))
            raise self.table.source.error(message, remedy, field=lost[0].column.name)
        mapping.settle_units()
        if mapping.problems:
            raise FormatError(*mapping.problems)
        return mapping

    def _groups(self, places: list[Place]) -> dict[str, Rows]:
        """The rows of each name. A name may stand in the first of its rows alone."""
        count, groups, current = len(self.whole.batch), defaultdict(list), ""
        for column in columns_of(self.roles, NAME)[:1]:
            for row, name in enumerate(self.whole.values(self.roles[column])[0].to_pylist()):
                current = name or current
                groups[current].append(row)
        if len(groups) in (0, count):  # a column that numbers the rows names no sounding
            return {"": np.arange(count)}
        spellings = defaultdict(list)
        for name in sorted(groups, key=lambda name: -len(groups[name])):
            spellings["".join(name.casefold().split())].append(name)
        for usual, *others in (each for each in spellings.values() if len(each) > 1):
            rows = sorted(row for name in (usual, *others) for row in groups[name])
            axes = (axis[rows] for each in places for axis in (each.read.x, each.read.y))
            if all(len(np.unique(each[np.isfinite(each)])) < 2 for each in axes):
                text = _("{others} and {name} were taken for one sounding.")
                self.whole.warnings.append(text.format(others=", ".join(others), name=usual))
                groups |= {name: [] for name in others} | {usual: rows}
        return {name: np.array(rows) for name, rows in groups.items() if rows}

    def _fill(self, item: Item, curve: _Curve, rows: Rows) -> None:
        values, written, all_lines = defaultdict(list), defaultdict(list), []
        for part in (curve, *curve.further):
            self.problems += part.faults.problems(item.source.name, rows)
            own = rows[~part.faults.bad[rows] & np.isfinite(part.values[RESISTIVITY.name][rows])]
            all_lines.append(self.whole.batch.lines[own])
            for name, each in part.values.items():
                values[name].append(each[own])
            for series in part.written:
                written[series.name].append(series.numbers[own])
        if not len(lines := np.concatenate(all_lines)):
            return
        _place(item, curve, rows[~curve.faults.bad[rows]])
        self.problems += add_readings(
            item,
            [replace(each, values=np.concatenate(written[each.name])) for each in curve.written],
            {name: np.concatenate(each) for name, each in values.items()},
            lines,
        )
        # Soundings side by side share their rows, which count once.
        item.count = sum(line not in self._counted for line in lines)
        self._counted.update(lines)


def _spliced(curves: dict[Column, _Curve]) -> dict[Column, _Curve]:
    """Columns headed "Rho MN=1", "Rho MN=10" are the segments of one curve."""
    by_mn2 = {headings.stated_mn2_m(each): each for each in curves}
    if 0 in by_mn2 or len(by_mn2) < len(curves):
        return curves
    for mn2_m, column in by_mn2.items():
        curve = curves[column]
        halves_m = curve.values[MN2.name] = np.full(len(curve.faults.batch), mn2_m)
        renamed = (replace(e, name="Rho") if e.name == column.name else e for e in curve.written)
        curve.written = [*renamed, Series(MN2.name, halves_m, "m")]
    first, *others = (by_mn2[each] for each in sorted(by_mn2))
    curves[first].further = [curves[each] for each in others]
    if others:
        text = _("{columns} were joined into one sounding, each with the MN of its heading.")
        curves[first].warnings.append(text.format(columns=", ".join(each.name for each in curves)))
    return {first: curves[first]}


def _mind_wenner(spacing: Match, curve: _Curve) -> None:
    if headings.is_wenner_spacing(spacing.column) and spacing.evidence != "option":
        a = curve.values[SPACING.name]
        curve.values |= {SPACING.name: WENNER_AB2 * a, MN2.name: WENNER_MN2 * a}
        text = _("{column} was read as Wenner's spacing a, so AB/2 is 1.5 times it.")
        curve.warnings.append(spacing.fill(text))
    elif bare_key(spacing.column).startswith("spacing") and MN2.name not in curve.values:
        text = _("SPACING is taken as AB/2, as SIGEOF defines it, not as Wenner's a.")
        curve.warnings.append(text)


def _place(item: Item, curve: _Curve, rows: Rows) -> None:
    """A position stands in one of a sounding's rows, or is the same in all."""

    def single(values: Floats, heading: str) -> list[float]:
        distinct = np.unique(values[rows][np.isfinite(values[rows])]).tolist()
        if len(distinct) > 1:
            raise item.source.error(
                _("The sounding {name} has more than one position.").format(name=item.name),
                _("If these are several soundings, name their column with --map NOMBRE=COLUMN."),
                field=heading,
            )
        return list(distinct)

    for place in curve.places:
        named, stated = place.columns.headings, place.stated(rows)
        x, y = single(place.read.x, named["X"]), single(place.read.y, named["Y"])
        if x and y and stated is not None and not item.position:
            item.position = Position.as_stated(x, y, stated, place.in_degrees)
    if item.position and COORZ.name in curve.values:
        item.values[COORZ.name] = next(iter(single(curve.values[COORZ.name], COORZ.name)), None)
