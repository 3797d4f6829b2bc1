"""The CRS that the free text of a header declares. Half a declaration gives none."""

import re
from dataclasses import dataclass, field, replace

# A datum's spellings, its geographic CRS, and the CRS of each of its northern UTM zones.
_DATUMS = (
    (r"ED\W?(?:19)?50|EUROPE(?:AN|O)\W+(?:DATUM\W+|DE\W+)?(?:19)?50", 4230, 23000, range(28, 39)),
    (r"ETRS\W?(?:19)?89", 4258, 25800, range(28, 38)),
    (r"REGCAN\W?(?:19)?95", 4081, 4055, range(27, 29)),
    (r"NAD\W?(?:19)?27", 4267, 26700, range(1, 23)),
    (r"NAD\W?(?:19)?83", 4269, 26900, range(1, 24)),
    (r"WGS\W?(?:19)?72", 4322, 32200, range(1, 61)),
    (r"WGS\W?(?:19)?84", 4326, 32600, range(1, 61)),
)
ANY_DATUM = "|".join(each[0] for each in _DATUMS)
_HAVE_SOUTHERN_ZONES = (4322, 4326)
_SOUTHERN_OFFSET = 100
_GEOGRAPHIC_CODES = {*range(4000, 4082), *range(4120, 4400), *range(4600, 4766)}

_CODES = re.compile(r"EPSG(?: CODES?)?[ :=#.]*(\d{4,5})\b(?: *[-/,] *(\d{4,5})\b)?")
_ZONE = re.compile(
    r"\b(?:ZONE(?: ID| NUMBER| NO)?|ZONA|HUSO|UTM|H(?=\d\d\b))[ :=#.]*(\d{1,2})(?!\.?\d)"
    r" {0,3}(SOUTH|SUR\b|S\b)?"
)
_OTHER_PROJECTION = re.compile(r"LAMBERT|GAUSS|STATE PLANE|STEREOGRAPHIC|ALBERS|CASSINI|POLYCONIC")


@dataclass(frozen=True)
class HeaderCrs:
    """Each as "EPSG:n"."""

    geographic: str | None = None
    projected: str | None = None
    utm_zone: int | None = field(default=None, compare=False)  # even without a datum


def header_crs(text: str) -> HeaderCrs:
    """From EPSG codes, else from one datum and one UTM zone. Several of either settle nothing."""
    text = text.upper().replace("_", " ")
    codes = {int(code) for pair in _CODES.findall(text) for code in pair if code}
    named = _named(text)
    geographic, projected = codes & _GEOGRAPHIC_CODES, codes - _GEOGRAPHIC_CODES
    if geographic and _only(geographic) != named.geographic:
        named = HeaderCrs(_only(geographic))
    named = replace(named, utm_zone=header_zone(text))
    return replace(named, projected=_only(projected)) if projected else named


def header_zone(text: str) -> int | None:
    """The one UTM zone that the text names, with or without a datum."""
    zones = {int(number) for number, _south in _ZONE.findall(text.upper().replace("_", " "))}
    return zones.pop() if len(zones) == 1 else None


def header_datums(text: str) -> list[str]:
    """The geographic CRS of each datum that the text names."""
    text = text.upper().replace("_", " ")
    return [f"EPSG:{code}" for spelling, code, *_zones in _DATUMS if _mentions(text, spelling)]


def _mentions(text: str, datum: str) -> bool:
    # The H that marks a line of SEG-P1 as a header may touch the datum's name.
    return bool(re.search(rf"(?m)(?:^H|(?<![A-Z]))(?:{datum})(?!\d)", text))


def _named(text: str) -> HeaderCrs:
    datums = [each for each in _DATUMS if _mentions(text, each[0])]
    if len(datums) != 1:
        return HeaderCrs()
    _spelling, geographic, series, zones = datums[0]
    found = _ZONE.findall(text)
    numbers = {int(number) for number, _south in found}
    marks = {south for _number, south in found if south}
    # 30S may be the southern hemisphere, or the band of latitude that southern Spain is in.
    is_doubtful = marks == {"S"} and "SOUTH" not in text
    if len(numbers) != 1 or is_doubtful or _OTHER_PROJECTION.search(text):
        return HeaderCrs(f"EPSG:{geographic}")
    (zone,) = numbers
    is_south = bool(marks) or bool(re.search(r"SOUTHERN HEMI|UTM SOUTH|HEMISPHERE\W+S", text))
    if zone not in zones or (is_south and geographic not in _HAVE_SOUTHERN_ZONES):
        return HeaderCrs(f"EPSG:{geographic}")
    return HeaderCrs(f"EPSG:{geographic}", f"EPSG:{series + zone + _SOUTHERN_OFFSET * is_south}")


def _only(codes: set[int]) -> str | None:
    return f"EPSG:{min(codes)}" if len(codes) == 1 else None
