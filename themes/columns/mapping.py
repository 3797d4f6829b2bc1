"""Which column of a table holds which field, and in what unit."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.table import Batch, Table
from formats.text.headings import heading_key
from formats.text.numbers import parse_numbers
from formats.units import find_unit
from formats.vector.features import Z_COLUMN
from themes.columns.candidates import Match, mostly_within, ranked_candidates
from themes.columns.column_units import settle_units
from themes.columns.findings import Remark
from themes.columns.headings import bare_key, declared_unit, find_column, meanings
from themes.columns.options import InputOptions, as_typed
from themes.fields import Field, Kind

UNNAMED_BANDS = ("value", "band1", "band", "1", "z", "grid")
_ABOUT_A_COLUMN = re.compile(
    r"err|acc|unc|std|dev|unit|unidad|dens|flag|code|meth|type|datum|source"
)


@dataclass
class Mapping:
    table: Table
    sample: Batch
    options: InputOptions
    unused: dict[str, str]  # by heading: the reason, if any
    matches: dict[str, Match] = field(default_factory=dict)  # by field
    unconvertible: dict[str, Match] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def note(self, remarks: Iterable[Remark]) -> None:
        for each in remarks:
            if isinstance(each, Problem):
                self.problems.append(each)
            else:
                self.warnings.append(each)

    def offer(self, match: Match) -> None:
        """The field takes the column, unless its unit or its values speak against that."""
        match = replace(match, unit=self.options.units.get(match.field.name, match.unit))
        if match.factor is None:
            reason = _("{unit} cannot be converted to {documented}")
            self.unused[match.column.name] = match.fill(reason)
            self.unconvertible.setdefault(match.field.name, match)
        elif match.evidence == "option" or self._values_suit(match):
            self.matches[match.field.name] = match
            self.unused.pop(match.column.name, None)
            if match.evidence == "loose":
                text = _(
                    "{column} was taken as {field} ({label}). If it is not, give --map {field}=."
                )
                self.warnings.append(match.fill(text))
            if (
                match.is_inferred
                and match.factor != 1
                and match.field.name not in self.options.units
            ):
                text = _("{column} was read in {unit}, as the file says. --unit gives another.")
                self.warnings.append(match.fill(text))

    def lookalikes(self, field: Field) -> list[str]:
        """The unused columns of numbers whose headings suggest this field."""
        found = []
        for column in self.table.columns if field.looks_like else ():
            key = bare_key(column)
            if self.unused.get(column.name) != "" or _ABOUT_A_COLUMN.search(column.name.lower()):
                continue
            if re.search(field.looks_like, f"{key} {(declared_unit(column) or '').lower()}"):
                numbers, bad = parse_numbers(self.sample.cells[column.name], self.table.decimal)
                found += [column.name] if np.isfinite(numbers).sum() > bad.sum() else []
        return found

    def settle_units(self) -> None:
        lost = (each for name, each in self.unconvertible.items() if name not in self.matches)
        self.warnings += map(_not_loaded, lost)
        self.note(settle_units(self.matches, self.table, self.unused))

    def _values_suit(self, match: Match) -> bool:
        if match.field.kind is Kind.INTEGER and match.evidence != "documented":
            # Such as sample names, where the field is a sample number.
            bad = parse_numbers(self.sample.cells[match.column.name], self.table.decimal)[1]
            if bad.any() and match.field.valid is None:
                return False
        if match.may_be_namesake and match.field.name not in self.options.units:
            company = {*map(bare_key, self.table.columns)} & {*match.field.namesake_beside.split()}
            if company or not mostly_within(match.field.typical, match, self.table, self.sample):
                text = _(
                    "{column} does not seem to be {field} ({label}), and was not loaded. "
                    "--map {field}={typed} loads it."
                )
                self.warnings.append(match.fill(text, typed=as_typed(match.column.name)))
                return False
        if match.column.name == Z_COLUMN and _is_flat(self.table):
            text = _(
                "The geometry's Z is 0 throughout, and was not loaded. "
                "--map {field}={column} loads it."
            )
            self.warnings.append(match.fill(text))
            return False
        return True


def map_columns(
    table: Table,
    sample: Batch,
    fields: Sequence[Field],
    options: InputOptions,
    taken: Collection[str] = (),
) -> Mapping:
    """`taken` are the headings of the position."""
    unused = {each.name: "" for each in table.columns if each.name not in taken}
    mapping = Mapping(table, sample, options, unused)
    for each in fields:
        if wanted := options.columns.get(each.name):
            _map_as_told(mapping, each, wanted)
    free = [each for each in fields if each.name not in options.columns]
    candidates = ranked_candidates(table, sample, free)
    for match in candidates:
        if match.field.name not in mapping.matches and match.column.name in unused:
            mapping.offer(match)
    if table.lattice and len(table.columns) == 1 and not mapping.matches:
        _map_lone_band(mapping, free)
    _name_rivals(mapping, candidates)
    mapping.settle_units()
    return mapping


def no_such_column(table: Table, field_name: str, wanted: str) -> Problem:
    headings = ", ".join(each.name for each in table.columns)
    remedy = _("Its columns are {columns}.").format(columns=headings)
    message = _("--map names a column that the file does not have.")
    return Problem(message, remedy, table.source.name, field=field_name, value=wanted)


def _map_as_told(mapping: Mapping, field: Field, wanted: str) -> None:
    table = mapping.table
    column = find_column(table.columns, wanted)
    if not column and table.lattice and len(table.columns) == 1:
        column = table.columns[0] if heading_key(wanted) in UNNAMED_BANDS else None
    if column:
        mapping.offer(Match(field, column, "option", declared_unit(column)))
    else:
        mapping.problems.append(no_such_column(table, field.name, wanted))


def _map_lone_band(mapping: Mapping, fields: Sequence[Field]) -> None:
    """A grid's one band is the field that the file's name mentions, else the theme's first."""
    (column,), stem = mapping.table.columns, mapping.table.source.stem
    measured = [each for each in fields if each.measured]
    if not measured or mapping.unused.get(column.name):
        return
    words = {heading_key(word) for word in re.split(r"[\W_]+", stem) if len(word) > 2}
    named = [each for each in measured if words & {each.name.lower(), *each.aliases.split()}]
    # The first field is the general one: "mag_rtp" is the reduction to the pole.
    mapping.offer(
        Match(named[-1] if named else measured[0], column, "loose", declared_unit(column))
    )


