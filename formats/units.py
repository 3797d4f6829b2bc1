"""Units as people spell them, and the factors between them."""

import math
import re
import unicodedata
from typing import NamedTuple

from formats.text.headings import heading_key

FOOT_M = 0.3048


class Unit(NamedTuple):
    quantity: str
    size: float  # in the quantity's first unit


# Spellings are in the form that `_plain` gives.
_SPELLINGS: dict[str, dict[str, float]] = {
    "length": {
        "m mts masl msnm mamsl magl": 1,
        "km": 1000,
        "dm": 0.1,
        "cm": 0.01,
        "mm": 0.001,
        "ft foot feet pies fasl ftasl": FOOT_M,
        "usft ftus ussurveyfeet ussurveyfoot": 1200 / 3937,
    },
    "angle": {"° deg dega degree degrees grados dd decimaldegrees gradosdecimales": 1},
    "acceleration": {
        "mgal mgals milligal milligals miligal miligales": 1,
        "gal": 1000,
        "ugal microgal microgals": 0.001,
        "um/s2 ums2 ums-2 um/s/s um/sec2 gu ug gravityunit gravityunits": 0.1,
        "nm/s2": 0.0001,
        "m/s2 ms-2": 100_000,
    },
    "magnetic field": {
        "nt nanotesla nanoteslas gamma gammas": 1,
        "pt": 0.001,
        "ut microtesla": 1000,
        "gauss": 100_000,
        "tesla": 1e9,
    },
    "electric field": {"mv/km uv/m": 1, "mv/m v/km": 1000, "v/m": 1e6},
    "voltage": {"mv": 1, "uv": 0.001, "v": 1000},
    "magnetic gradient": {"nt/m ntm-1": 1, "nt/km pt/m": 0.001, "nt/ft": 1 / FOOT_M},
    "density": {
        "g/cm3 g/cc g/c3 gr/cm3 gr/cc gcc gcm3 gcm-3 t/m3 g/ml": 1,
        "kg/m3 kgm3 kgm-3": 0.001,
    },
    "speed": {"m/s ms-1 m/sec m/seg": 1, "km/s kms-1 km/sec km/seg": 1000, "ft/s ft/sec": FOOT_M},
    "proportion": {
        "% pct percent perc porcentaje wt% vol% %vol": 1,
        "fraction frac fraccion v/v tantoporuno": 100,
        "ppm mg/kg eppm ppme ppmeu ppmeth parts/million": 0.0001,
        "ppb": 0.0000001,
    },
    "resistivity": {"ohmm": 1, "kohmm": 1000, "ohmcm": 0.01, "ohmft": FOOT_M},
    "count rate": {"cps c/s counts/s counts/sec cuentas/s": 1, "cpm": 1 / 60},
    "dose rate": {"ngy/h ngy/hr ngyh": 1},
    # Volume susceptibility in SI is 4π times that in cgs.
    "susceptibility": {
        "10-6cgs 1e-6cgs cgs10-6 cgs1e-6 ucgs ucgse06 ucgse-06 ucgs10-6 10-6ucgs microcgs": 1,
        "cgs emu emu/cc emu/cm3": 1e6,
        "si": 1e6 / (4 * math.pi),
        "10-3si e-3si 1e-3si si10-3 si1e-3 msi": 1e3 / (4 * math.pi),
        "10-5si e-5si 1e-5si si10-5 si1e-5": 10 / (4 * math.pi),
        "10-6si e-6si 1e-6si si10-6 si1e-6 usi": 1 / (4 * math.pi),
    },
}
# Most of these are also words or initials, as in Lat_S. They count only where their quantity is
# expected.
_WHERE_EXPECTED: dict[str, dict[str, float]] = {
    "length": {"mt": 1, "f": FOOT_M, "in": 0.0254, "1in 01in": 0.00254},  # LAS's .1IN
    "time": {"ms msec mseg": 1, "s sec seg": 1000, "us usec": 0.001, "ns nsec": 1e-6},
    "voltage": {"nv": 1e-6, "pv": 1e-9},
    "current": {"A": 1, "mA": 0.001, "uA": 1e-6},
    "resistance": {"ohm ohms ohmio ohmios ω": 1, "kohm kω": 1000, "mohm mω": 0.001, "megohm": 1e6},
}
_UNITS, _EXPECTED_UNITS = (
    {
        spelling.lower(): Unit(quantity, size)
        for quantity, sizes in table.items()
        for spellings, size in sizes.items()
        for spelling in spellings.split()
    }
    for table in (_SPELLINGS, _WHERE_EXPECTED)
)


# Units that are written out: "micrometres per second squared".
_WORDS = {
    r"[\s_]p[eo]r[\s_](?!cent|ciento|uno)": "/",
    r"met(re|er|ro)s?": "m",
    r"seconds?|segundos?": "s",
    r"hours?|horas?": "h",
    r"gram(me|o)?s?": "g",
    r"squared": "2",
    r"(?<=si|gs)[\s_]*units?": "",
    r"cubic[\s_]*(centi)?m": r"\1m3",
    r"micro(?=m)": "u",
    r"milli(?=m)": "m",
    r"centi(?=m)": "c",
    r"kilo(?=[mg])": "k",
}


def _plain(spelling: str) -> str:
    text = re.sub(r"^Mg(?=\W*m\W*[3³])", "t", spelling)  # mega, which the case alone tells
    text = re.sub(r"^M(?:ohm|Ω)$", "megohm", text)
    text = unicodedata.normalize("NFKD", text.replace("º", "°").casefold())
    text = re.sub(r"[\u0300-\u036f]", "", text).replace("μ", "u").replace("−", "-")
    for word, symbol in _WORDS.items():
        text = re.sub(word, symbol, text)
    return re.sub(r"[\s_^*.·×x]", "", text)


def find_unit(spelling: str) -> Unit | None:
    """The unit, also where a heading writes its slash as an underscore: `km_s`."""
    if size := ohm_metres_per(spelling):
        return Unit("resistivity", size)
    return _UNITS.get(_plain(spelling)) or _UNITS.get(_plain(spelling.replace("_", "/")))


def conversion_factor(source: str, target: str) -> float | None:
    """What turns a value in `source` into one in `target`. None if nothing does."""
    have, want = _expected(source), _expected(target)
    if have is None or want is None or have.quantity != want.quantity:
        return None
    return have.size / want.size


def metres_per(unit: str) -> float | None:
    """The size of a unit of length, whatever marks stand round it."""
    return None if "/" in unit else conversion_factor(heading_key(unit), "m")


def ohm_metres_per(unit: str) -> float | None:
    """The size of a unit of resistivity, which people write as ohm.m, ohm-m and even ohm/m."""
    match = re.fullmatch(r"(k?)(?:ohmios?|ohms?|ω)x?(.+)", heading_key(unit))
    length = metres_per(match[2]) if match else None
    return length * (1000 if match[1] else 1) if match and length else None


def units_like(unit: str) -> list[str]:
    """One spelling of each unit of the same quantity."""
    known = _expected(unit)
    sizes = (_WHERE_EXPECTED | _SPELLINGS)[known.quantity] if known else {}
    return [each.split()[0] for each in sizes]


def _expected(spelling: str) -> Unit | None:
    return find_unit(spelling) or _EXPECTED_UNITS.get(_plain(spelling))
