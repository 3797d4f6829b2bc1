"""Recognising pairs of coordinate columns, and what their headings say of the CRS."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from formats.table import Column
from formats.text.headings import heading_key
from formats.units import find_unit
from geodesy.datums import ANY_DATUM
from geodesy.stated import StatedCrs, crs_in_label
from themes.columns.headings import bare_name, declared_unit, whole_name

LONGEST_KEY = 44  # keeps the patterns' backtracking short
USUAL_CODE = r"(?:258|230|326|327)\d\d|4326|4258|4230|408[123]"  # known without the word EPSG
_DATUM = f"(?i:{ANY_DATUM})"
_ZONE = r"(?:utm|huso|zone|zona|mga|h|z|(?<!\d)(?=(?:2[789]|3[01])(?!\d)))(\d\d[ns]?)"
_FILLER = (
    r"valu|coordenadas?|coordinates?|coord|utm|mga\d*|pos|punto|point|geo|gps|proj|wkt|final|"
    r"geograficas?|decimal(?:es)?|degrees?|deg|dec|dd|dms|gms|grados?|metros|metres|meters|km|ft|m"
)
_AXES = {
    "documented": ("coorx", "coory"),
    "documented_degrees": ("xlon", "ylat"),
    "degrees": (
        "(?:longitude|longitud|long|lon|lng)(?:(?P<back>west|oeste|w|o)|east|este|e|gr?|d)?",
        "(?:latitude|latitud|lat)(?:(?P<back>south|sur|s)|north|norte|n|gr?|d)?",
    ),
    "plain": ("x", "y"),
    "compass": ("easting|east|este", "northing|north|norte"),
    "initials": ("e", "n"),  # apart, so that a column N of sample numbers is nobody's Y
}
_ANY_ZONE = r"(?:(?:utm|huso|zone|zona|h|z)\d\d|2[789]|3[01])[ns]?"
_EXTRA = rf"(?:{_DATUM}|(?:epsg)?\d{{4,5}}|{_ANY_ZONE}|{_FILLER})*"
_QUALIFIERS = re.compile(
    r"cdp|cmp|sp|shot|source|coor(?![dxy])|\A([xy]|w|west|e|east|n|north|s|south)(?=lon|lat)"
)
_DIRECTIONS = (("e east este", "w west o oeste wlon wlong"), ("n north norte", "s south sur"))
_SECOND_END = r"(?:2|fin|final|end|max)"
_FIRST_END = r"(?:1|ini|inicio|inicial|start|min)"


@dataclass(frozen=True)
class Axis:
    column: Column
    kind: str = "plain"
    notes: str = ""  # the rest of the heading's key
    counts_backwards: bool = False  # "longitude W"
    is_mirrored: bool = False  # west is positive, and east negative
    is_loose: bool = False  # its heading says more than is understood, or its partner's differs
    parts: tuple[tuple[str, str], ...] = ()  # the heading and mark of its minutes, and so on

    @cached_property
    def stated(self) -> StatedCrs:
        """What the heading says of the CRS."""
        rest = re.sub(_DATUM, " ", self.notes)
        words = [*re.findall(_DATUM, self.notes)[:1]]
        words += [f"UTM {each}" for each in re.findall(_ZONE, rest)[:1]]
        codes = re.findall(rf"(?<=epsg)\d{{4,5}}|{USUAL_CODE}", rest)
        return crs_in_label(f"EPSG {codes[0]}" if codes else " ".join(words))

    @property
    def datum_epsg(self) -> int | None:
        return _code(self.stated.geographic)

    @property
    def zone(self) -> int | None:
        return self.stated.zone

    @property
    def epsg(self) -> int | None:
        """The CRS, where the heading names it in full."""
        has_code = re.search(rf"epsg\d|{USUAL_CODE}", self.notes)
        if has_code:
            return _code(self.stated.projected or self.stated.geographic)
        return _code(self.stated.geographic if self.in_degrees else self.stated.projected)

    @property
    def in_degrees(self) -> bool:
        unit = find_unit(declared_unit(self.column) or "")
        return self.kind.endswith("degrees") or bool(unit and unit.quantity == "angle")

    @property
    def is_documented(self) -> bool:
        return self.kind.startswith("documented") and not (
            self.epsg or self.datum_epsg or self.is_loose
        )


Pair = tuple[Axis, Axis]


def _code(crs: str | None) -> int | None:
    return int(crs.removeprefix("EPSG:")) if crs else None


def axis_of(column: Column, index: int, end: str = "") -> Axis | None:
    """The column as an x (index 0) or y (index 1) axis. `end` is a pattern that must follow."""
    key = heading_key(
        whole_name(column).replace("º", "°")
    )  # else "Longitud (º)" ends in O, for west
    if len(key) > LONGEST_KEY:
        return None
    for kind, patterns in _AXES.items():
        if not re.search(patterns[index], key):  # the whole pattern is slow to compile
            continue
        pattern = f"(?P<before>{_EXTRA})(?:{patterns[index]})(?P<after>{_EXTRA}){end}{_EXTRA}"
        if found := re.fullmatch(pattern, key):
            backwards = bool(found.groupdict().get("back"))
            backwards |= kind.endswith("degrees") and _says_backwards(column, index)
            return Axis(column, kind, f"{found['before']} {found['after']}", backwards)
    return None


def _says_backwards(column: Column, index: int) -> bool:
    """As in "West longitude" and under the unit degrees_west, but not in "Lon (E/W)"."""
    unit = (column.unit or "").lower()
    words = set(re.findall("[a-z]+", f"{bare_name(column).lower()} {unit}"))
    forwards, backwards = (words & set(each.split()) for each in _DIRECTIONS[index])
    return bool(backwards and not forwards and not re.search(r"neg|[-−]", unit))


def find_pairs(columns: Sequence[Column], end: str = "") -> list[Pair]:
    """In the file's order. Axes whose headings are worded alike belong together."""
    xs, ys = ([axis for each in columns if (axis := axis_of(each, n, end))] for n in (0, 1))
    pairs = []
    for x in xs:
        partners = [y for y in ys if (y.kind, y.in_degrees) == (x.kind, x.in_degrees)]
        alike = [y for y in partners if y.notes == x.notes]
        lone = len(partners) == 1 == sum(other.kind == x.kind for other in xs)
        if alike or lone:
            pairs.append((x, (alike or partners)[0]))
    return pairs


