"""What a table says of its CRS in words: in the lines above it, or in a column such as Datum."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

import geodesy
from formats.header_crs import header_crs, header_zone
from formats.numbers import as_text

DATUM_HEADINGS = (
    "datum",
    "crs",
    "src",
    "srs",
    "sistema_de_referencia",
    "sistema_referencia",
    "sistema_de_coordenadas",
    "coordinate_system",
)
SPANISH_ZONES = range(27, 32)
MAX_SPELLINGS = 200
MADRID_1870 = "EPSG:4903"
_FROM_MADRID = re.compile(r"(?i)meridiano de madrid|madrid meridian|meridian of madrid")
_TAKEN_AS_WGS84 = ("EPSG:4326", "EPSG:4258", "EPSG:4081")


@dataclass(frozen=True)
class Stated:
    geographic: str | None = None
    projected: str | None = None
    zone: int | None = None

    def __bool__(self) -> bool:
        return bool(self.geographic or self.projected or self.zone)

    @property
    def place(self) -> tuple[str | None, int | None]:
        """Equal for two statements that put the same coordinates in the same place."""
        return _datum(self.geographic), self.zone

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
    named, zone = header_crs(text), header_zone(text)
    geographic, projected = _usable(named.geographic), _usable(named.projected)
    if _FROM_MADRID.search(text) and not geographic and "greenwich" not in text.lower():
        geographic = MADRID_1870
    zone = zone if zone in SPANISH_ZONES else None
    # Abroad, "WGS 84 zone 55" leaves the hemisphere open.
    if not projected or not (zone or projected.removeprefix("EPSG:") in text):
        return Stated(geographic, None, zone)
    if geodesy.is_geographic(projected):
        return Stated(projected)
    return Stated(geodesy.geographic_base(projected), projected, geodesy.utm_zone(projected))


def _usable(crs: str | None) -> str | None:
    try:
        return geodesy.normalise_crs(crs) if crs else None
    except geodesy.GeodesyError:  # such as a vertical one
        return None


def statements(cells: pa.Array) -> dict[str, Stated]:
    """By spelling, in the order of the rows. Cells that name no CRS are left out."""
    spellings = as_text(cells).drop_null().unique()[:MAX_SPELLINGS].to_pylist()
    found = {text: stated_in(f"EPSG:{text}" if text.isdigit() else text) for text in spellings}
    return {text: stated for text, stated in found.items() if stated}


def rows_unlike(cells: pa.Array, first: Stated) -> NDArray[np.bool_]:
    others = [text for text, stated in statements(cells).items() if stated.place != first.place]
    return np.asarray(pc.is_in(as_text(cells), pa.array(others, pa.string())))
