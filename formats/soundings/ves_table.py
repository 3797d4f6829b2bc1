"""Vertical electrical soundings in plain tables, as field sheets hold them.

A table holds one sounding, or several: side by side, under one column of AB/2 or one each, or one
below another with a column of names.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.detect import read_tables
from formats.errors import FormatError, Problem
from formats.source import ReadOptions, Source
from formats.table import Batch, Column, Table
from formats.tables import delimited, excel
from formats.text.decoding import head_text
from formats.text.headings import heading_key, split_unit
from formats.text.numbers import as_text, parse_angles, parse_numbers
from translation import gettext as _

_LENGTH = r"(current|potential|electrodes?|spacing|separation|distance|distancia|semiapertura)*"
# What a heading means, by its letters and digits. The keys are the names that --map takes.
_HEADINGS = {
    "SPACING": rf"({_LENGTH}(ab2|12ab|abm2|halfab|abhalf)|ao|oa|semiapertura|spacing)(m|ft)?",
    "AB": r"ab(m|ft)?",
    "MN2": rf"{_LENGTH}(mn2|12mn|mnm2|halfmn|mnhalf)(m|ft)?",
    "MN": r"mn(m|ft)?",
    "K": r"k|km|kfactor|factork?|geom(etric(al)?)?factork?|constantek?|factorgeometricok?",
    "V": r"([dδ]|delta)?[vu](p|mn)?(mv)?|voltage|voltaje|potencial",
    "I": r"i(ab|n)?(ma)?|current|corriente|intensidad",
    "RESISTIVITY": r"(?!.*(err|dev|std|calc|model|synt|sint|teor))"
    r"((app|apparent)?(resistiv|rho|ρ).*|(app|apparent)res.*|(res|ro|r|p)(ap?|app|aparente)(ohmm)?|res|ro)",
    "NOMBRE": r"(nombre|name|sev|ves|sondeo|sounding|station|estacion|site)(id|name|no)?",
    "X": r"x|coordx|coorx|utmx|xutm|easting",
    "Y": r"y|coordy|coory|utmy|yutm|northing",
    "LON": r"(lon|long|longitude?)(w|west|o|oeste|e|east|este)?",
    "LAT": r"(lat|latitude?)(n|north|norte|s|south|sur)?",
    "COORZ": r"z|coordz|coorz|cota|elevation|altitude?",
}
_NO_SOUNDING = re.compile(
    r"|n|no|num|numero|id|index|punto|point|medida|lectura|[du]?vi|r|resist[ae]nc.*|m|ip|sp|ps|q"
    r"|c[h]?arg.*|.*(err|dev|desv|std).*|stacks?|rms|prof.*|depth|a[sz]imuth?|fecha|date"
    r"|obs(?!erved|ervad).*|(calc|comput|model|synt|sint|t[h]?eor|fit|predict|smooth|log).*"
    r"|(conductiv|sigma|temp|lon|lat|elev).*"
)
_ANGLE_PARTS = {
    axis: (
        (rf"{name}[a-z]*min(ut[eo]s)?", "' "),
        (rf"{name}[a-z]*se[cg](onds|undos)?", '" '),
        (rf"{letters}|{name}[a-z]*(hem[a-z]*|dir|ref)", ""),
    )
    for axis, name, letters in (("LON", "lon", "e[wo]|[wo]e"), ("LAT", "lat", "ns"))
}
_RESISTANCE = re.compile(r"r([0-9]|mean|avg?|average|medi[ao]|prom)")
_OF_LAYERS = re.compile(r"(layer|capa|thick|espesor).*")
_HALF_IN_BRACKETS = re.compile(r"(?i)\((AB|MN) ?/ ?2\)|\b(AB|MN) ?\(1/2\)")
_HINT = re.compile(
    r"\bAB\b|AB[_ ]?2|spacing|semiapertura|resistiv|\brho|ρ|app\W*res", re.IGNORECASE
)
_WENNER_SPACING = re.compile(r"(a|aspacing|spacinga|wennera|wennerspacing|espaciadoa)(m|ft)?")
_OHM_METRE = re.compile(r"k?(ohms?|ohmios?|ω)x?(m|cm|ft|met.*)")
_PLACE = ("NOMBRE", "X", "Y", "COORZ")  # --map may mean these for a table of positions
MAX_ROWS = 200_000


@dataclass(frozen=True)
class Quantity:
    heading: str
    unit: str | None
    values: NDArray[np.float64]


@dataclass
class Sounding:
    name: str
    format: str
    worksheet: str
    lines: NDArray[np.int64]
    quantities: dict[str, Quantity]  # in the file's order, by meaning or else by heading
    warnings: list[str] = field(default_factory=list)
    notes: str = ""  # the titles above the table


def recognises(source: Source) -> bool:
    """Whether some table has a column of AB/2."""
    return any({"SPACING", "AB"} & found for found in _meanings_in(source))


def may_hold(source: Source) -> bool:
    """Whether some table has a column of AB/2 or of resistivities; --map can do the rest."""
    return any({"SPACING", "AB", "RESISTIVITY"} & found for found in _meanings_in(source))


def is_wenner_spacing(heading: str) -> bool:
    return _WENNER_SPACING.fullmatch(heading_key(split_unit(heading)[0])) is not None


def _meanings_in(source: Source) -> list[set[str | None]]:
    if not excel.recognises(source) and not (
        _HINT.search(head_text(source)) and delimited.recognises(source)
    ):
        return []
    try:
        found = [set(_meanings(each).values()) for each in read_tables(source, ReadOptions())]
    except FormatError:
        # An option may settle it, so let the reader say what is wrong.
        heads_numbers = re.search(r"AB */ *2.*\n(.*\n)?\W*[0-9]", head_text(source), re.IGNORECASE)
        return [{"SPACING"}] if heads_numbers else []
    return [each for each in found if not _lists_positions(each)]


def _lists_positions(meanings: set[str | None]) -> bool:
    """An inventory of soundings may give each one's AB, or a resistivity, but has no curves."""
    has_curves = "RESISTIVITY" in meanings and {"SPACING", "AB"} & meanings
    return bool({"X", "LON"} & meanings) and not has_curves


