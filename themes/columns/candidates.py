"""The columns whose headings may name a field, and which of them has the better claim."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntFlag, auto
from typing import Literal

import numpy as np

from formats.table import Batch, Column, Table
from formats.text.headings import heading_key, split_unit
from formats.text.numbers import parse_numbers
from formats.units import conversion_factor
from themes.columns.headings import meanings
from themes.fields import Field

Evidence = Literal["option", "documented", "alias", "loose"]


class Setback(IntFlag):
    """Why a column comes after another. Each reason outweighs all those above it."""

    UNTYPICAL = auto()  # by its values
    LOOSE = auto()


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
        # Patterns are for field sheets, which are in the customary units unless they say not.
        named_so = (named_so and self.evidence != "loose") or bool(self.field.patterns)
        return bool(self.field.unit) and not self.unit and not named_so

    def fill(self, text: str, **more: str) -> str:
        """A message about this column."""
        field = self.field
        names = {"field": field.name, "label": field.label, "documented": field.unit}
        return text.format(column=self.column.name, unit=self.unit, **names, **more)


def candidates(columns: Sequence[Column], fields: Sequence[Field]) -> list[Match]:
    """By headings alone: documented names, then other names in their order, then loose ones."""
    by_key: dict[str, list[tuple[Column, str | None]]] = {}
    # In geodesy H is the height above sea level, and h that above the ellipsoid.
    for column in sorted(columns, key=lambda each: split_unit(each.name)[0] == "h"):
        for key, unit in dict.fromkeys(meanings(column)):
            by_key.setdefault(key, []).append((column, unit))
    plain = {heading_key(each.name) for each in fields if each.unit and not each.has_namesakes}
    is_sigeofs = bool(by_key.keys() & {"coorx", *(each for each in plain if len(each) > 1)})

    def named(field: Field, names: Sequence[str], evidence: Evidence) -> Iterator[Match]:
        for key in map(heading_key, names):
            is_own = field.has_namesakes and key == heading_key(field.name)
            for column, unit in by_key.get(key, ()):
                is_doubtful = is_own and not (unit or is_sigeofs)
                yield Match(field, column, "loose" if is_doubtful else evidence, unit)

    def worded(field: Field, pattern: str) -> Iterator[Match]:
        for column in columns:
            whole, *keys = (each.key for each in meanings(column))
            if any(re.fullmatch(pattern, key) for key in keys):
                yield Match(field, column, "alias", unit_for(field, column))
            # The brackets are part of the name in "AB (1/2)", but an open end must not take a unit.
            if re.fullmatch(pattern, whole) and not re.fullmatch(pattern, f"{whole}?"):
                yield Match(field, column, "alias", _fitting_unit(field, column))

    found = [one for each in fields for one in named(each, _documented_keys(each), "documented")]
    found += [one for each in fields for one in named(each, each.aliases.split(), "alias")]
    found += [one for each in fields for pattern in each.patterns for one in worded(each, pattern)]
    found += [one for each in fields for one in named(each, each.loose_aliases.split(), "loose")]
    return [each for each in found if not _is_ruled_out(each)]


def ranked_candidates(table: Table, sample: Batch, fields: Sequence[Field]) -> list[Match]:
    """Best first, now that the values are seen too."""

    def setbacks(match: Match) -> Setback:
        found = Setback.LOOSE if match.evidence == "loose" else Setback(0)
        if match.evidence == "alias" and not _mostly_within(match.field.typical, match):
            found |= Setback.UNTYPICAL
        return found

    def _mostly_within(limits: tuple[float, float] | None, match: Match) -> bool:
        if limits is None:
            return True
        values = parse_numbers(sample.cells[match.column.name], table.decimal)[0]
        values = values * (match.factor or 1)
        return bool(2 * np.sum((values > limits[0]) & (values < limits[1])) >= len(values))

    return sorted(candidates(table.columns, fields), key=setbacks)


def unit_for(field: Field, column: Column) -> str | None:
    """As the column declares it, or as its heading ends: rho_kohm_m."""
    return _fitting_unit(field, column) or meanings(column)[1].unit


def _fitting_unit(field: Field, column: Column) -> str | None:
    units = filter(None, (each.unit for each in meanings(column)))
    return next((each for each in units if conversion_factor(each, field.unit)), None)


def _documented_keys(field: Field) -> list[str]:
    service_names = [each for each in field.aliases.split() if each.startswith(("valu_", "code_"))]
    return [heading_key(each) for each in (field.name, *service_names)]


def _is_ruled_out(match: Match) -> bool:
    words = f"{match.column.name} {match.unit or ''}".lower()
    return bool(match.field.unless and re.search(match.field.unless, words))
