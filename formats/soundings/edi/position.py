"""Where a sounding is: at >HEAD's position, or at its sensors' offset from the reference."""

import math
import re
from typing import NamedTuple

from pyproj import Geod

from formats.nulls import is_null_height
from formats.soundings.edi.blocks import EMPTY, Block
from formats.soundings.edi.sites import Section, Site
from formats.soundings.edi.sounding import Sounding
from formats.source import Source
from formats.text.fortran import real
from formats.text.numbers import parse_angle
from formats.units import FOOT_M, metres_per
from translation import gettext as _

SAME_SITE_M = 500  # sensors lie this near their site
MAP_COORDINATE_M = 1_000_000  # no survey lies this far from its reference
FILLERS_DEG = (0, 1 + 1 / 60 + 1 / 3600)  # programs write these for both of two unknown angles
LATITUDE, LONGITUDE = ("LAT", "LATITUDE"), ("LONG", "LON", "LONGITUDE")

_WITH_UNIT = re.compile(
    r"([-+]?[0-9]{1,5}(?:[.,][0-9]+)?) ?(m|met[er]{2}s?|ft|feet)", re.IGNORECASE
)
_SIGNED_PARTS = r"(-[0-9]+|0+):(-[0-9]+|0+):(-[0-9.]+|[0.]+)|0+:-[0-9]+:[0-9.]+"
_WGS84 = Geod(ellps="WGS84")


class Place(NamedTuple):
    longitude: float
    latitude: float


def locate(site: Site, warnings: list[str]) -> tuple[Place | None, float | None]:
    """The position and the elevation in metres."""
    head, section = site.document.first("HEAD"), site.sections[0]
    stated, reference = _place(head), _place(section.reference, "REF")
    elevations = [_elevation_m(head, "ELEV"), _elevation_m(section.reference, "REFELEV")]
    if own := _place(section.start):
        return own, _elevation_m(section.start, "ELEV")
    north_m, east_m, down_m = _offset_m(site)
    if site.is_alone and stated:
        if reference and (gap_m := _gap_m(stated, reference, north_m, east_m)) > SAME_SITE_M:
            message = _("LAT and LONG were used. REFLAT and REFLONG lie {metres} m from them.")
            warnings.append(message.format(metres=round(gap_m)))
        return stated, next((each for each in elevations if each is not None), None)
    origin = reference or stated
    elevation = next((each - down_m for each in reversed(elevations) if each is not None), None)
    if origin is None or (site.is_alone and math.hypot(north_m, east_m) < SAME_SITE_M):
        return origin, elevation
    if math.hypot(north_m, east_m) >= MAP_COORDINATE_M:
        warnings.append(
            _("The sensors' X and Y look like map coordinates, so the file's reference was used.")
        )
        return origin, next((each for each in elevations if each is not None), None)
    if site.is_alone:
        message = _("The sounding was put at its sensors, {metres} m from REFLAT and REFLONG.")
        warnings.append(message.format(metres=round(math.hypot(north_m, east_m))))
    if section.measurement("HX") is None and section.measurement("EX") is None:
        warnings.append(_("The section names no sensors, so it was put at the file's reference."))
    return _moved(origin, north_m, east_m), elevation


def reference_for(site: Site, place: Place) -> Place:
    """The reference from which the sounding's offsets lead to this place."""
    north_m, east_m, _down_m = _offset_m(site)
    offset_m = math.hypot(north_m, east_m)
    if offset_m >= MAP_COORDINATE_M or (site.is_alone and offset_m < SAME_SITE_M):
        return place
    return _moved(place, -north_m, -east_m)


def set_place(sounding: Sounding, longitude: float, latitude: float, source: Source) -> None:
    """From the angles of another format, which are NaN where it gives none."""
    if math.isnan(longitude + latitude) or _is_filler(longitude, latitude):
        return
    if abs(longitude) > 360 or abs(latitude) > 90:
        message, remedy = _("This is not a latitude and a longitude."), _("Correct the value.")
        raise source.error(message, remedy, value=f"{latitude:g}, {longitude:g}")
    sounding.longitude, sounding.latitude = longitude - 360 * round(longitude / 360), latitude