def _name_rivals(mapping: Mapping, candidates: Sequence[Match]) -> None:
    """Surveys keep every stage of a channel, and the one with the plain name may be the raw one."""
    for match in mapping.matches.values():
        if match.evidence == "option" or not match.field.measured or match.field.auxiliary:
            continue
        stem = meanings(match.column)[-1].key
        named = {each.column.name for each in candidates if each.field is match.field}
        named |= {*mapping.lookalikes(match.field)}
        rivals = [
            heading
            for heading, reason in mapping.unused.items()
            if not reason and (heading in named or _is_variant(heading_key(heading), stem))
        ]
        if rivals:
            text = _("{column} was taken as {field}, not {others}. --map {field}=COLUMN chooses.")
            mapping.warnings.append(match.fill(text, others=", ".join(rivals)))


def _is_variant(key: str, stem: str) -> bool:
    return len(stem) > 2 and key.startswith(stem) and not _ABOUT_A_COLUMN.search(key[len(stem) :])


def _is_flat(table: Table) -> bool:
    """GIS programs write a Z of 0 where a point has no height."""
    heights = (parse_numbers(each.cells[Z_COLUMN], table.decimal)[0] for each in table.batches())
    return not any((abs(each) > 0).any() for each in heights)


def _not_loaded(match: Match) -> str:
    text = _("{column} was not loaded as {field}: {unit} cannot be converted to {documented}.")
    if not find_unit(match.unit or ""):
        text += " " + _("--unit {field}=UNIT says which unit the column is in.")
    return match.fill(text)
