"""Recognising pairs of coordinate columns, and what their headings say of the CRS."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from formats.table import Column
from formats.text.headings import heading_key
from themes.columns.headings import declared_unit
from themes.units import find_unit

# Datums abroad: those within two metres of WGS 84, then older ones, a hundred or more from it.
MODERN_DATUMS = {"gda94": 4283, "gda2020": 7844, "nzgd2000": 4167, "sirgas2000": 4674}
FOREIGN_DATUMS = MODERN_DATUMS | {
    "agd66": 4202,
    "agd84": 4203,
    "osgb36": 4277,
    "osgb1936": 4277,
    "nzgd49": 4272,
    "psad56": 4248,
    "tm65": 4299,
    "tm75": 4300,
    "dhdn": 4314,
    "ch1903": 4149,
    "arc1960": 4210,
}
# The geographic CRS of each datum, and the series of its UTM zones where it has a plain one.
DATUMS = {
    "wgs84": (4326, 32600),
    "etrs89": (4258, 25800),
    "etrs": (4258, 25800),
    "ed50": (4230, 23000),
    "regcan95": (4081, 4055),
    "regcan": (4081, 4055),
    "nad83": (4269, None),
    "nad27": (4267, None),
    **{name: (code, None) for name, code in FOREIGN_DATUMS.items()},
}
LONGEST_KEY = 44  # keeps the patterns' backtracking short
_DATUM = "|".join(DATUMS)
_CODE = r"(?:epsg)?(?P<code>(?:258|230|326|327)\d\d|4326|4258|4230|408[123])"
_ZONE = r"(?:utm|huso|zone|zona|h|z|(?<!\d)(?=(?:2[789]|3[01])(?!\d)))(?P<zone>\d\d)n?"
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
_ANY_ZONE = r"(?:(?:utm|huso|zone|zona|h|z)\d\d|2[789]|3[01])n?"
_EXTRA = rf"(?:{_DATUM}|(?:epsg)?\d{{4,5}}|{_ANY_ZONE}|{_FILLER})*"
_SECOND_END = r"(?:2|fin|final|end|max)"
_FIRST_END = r"(?:1|ini|inicio|inicial|start|min)"


@dataclass(frozen=True)
class Axis:
    column: Column
    kind: str = "plain"
    notes: str = ""  # the rest of the heading's key
    counts_backwards: bool = False  # "longitude W"
    parts: tuple[tuple[str, str], ...] = ()  # the heading and mark of its minutes, and so on

    @property
    def datum_epsg(self) -> int | None:
        named = re.search(_DATUM, self.notes)
        return DATUMS[named[0]][0] if named else None

    @property
    def zone(self) -> int | None:
        named = re.search(_ZONE, re.sub(_DATUM, " ", self.notes))
        return int(named["zone"]) if named else None

    @property
    def epsg(self) -> int | None:
        """The CRS, where the heading names it in full."""
        if code := re.search(_CODE, self.notes):
            return int(code["code"])
        if self.in_degrees:
            return self.datum_epsg
        datum = re.search(_DATUM, self.notes)
        series = DATUMS[datum[0]][1] if datum else None
        zones = range(27, 29) if series == DATUMS["regcan"][1] else range(28, 32)
        return series + self.zone if series and self.zone and self.zone in zones else None

    @property
    def in_degrees(self) -> bool:
        unit = find_unit(declared_unit(self.column) or "")
        return self.kind.endswith("degrees") or bool(unit and unit.quantity == "angle")

    @property
    def is_documented(self) -> bool:
        return self.kind.startswith("documented") and not (self.epsg or self.datum_epsg)


Pair = tuple[Axis, Axis]


def axis_of(column: Column, index: int, end: str = "") -> Axis | None:
    """The column as an x (index 0) or y (index 1) axis. `end` is a pattern that must follow."""
    key = heading_key(column.name.replace("º", "°"))  # else "Longitud (º)" ends in O, for west
    if len(key) > LONGEST_KEY:
        return None
    for kind, patterns in _AXES.items():
        pattern = f"(?P<before>{_EXTRA})(?:{patterns[index]})(?P<after>{_EXTRA}){end}{_EXTRA}"
        if found := re.fullmatch(pattern, key):
            backwards = bool(found.groupdict().get("back"))
            return Axis(column, kind, f"{found['before']} {found['after']}", backwards)
    return None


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


def first_ends(columns: Sequence[Column]) -> list[Pair]:
    return find_pairs(columns, _FIRST_END)


def second_ends(columns: Sequence[Column]) -> list[Pair]:
    return find_pairs(columns, _SECOND_END)
