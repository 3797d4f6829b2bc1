"""Seismic navigation as a plain table, with or without headings, and SIGEOF's five-column TXT."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from formats.detect import read_tables
from formats.errors import FormatError
from formats.seismic.navigation import Navigation, Numbering, Point, Track
from formats.source import ReadOptions, Source
from formats.table import Batch, Table
from formats.text.numbers import parse_numbers
from geodesy.stated import StatedCrs
from geophysics.arrays import Floats
from themes.columns.faults import Faults
from themes.columns.headings import bare_key
from themes.columns.mapping import Mapping, map_columns
from themes.columns.options import InputOptions
from themes.columns.positions.axes import coordinate_pairs
from themes.columns.whole import Place, WholeTable
from themes.common_fields import ELEVATION
from themes.items import Delivery
from themes.shared.seismic.fields import COD_LINEA, LINEA, NUMBERINGS, SHOT_POINT

FORMAT = "navigation table"
TXT_COLUMNS = ("CODE_LINE", "NAME_LINE", "Shotpoint", "X", "Y")
MAX_POINTS = 5_000_000

_FIELDS = (
    COD_LINEA,
    replace(LINEA, aliases="line name_line line_name nombre_linea perfil profile nombre name"),
    SHOT_POINT,
    replace(ELEVATION, name="Z"),
)
# Without headings: what stands before the easting and the northing.
_LEADING_ROLES = {0: (), 1: ("SP",), 2: ("LINEA", "SP"), 3: ("COD_LINEA", "LINEA", "SP")}
_NORTHINGS_M = (1e6, 1e7)
_HIGHEST_M = 50_000  # above Spain's ground, even in decimetres

Roles = dict[str, str]  # the heading of each name that --map takes


def roles_of(source: Source) -> set[str]:
    """What a navigation table's columns hold, such as SP and X. Empty for any other file."""
    for options in (ReadOptions(), ReadOptions(decimal=".")):
        try:
            return {role for table in read_tables(source, options) for role in _navigating(table)}
        except FormatError:
            continue  # the decimal mark may be in doubt, which reading will report
    return set()


def has_coordinates(roles: Iterable[str]) -> bool:
    return {"X", "Y"} <= set(roles) or {"LON", "LAT"} <= set(roles)


def read(source: Source, delivery: Delivery) -> Navigation:
    navigation = Navigation(FORMAT)
    for table in read_tables(source, delivery.options):
        options = delivery.options_for(table)
        if roles := _navigating(table, options.columns.get(SHOT_POINT.name, "")):
            if "header_line" not in table.details:
                options = replace(options, columns=roles | options.columns)
            if unit := options.units.get("X") or options.units.get("Y"):
                options = replace(options, units=options.units | {"X": unit, "Y": unit})
            _add_tracks(WholeTable(table, options, MAX_POINTS), navigation)
    return navigation


def write_txt(code: int, name: str, points: Iterable[Point]) -> bytes:
    """The five columns between tabs, under their headings, to the centimetre."""
    label = " ".join(name.replace('"', "'").split())
    rows = (f"{code}\t{label}\t{p.shot:.10g}\t{p.x:.2f}\t{p.y:.2f}" for p in points)
    return "".join(f"{row}\r\n" for row in ("\t".join(TXT_COLUMNS), *rows)).encode()


def _navigating(table: Table, told_shots: str = "") -> Roles:
    """The roles, if the rows are points along lines, not one position for each of some files."""
    sample = [batch for batch in islice(table.batches(), 2) if len(batch)]
    if not sample or table.has_points:
        return {}
    roles = _named_roles(table, sample[0]) or _placed_roles(table, sample[0])
    if told_shots:
        return roles | {"SP": told_shots}
    if "LINEA" in roles:
        names = [name for batch in sample for name in batch.cells[roles["LINEA"]].to_pylist()]
        if len(set(names)) == len(names):
            return {}
    shots = [each for each in table.columns if each.name == roles.get("SP")]
    if shots and _numbering(bare_key(shots[0])) != "unknown" and len(table.columns) > 2:
        # Beside other columns, Vp may be a velocity and SP a potential.
        is_doubtful = bare_key(shots[0]) in ("vp", "sp", "pt") and len(roles) < len(table.columns)
        numbers = parse_numbers(sample[0].cells[shots[0].name], table.decimal)[0]
        return {} if is_doubtful and not _count_along(numbers) else roles
    return roles if has_coordinates(roles) and len(roles) == len(table.columns) else {}


def _count_along(numbers: Floats) -> bool:
    """Shot points mostly keep their direction, where measurements go up and down."""
    steps = np.diff(numbers[np.isfinite(numbers)])
    directions = np.sign(steps[steps != 0])
    turns = np.count_nonzero(np.diff(directions))
    has_usual_step = 2 * np.unique(np.abs(steps), return_counts=True)[1].max(initial=0) > len(steps)
    return bool(
        np.isfinite(numbers).mean() > 0.5 and (has_usual_step or 4 * turns <= len(directions))
    )


def _named_roles(table: Table, sample: Batch) -> Roles:
    roles: Roles = {}
    for x, y in reversed(coordinate_pairs(table.columns)):
        names = ("LON", "LAT") if x.in_degrees else ("X", "Y")
        roles |= zip(names, (x.column.name, y.column.name), strict=True)
    matches = map_columns(table, sample, _FIELDS, InputOptions(), roles.values()).matches
    return roles | {name: each.column.name for name, each in matches.items()}


