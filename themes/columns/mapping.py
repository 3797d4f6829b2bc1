"""Which column of a table holds which field, and in what unit."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.table import Batch, Column, Table
from formats.text.headings import heading_key, split_unit
from formats.text.numbers import parse_numbers
from formats.units import conversion_factor, find_unit
from formats.vector.features import Z_COLUMN
from themes.columns.headings import declared_unit, find_column, meanings
from themes.columns.options import InputOptions
from themes.columns.stated_values import clause_with_other_unit, other_density, stated_unit
from themes.columns.unit_columns import unit_column, units_in
from themes.fields import Field, Kind

Evidence = Literal["option", "documented", "alias", "loose"]
SYMBOLS = ("K", "V")  # SIGEOF's names, but also potassium and vanadium
_ABOUT_A_COLUMN = re.compile(
    r"err|acc|unc|std|dev|unit|unidad|dens|flag|code|meth|type|datum|source"
)
_ABOVE_GROUND, _ABOVE_SEA = r"a\.?g\.?l\b", r"(a\.?m?\.?s\.?l|s\.?n\.?m)\b"
_OTHER_LEVEL = {"RAD": _ABOVE_SEA, "GPS": _ABOVE_GROUND, "COORZ": _ABOVE_GROUND}
WEAKEST_FIELD_NT = 20_000
UNNAMED_BANDS = ("value", "band1", "band", "1", "z", "grid")


@dataclass(frozen=True)
class Match:
    field: Field
    column: Column
    evidence: Evidence
    unit: str | None

    @property
    def factor(self) -> float | None:
        """What takes a value to the field's unit. None if nothing does."""
        if not (self.unit and self.field.unit) or self.unit == self.field.unit:
            return 1.0
        return conversion_factor(self.unit, self.field.unit)

    @property
    def unit_is_assumed(self) -> bool:
        named_so = heading_key(self.column.name) in _documented_keys(self.field)
        named_so &= self.evidence != "loose"
        return bool(self.field.unit) and not self.unit and not named_so


@dataclass
class Mapping:
    matches: dict[str, Match] = field(default_factory=dict)
    unused: dict[str, str] = field(default_factory=dict)  # by heading: the reason, if any
    unconvertible: dict[str, Match] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def map_columns(
    table: Table,
    sample: Batch,
    fields: Sequence[Field],
    options: InputOptions,
    taken: Collection[str] = (),
) -> Mapping:
    """`taken` are the headings of the position."""
    mapping = Mapping(unused={each.name: "" for each in table.columns if each.name not in taken})
    for each in fields:
        if options.columns.get(each.name):
            _map_as_told(mapping, table, each, options)
    free = [each for each in fields if each.name not in options.columns]
    candidates = sorted(_candidates(table, free), key=lambda each: _setbacks(each, sample, table))
    for match in candidates:
        if match.field.name not in mapping.matches and match.column.name in mapping.unused:
            _consider(mapping, _with_given_unit(match, options), sample, table)
    if table.lattice and len(table.columns) == 1 and not mapping.matches:
        _map_lone_band(mapping, table, sample, free, options)
    lost = (each for name, each in mapping.unconvertible.items() if name not in mapping.matches)
    mapping.warnings += map(_not_loaded, lost)
    _name_rivals(mapping, candidates)
    _follow_unit_columns(mapping, table)
    _follow_notes(mapping, f"{table.notes}\n{table.cover}")
    _check_units(mapping, table)
    if (anomaly := mapping.matches.get("A1")) and (clause := other_density(table.notes)):
        text = _("The file says “{clause}”, but {field} is the anomaly at density 2.67.")
        mapping.warnings.append(_fill(text, anomaly, clause=clause))
    return mapping


def _documented_keys(field: Field) -> list[str]:
    service_names = [each for each in field.aliases.split() if each.startswith(("valu_", "code_"))]
    return [heading_key(each) for each in (field.name, *service_names)]


