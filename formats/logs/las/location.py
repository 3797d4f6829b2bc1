"""Where a LAS header puts its well, and in which CRS."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pyproj import CRS
from pyproj.exceptions import CRSError

from formats.logs.las.header import Entry
from formats.logs.las.log import Log
from formats.text.headings import counts_backwards, heading_key
from formats.text.numbers import OTHER_MARK, detect_decimal, is_ambiguous, parse_angle
from formats.units import metres_per
from geodesy.datums import BY_CRS, NAD27, NAD83
from geodesy.stated import StatedCrs, crs_in_label
from translation import gettext as _

_AXIS = ("{}", "{}COORD", "{}_COORD", "{}-COORD", "{}CRD", "{}WELL", "{}LOC", "UTM{}", "UTM_{}")
_X = (*(each.format("X") for each in _AXIS), "COORX", "EASTING", "EAST", "UTME")
_Y = (*(each.format("Y") for each in _AXIS), "COORY", "NORTHING", "NORTH", "NRTH", "UTMN")
_LONGITUDE = ("LONG", "LON", "LONGITUDE", "LONGITUD", "SLON", "DLON")
_LATITUDE = ("LATI", "LAT", "LATITUDE", "LATITUD", "SLAT", "DLAT")
_DATUM = ("GDAT", "GEODETIC_DATUM")
_SYSTEM = ("HZCS", "CRS", "PROJ")
_ZONE = ("UTM", "ZONE", "HUSO")
POSITION_MNEMONICS = (*_X, *_Y, *_LONGITUDE, *_LATITUDE, *_DATUM, *_SYSTEM, *_ZONE, "EPSG")

_EPSG = re.compile(r"EPSG\W{0,3}(\d{4,5})\b", re.IGNORECASE)
_ZONE_ALONE = re.compile(r"H[ _]?\d\d?\b.{0,6}|H\d\d[C-X]|\d\d[ _]?N", re.IGNORECASE)
_PACKED = re.compile(r"\bDMS\b|DD\W?MM\W?SS|GG\W?MM\W?SS", re.IGNORECASE)
_ANGLE_UNIT = re.compile(r"\s+(DMS|DEG|DEGREES|GRADOS)$", re.IGNORECASE)
_ALEUTIANS_EAST_DEG = 172


class Point(NamedTuple):
    x: float
    y: float
    crs: str | None  # "EPSG:n", or the header's own word for a datum that is not listed here
    in_degrees: bool = False


@dataclass
class Location:
    projected: Point | None = None  # from X and Y
    geographic: Point | None = None  # from LONG and LATI
    datum: str | None = None  # as a geographic CRS, even where no zone goes with it
    utm_zone: int | None = None  # even where no datum goes with it
    warnings: list[str] = field(default_factory=list)


def locate(log: Log) -> Location:
    stated = _stated(log)
    location = Location(datum=stated.geographic, utm_zone=stated.zone)
    for attribute, read, x, y in (
        ("projected", _projected, log.find(*_X), log.find(*_Y)),
        ("geographic", _geographic, log.find(*_LONGITUDE), log.find(*_LATITUDE)),
    ):
        if not (x and y):
            continue
        try:
            point = read(log, x, y, location.warnings)
        except ValueError:
            message = _("{x} and {y} are not usable as coordinates, and were left aside.")
            x_text, y_text = (f"{each.mnemonic} {each.value!r}" for each in (x, y))
            location.warnings.append(message.format(x=x_text, y=y_text))
        else:
            setattr(location, attribute, point if point.x or point.y else None)
    return location


def altitude_m(log: Log) -> float | None:
    """Z, else the ground level. SIGEOF's Z is in metres even where it does not say so."""
    for mnemonic in ("Z", "EGL", "GL"):
        if entry := log.find(mnemonic):
            entry = _without_suffix(entry, "")
            factor = metres_per(entry.unit or ("m" if mnemonic == "Z" else ""))
            if factor and factor != 1 and "," in entry.value and is_ambiguous(entry.value):
                entry = replace(entry, value=entry.value.replace(",", ""))  # 1,200 ft
            if factor and (value := entry.number()) is not None:
                return round(value * factor, 4)
    return None


def crs_labels(epsg: int) -> tuple[str, str]:
    """GDAT and HZCS for the UTM systems that tables are in."""
    family, zone = divmod(epsg, 100)
    datum, hemisphere = {258: ("ETRS89", "N"), 326: ("WGS84", "N"), 327: ("WGS84", " South")}[
        family
    ]
    return datum, f"UTM {zone}{hemisphere}"


def _geographic(log: Log, x: Entry, y: Entry, warnings: list[str]) -> Point:
    lon = _angle(x, "EWO", r"\b(west|oeste)\b", r"\b(east|este)\b", warnings)
    lat = _angle(y, "NS", r"\b(south|sur)\b", r"\b(north|norte)\b", warnings)
    if abs(lon) > 180 or abs(lat) > 90:
        raise ValueError
    if datum := _stated(log).geographic:
        if datum in (NAD27.crs, NAD83.crs) and 0 < lon < _ALEUTIANS_EAST_DEG:
            message = _("{mnemonic} was made negative, as its datum is North American.")
            warnings.append(message.format(mnemonic=x.mnemonic))
            lon = -lon
        return Point(lon, lat, datum, True)
    epsg = _declared_epsg(log)
    return Point(lon, lat, f"EPSG:{epsg}" if epsg else log.text(*_DATUM), True)