def _meanings(table: Table) -> dict[Column, str | None]:
    """Some headings mean a thing only in the company of others."""
    meanings = {column: _meaning(column) for column in table.columns}
    keys = {column: heading_key(_bare(column)) for column in table.columns}
    if "f" not in keys.values():  # else soundings are lettered
        meanings |= {column: "K" for column, key in keys.items() if key in ("g", "gf")}
    curves = [column for column, meaning in meanings.items() if meaning == "RESISTIVITY"]
    # An interpretation may stand beside the readings.
    for pair in pairwise(table.columns):
        if any(_OF_LAYERS.fullmatch(keys[each]) for each in pair):
            meanings |= dict.fromkeys(each for each in pair if each in curves[1:])
    resistances = [each for each in curves if _may_be_resistance(each)]
    if len(resistances) < len(curves):
        meanings |= dict.fromkeys(resistances)
    if curves and not {"SPACING", "AB"} & set(meanings.values()):
        spacings = [each for each in table.columns if is_wenner_spacing(each.name)]
        # Beside B, M and N, or a factor n, A is an electrode or the length of a dipole.
        if not any(heading_key(_bare(each)) in ("b", "n") for each in table.columns):
            meanings |= dict.fromkeys(spacings, "SPACING")
    return meanings


def _may_be_resistance(column: Column) -> bool:
    unit = heading_key(column.unit or "")
    return unit in ("ohm", "ohms", "ω") if unit else heading_key(_bare(column)) == "res"


def _meaning(column: Column) -> str | None:
    key = heading_key(_bare(column))
    if _OHM_METRE.fullmatch(heading_key(column.unit or "")) and not _NO_SOUNDING.fullmatch(key):
        return "RESISTIVITY" if "calc" not in key and "model" not in key else None
    return next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, key)), None)


def _bare(column: Column) -> str:
    name = _HALF_IN_BRACKETS.sub(r"\1\2/2", column.name)
    return split_unit(re.sub(r"(_column[0-9]+)+$", "", name))[0]


