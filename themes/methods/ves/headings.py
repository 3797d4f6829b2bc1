"""What the columns of a field sheet hold. Some mean a thing only in the company of others."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from formats.detect import read_tables
from formats.errors import FormatError
from formats.soundings.mdl import RESISTIVITY_OHM_M
from formats.source import ReadOptions, Source
from formats.table import Batch, Column, Table
from formats.tables import delimited, excel
from formats.text.decoding import head_text
from formats.text.numbers import parse_numbers
from formats.units import metres_per, ohm_metres_per
from themes.columns.candidates import Match, candidates, unit_for
from themes.columns.headings import bare_key, find_column
from themes.columns.positions.axes import axis_of, coordinate_pairs
from themes.fields import Field
from themes.methods.ves.fields import AB, FACTOR, RESISTIVITY, SHEET_FIELDS, SPACING

_HINT = re.compile(r"(?i)\bAB\b|AB[_ ]?2|spacing|semiapertura|resistiv|\brho|ρ|app\W*res")
_NO_SOUNDING = re.compile(
    r"|n|no|num|numero|id|index|punto|point|medida|lectura|[du]?vi|r|resist[ae]nc.*|m|ip|sp|ps|q"
    r"|c[h]?arg.*|.*(err|dev|desv|std).*|stacks?|rms|prof.*|depth|a[sz]imuth?|fecha|date|[xy]"
    r"|obs(?!erved|ervad).*|(calc|comput|model|synt|sint|t[h]?eor|fit|predict|smooth|log).*"
    r"|(conductiv|sigma|temp|lon|lat|elev).*|huso|epsg"
)
_STATED_MN = re.compile(
    r"(?i)(?<![a-z])MN(?P<half> ?/ ?2)?(?: ?[=:] ?| (?=\d))(?P<length>\d+(?:[.,]\d+)?)"
    r"(?:[ (]*(?P<unit>c?m|ft)\b\)?)?"
)
_OF_LAYERS = re.compile(r"(layer|capa|thick|espesor).*")
_WENNER_SPACING = re.compile(r"(a|aspacing|spacinga|wennera|wennerspacing|espaciadoa)(m|ft)?")

Roles = dict[Column, Match]


def recognises(source: Source) -> bool:
    """Whether some table has a column of AB/2."""
    return any(columns_of(each, SPACING, AB) for each in _roles_in(source))


def may_hold(source: Source) -> bool:
    """Whether some table has a column of AB/2 or of resistivities; --map can do the rest."""
    return any(columns_of(each, SPACING, AB, RESISTIVITY) for each in _roles_in(source))


def columns_of(roles: Roles, *fields: Field) -> list[Column]:
    return [column for column, match in roles.items() if match.field in fields]


def as_field(field: Field, column: Column) -> Match:
    return Match(field, column, "alias", unit_for(field, column))


def is_wenner_spacing(column: Column) -> bool:
    return _WENNER_SPACING.fullmatch(bare_key(column)) is not None


def may_name_a_sounding(column: Column) -> bool:
    return not _NO_SOUNDING.fullmatch(bare_key(column))


def may_be_resistance(column: Column) -> bool:
    unit = (column.unit or "").casefold().strip(" .")
    return unit in ("ohm", "ohms", "ω") if unit else bare_key(column) == "res"


def stated_mn2_m(column: Column) -> float:
    """Of a heading such as "Rho MN=10". 0 for any other."""
    if not (found := _STATED_MN.search(column.name)):
        return 0
    length_m = float(found["length"].replace(",", ".")) * (metres_per(found["unit"] or "m") or 1)
    return length_m if found["half"] else length_m / 2


def roles_of(table: Table, told: Mapping[str, str]) -> Roles:
    """In the file's order. Side by side, many columns may hold one field."""
    roles: Roles = {}
    for match in sorted(candidates(table.columns, SHEET_FIELDS), key=lambda m: m.factor is None):
        roles.setdefault(match.column, match)
    keys = {column: bare_key(column) for column in table.columns}
    for column, key in keys.items():
        is_computed = "calc" in key or "model" in key
        rest = Column(re.sub(r"\(\W*\)", "", _STATED_MN.sub("", column.name)).strip())
        is_segment = "=" in column.name if not bare_key(rest) else candidates([rest], [RESISTIVITY])
        if stated_mn2_m(column) and is_segment:
            unit = column.unit if ohm_metres_per(column.unit or "") else unit_for(RESISTIVITY, rest)
            roles[column] = Match(RESISTIVITY, column, "alias", unit)
        elif ohm_metres_per(column.unit or "") and may_name_a_sounding(column) and not is_computed:
            roles[column] = as_field(RESISTIVITY, column)
        elif key in ("g", "gf") and "f" not in keys.values():  # else soundings are lettered
            roles[column] = as_field(FACTOR, column)
    curves = [each for each in table.columns if each in columns_of(roles, RESISTIVITY)]
    # An interpretation may stand beside the readings.
    layers = [p for p in pairwise(keys) if any(_OF_LAYERS.fullmatch(keys[each]) for each in p)]
    others = [each for pair in layers for each in pair if each in curves[1:]]
    if not all(map(may_be_resistance, curves)):
        others += filter(may_be_resistance, curves)
    # Beside B, M and N, or a factor n, A is an electrode or the length of a dipole.
    if curves and not columns_of(roles, SPACING, AB) and not {"b", "n"} & {*keys.values()}:
        roles |= {each: as_field(SPACING, each) for each in filter(is_wenner_spacing, keys)}
    roles = {column: match for column, match in roles.items() if column not in others}
    for field in (each for each in SHEET_FIELDS if each.name in told):
        roles = {column: match for column, match in roles.items() if match.field != field}
        named = (each for each in keys if find_column([each], told[field.name]))
        roles |= {each: replace(as_field(field, each), evidence="option") for each in named}
    return {column: roles[column] for column in table.columns if column in roles}


