"""Interpex's Universal Sounding Format, which holds electrical and electromagnetic soundings.

A main header of //KEY: lines comes first. Each sounding then has one or more sweeps: a header of
/KEY: lines, a line of column names and rows of numbers.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from formats.errors import FormatError, Problem
from formats.nulls import clear_nulls
from formats.source import ReadOptions, Source
from formats.text.decoding import head_text, read_lines
from formats.text.fortran import ascii_text, dos_file, is_real, real, split_cells
from translation import gettext as _

FORMAT = "usf"
DUMMY = "-9999.000"
UNKNOWN = "NA"

_KEYWORD = re.compile(r"(?P<slashes>//?) ?(?P<key>[A-Za-z][\w -]{0,60}?) *[:=](?P<value>.*)")
_END = re.compile(r"/{0,2} ?END\b[ :.,;]*", re.IGNORECASE)
_MARK = re.compile(
    r"^[ \t]*(//\s?USF\b|//?(SOUNDINGS|SOUNDING_N(AME|UMBER)|SWEEP_NUMBER|ARRAY) *:)", re.I | re.M
)
_IDENTITY = ("SOUNDING_NAME", "SOUNDING_NUMBER", "LOCATION")
_NOT_INHERITED = ("POINTS", "SWEEP_NUMBER", "SWEEP_IS_NOISE")


@dataclass
class Sweep:
    """`keywords` includes what the main header and the sounding's first header say."""

    source: Source
    line: int
    keywords: dict[str, str] = field(default_factory=dict)
    keyword_lines: dict[str, int] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)
    rows: list[list[float]] = field(default_factory=list)
    row_lines: list[int] = field(default_factory=list)
    bad_rows: int = 0
    is_closed: bool = False

    def column(self, name: str) -> NDArray[np.float64]:
        """All NaN where the sweep lacks it."""
        if name not in self.columns:
            return np.full(len(self.rows), np.nan)
        place = self.columns.index(name)
        return np.array([row[place] for row in self.rows], dtype=np.float64)

    def clear_nulls(self) -> list[str]:
        """Those that DUMMY does not declare. Gives the warnings."""
        values = np.array(self.rows, dtype=np.float64).reshape(len(self.rows), len(self.columns))
        warnings = clear_nulls(dict(zip(self.columns, values.T, strict=True)))
        self.rows = values.tolist()
        return warnings

    def text(self, key: str) -> str | None:
        value = self.keywords.get(key, "")
        return None if value.upper() in ("", UNKNOWN, "N/A", self.keywords.get("DUMMY")) else value

    def numbers(self, key: str, counts: Sequence[int]) -> list[float]:
        """As many as the largest of `counts`, NaN for those that are unknown."""
        text = self.text(key)
        cells = split_cells(text or "", counts)
        try:
            if text and len(cells) not in counts:
                raise ValueError(text)
            values = [self.value(cell) for cell in cells]
        except ValueError:
            message = _("This keyword takes {counts} numbers, separated by commas.")
            message = message.format(counts="–".join(map(str, counts)))
            raise self.error(
                key, _("This is not a number.") if counts == (1,) else message
            ) from None
        return values + [math.nan] * (max(counts) - len(values))

    def number(self, key: str) -> float:
        return self.numbers(key, (1,))[0]

    def value(self, cell: str) -> float:
        dummy = self.keywords.get("DUMMY", "")
        if cell == dummy:
            return math.nan
        value = real(cell)
        return math.nan if value == real(dummy if is_real(dummy) else DUMMY) else value

    def error(self, key: str, message: str, remedy: str = "") -> FormatError:
        remedy = remedy or _("Correct it, or write NA.")
        line = self.keyword_lines.get(key, self.line)
        return self.source.error(
            message, remedy, line=line, field=key, value=self.keywords.get(key)
        )


Sounding = list[Sweep]


@dataclass
class Usf:
    soundings: list[Sounding] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def joined_columns(sweeps: Sounding) -> dict[str, NDArray[np.float64]]:
    """Each column that any sweep has, over all the sweeps."""
    names = dict.fromkeys(name for each in sweeps for name in each.columns)
    return {name: np.concatenate([each.column(name) for each in sweeps]) for name in names}


def recognises(source: Source) -> bool:
    return _MARK.search(head_text(source)) is not None


def holds_tem(source: Source) -> bool:
    """Whether the start of a USF file shows a transient sounding."""
    pattern = r"^[^/!\n]*\bTIME\b|^[ \t]*//?(ARRAY *:.*\bTEM\b|LOOP_SIZE *:)"
    return re.search(pattern, head_text(source), re.I | re.M) is not None