def _candidates(table: Table, fields: Sequence[Field]) -> Iterator[Match]:
    """Best first: documented names, then aliases in their order, then loose ones."""
    by_key: dict[str, list[tuple[Column, str | None]]] = {}
    # In geodesy H is the height above sea level, and h that above the ellipsoid.
    for column in sorted(table.columns, key=lambda each: split_unit(each.name)[0] == "h"):
        for key, unit in dict.fromkeys(meanings(column)):
            by_key.setdefault(key, []).append((column, unit))
    ranks: list[tuple[Evidence, list[list[str]]]] = [
        ("documented", [_documented_keys(each) for each in fields]),
        ("alias", [each.aliases.split() for each in fields]),
        ("loose", [each.loose_aliases.split() for each in fields]),
    ]
    own_names = {heading_key(each.name) for each in fields if each.unit and len(each.name) > 1}
    is_sigeofs = bool(by_key.keys() & {"coorx", *own_names})
    for evidence, names_by_field in ranks:
        for each, names in zip(fields, names_by_field, strict=True):
            for name in names:
                for column, unit in by_key.get(heading_key(name), ()):
                    is_bare = name.upper() in SYMBOLS and evidence == "documented" and not unit
                    is_doubtful = is_bare and not is_sigeofs
                    yield Match(each, column, "loose" if is_doubtful else evidence, unit)


def _setbacks(match: Match, sample: Batch, table: Table) -> tuple[bool, bool]:
    """SIGEOF's MAG is the total field where there is one, and MAG_LEV may be an anomaly."""
    is_anomaly = False
    if match.field.name == "MAG" and match.evidence == "alias":
        values = parse_numbers(sample.cells[match.column.name], table.decimal)[0]
        is_anomaly = 2 * (values * (match.factor or 1) > WEAKEST_FIELD_NT).sum() < len(values)
    return match.evidence == "loose", bool(is_anomaly)


def _name_rivals(mapping: Mapping, candidates: Sequence[Match]) -> None:
    """Surveys keep every stage of a channel: MAG beside MAG_LEV may be the raw one."""
    for match in mapping.matches.values():
        if match.evidence == "option" or not match.field.measured or match.field.auxiliary:
            continue
        stem = meanings(match.column)[-1].key
        named = {each.column.name for each in candidates if each.field is match.field}
        rivals = [
            heading
            for heading, reason in mapping.unused.items()
            if not reason and (heading in named or _is_variant(heading_key(heading), stem))
        ]
        if rivals:
            text = _("{column} was taken as {field}, not {others}. --map {field}=COLUMN chooses.")
            mapping.warnings.append(_fill(text, match, others=", ".join(rivals)))


def _is_variant(key: str, stem: str) -> bool:
    return len(stem) > 2 and key.startswith(stem) and not _ABOUT_A_COLUMN.search(key[len(stem) :])


def _follow_unit_columns(mapping: Mapping, table: Table) -> None:
    for name, match in mapping.matches.items():
        if match.unit or not match.field.unit:
            continue
        heading = unit_column(match.column.name, mapping.unused)
        units = units_in(table, heading) if heading else []
        factors = {conversion_factor(each, match.field.unit) for each in units}
        if len(factors) == 1 and None not in factors:
            mapping.matches[name] = stated = replace(match, unit=units[0])
            if stated.factor != 1:
                text = _("{column} was read in {unit}, as the file says. --unit gives another.")
                mapping.warnings.append(_fill(text, stated))
        elif units:
            message = _("{other} gives no single known unit for {column}: {units}.")
            remedy = _("Give --unit {field}=UNIT if all rows share one. Otherwise split the file.")
            message = _fill(message, match, other=heading, units=", ".join(units))
            mapping.problems.append(Problem(message, _fill(remedy, match), table.source.name))


def _with_given_unit(match: Match, options: InputOptions) -> Match:
    return replace(match, unit=options.units.get(match.field.name, match.unit))


def _accept(mapping: Mapping, match: Match) -> None:
    mapping.matches[match.field.name] = match
    mapping.unused.pop(match.column.name, None)


def _map_as_told(mapping: Mapping, table: Table, field: Field, options: InputOptions) -> None:
    wanted = options.columns[field.name]
    column = find_column(table.columns, wanted)
    if not column and table.lattice and len(table.columns) == 1:
        column = table.columns[0] if heading_key(wanted) in UNNAMED_BANDS else None
    if not column:
        mapping.problems.append(no_such_column(table, field.name, wanted))
        return
    match = _with_given_unit(Match(field, column, "option", declared_unit(column)), options)
    if match.factor is None:
        _pass_over(mapping, match)
    else:
        _accept(mapping, match)


def _pass_over(mapping: Mapping, match: Match) -> None:
    mapping.unused[match.column.name] = _unconvertible(match)
    mapping.unconvertible.setdefault(match.field.name, match)


def no_such_column(table: Table, field_name: str, wanted: str) -> Problem:
    headings = ", ".join(each.name for each in table.columns)
    remedy = _("Its columns are {columns}.").format(columns=headings)
    message = _("--map names a column that the file does not have.")
    return Problem(message, remedy, table.source.name, field=field_name, value=wanted)


