"""Seismic navigation as a plain table, with or without headings, and SIGEOF's five-column TXT."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.detect import read_tables
from formats.errors import FormatError, Problem
from formats.seismic.navigation import Navigation, Numbering, Point, Track
from formats.source import ReadOptions, Source
from formats.table import Batch, Column, Table
from formats.text.headings import counts_backwards, heading_key
from formats.text.numbers import as_text, parse_angles, parse_numbers
from formats.units import metres_per
from geodesy.stated import crs_in_header
from translation import gettext as _

FORMAT = "navigation table"
TXT_COLUMNS = ("CODE_LINE", "NAME_LINE", "Shotpoint", "X", "Y")
MAX_POINTS = 5_000_000

_NUMBER = "(?:no|num|number|numero|n)?"
_NUMBERINGS: dict[Numbering, str] = {
    "shot": f"{_NUMBER}(?:shotpoint|shot|sp|vp|pt|pv|(?:puntode)?(?:tiro|disparo)){_NUMBER}",
    "cdp": f"(?:cdp|cmp|cpd){_NUMBER}",
    "trace": f"(?:trace|traza){_NUMBER}",
    "unknown": f"(?:station|estacion|point|punto|estaca|fix){_NUMBER}",
}
_NOTE = (
    r"(?:utm|coor|coord|coordenada|cdp|cmp|sp|shot|source|ed50|etrs89|wgs84|regcan95|epsg"
    r"|(?:h|huso|zone|z)?\d\dn?|\d{4,5}|deg|dd|m)*"
)
# By the name that --map takes, each with its headings, the best first.
_ROLES = {
    "COD_LINEA": ("codeline|codlinea|linecode|codigolinea",),
    "LINEA": ("linea|line|nameline|linename|nombrelinea|perfil|profile", "nombre|name"),
    "SP": tuple(_NUMBERINGS.values()),
    "X": (f"{_NOTE}(?:x|easting|east|este|e){_NOTE}",),
    "Y": (f"{_NOTE}(?:y|northing|north|norte|n){_NOTE}",),
    "LON": (f"x?(?:longitude|longitud|long|lon)(?:w|west|o|oeste|e|east|este)?{_NOTE}",),
    "LAT": (f"y?(?:latitude|latitud|lat)(?:n|north|norte|s|south|sur)?{_NOTE}",),
    "Z": (f"{_NOTE}(?:z|elevation|elev|elevacion|cota|altitud|altitude)m?",),
}
_POINT_ATTRIBUTES = {
    "SP": "shot",
    "X": "x",
    "Y": "y",
    "LON": "lon",
    "LAT": "lat",
    "Z": "elevation_m",
}
# Without headings: what stands before the easting and the northing.
_LEADING_ROLES = {0: (), 1: ("SP",), 2: ("LINEA", "SP"), 3: ("COD_LINEA", "LINEA", "SP")}
_NORTHINGS_M = (1e6, 1e7)
_HIGHEST_M = 50_000  # above Spain's ground, even in decimetres

Roles = dict[str, Column]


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


def read(
    source: Source,
    options: ReadOptions,
    told: Mapping[str, str] | None = None,
    unit_m: float | None = None,
) -> Navigation:
    """`told` names the column of a role. `unit_m` is the size of the unit of X and Y."""
    navigation = Navigation(FORMAT)
    for table in read_tables(source, options):
        if found := _navigating(table):
            roles = found | _told_roles(table, told or {})
            if not has_coordinates(roles):
                remedy = _("Name them with --map X=COLUMN --map Y=COLUMN.")
                raise source.error(_("The table's coordinates were not found."), remedy)
            navigation.tracks += _tracks(table, roles, unit_m, navigation.problems)
            navigation.warnings += [f"{source.name}: {text}" for text in _warnings(table, roles)]
    return navigation


def write_txt(code: int, name: str, points: Iterable[Point]) -> bytes:
    """The five columns between tabs, under their headings, to the centimetre."""
    label = " ".join(name.replace('"', "'").split())
    rows = (f"{code}\t{label}\t{p.shot:.10g}\t{p.x:.2f}\t{p.y:.2f}" for p in points)
    return "".join(f"{row}\r\n" for row in ("\t".join(TXT_COLUMNS), *rows)).encode()


def _navigating(table: Table) -> Roles:
    """The roles, if the rows are points along lines, not one position for each of some files."""
    sample = [batch for batch in islice(table.batches(), 2) if len(batch)]
    if not sample or table.has_points:
        return {}
    roles = _named_roles(table.columns) or _placed_roles(table, sample[0])
    if "LINEA" in roles:
        names = [name for batch in sample for name in batch.cells[roles["LINEA"].name].to_pylist()]
        if len(set(names)) == len(names):
            return {}
    if _numbering(roles) != "unknown" and len(table.columns) > 2:
        return roles
    return roles if has_coordinates(roles) and len(roles) == len(table.columns) else {}


def _named_roles(columns: list[Column]) -> Roles:
    roles: Roles = {}
    for role, patterns in _ROLES.items():
        for pattern in patterns:
            for column in columns:
                if re.fullmatch(pattern, heading_key(_bare(column))[:40]):
                    roles.setdefault(role, column)
    return roles


def _bare(column: Column) -> str:
    return re.sub(r"[(\[].*", "", column.name)


def _placed_roles(table: Table, batch: Batch) -> Roles:
    """A table without headings is known by its UTM northings, last or before an elevation."""
    if "header_line" in table.details:
        return {}
    columns = table.columns
    numbers = [parse_numbers(batch.cells[each.name], table.decimal)[0] for each in columns]
    low, high = _NORTHINGS_M
    for trailing in ((), ("Z",)):
        place = len(columns) - 1 - len(trailing)
        leading = _LEADING_ROLES.get(place - 1)
        if leading is None or np.mean((numbers[place] > low) & (numbers[place] < high)) <= 0.5:
            continue
        if trailing and place in _LEADING_ROLES and _are_eastings(numbers[-1]):
            return dict(zip((*_LEADING_ROLES[place], "Y", "X"), columns, strict=True))
        roles = dict(zip((*leading, "X", "Y", *trailing), columns, strict=True))
        if "SP" in roles and np.isnan(numbers[place - 2]).mean() > 0.5:
            return {"LINEA": roles.pop("SP")} | roles if len(leading) == 1 else {}
        return roles
    return {}


def _are_eastings(numbers: NDArray[np.float64]) -> bool:
    """No elevation is this high, so the northing came first."""
    return bool(np.mean(numbers > _HIGHEST_M) > 0.5)


def _told_roles(table: Table, told: Mapping[str, str]) -> Roles:
    by_key = {heading_key(column.name): column for column in table.columns}
    wanted = {role: heading for role, heading in told.items() if role in _ROLES and heading}
    for role, heading in wanted.items():
        if heading_key(heading) not in by_key:
            remedy = _("Its columns are {columns}.")
            raise table.source.error(
                _("The table has no such column."),
                remedy.format(columns=", ".join(column.name for column in table.columns)),
                field=role,
                value=heading,
            )
    return {role: by_key[heading_key(heading)] for role, heading in wanted.items()}


def _numbering(roles: Roles) -> Numbering:
    key = heading_key(_bare(roles["SP"])) if "SP" in roles else ""
    return next((kind for kind, word in _NUMBERINGS.items() if re.fullmatch(word, key)), "unknown")


def _warnings(table: Table, roles: Roles) -> Iterator[str]:
    if "header_line" in table.details:
        yield from table.warnings
    else:
        order = sorted(roles, key=lambda role: table.columns.index(roles[role]))
        text = _("The table has no headings, so its columns were read as {columns}.")
        yield text.format(columns=", ".join(order))
    for column in roles.values():
        if counts_backwards(column.name):
            text = _("{column} counts west or south, so its values were made negative.")
            yield text.format(column=column.name)
    if "SP" not in roles:
        yield _("The table has no shot-point numbers, so its points were numbered from 1.")
    if unused := [column.name for column in table.columns if column not in roles.values()]:
        yield _("These columns were not used: {columns}.").format(columns=", ".join(unused))


def _tracks(
    table: Table, roles: Roles, unit_m: float | None, problems: list[Problem]
) -> list[Track]:
    axes = [roles[role] for role in ("X", "Y", "LON", "LAT") if role in roles]
    crs = crs_in_header("\n".join(f"{column.name} {column.unit or ''}" for column in axes))
    tracks: dict[tuple[str, float], Track] = {}
    count = 0
    for batch in table.batches():
        problems += batch.problems
        if (count := count + len(batch)) > MAX_POINTS:
            message = _("The table has more than {limit} points.").format(limit=MAX_POINTS)
            raise table.source.error(message, _("Split it by lines."))
        for name, code, point in _rows(table, roles, batch, unit_m, problems):
            if (name, code) not in tracks:
                tracks[name, code] = Track(name, [], crs, _numbering(roles), int(code) or None)
            points = tracks[name, code].points
            points.append(point if "SP" in roles else point._replace(shot=len(points) + 1.0))
    return list(tracks.values())


def _rows(
    table: Table, roles: Roles, batch: Batch, unit_m: float | None, problems: list[Problem]
) -> Iterator[tuple[str, float, Point]]:
    values: dict[str, NDArray[np.float64]] = {}
    names = [""] * len(batch)
    faulty = np.zeros(len(batch), dtype=bool)
    for role, column in roles.items():
        cells = batch.cells[column.name]
        if role == "LINEA":
            names = as_text(cells).fill_null("").to_pylist()
            bad, message = np.array([not name for name in names], bool), _("The line has no name.")
        else:
            parse = parse_angles if role in ("LON", "LAT") else parse_numbers
            values[role], bad = parse(cells, table.decimal)
            values[role] *= _scale(role, column, unit_m)
            if counts_backwards(column.name):
                values[role] = -np.abs(values[role])
            bad |= np.isnan(values[role]) & (role == "SP")
            message = _("This is not a number.")
        for row in np.flatnonzero(bad):
            line, value = int(batch.lines[row]), str(cells[row].as_py() or "")
            remedy = _("Correct the cell, or remove the row.")
            problems.append(Problem(message, remedy, table.source.name, line, column.name, value))
        faulty |= bad
    codes = np.nan_to_num(values.pop("COD_LINEA", np.zeros(len(batch)))).tolist()
    values.setdefault("SP", np.zeros(len(batch)))
    columns = {_POINT_ATTRIBUTES[role]: numbers.tolist() for role, numbers in values.items()}
    for row in np.flatnonzero(~faulty):
        numbers: dict[str, Any] = {name: column[row] for name, column in columns.items()}
        yield names[row], codes[row], Point(**numbers, line=int(batch.lines[row]))


def _scale(role: str, column: Column, unit_m: float | None) -> float:
    if role not in ("X", "Y", "Z"):
        return 1.0
    if unit_m and role != "Z":
        return unit_m
    return metres_per(column.unit or "") or 1.0
