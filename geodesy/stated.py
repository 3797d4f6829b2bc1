"""The CRS that a file states in words. Half a statement, or two that differ, gives none.

The vocabulary is the same everywhere. Only the trust differs: every word of a label is about the
CRS, most of a header's are, and few of a title's.
"""

import re
from dataclasses import dataclass, replace

from geodesy.crs import crs_name, geographic_base, is_geographic, normalise_crs, utm_zone
from geodesy.datums import ANY_DATUM, BY_CRS, SPANISH_ZONES, WGS84, Datum, datums_in, lie_apart
from geodesy.errors import GeodesyError

MADRID_1870 = "EPSG:4903"
BAND_S_NORTHING_M = (3_540_000, 4_440_000)

_UTM = "UTM|HUSO|MGA|AMG"
# A second code may follow the first, but a year is none.
_CODES = re.compile(
    r"EPSG(?: CODES?)?\W{0,3}[ .]*(\d{4,5})\b(?: *[-/,] *(?!(?:19|20)\d\d\b)(\d{4,5})\b)?"
)
_ZONE = re.compile(
    rf"\b(?:(?:ZONE(?: ID| NUMBER| NO)?|ZONA|{_UTM})(?:-|[ :=#.]*)H?|H(?=\d\dN?\b))"
    r"(60|[1-5]\d|0?[1-9])(?:\.0+)?(?!\.?\d)( {0,3}(?:NORT[EH]|SOUTH|SUR\b|[NS]\b)|[C-X]\b)?"
)
_SOUTH = re.compile(r"SOUTHERN HEMI|UTM SOUTH|HEMISPHERE\W+S|HEMISFERIO\W+S")
_NORTH = re.compile(r"NORTHERN HEMI|UTM NORTH\b|HEMISPHERE\W+N|HEMISFERIO\W+N")
_OTHER_PROJECTION = re.compile(r"LAMBERT|GAUSS|STATE PLANE|STEREOGRAPHIC|ALBERS|CASSINI|POLYCONIC")
_FROM_MADRID = re.compile(r"MERIDIANO DE MADRID|MADRID MERIDIAN|MERIDIAN OF MADRID")
# Words that hold a datum or a number, and say nothing of the coordinates as they now stand.
_ASIDES = re.compile(
    r"\b(?:(?:TRANSFORM|CONVER|REPRO[JY])\w*\s+(?:DEL?|DESDE|FROM)|ORIGINAL(?:LY|MENTE)|FORMERLY"
    rf"|ANTES)(?:\s+(?:EL|THE|EN|IN|DATUM|UTM))*\s+(?:{ANY_DATUM}|EPSG\W*\d+)"
    r"(?:[ /]*(?:UTM|HUSO|ZON[AE])(?: ?\d\dN?)?)*"
    r"|\b(?:NORMAL GRAVITY|THEORETICAL GRAVITY|GRAVEDAD (?:NORMAL|TE[OÓ]RICA)|F[OÓ]RMULA)"
    r"[^\n.,;]{0,30}?WGS\W?(?:19)?84"
    r"|\bUTM\W+\d+ ?(?:KM|X)"
)
_SURE_ZONE = re.compile(rf"\b(?:{_UTM})(?:\W+ZON[AE])?[ :=#.]*\d\d?(?!\d)")
_LOOSE_ZONE = re.compile(rf"(?P<utm>(?:{_UTM})\W+)?\b(?:ZON[AE][-: =#.]*H?\d\d?|H\d\d)(?!\d)")
_ABOUT_COORDINATES = re.compile(
    rf"UTM|COORD|PRO[JY]ECC?T?I[OÓ]N|MERCATOR|{ANY_DATUM}"
    r"|^\W*(?:ZON[AE]|H)\W*\d+ ?(?:N|NORTE|NORTH)?\W*$|\d\dN\b"
)


@dataclass(frozen=True)
class StatedCrs:
    """Each system as "EPSG:n"."""

    geographic: str | None = None
    projected: str | None = None
    zone: int | None = None  # of UTM, even without a datum
    rivals: tuple[str, ...] = ()  # datums that are named together, and lie apart

    @classmethod
    def of(cls, crs: str) -> "StatedCrs":
        return cls(crs) if is_geographic(crs) else cls(geographic_base(crs), crs, utm_zone(crs))

    def __bool__(self) -> bool:
        return bool(self.geographic or self.projected or self.zone)

    def differs_from(self, other: "StatedCrs") -> bool:
        """In a part that both state."""
        other_zone = bool(self.zone and other.zone and self.zone != other.zone)
        return other_zone or lie_apart(self.geographic, other.geographic)

    def contradicts(self, crs: str) -> bool:
        return self.differs_from(StatedCrs(geographic_base(crs), zone=utm_zone(crs)))

    def completed_by(self, other: "StatedCrs") -> "StatedCrs":
        if self.projected or self.differs_from(other):
            return self
        if not self:
            return self if self.rivals else other
        geographic, zone = self.geographic or other.geographic, self.zone or other.zone
        whole = geographic and zone and crs_in_label(f"{geographic} UTM {zone}").projected
        return StatedCrs(geographic, whole or None, zone, () if geographic else self.rivals)

    def __str__(self) -> str:
        if self.projected:
            return crs_name(self.projected)
        datum = crs_name(self.geographic) if self.geographic else ""
        return " / ".join(filter(None, (datum, f"UTM {self.zone}" if self.zone else "")))


