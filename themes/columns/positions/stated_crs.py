"""What a table says of its CRS in words: in the lines above it, or in a column such as Datum."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

import geodesy
from formats.header_crs import ANY_DATUM, header_crs, header_datums, header_zone
from formats.text.headings import heading_key
from formats.text.numbers import as_text
from themes.columns.positions.axes import FOREIGN_DATUMS, MODERN_DATUMS

DATUM_HEADINGS = (
    "datum",
    "crs",
    "src",
    "srs",
    "sistema_de_referencia",
    "sistema_referencia",
    "sistema_de_coordenadas",
    "coordinate_system",
    "horizontal_datum",
    "geodetic_datum",
)
SPANISH_ZONES = range(27, 32)
MAX_SPELLINGS = 200
MADRID_1870 = "EPSG:4903"
_FROM_MADRID = re.compile(r"(?i)meridiano de madrid|madrid meridian|meridian of madrid")
_TAKEN_AS_WGS84 = (
    "EPSG:4326",
    "EPSG:4258",
    "EPSG:4081",
    *map("EPSG:{}".format, MODERN_DATUMS.values()),
)
_FOREIGN = "|".join(re.sub(r"(?<=\D)(?=\d)", "[ -]?", each.upper()) for each in FOREIGN_DATUMS)
_USUAL_CODE = re.compile(r"(?:258|230|326|327)\d\d|4326|4258|4230|408[123]")
# Words that hold a datum or a number, and say nothing of the coordinates as they now stand.
_ASIDES = re.compile(
    r"\b(?:(?:TRANSFORM|CONVER|REPRO[JY])\w*\s+(?:DEL?|DESDE|FROM)|ORIGINAL(?:LY|MENTE)|FORMERLY"
    rf"|ANTES)(?:\s+(?:EL|THE|EN|IN|DATUM|UTM))*\s+(?:{ANY_DATUM}|{_FOREIGN}|EPSG\W*\d+)"
    r"(?:[ /]*(?:UTM|HUSO|ZON[AE])(?: ?\d\dN?)?)*"
    r"|\b(?:NORMAL GRAVITY|THEORETICAL GRAVITY|GRAVEDAD (?:NORMAL|TE[OÓ]RICA)|F[OÓ]RMULA)"
    r"[^\n.,;]{0,30}?WGS\W?(?:19)?84"
    r"|\bUTM\W+\d+ ?(?:KM|X)"
)
_CODE = re.compile(r"EPSG[ :=#.]*(\d{4,5})\b(?: *[-/,] *(?:19|20)\d\d\b)?")  # and a year
_SURE_ZONE = re.compile(r"\b(?:HUSO|UTM(?:\W+ZON[AE])?)[ :=#.]*\d\d?(?!\d)")
_LOOSE_ZONE = re.compile(r"(?P<utm>UTM\W+)?\b(?:ZON[AE][ :=#.]*\d\d?|H\d\d)(?!\d)")
_ABOUT_COORDINATES = re.compile(
    rf"UTM|COORD|PRO[JY]ECC?T?I[OÓ]N|MERCATOR|{ANY_DATUM}"
    r"|^\W*(?:ZON[AE]|H)\W*\d+ ?(?:N|NORTE|NORTH)?\W*$|\d\dN\b"
)


@dataclass(frozen=True)
class Stated:
    geographic: str | None = None
    projected: str | None = None
    zone: int | None = None
    rivals: tuple[str, ...] = ()  # datums that are named together, and lie apart

    def __bool__(self) -> bool:
        return bool(self.geographic or self.projected or self.zone)

    def differs_from(self, other: "Stated") -> bool:
        """In a part that both state."""
        parts = (_datum(self.geographic), _datum(other.geographic)), (self.zone, other.zone)
        return any(mine and theirs and mine != theirs for mine, theirs in parts)

    def completed_by(self, other: "Stated") -> "Stated":
        if self.projected or self.differs_from(other):
            return self
        if not self:
            return self if self.rivals else other
        geographic, zone = self.geographic or other.geographic, self.zone or other.zone
        if geographic and zone:
            whole = stated_in(f"{geodesy.crs_name(geographic)} UTM {zone}")
            return Stated(geographic, whole.projected, zone)
        return Stated(geographic, None, zone, self.rivals)

    def contradicts(self, crs: str, zone: int | None) -> bool:
        """`zone` is that of `crs`, if it has one."""
        datum = _datum(geodesy.geographic_base(crs))
        other_zone = bool(zone and self.zone and zone != self.zone)
        return other_zone or _datum(self.geographic) not in (None, datum)

    def __str__(self) -> str:
        if self.projected:
            return geodesy.crs_name(self.projected)
        datum = geodesy.crs_name(self.geographic) if self.geographic else ""
        return " / ".join(filter(None, (datum, f"UTM {self.zone}" if self.zone else "")))


def _datum(crs: str | None) -> str | None:
    return _TAKEN_AS_WGS84[0] if crs in _TAKEN_AS_WGS84 else crs


def stated_in(text: str) -> Stated:
    text = _without_asides(text)
    named, zone = header_crs(text), header_zone(text)
    geographic, projected = _usable(named.geographic), _usable(named.projected)
    if _FROM_MADRID.search(text) and not geographic and "greenwich" not in text.lower():
        geographic = MADRID_1870
    zone = zone if zone in SPANISH_ZONES else None
    if (foreign := _foreign_datums(text)) and not (projected and "EPSG" in text):
        named_too = tuple(dict.fromkeys([*foreign, *header_datums(text)]))
        if len({*map(_datum, named_too)}) > 1:
            return Stated(rivals=named_too)
        if not geographic:
            return Stated(foreign[0])
    # Abroad, "WGS 84 zone 55" leaves the hemisphere open.
    if not projected or not (zone or projected.removeprefix("EPSG:") in text):
        datums = () if geographic else tuple(header_datums(text))
        return Stated(geographic, None, zone, datums if len({*map(_datum, datums)}) > 1 else ())
    if geodesy.is_geographic(projected):
        return Stated(projected)
    return Stated(geodesy.geographic_base(projected), projected, geodesy.utm_zone(projected))


def _foreign_datums(text: str) -> list[str]:
    names = re.findall(rf"\b(?:{_FOREIGN})\b", text)
    return [f"EPSG:{FOREIGN_DATUMS[heading_key(each)]}" for each in names]


def _without_asides(text: str) -> str:
    """Zona 28 may be a part of the survey, and H29 a borehole."""
    text = _ASIDES.sub(" ", text.upper().replace("_", " "))
    text = _CODE.sub(lambda code: f"EPSG:{code[1]}" if _usable(f"EPSG:{code[1]}") else " ", text)
    has_sure_zone = _SURE_ZONE.search(text)
    return "\n".join(
        line
        if _ABOUT_COORDINATES.search(line) and not has_sure_zone
        else _LOOSE_ZONE.sub(lambda zone: zone[0] if zone["utm"] else " ", line)
        for line in text.split("\n")
    )


def _usable(crs: str | None) -> str | None:
    try:
        return geodesy.normalise_crs(crs) if crs else None
    except geodesy.GeodesyError:  # such as a vertical one
        return None


def statements(heading: str, cells: pa.Array) -> dict[str, Stated]:
    """By spelling, in the order of the rows. Cells that name no CRS are left out."""
    spellings = as_text(cells).drop_null().unique()[:MAX_SPELLINGS].to_pylist()
    if heading_key(heading) in ("datum", "src"):  # may as well hold a year, a level or a source
        spellings = [
            each for each in spellings if not each.isdigit() or _USUAL_CODE.fullmatch(each)
        ]
    found = {text: stated_in(f"EPSG:{text}" if text.isdigit() else text) for text in spellings}
    return {text: stated for text, stated in found.items() if stated}


def rows_unlike(heading: str, cells: pa.Array, first: Stated) -> NDArray[np.bool_]:
    others = [text for text, said in statements(heading, cells).items() if said.differs_from(first)]
    return np.asarray(pc.is_in(as_text(cells), pa.array(others, pa.string())))