def holds_ves(source: Source) -> bool:
    """Whether the start of a USF file shows spacings, or at least nothing of another method."""
    spacings = re.search(r"^[^/!\n]*\b(SPACING|AB/2)\b", head_text(source), re.I | re.M)
    return spacings is not None or not holds_tem(source)


def read(source: Source, options: ReadOptions) -> Usf:
    parser = _Parser(source)
    for number, line in enumerate(read_lines(source, options.encoding), 1):
        parser.take(number, line.strip())
    return parser.finish()


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.found = Usf()
        self.main = Sweep(source, 1)
        self.sweep: Sweep | None = None
        self.declared_count = 0.0

    def take(self, number: int, line: str) -> None:
        if _END.fullmatch(line):
            if self.sweep and self.sweep.columns:
                self.sweep.is_closed = True
        elif keyword := _KEYWORD.fullmatch(line):
            key = re.sub(r"[ -]+", "_", keyword["key"].upper())
            value = keyword["value"].strip().strip("\"'").strip()
            if keyword["slashes"] == "//":
                self._main_keyword(number, key, value)
            else:
                self._keyword(number, key, value)
        elif line.strip(",; \t") and not line.startswith(("/", "!", "#")):
            self._table_line(number, line)

    def finish(self) -> Usf:
        if self.sweep and self.sweep.rows and not self.sweep.is_closed:
            self.found.warnings.append(_("The last table has no END, so it may be cut short."))
        self._store_sweep()
        for sounding in self.found.soundings:
            self._check_points(sounding)
        said = (text for each in self.found.soundings for one in each for text in one.clear_nulls())
        self.found.warnings += dict.fromkeys(said)
        count = len(self.found.soundings)
        if not count:
            raise FormatError(
                *self.found.problems or self.source.error(_("The file holds no sounding.")).problems
            )
        if self.declared_count not in (0, count):
            message = _("The header announces {declared:g} soundings, and {count} were read.")
            self.found.warnings.append(message.format(declared=self.declared_count, count=count))
        return self.found

    def _main_keyword(self, number: int, key: str, value: str) -> None:
        if self.sweep and self.sweep.columns:
            self._store_sweep()
        # Where files were joined, one's EPSG must not pass to the next.
        if key in ("USF", "SOUNDINGS") and key in self.main.keywords:
            self.main = Sweep(self.source, number)
        if key == "SOUNDINGS" and is_real(value):
            self.declared_count += real(value)
        self.main.keywords[key], self.main.keyword_lines[key] = value, number

    def _keyword(self, number: int, key: str, value: str) -> None:
        if self.sweep and (self.sweep.columns or (key in _IDENTITY and key in self.sweep.keywords)):
            self._store_sweep()
        self.sweep = self.sweep or Sweep(self.source, number)
        self.sweep.keywords[key], self.sweep.keyword_lines[key] = value, number

    def _table_line(self, number: int, line: str) -> None:
        sweep = self.sweep
        cells = split_cells(line, (len(sweep.columns),) if sweep else ())
        has_numbers = any(map(is_real, cells))
        if not sweep and not self.main.keywords:
            return  # a title above the file
        if not (sweep and sweep.columns) and not has_numbers:
            self.sweep = sweep or Sweep(self.source, number)
            self.sweep.columns = [cell.strip('"').upper() for cell in cells]
            self._inherit(self.sweep)
        elif sweep and sweep.columns and not sweep.is_closed:
            self._row(sweep, number, line, cells)
        elif has_numbers:
            message = _("These numbers are outside any table.")
            remedy = _("Put them between a line of column names and its END.")
            self._problem(message, remedy, number, value=line[:80])

    def _row(self, sweep: Sweep, number: int, line: str, cells: list[str]) -> None:
        remedy = _("Correct the row, with NA for a missing value.")
        if len(cells) != len(sweep.columns):
            message = _("The row has {count} values for {columns} columns.")
            message = message.format(count=len(cells), columns=len(sweep.columns))
            self._problem(message, remedy, number, value=line[:80])
            sweep.bad_rows += 1
            return
        row = []
        for name, cell in zip(sweep.columns, cells, strict=True):
            try:
                row.append(sweep.value(cell))
            except ValueError:
                self._problem(_("This is not a number."), remedy, number, name, cell)
        if len(row) == len(cells):
            sweep.rows.append(row)
            sweep.row_lines.append(number)
        else:
            sweep.bad_rows += 1

    def _inherit(self, sweep: Sweep) -> None:
        """Makes the sweep the next of the last sounding, or the first of a new one."""
        soundings = self.found.soundings
        if not (soundings and _continues(soundings[-1], sweep)):
            soundings.append([])
        parent = soundings[-1][0] if soundings[-1] else self.main
        inherited = {k: v for k, v in parent.keywords.items() if k not in _NOT_INHERITED}
        sweep.keywords = inherited | sweep.keywords
        sweep.keyword_lines = parent.keyword_lines | sweep.keyword_lines
        soundings[-1].append(sweep)

    def _store_sweep(self) -> None:
        sweep, self.sweep = self.sweep, None
        if sweep and not sweep.columns:
            message = _("This header has no table of readings after it.")
            self._problem(message, _("Copy the file again, or remove the header."), sweep.line)

    def _check_points(self, sounding: Sounding) -> None:
        """POINTS counts a sweep's rows or, if only the first header has it, the sounding's."""
        counts = [len(each.rows) + each.bad_rows for each in sounding]
        is_total = not any("POINTS" in each.keywords for each in sounding[1:])
        for sweep, count in zip(sounding, counts, strict=True):
            declared = sweep.keywords.get("POINTS", "")
            fitting = (count, sum(counts)) if is_total else (count,)
            if is_real(declared) and real(declared) not in fitting:
                self._report_points(sweep, declared, count)

    def _report_points(self, sweep: Sweep, declared: str, count: int) -> None:
        message = _("The header at line {line} announces {declared} points, and {count} follow.")
        message = message.format(line=sweep.line, declared=declared, count=count)
        if count < real(declared) and not sweep.is_closed:
            remedy = _("The file may be cut short: copy it again, or correct POINTS.")
            self._problem(message, remedy, sweep.keyword_lines["POINTS"], "POINTS", declared)
        else:
            self.found.warnings.append(message)

    def _problem(
        self, message: str, remedy: str, line: int, name: str = "", value: str | None = None
    ) -> None:
        self.found.problems.append(Problem(message, remedy, self.source.name, line, name, value))