def _angle(entry: Entry, letters: str, negative: str, positive: str, warnings: list[str]) -> float:
    # Degree signs come through old code pages as any odd character.
    text = re.sub(r"(?<=\d) ?[^\x00-\x7f′’‘´″”“]+ ?(?=\d|[NSEWO]|$)", "°", entry.value, count=1)
    text = _ANGLE_UNIT.sub("", text)
    angle = parse_angle(text, "." if "." in text else ",")
    # 40.2500 under DMS is 40° 25' to some programs, and a decimal number to others.
    notes = f"{entry.unit} {entry.description}"
    if _PACKED.search(notes) and "dec" not in notes.lower() and entry.number() is not None:
        raise ValueError
    hemisphere = re.search(r"^[NSEWO]|(?<![A-Z])[NSEWO](?=[A-Z]*$)", text.upper())
    is_other_unit = metres_per(entry.unit) or heading_key(entry.unit) in ("rad", "gon", "grad")
    if angle is None or is_other_unit or (hemisphere and hemisphere[0] not in letters):
        raise ValueError
    label = entry.label.lower()
    is_worded = re.search(negative, label) and not re.search(f"{positive}|negativ|-", label)
    in_unit = counts_backwards(f"{'lon' if 'W' in letters else 'lat'} {entry.unit}")
    if angle > 0 and not hemisphere and (is_worded or in_unit or counts_backwards(label)):
        message = _("{mnemonic} was made negative, as it is described as {label!r}.")
        described = entry.unit if in_unit else entry.label
        warnings.append(message.format(mnemonic=entry.mnemonic, label=described))
        return -angle
    return angle


def _projected(log: Log, x: Entry, y: Entry, warnings: list[str]) -> Point:
    if _axis_in(x.label) == "north" and _axis_in(y.label) == "east":
        message = _("{x} and {y} were exchanged, as {x} is described as {label!r}.")
        warnings.append(message.format(x=x.mnemonic, y=y.mnemonic, label=x.label))
        x, y = y, x
    if heading_key(x.unit).startswith(("deg", "grados")) or "°" in x.unit + x.value:
        return _geographic(log, x, y, warnings)
    x, y = _without_suffix(x, "E"), _without_suffix(y, "N")
    decimal = detect_decimal([x.value, y.value])
    if decimal:  # 712.547 beside 4.382.286
        x, y = (replace(each, value=each.value.replace(OTHER_MARK[decimal], "")) for each in (x, y))
    east, north = x.number(), y.number()
    if east is None or north is None:
        raise ValueError
    unit = x.unit or ("ft" if re.search(r"\b(ft|feet)\b", x.label, re.IGNORECASE) else "")
    if epsg := _declared_epsg(log):
        is_degrees = abs(east) <= 180 and abs(north) <= 90
        is_geographic = f"EPSG:{epsg}" in BY_CRS
        if is_degrees or not is_geographic:
            scale = 1.0 if is_geographic else _into_unit_of(epsg, unit)
            return Point(east * scale, north * scale, f"EPSG:{epsg}")
    factor = metres_per(unit) or 1.0
    if crs := _stated(log, north * factor).projected:
        return Point(east * factor, north * factor, crs)
    if factor != 1:
        message = _("X and Y are in {unit}, so --epsg must name a system in that unit.")
        warnings.append(message.format(unit=unit))
    return Point(east, north, None)


def _axis_in(label: str) -> str | None:
    patterns = {"north": r"\b(northing|latitude?)\b", "east": r"\b(easting|longitude?)\b"}
    found = [axis for axis, words in patterns.items() if re.search(words, label, re.IGNORECASE)]
    return found[0] if len(found) == 1 else None


def _into_unit_of(epsg: int, unit: str) -> float:
    """The factor from the header's unit to the system's. A foot is the system's own foot."""
    try:
        crs = CRS.from_epsg(epsg)
    except CRSError:  # ingest reports it
        return 1.0
    given_m = metres_per(unit)
    if not (given_m and crs.is_projected):
        return 1.0
    scale = given_m / crs.axis_info[0].unit_conversion_factor
    return 1.0 if abs(scale - 1) < 1e-4 else scale


def _without_suffix(entry: Entry, direction: str) -> Entry:
    """712547 m E."""
    found = re.fullmatch(rf"(.*\d) ?(m|ft)? ?(?:{direction})?", entry.value, re.IGNORECASE)
    return replace(entry, value=found[1], unit=found[2] or entry.unit) if found else entry


def _crs_text(log: Log) -> str:
    return " ".join(filter(None, map(log.text, (*_DATUM, *_SYSTEM))))


def _declared_epsg(log: Log) -> int | None:
    """The code of the system before that of the datum, where both are given."""
    codes = _EPSG.findall(f"{_crs_text(log)} EPSG:{log.text('EPSG')}")
    return int(codes[-1]) if codes else None


def _stated(log: Log, northing_m: float | None = None) -> StatedCrs:
    """A zone counts only where the system is UTM, or is not named."""
    system, text = log.text(*_SYSTEM) or "", _crs_text(log)
    if _ZONE_ALONE.fullmatch(system):
        text = f"{log.text(*_DATUM) or ''} UTM {system}"
    elif system and not re.search("(?i)UTM|MGA|AMG|UNIVERSAL|HUSO", system.replace(".", "")):
        return StatedCrs(crs_in_label(text).geographic)
    if not crs_in_label(text).zone and (zone := re.search(r"\d.*", log.text(*_ZONE) or "")):
        text += f" UTM {zone[0]}"
    return crs_in_label(text, northing_m)