def _is_filler(longitude: float, latitude: float) -> bool:
    is_round = any(math.isclose(abs(latitude), each, rel_tol=1e-4) for each in FILLERS_DEG)
    return is_round and abs(longitude) == abs(latitude)


def _place(block: Block | None, prefix: str = "") -> Place | None:
    """None also for a filler."""
    if block is None:
        return None
    longitude = _angle(block, [prefix + each for each in LONGITUDE], 360)
    latitude = _angle(block, [prefix + each for each in LATITUDE], 90)
    if longitude is None or latitude is None or _is_filler(longitude, latitude):
        return None
    return Place(longitude - 360 * round(longitude / 360), latitude)


def _angle(block: Block, names: list[str], limit: float) -> float | None:
    name = next((each for each in names if block.options.get(each)), None)
    if name is None:
        return None
    text = block.options[name]
    try:
        angle = _sexagesimal(text) if ":" in text else parse_angle(text.replace(",", "."))
    except ValueError:
        angle = math.inf
    if angle is not None and EMPTY / 10 <= abs(angle) < math.inf:
        return None
    if angle is not None and abs(angle) > limit:
        raise block.option_error(
            name,
            _("This is not an angle of up to {limit} degrees.").format(limit=limit),
            _("Write it as -3:42:09.5 or -3.70264, negative to the south and west."),
        )
    return angle


def _sexagesimal(text: str) -> float | None:
    """Programs that round 59.996 seconds write 60.00, and some give every part the sign."""
    text = re.sub(r": +", ":", text)
    if whole := re.fullmatch(r"([-+]?)([0-9]{1,3}):60:0+(\.0*)?", text):
        return float(f"{whole[1]}{int(whole[2]) + 1}")
    if re.fullmatch(_SIGNED_PARTS, text) and "-" in text:
        text = "-" + text.replace("-", "")
    start, _colon, seconds = text.rpartition(":")
    if ":" in start and seconds.rstrip("0") in ("6", "60.") and seconds.startswith("60"):
        return parse_angle(f"{start}:59.99999999")
    return parse_angle(text)


def metres_per_unit(block: Block | None) -> float:
    return (block and metres_per(block.options.get("UNITS", ""))) or 1.0


def _elevation_m(block: Block | None, option: str) -> float | None:
    if block and (found := _WITH_UNIT.fullmatch(block.options.get(option, ""))):
        return real(found[1]) * (1.0 if found[2][0] in "mM" else FOOT_M)
    value = block.number(option) if block else math.nan
    return None if math.isnan(value) or is_null_height(value) else value * metres_per_unit(block)


def _offset_m(site: Site) -> tuple[float, float, float]:
    """North, east and down: of the coil or, where soundings share that, of the dipole's middle."""
    section = site.sections[0]
    coil, dipole = section.measurement("HX"), section.measurement("EX")
    if dipole and (coil is None or _shares_coil(section, site)):
        ends = [(dipole.number(axis, 0), dipole.number(f"{axis}2", 0)) for axis in "XYZ"]
        offset = [(first + second) / 2 for first, second in ends]
    else:
        offset = [coil.number(axis, 0) if coil else 0.0 for axis in "XYZ"]
    north, east, down = (each * metres_per_unit(section.reference) for each in offset)
    return north, east, down


def _shares_coil(section: Section, site: Site) -> bool:
    coil = section.measurement("HX")
    others = (each for each in site.document.sections if each not in site.sections)
    return any(each.measurement("HX") is coil for each in others)


def _moved(origin: Place, north_m: float, east_m: float) -> Place:
    if not (north_m or east_m):
        return origin
    azimuth = math.degrees(math.atan2(east_m, north_m))
    return Place(*_WGS84.fwd(*origin, azimuth, math.hypot(north_m, east_m))[:2])


def _gap_m(stated: Place, reference: Place, north_m: float, east_m: float) -> float:
    candidates = (reference, _moved(reference, north_m, east_m))
    return min(_WGS84.inv(*stated, *each)[2] for each in candidates)