def coordinate_pairs(columns: Sequence[Column]) -> list[Pair]:
    """The plain pairs, and a loose one in metres or in degrees where there is no such plain one."""
    pairs = find_pairs(columns) or first_ends(columns)
    taken = [axis.column for pair in pairs for axis in pair]
    axes = [[_loose_axis(each, n) for each in columns if each not in taken] for n in (0, 1)]
    for in_degrees in {False, True} - {x.in_degrees for x, _y in pairs}:
        xs, ys = ([e for e in own if e and e.in_degrees == in_degrees] for own in axes)
        alike = [(x, y) for x in xs for y in ys if (x.kind, x.notes) == (y.kind, y.notes)]
        is_lone = len(xs) == len(ys) == 1 and "initials" not in (xs[0].kind, ys[0].kind)
        pairs += alike[:1] or ([(xs[0], ys[0])] if is_lone else [])
    return pairs


def _loose_axis(column: Column, index: int) -> Axis | None:
    """Such as CDP_X and X (local), but not X (nT)."""
    unit = find_unit(declared_unit(column) or "")
    if unit and unit.quantity not in ("length", "angle"):
        return None
    name = _QUALIFIERS.sub("", heading_key(bare_name(column).replace("º", "°")))
    if not (axis := axis_of(column, index) or axis_of(Column(name), index)):
        return None
    brackets = heading_key(whole_name(column)[len(bare_name(column)) :])
    notes = axis.notes if axis.column == column else f"{axis.notes} {brackets}"
    backwards = axis.counts_backwards or (axis.in_degrees and _says_backwards(column, index))
    return replace(axis, column=column, notes=notes, counts_backwards=backwards, is_loose=True)


def first_ends(columns: Sequence[Column]) -> list[Pair]:
    return find_pairs(columns, _FIRST_END)


def second_ends(columns: Sequence[Column]) -> list[Pair]:
    return find_pairs(columns, _SECOND_END)
