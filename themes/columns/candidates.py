"""The columns whose headings may name a field, and which of them has the better claim."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntFlag, auto
from typing import Literal

import numpy as np

from formats.nulls import is_usual_null
from formats.table import Batch, Column, Table
from formats.text.headings import heading_key, split_unit
from formats.text.numbers import parse_numbers
from formats.units import conversion_factor, find_unit
from themes.columns.headings import Meaning, bare_key, bare_name, meanings
from themes.fields import Field

Evidence = Literal["option", "documented", "alias", "loose"]


# The stages of processing that may stand before or after a name, the latest first.
_STAGES = (
    "final|fin",
    "(micro|awags)level+ed|m(icro)?lev",
    "(tie)?(level+ed|level|lev|lvl)|nivelad[oa]",
    "corrected|corregid[oa]",
    "corr?",  # or the correction itself, which only typical values rule out
)
_LONGEST_JOINED_UNIT = 6


class Setback(IntFlag):
    """Why a column comes after another. Each reason outweighs all those above it."""

    UNDOCUMENTED = auto()
    UNTYPICAL = auto()  # by its values
    LOOSE = auto()


@dataclass(frozen=True)
class Match:
    field: Field
    column: Column
    evidence: Evidence
    unit: str | None
    stage: int = len(_STAGES)
    is_inferred: bool = False  # from the parts of its heading, as in OBSGMGAL and FINALMAG
    may_be_namesake: bool = False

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
    plain = {heading_key(each.name) for each in fields if each.unit and not each.namesake_beside}
    is_sigeofs = bool(by_key.keys() & {"coorx", *(each for each in plain if len(each) > 1)})

    def named(field: Field, names: Sequence[str], evidence: Evidence) -> Iterator[Match]:
        for key in map(heading_key, names):
            for column, unit in by_key.get(key, ()):
                match = Match(field, column, evidence, unit)
                # Ab is how albite is written, whatever its unit and its company.
                is_word = len(key) > 1 and bare_name(column).istitle()
                is_own = field.namesake_beside and key == heading_key(field.name)
                if is_own and (is_word or not (unit or is_sigeofs)):
                    match = replace(match, evidence="loose", may_be_namesake=True)
                yield match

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
        if match.evidence != "alias":
            return Setback.LOOSE if match.evidence == "loose" else Setback(0)
        is_typical = match.field.namesake_beside or mostly_within(
            match.field.typical, match, table, sample
        )
        return Setback.UNDOCUMENTED if is_typical else Setback.UNDOCUMENTED | Setback.UNTYPICAL

    found = candidates(table.columns, fields)
    for match in _inferred(table.columns, [each for each in fields if each.unit and each.valid]):
        may_be_correction = match.stage == len(_STAGES) - 1
        limits = match.field.typical if may_be_correction else match.field.valid
        if limits and mostly_within(limits, match, table, sample) and not _is_ruled_out(match):
            found.append(match)
    return sorted(found, key=lambda each: (setbacks(each), each.stage))


def mostly_within(
    limits: tuple[float, float] | None, match: Match, table: Table, sample: Batch
) -> bool:
    if limits is None:
        return True
    values, bad = parse_numbers(sample.cells[match.column.name], table.decimal)
    values = values[np.isfinite(values) & ~is_usual_null(values)] * (match.factor or 1)
    within = np.sum((values >= limits[0]) & (values <= limits[1]))
    return bool(within and 2 * within >= len(values) + bad.sum())


def _inferred(columns: Sequence[Column], fields: Sequence[Field]) -> Iterator[Match]:
    """Known names with a stage of processing beside them, or a unit joined to their end."""
    known: dict[str, list[tuple[Field, Evidence]]] = {}
    for field in fields:
        names = field.aliases.split() + ([] if field.namesake_beside else [field.name])
        for name in (*names, *field.loose_aliases.split()):
            evidence: Evidence = "alias" if name in names else "loose"
            known.setdefault(heading_key(name), []).append((field, evidence))
    for column in columns if known else ():
        joined = _with_joined_unit(column)
        for meaning in (*meanings(column), *joined):
            parts = [(meaning.key, len(_STAGES))] if meaning in joined else []
            for stage, words in enumerate(_STAGES):
                rest, count = re.subn(f"^(?:{words})|(?:{words})$", "", meaning.key, count=1)
                parts += [(rest, stage)] * count
            for key, stage in parts:
                for field, evidence in known.get(key, ()):
                    match = Match(field, column, evidence, meaning.unit, stage, is_inferred=True)
                    yield from [match] if match.factor else []


def _with_joined_unit(column: Column) -> list[Meaning]:
    key = "" if meanings(column)[-1].unit else bare_key(column)
    lengths = range(min(_LONGEST_JOINED_UNIT, len(key) - 1), 0, -1)
    return [Meaning(key[:-n], key[-n:]) for n in lengths if find_unit(key[-n:])]


def unit_for(field: Field, column: Column) -> str | None:
    """As the column declares it, or as its heading ends: rho_kohm_m."""
    return _fitting_unit(field, column) or meanings(column)[1].unit


def _fitting_unit(field: Field, column: Column) -> str | None:
    units = filter(None, (each.unit for each in (*meanings(column), *_with_joined_unit(column))))
    return next((each for each in units if conversion_factor(each, field.unit)), None)


def _documented_keys(field: Field) -> list[str]:
    service_names = [each for each in field.aliases.split() if each.startswith(("valu_", "code_"))]
    return [heading_key(each) for each in (field.name, *service_names)]


def _is_ruled_out(match: Match) -> bool:
    words = f"{match.column.name} {match.unit or ''}".lower()
    return bool(match.field.unless and re.search(match.field.unless, words))