def _consider(mapping: Mapping, match: Match, sample: Batch, table: Table) -> None:
    if match.factor is None:
        _pass_over(mapping, match)
        return
    other_level = _OTHER_LEVEL.get(match.field.name)
    if other_level and re.search(other_level, f"{match.column.name} {match.unit}".lower()):
        return
    if match.field.kind is Kind.INTEGER and match.evidence != "documented":
        # Such as sample names, where the field is a sample number.
        _values, bad = parse_numbers(sample.cells[match.column.name], table.decimal)
        if bad.any() and match.field.valid is None:
            return
    if match.column.name == Z_COLUMN and _is_flat(table):
        text = _(
            "The geometry's Z is 0 throughout, and was not loaded. --map {field}={column} loads it."
        )
        mapping.warnings.append(_fill(text, match))
        return
    _accept(mapping, match)
    if match.evidence == "loose":
        text = _("{column} was taken as {field} ({label}). If it is not, give --map {field}=.")
        mapping.warnings.append(_fill(text, match))


def _is_flat(table: Table) -> bool:
    """GIS programs write a Z of 0 where a point has no height."""
    heights = (parse_numbers(each.cells[Z_COLUMN], table.decimal)[0] for each in table.batches())
    return not any((abs(each) > 0).any() for each in heights)


def _follow_notes(mapping: Mapping, notes: str) -> None:
    for name, match in mapping.matches.items():
        if match.unit or not match.field.unit:
            continue
        if unit := stated_unit(notes, match.column.name, match.field.unit):
            mapping.matches[name] = stated = replace(match, unit=unit)
            if stated.factor != 1:
                text = _("{column} was read in {unit}, as the file says. --unit gives another.")
                mapping.warnings.append(_fill(text, stated))
        elif clause := clause_with_other_unit(notes, match.field.unit):
            text = _(
                "The file says “{clause}”, but {column} was read in {documented}. "
                "--unit {field}=UNIT gives another."
            )
            mapping.warnings.append(_fill(text, match, clause=clause))


def _map_lone_band(
    mapping: Mapping, table: Table, sample: Batch, fields: Sequence[Field], options: InputOptions
) -> None:
    """A grid's one band is the field that the file's name mentions, else the theme's first."""
    (column,) = table.columns
    measured = [each for each in fields if each.measured]
    if not measured or mapping.unused.get(column.name):
        return
    words = {heading_key(word) for word in re.split(r"[\W_]+", table.source.stem) if len(word) > 2}
    named = [each for each in measured if words & {each.name.lower(), *each.aliases.split()}]
    # The first field is the general one: "mag_rtp" is the reduction to the pole.
    chosen = named[-1] if named else measured[0]
    match = Match(chosen, column, "loose", declared_unit(column))
    _consider(mapping, _with_given_unit(match, options), sample, table)


def _check_units(mapping: Mapping, table: Table) -> None:
    """A column without a unit is taken in the documented one, unless its like are in another."""
    matches = mapping.matches.values()
    foreign = {each.field.unit: each.unit for each in matches if each.factor != 1}
    assumed = [each for each in matches if each.unit_is_assumed]
    for each in assumed:
        if other := foreign.get(each.field.unit):
            message = _("{column} declares no unit, and other columns are in {other}.")
            remedy = _("Give --unit {field}={other} or --unit {field}={documented}.")
            message, remedy = (_fill(text, each, other=other) for text in (message, remedy))
            mapping.problems.append(Problem(message, remedy, table.source.name))
    if assumed:
        listed = ", ".join(f"{each.column.name} ({each.field.unit})" for each in assumed)
        text = _("No unit is declared, so these were assumed: {columns}. --unit gives others.")
        mapping.warnings.append(text.format(columns=listed))


def _unconvertible(match: Match) -> str:
    return _fill(_("{unit} cannot be converted to {documented}"), match)


def _not_loaded(match: Match) -> str:
    text = _("{column} was not loaded as {field}: {unit} cannot be converted to {documented}.")
    if not find_unit(match.unit or ""):
        text += " " + _("--unit {field}=UNIT says which unit the column is in.")
    return _fill(text, match)


def _fill(text: str, match: Match, **more: str) -> str:
    return text.format(
        column=match.column.name,
        field=match.field.name,
        label=match.field.label,
        unit=match.unit,
        documented=match.field.unit,
        **more,
    )