def _continues(sounding: Sounding, sweep: Sweep) -> bool:
    first, own = sounding[0].keywords, sweep.keywords
    if any(own[key] != first.get(key) for key in _IDENTITY if key in own):
        return False
    if "SWEEP_NUMBER" in own:
        return own["SWEEP_NUMBER"] != first.get("SWEEP_NUMBER", "1")
    announced = first.get("SWEEPS", "")
    return is_real(announced) and len(sounding) < real(announced)


@dataclass(frozen=True, kw_only=True)
class Ves:
    """What SIGEOF's layout holds of a vertical electrical sounding. NaN and None are unknown."""

    name: str
    project: str | None
    epsg: int
    array: str | None
    location_m: tuple[float, float, float]
    date: str | None  # yyyy-mm-dd
    azimuth_deg: float
    instrument: str | None
    ab2_m: Sequence[float]
    resistivity_ohm_m: Sequence[float]
    mn_m: Sequence[float] = ()  # a last column, which USF allows and SIGEOF's layout lacks


def write_ves(ves: Ves) -> bytes:
    def words(text: str | None) -> str:
        return ascii_text(text or "") or UNKNOWN

    def number(value: float) -> str:
        return DUMMY if math.isnan(value) else np.format_float_positional(value, min_digits=3)

    readings = zip(ves.ab2_m, ves.resistivity_ohm_m, *([ves.mn_m] if ves.mn_m else []), strict=True)
    day = (ves.date or "").replace("-", "")
    return dos_file(
        [
            "//USF: Universal Sounding Format",
            "//SOUNDINGS: 1",
            f"//DUMMY: {DUMMY}",
            "//RESISTIVITY_UNITS: ohm.m",
            f"//PROJECT: {words(ves.project)}",
            f"//EPSG: {ves.epsg}",
            f"//ARRAY: {words(ves.array)}",
            "//END",
            "/SOUNDING_NUMBER: 1",
            f"/SOUNDING_NAME: {words(ves.name)}",
            "/LOCATION: " + " , ".join(number(round(each, 3)) for each in ves.location_m),
            f"/DATE: {day if len(day) == len('yyyymmdd') else UNKNOWN}",
            f"/AZIMUTH: {UNKNOWN if math.isnan(ves.azimuth_deg) else f'{ves.azimuth_deg:g}'}",
            f"/INSTRUMENT: {words(ves.instrument)}",
            "/LENGTH_UNITS: m",
            f"/POINTS: {len(ves.ab2_m)}",
            "/END",
            "INDEX, SPACING, RESISTIVITY" + (", MN" if ves.mn_m else ""),
            *(", ".join([str(n), *map(number, row)]) for n, row in enumerate(readings, 1)),
            "END",
        ]
    )