def read(
    source: Source, options: ReadOptions, mapped: Mapping[str, str]
) -> tuple[list[Sounding], list[Problem]]:
    """The soundings, and the faults that each cost a row."""
    soundings: list[Sounding] = []
    problems: list[Problem] = []
    sheets = [_Sheet(table, mapped, problems) for table in read_tables(source, options)]
    found = ((each, set(each.meanings.values())) for each in sheets)
    sheets = [each for each, own in found if {"SPACING", "AB"} & own and not _lists_positions(own)]
    if not sheets:
        raise source.error(
            _("No column holds AB/2."), _("Name it with --map SPACING=COLUMN, or head it AB/2.")
        )
    for sheet in sheets:
        soundings += sheet.soundings(sheet.worksheet if len(sheets) > 1 else source.stem)
    return soundings, problems


class _Sheet:
    def __init__(self, table: Table, mapped: Mapping[str, str], problems: list[Problem]) -> None:
        self.table, self.problems = table, problems
        self.worksheet = table.details.get("layer", "")
        self.meanings = _meanings(table)
        self.cells: dict[Column, pa.Array] = {}
        self.lines = np.zeros(0, dtype=np.int64)
        self.numbers: dict[Column, NDArray[np.float64]] = {}
        self.bad: dict[Column, NDArray[np.bool_]] = {}
        for name, heading in mapped.items():
            self._map(name.upper(), heading)

    def _map(self, name: str, heading: str) -> None:
        if name not in _HEADINGS:
            return
        key = heading_key(heading)
        named = [c for c in self.meanings if key in (heading_key(c.name), heading_key(_bare(c)))]
        if heading and not named and name not in _PLACE and "SPACING" in self.meanings.values():
            names = ", ".join(each.name for each in self.meanings)
            raise self.table.source.error(
                _("There is no column named {name}.").format(name=heading),
                _("Give --map one of these: {names}.").format(names=names),
            )
        self.meanings = {c: None if m == name else m for c, m in self.meanings.items()}
        self.meanings |= dict.fromkeys(named, name)

    def soundings(self, default_name: str) -> Iterator[Sounding]:
        self._load()
        columns = self.table.columns
        meanings = [self.meanings[each] for each in columns]
        spacing = "SPACING" if "SPACING" in meanings else "AB"
        starts = [n for n, meaning in enumerate(meanings) if meaning == spacing]
        blocks = [columns[a:b] for a, b in pairwise([0, *starts[1:], len(columns)])]
        curves = {each: block for block in blocks for each in self._curves(block)}
        headings = Counter(map(_bare, curves))
        for group, rows in self._groups().items():
            for number, (curve, block) in enumerate(curves.items(), 1):
                name, own = group or default_name, _bare(curve)
                is_name = headings[own] == 1 and not re.fullmatch("column[0-9]+", own)
                is_plain = len(curves) == 1 and self.meanings[curve] is not None
                if not is_plain:
                    name = own if is_name and not group else f"{name}-{own if is_name else number}"
                others = [each for each in block if each is curve or each not in curves]
                sounding = self._sounding(name, others, curve, rows)
                if not is_plain and (is_name or self.meanings[curve] is None):
                    message = _("The column {name} was taken for the resistivities of a sounding.")
                    sounding.warnings.append(message.format(name=curve.name))
                elif _may_be_resistance(curve) and "K" in meanings and "V" not in meanings:
                    message = _("{name} was taken for resistivities, and not multiplied by K.")
                    sounding.warnings.append(message.format(name=curve.name))
                if len(sounding.lines):
                    yield sounding

    def _load(self) -> None:
        batches = []
        for batch in self.table.batches():
            batches.append(batch)
            self.problems += batch.problems
            if sum(map(len, batches)) > MAX_ROWS:
                message = _("The table has more than {limit} rows, too many for soundings.")
                raise self.table.source.error(message.format(limit=MAX_ROWS))
        if not sum(map(len, batches)):
            raise FormatError(
                *self.problems,
                *self.table.source.error(_("The file holds no rows of data.")).problems,
            )
        self.lines = np.concatenate([each.lines for each in batches])
        for column, meaning in self.meanings.items():
            cells = pa.concat_arrays([as_text(each.cells[column.name]) for each in batches])
            if meaning in ("LON", "LAT"):
                cells = self._whole_angles(column, meaning, cells, batches)
            parse = parse_angles if meaning in ("LON", "LAT") else parse_numbers
            self.cells[column] = cells
            self.numbers[column], self.bad[column] = parse(cells, self.table.decimal)

    def _whole_angles(
        self, column: Column, axis: str, degrees: pa.Array, batches: list[Batch]
    ) -> pa.Array:
        """With the minutes, seconds and hemisphere that stand in columns of their own."""
        pieces = []
        for pattern, mark in _ANGLE_PARTS[axis]:
            for each in self.table.columns:
                if each != column and re.fullmatch(pattern, heading_key(each.name)):
                    cells = pa.concat_arrays([as_text(batch.cells[each.name]) for batch in batches])
                    pieces += [cells.fill_null("?"), mark]
        return pc.binary_join_element_wise(degrees, "° ", *pieces, "") if pieces else degrees

    def _is_numeric(self, column: Column) -> bool:
        return bool(np.isfinite(self.numbers[column]).sum() > self.bad[column].sum())

    def _is_counter(self, column: Column) -> bool:
        return bool(np.array_equal(self.numbers[column], np.arange(1, len(self.lines) + 1)))

    def _curves(self, block: list[Column]) -> list[Column]:
        """The columns of resistivities: those headed so, else those headed with a name."""
        headed = [each for each in block if self.meanings[each] == "RESISTIVITY"]
        has_factor = any(self.meanings[each] == "K" for each in block)
        named = [
            each
            for each in block
            if self.meanings[each] is None
            and not each.unit
            and not _NO_SOUNDING.fullmatch(heading_key(_bare(each)))
            and not (has_factor and _RESISTANCE.fullmatch(heading_key(_bare(each))))
            and self._is_numeric(each)
            and not self._is_counter(each)
        ]
        if not (headed or named):
            raise self.table.source.error(
                _("No column holds apparent resistivities."),
                _("Name it with --map RESISTIVITY=COLUMN."),
            )
        return headed or named

    def _groups(self) -> dict[str, list[int]]:
        """The rows of each name. A name may stand in the first of its rows alone."""
        column = next((c for c, meaning in self.meanings.items() if meaning == "NOMBRE"), None)
        names = self.cells[column].to_pylist() if column else [None] * len(self.lines)
        groups: dict[str, list[int]] = {}
        current = ""
        for row, name in enumerate(names):
            current = name or current
            groups.setdefault(current, []).append(row)
        # A column that numbers the rows names no sounding.
        return groups if len(groups) < len(names) else {"": list(range(len(names)))}

    def _sounding(self, name: str, block: list[Column], curve: Column, rows: list[int]) -> Sounding:
        used = {}
        for column in block:
            meaning = "RESISTIVITY" if column == curve else self.meanings[column]
            if meaning != "NOMBRE" and (meaning or self._is_numeric(column)):
                used[column.name if not meaning or meaning in used else meaning] = column
        kept = np.array(rows)
        kept = kept[np.isfinite(self.numbers[curve][kept]) | self.bad[curve][kept]]
        for meaning, column in used.items():
            if meaning in _HEADINGS:
                self._report(column, kept[self.bad[column][kept]])
                kept = kept[~self.bad[column][kept]]
        quantities = {
            meaning: Quantity(column.name, _unit(column), self.numbers[column][kept])
            for meaning, column in used.items()
        }
        sounding = Sounding(name, self.table.format, self.worksheet, self.lines[kept], quantities)
        sounding.warnings += self.table.warnings
        sounding.notes = self.table.notes
        return sounding

    def _report(self, column: Column, rows: NDArray[np.int64]) -> None:
        message, remedy = _("This is not a number."), _("Correct it, or leave the cell empty.")
        for row in rows:
            place = (self.table.source.name, int(self.lines[row]), column.name)
            self.problems.append(Problem(message, remedy, *place, self.cells[column][row].as_py()))


def _unit(column: Column) -> str | None:
    """As declared, or as the end of the heading has it: AB/2_ft, rho_kohm_m."""
    end = re.search(r"[\s_](ft|k?ohm[\s_.·-]?(?:m|cm|ft))$", _bare(column), re.IGNORECASE)
    declared = None if (column.unit or "").endswith("/2") else column.unit
    return declared or (end[1] if end else None)
