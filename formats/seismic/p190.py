"""UKOOA P1/90 navigation. Of a shot's several positions, one kind makes the line."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field

from formats.errors import FormatError
from formats.seismic.navigation import Navigation, Point, Track
from formats.source import ReadOptions, Source
from formats.text.end_marks import is_end_mark
from formats.text.fixed_columns import DEGREES_PER_GRAD, Card, head_cards, read_cards
from formats.units import FOOT_M, metres_per
from geodesy.datums import ANY_DATUM
from geodesy.stated import StatedCrs, crs_in_header
from translation import gettext as _

FORMAT = "P1/90"

# In order of preference, with SIGEOF's POIN_TYPE: source, mid-point, bin centre, receiver group,
# other, vessel, antenna, echo sounder, tail buoy.
_KINDS = {"S": "S", "C": "U", "Q": "U", "G": "G", "Z": "", "V": "", "A": "", "E": "", "T": ""}
_RECORD = re.compile(
    rf"[{''.join(_KINDS)}].{{18}}[ 0-9.-]{{5}}[0-9]"
    r"(?:[ 0-9.,]{9}[NS][ 0-9.,]{10}[EW]"
    # Without angles. The easting and northing may stand anywhere within their columns.
    r"| {21}(?= {0,8}[0-9-])[ 0-9.,-]{9} {0,8}[0-9-])"
)
_SURVEY_KEYS = {"H0100": "PROYECT", "H0300": "CLIENT", "H0400": "CONTRACTOR"}
_VALUE_START = 32
# The labels of the records that name the CRS, for headers that keep to no columns.
_LABEL = re.compile(
    r"(?:[\s():.=-]|GEODETIC|DATUM|AS\b|SURVEY(?:ED)?|POST|PLOT(?:TED)?|PROJECTION|TYPE|ZONE)+",
    re.IGNORECASE,
)
_CRS_RECORDS = ("H1400", "H1500", "H1800", "H1900")


@dataclass
class _Header:
    lines: list[str] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)  # by record number; the latest wins

    def add(self, text: str) -> None:
        self.lines.append(text.rstrip())
        start = _VALUE_START
        if text[:5] in _CRS_RECORDS and (label := _LABEL.match(text, 5)):
            is_value = re.match(rf"[0-9]|U\.?T\.?M|{ANY_DATUM}", text[label.end() :].upper())
            start = min(start, label.end()) if is_value else start
        self.values[text[:5]] = text[start:].rstrip()

    def get(self, *codes: str) -> str:
        return next(filter(None, map(self.values.get, codes)), "")

    def unit_m(self, code: str) -> float:
        """By the record's factor, else by the unit's name."""
        factor = re.search(r"[0-9]*\.[0-9]+", self.get(code))
        if factor and float(factor[0]) not in (0, 1):
            return float(factor[0])
        words = self.get(code).upper()
        named = metres_per(words.strip(" 0123456789."))
        return named or (FOOT_M if re.search(r"FEET|FOOT|FT\b", words) else 1.0)

    def crs(self, hemisphere: str) -> StatedCrs:
        """`hemisphere` is a record's N or S. It tells whether 30S is a band of latitude."""
        # The datum's name comes before that of its ellipsoid, which names no datum.
        datum = self.get("H1500", "H1400")
        name = re.match(f" *(?:{ANY_DATUM})", datum.upper())
        datum = datum[: max(12, name.end() if name else 0)]
        projection = self.get("H1800").upper()
        code = re.match(r" *0*([12])(?![0-9])", projection)
        if not (code or re.search(r"U\.?T\.?M|UNIVERSAL|MGA|AMG", projection)):
            return crs_in_header(datum)
        zone = re.search("[0-9]+", self.get("H1900"))
        words = f"{projection} {self.get('H1900').upper()}"
        is_south = (code and code[1] == "2") or "SOUTH" in words
        if not is_south and re.search(r"[0-9] *S\b", words) and "NORTH" not in words:
            if hemisphere not in ("N", "S"):
                return crs_in_header(datum)
            is_south = hemisphere == "S"
        return crs_in_header(f"{datum}\nZONE {zone[0] if zone else ''} {'SOUTH' * bool(is_south)}")

    def survey(self) -> dict[str, str]:
        values = {key: self.get(code).strip() for code, key in _SURVEY_KEYS.items()}
        if year := re.search(
            r"(?<![0-9])(?:19|20)[0-9]{2}(?=(?:[01][0-9]{3})?\b)", self.get("H0200")
        ):
            values["YEAR"] = year[0]
        return {key: value for key, value in values.items() if value}


def recognises(source: Source) -> bool:
    cards = head_cards(source)
    return any(map(_RECORD.match, cards)) or {"H0100", "H1400"} <= {text[:5] for text in cards}


def read(source: Source, options: ReadOptions, unit_m: float | None = None) -> Navigation:
    """`unit_m` is the size of the coordinates' unit, where the user has named it."""
    navigation, header = Navigation(FORMAT), _Header()
    lines: dict[tuple[str, StatedCrs], dict[str, Track]] = defaultdict(dict)
    crs = None
    for card in read_cards(source, options.encoding):
        kind = card.cut(1, 1)
        if kind == "H":
            if crs is not None:
                header, crs = _Header([], dict(header.values)), None
            header.add(card.text)
        elif kind != "R" and card.text.strip() and not is_end_mark(card.text):
            crs = crs or header.crs(card.cut(35, 35))
            size_m = unit_m or header.unit_m("H2000")
            try:
                point = _point(card, header, size_m)
            except FormatError as error:
                navigation.problems += error.problems
                continue
            # A long name runs on into the three spare columns.
            name = card.cut(2, 13 if " " in card.cut(13, 14) else 16).strip()
            kinds = lines[name, crs]
            if kind not in kinds:
                kinds[kind] = Track(
                    name, [], crs, "shot", None, _KINDS[kind], header.survey(), header.lines
                )
                kinds[kind].unit_m, kinds[kind].height_unit_m = size_m, header.unit_m("H2001")
            kinds[kind].points.append(point)
    chosen = set()
    for kinds in lines.values():
        kind = next(each for each in _KINDS if each in kinds)
        navigation.tracks.append(kinds[kind])
        chosen |= {kind} if len(kinds) > 1 else set()
    if chosen:
        message = _("{file} has several positions for each shot. Its {kinds} records were used.")
        navigation.warnings.append(
            message.format(file=source.name, kinds=", ".join(sorted(chosen)))
        )
    return navigation


def _point(card: Card, header: _Header, unit_m: float) -> Point:
    if card.cut(1, 1) not in _KINDS:
        raise card.error(_("P1/90 has no record of this kind."), "", 1, 1)
    shot = card.number("Point number", 20, 25)
    if math.isnan(shot):
        raise card.error(_("The record has no shot-point number."), "Point number", 20, 25)
    degrees_per_unit = DEGREES_PER_GRAD if header.get("H2002").startswith("2") else 1.0
    time = card.cut(71, 79).rstrip()
    return Point(
        shot=shot,
        lat=card.angle("Latitude", 26, 35, "NS", degrees_per_unit),
        lon=card.angle("Longitude", 36, 46, "EW", degrees_per_unit),
        x=card.number("Easting", 47, 55) * unit_m,
        y=card.number("Northing", 56, 64) * unit_m,
        depth_m=card.number("Water depth", 65, 70) * header.unit_m("H2001"),
        time=f"  {time}" if time else "",
        line=card.line,
    )