def crs_in_label(text: str, northing_m: float | None = None) -> StatedCrs:
    """From a heading, or a field such as LAS's GDAT, where words may run together.

    A northing tells whether 30S is the southern hemisphere or the band of southern Spain.
    """
    text = re.sub(r"[^\w.]+", " ", _plain(text))
    text = re.sub(rf"{ANY_DATUM}|{_UTM}|ZON[EA]", r" \g<0> ", text)
    text = re.sub(r"(?<=\d) (?=[C-X]\b)", "", " ".join(text.split()))
    return _stated(text, northing_m)


def crs_in_header(text: str) -> StatedCrs:
    """From the header of a tape or an instrument, where a zone is northern unless it says not."""
    return _stated(_plain(text), usually_north=True)


def crs_in_prose(text: str) -> StatedCrs:
    """From titles and comments, where Zona 28 may be a part of the survey, and H29 a borehole."""
    text = _plain(text)
    has_sure_zone = _SURE_ZONE.search(text)
    text = "\n".join(
        line
        if _ABOUT_COORDINATES.search(line) and not has_sure_zone
        else _LOOSE_ZONE.sub(lambda zone: zone[0] if zone["utm"] else " ", line)
        for line in text.split("\n")
    )
    stated = _stated(text)
    is_sure = stated.zone in SPANISH_ZONES or re.search(_UTM, text)
    if stated.projected and (is_sure or stated.projected in _codes(text)):
        return StatedCrs.of(stated.projected)
    return replace(stated, projected=None, zone=stated.zone if is_sure else None)


def _plain(text: str) -> str:
    text = re.sub(r"(?<=\b[A-Z])\.(?=[A-Z]\b)", "", text.upper().replace("_", " "))
    return _ASIDES.sub(" ", re.sub(r"\b(ED|WGS)\.(?= \d\d\b)", r"\1", text))  # E.D. 50


def _stated(text: str, northing_m: float | None = None, usually_north: bool = False) -> StatedCrs:
    """From EPSG codes, else from one datum and one UTM zone."""
    codes, named = _codes(text), [each.crs for each in datums_in(text)]
    datums = [each for each in codes if is_geographic(each)] or named
    if not datums and _FROM_MADRID.search(text) and "GREENWICH" not in text:
        datums = [MADRID_1870]
    rivals = tuple(datums) if lie_apart(*datums) else ()
    # Beside a datum that is as good as WGS 84, that name is only a gloss.
    geographic = _only(datums if rivals or len(datums) == 1 else [*{*datums} - {WGS84.crs}])
    zones = _ZONE.findall(text)
    zone = int(zones[0][0]) if len({int(number) for number, _mark in zones}) == 1 else None
    if maps := [each for each in codes if not is_geographic(each)]:
        if crs := _only(maps):
            return StatedCrs(geographic or geographic_base(crs), crs, utm_zone(crs) or zone)
        return StatedCrs(geographic, None, zone, rivals)
    datum = None if lie_apart(geographic, *named) else BY_CRS.get(geographic or "")
    if not (datum and zone) or _OTHER_PROJECTION.search(text):
        return StatedCrs(geographic, None, zone, rivals)
    marks = {mark.strip() for _number, mark in zones} - {""}
    is_north = _is_north(datum, zone, marks, text, northing_m)
    if is_north is None and not marks and (usually_north or zone in SPANISH_ZONES):
        is_north = True
    projected = None if is_north is None else datum.utm(zone, is_north=is_north)
    return StatedCrs(geographic, projected, zone)


def _is_north(
    datum: Datum, zone: int, marks: set[str], text: str, northing_m: float | None
) -> bool | None:
    """`marks` follow the zone's number: a hemisphere, or the letter of a band of latitude."""
    low_m, high_m = BAND_S_NORTHING_M
    is_in_band_s = northing_m is not None and low_m < northing_m < high_m
    if marks & {"SOUTH", "SUR"} or _SOUTH.search(text) or ("S" in marks and "SOUTH" in text):
        return is_in_band_s and not datum.south  # else band S was spelt out
    if not (datum.north and datum.south):
        return bool(datum.north)
    if "S" in marks and (northing_m is None or is_in_band_s):
        return True if is_in_band_s and zone in SPANISH_ZONES else None
    if marks:
        return "S" not in marks and min(marks) >= "N"
    return True if _NORTH.search(text) else None


def _codes(text: str) -> list[str]:
    """Those of horizontal systems."""
    found = []
    for code in (code for pair in _CODES.findall(text) for code in pair if code):
        try:
            found.append(normalise_crs(code))
        except GeodesyError:
            continue
    return list(dict.fromkeys(found))


def _only(found: list[str]) -> str | None:
    return found[0] if len(found) == 1 else None
