"""The datums that files name in words: their spellings, and the EPSG codes of their UTM zones."""

import re
from typing import NamedTuple

SPANISH_ZONES = range(27, 32)
_ALL_ZONES = range(1, 61)


class Datum(NamedTuple):
    spellings: str  # a pattern for upper case, in which a space is any one mark or none
    epsg: int  # of its geographic CRS
    zones: range = range(0)
    north: int = 0  # the code of a northern UTM zone, less its number
    south: int = 0
    is_modern: bool = False  # within two metres of WGS 84

    @property
    def pattern(self) -> str:
        return self.spellings.replace(" ", r"\W?")

    @property
    def crs(self) -> str:
        return f"EPSG:{self.epsg}"

    def utm(self, zone: int, *, is_north: bool) -> str | None:
        series = self.north if is_north else self.south
        return f"EPSG:{series + zone}" if series and zone in self.zones else None


WGS84 = Datum(
    "(?:WGS|WORLD GEODETIC SYSTEM) (?:19)?84", 4326, _ALL_ZONES, 32600, 32700, is_modern=True
)
ETRS89 = Datum(
    "(?:ETRS|EUROPEAN TERRESTRIAL(?: REFERENCE SYSTEM)?)(?: (?:19)?89)?",
    *(4258, range(28, 38), 25800),
    is_modern=True,
)
REGCAN95 = Datum(
    "REGCAN(?: (?:19)?95)?|RED GEODESICA DE CANARIAS 1995",
    *(4081, range(27, 29), 4055),
    is_modern=True,
)
ED50 = Datum(
    r"(?:ED|EUROPE(?:AN|O)?(?:\W*(?:DATUM|DE|OF)){0,2}\W{0,2}) (?:19)?50",
    *(4230, range(28, 39), 23000),
)
NAD27 = Datum("(?:NAD|NORTH AMERICAN(?: DATUM)?) (?:19)?27", 4267, range(1, 23), 26700)
NAD83 = Datum("(?:NAD|NORTH AMERICAN(?: DATUM)?) (?:19)?83", 4269, range(1, 24), 26900)
DATUMS = (
    *(WGS84, ETRS89, REGCAN95, ED50, NAD27, NAD83),
    Datum("WGS (?:19)?72", 4322, _ALL_ZONES, 32200, 32300),
    Datum("GDA (?:19)?94|MGA94", 4283, range(48, 59), south=28300, is_modern=True),
    Datum("GDA 2020|MGA2020", 7844, range(46, 60), south=7800, is_modern=True),
    Datum("AGD 66", 4202, range(49, 59), south=20200),
    Datum("AGD 84", 4203, range(49, 57), south=20300),
    Datum("NZGD 2000", 4167, is_modern=True),
    Datum("NZGD 49", 4272),
    Datum("SIRGAS 2000", 4674, is_modern=True),
    Datum("PSAD 56", 4248),
    Datum("OSGB (?:19)?36", 4277),
    Datum("TM 65", 4299),
    Datum("TM 75", 4300),
    Datum("DHDN", 4314),
    Datum("CH 1903", 4149),
    Datum("ARC 1960", 4210),
)
ANY_DATUM = "|".join(each.pattern for each in DATUMS)
BY_CRS = {each.crs: each for each in DATUMS}


def datums_in(text: str) -> list[Datum]:
    """In the order of the upper-case text. The H of a SEG-P1 header line may touch a name."""
    starts = {
        each: found.start()
        for each in DATUMS
        if (found := re.search(rf"(?m)(?:^H|(?<![A-Z]))(?:{each.pattern})(?!\d)", text))
    }
    return sorted(starts, key=starts.__getitem__)


def lie_apart(*geographic: str | None) -> bool:
    """Whether taking one of these geographic systems for another would move a point."""
    named = set(filter(None, geographic))
    return len(named) > 1 and not all(each in BY_CRS and BY_CRS[each].is_modern for each in named)