def coordinate_columns(table: Table, sample: Batch) -> list[Column]:
    """Este and Norte may as well be the names of two soundings, and N the number of a reading."""
    found = []
    for x, y in coordinate_pairs(table.columns):
        northings = parse_numbers(sample.cells[y.column.name], table.decimal)[0]
        distinct = np.unique(northings[np.isfinite(northings)])
        is_plain = bare_key(y.column) not in ("n", "north", "norte")
        if is_plain or len(distinct) == 1 or (distinct > RESISTIVITY_OHM_M[1]).any():
            found += [x.column, y.column]
    return found


def is_stray_axis(column: Column, coordinates: list[Column]) -> bool:
    return column not in coordinates and any(axis_of(column, index) for index in (0, 1))


def lists_positions(table: Table, sample: Batch, roles: Roles) -> bool:
    """An inventory of soundings may give each one's AB, or a resistivity, but has no curves."""
    has_curves = columns_of(roles, RESISTIVITY) and columns_of(roles, SPACING, AB)
    return not has_curves and bool(coordinate_columns(table, sample))


def _roles_in(source: Source) -> list[Roles]:
    text = head_text(source)
    if not (excel.recognises(source) or (_HINT.search(text) and delimited.recognises(source))):
        return []
    found = []
    try:
        for table in read_tables(source, ReadOptions()):
            roles = roles_of(table, {})
            is_sheet = columns_of(roles, SPACING, AB, RESISTIVITY)
            sample = next(table.batches(), None) if is_sheet else None
            found += [] if sample and lists_positions(table, sample, roles) else [roles]
    except FormatError:
        # An option may settle it, so let the reader say what is wrong.
        if re.search(r"(?i)AB */ *2.*\n(.*\n)?\W*[0-9]", text):
            return [{Column("AB/2"): as_field(SPACING, Column("AB/2"))}]
    return found