def _placed_roles(table: Table, batch: Batch) -> Roles:
    """A table without headings is known by its UTM northings, last or before an elevation."""
    if "header_line" in table.details:
        return {}
    names = [each.name for each in table.columns]
    numbers = [parse_numbers(batch.cells[each], table.decimal)[0] for each in names]
    low, high = _NORTHINGS_M
    for trailing in ((), ("Z",)):
        place = len(names) - 1 - len(trailing)
        leading = _LEADING_ROLES.get(place - 1)
        if leading is None or np.mean((numbers[place] > low) & (numbers[place] < high)) <= 0.5:
            continue
        if trailing and place in _LEADING_ROLES and np.mean(numbers[-1] > _HIGHEST_M) > 0.5:
            # No elevation is this high, so the northing came first.
            return dict(zip((*_LEADING_ROLES[place], "Y", "X"), names, strict=True))
        roles = dict(zip((*leading, "X", "Y", *trailing), names, strict=True))
        if "SP" in roles and np.isnan(numbers[place - 2]).mean() > 0.5:
            return {"LINEA": roles.pop("SP")} | roles if len(leading) == 1 else {}
        return roles
    return {}


def _numbering(key: str) -> Numbering:
    return next((kind for kind, word in NUMBERINGS.items() if re.fullmatch(word, key)), "unknown")


def _add_tracks(whole: WholeTable, navigation: Navigation) -> None:
    table, file = whole.table, whole.table.source.name
    if not (places := whole.places(table.columns)):
        remedy = _("Name them with --map X=COLUMN --map Y=COLUMN.")
        raise table.source.error(_("The table's coordinates were not found."), remedy)
    taken = [heading for each in places for heading in each.columns.headings.values()]
    mapping = map_columns(table, whole.batch, _FIELDS, whole.options, taken)
    if mapping.problems:
        raise FormatError(*mapping.problems)
    faults = Faults(whole.batch, [fault for each in places for fault in each.read.faults.found])
    values = _values(whole, mapping, faults)
    navigation.problems += [*whole.batch.problems, *faults.problems(file)]
    navigation.warnings += [f"{file}: {each}" for each in _warnings(whole, mapping, places)]

    columns: dict[str, Any] = {"line": whole.batch.lines}
    for place in places:
        names = ("lon", "lat") if place.in_degrees else ("x", "y")
        columns |= zip(names, (place.read.x, place.read.y), strict=True)
    columns |= {
        name: values[k] for k, name in (("SP", "shot"), ("Z", "elevation_m")) if k in values
    }
    lines = defaultdict(list)
    for row in np.flatnonzero(~faults.bad):
        lines[
            tuple(values[k][row] if k in values else None for k in ("LINEA", "COD_LINEA"))
        ].append(row)
    shots = mapping.matches.get("SP")
    numbering = _numbering(bare_key(shots.column) if shots else "")
    for (name, code), listed in lines.items():
        rows = np.array(listed)
        own = {"shot": np.arange(1.0, len(rows) + 1)} | {k: v[rows] for k, v in columns.items()}
        cells = zip(*(each.tolist() for each in own.values()), strict=True)
        points = [Point(**dict(zip(own, each, strict=True))) for each in cells]
        crs = _crs(table, places, rows)
        navigation.tracks.append(Track(name or "", points, crs, numbering, code or None))


def _values(whole: WholeTable, mapping: Mapping, faults: Faults) -> dict[str, Floats | list[Any]]:
    values: dict[str, Floats | list[Any]] = {}
    for name, match in mapping.matches.items():
        cells, own = whole.values(match)
        empty, remedy = (
            np.asarray(cells.is_null()) & ~own.bad,
            _("Correct the cell, or remove the row."),
        )
        if name in ("LINEA", "SP"):
            message = _("The line has no name.") if name == "LINEA" else _("This is not a number.")
            own.add(empty, match.column.name, message, remedy)
        faults.found += own.found
        is_number = name in ("SP", "Z")
        values[name] = cells.to_numpy(zero_copy_only=False) if is_number else cells.to_pylist()
    return values


def _crs(table: Table, places: list[Place], rows: Any) -> StatedCrs:
    """Of the easting and northing, but with the datum of the angles where that is stated."""
    said = {each.in_degrees: each.stated(rows) for each in places}
    metres, angles = (said.get(in_degrees, StatedCrs()) for in_degrees in (False, True))
    if metres is None or angles is None:
        raise table.source.error(_("A line's points are in several CRSs."), _("Give it one."))
    both = metres.completed_by(angles)
    return replace(both, geographic=angles.geographic or both.geographic)


def _warnings(whole: WholeTable, mapping: Mapping, places: list[Place]) -> Iterator[str]:
    if "header_line" in whole.table.details:
        yield from whole.table.warnings
    else:
        roles = {
            heading: name for each in places for name, heading in each.columns.headings.items()
        }
        roles |= {each.column.name: name for name, each in mapping.matches.items()}
        order = [roles[each.name] for each in whole.table.columns if each.name in roles]
        text = _("The table has no headings, so its columns were read as {columns}.")
        yield text.format(columns=", ".join(order))
    yield from (*whole.warnings, *mapping.warnings)
    if "SP" not in mapping.matches:
        yield _("The table has no shot-point numbers, so its points were numbered from 1.")
    if mapping.unused:
        yield _("These columns were not used: {columns}.").format(columns=", ".join(mapping.unused))
