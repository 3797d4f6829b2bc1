"""Reading CRS definitions, and what can be asked of them."""

import re
from functools import lru_cache

from pyproj import CRS
from pyproj.crs import BoundCRS
from pyproj.exceptions import ProjError

from geodesy.datums import ED50, ETRS89, REGCAN95, WGS84, Datum
from geodesy.errors import GeodesyError
from translation import gettext as _

EARTH_RADIUS_RANGE_M = (6_300_000, 6_400_000)
# The datums with rules of their own, and the semi-major axis that their name must come with.
_SEMI_MAJOR_M = {WGS84: 6378137, ETRS89: 6378137, REGCAN95: 6378137, ED50: 6378388}
MAX_DEFINITION_LENGTH = 20_000
# In a PROJ string and in PROJJSON. A bare name is sought only among PROJ's own files.
_PATH = re.compile(r'(init|grids?|file|model)=("|[^ "]*[/\\])|"value":"[^"]*[/\\]', re.IGNORECASE)


@lru_cache(maxsize=256)
def normalise_crs(definition: str | int) -> str:
    """The horizontal part of a CRS, as "EPSG:n" where it is equivalent to one and else as WKT."""
    return _text(parse(definition))


@lru_cache(maxsize=256)
def is_geographic(crs: str) -> bool:
    return unbound(parse(crs)).is_geographic


@lru_cache(maxsize=256)
def geographic_base(crs: str) -> str:
    """The geographic CRS on the same datum. A shift that `crs` carries stays with it."""
    parsed = parse(crs)
    return _text(with_shift_of(parsed, geodetic(parsed)))


@lru_cache(maxsize=256)
def utm_zone(crs: str) -> int | None:
    zone = CRS(crs).utm_zone if crs.startswith("EPSG:") else None
    return int(zone[:-1]) if zone else None


def is_ed50(crs: str) -> bool:
    return datum_of(crs) is ED50


@lru_cache(maxsize=256)
def crs_name(crs: str) -> str:
    return parse(crs).name


@lru_cache(maxsize=256)
def crs_wkt(crs: str) -> str:
    return parse(crs).to_wkt()


@lru_cache(maxsize=256)
def datum_of(crs: str) -> Datum | None:
    return _known_datum(parse(crs))


@lru_cache(maxsize=256)
def parse(definition: str | int) -> CRS:
    """The two-dimensional CRS of a definition. It is bound only on a datum without rules."""
    crs = _horizontal(_read(str(definition).strip("\ufeff\0 \t\r\n")))
    plain = unbound(crs)
    if not (plain.is_projected or (plain.is_geographic and not plain.is_derived)):
        message = _("{name} ({kind}) gives neither longitude and latitude nor map coordinates.")
        raise GeodesyError(message.format(name=plain.name, kind=plain.type_name))
    ellipsoid = plain.ellipsoid
    smallest, largest = EARTH_RADIUS_RANGE_M
    if ellipsoid is None or not smallest < ellipsoid.semi_major_metre < largest:
        message = _("{name} is not a coordinate reference system of the Earth.")
        raise GeodesyError(message.format(name=plain.name))
    return plain if _known_datum(plain) else crs


def unbound(crs: CRS) -> CRS:
    """The CRS without the shift to WGS 84 that it may carry."""
    return crs.source_crs if crs.is_bound and crs.source_crs else crs


def with_shift_of(original: CRS, crs: CRS) -> CRS:
    """`crs`, bound to the shift that `original` carries, if any."""
    if not original.is_bound:
        return crs
    return CRS(BoundCRS(crs, original.target_crs, original.coordinate_operation).to_wkt())


def geodetic(crs: CRS) -> CRS:
    base = unbound(crs).geodetic_crs
    assert base is not None, "`parse` lets through only geographic and projected systems"
    return base


def _read(text: str) -> CRS:
    if text.upper() == "CRS84":
        text = "OGC:CRS84"
    message = _("{text!r} is not a known coordinate reference system.")
    unknown = GeodesyError(message.format(text=text[:80]))
    if len(text) > MAX_DEFINITION_LENGTH:
        raise unknown
    _refuse_paths(text)
    try:
        crs = CRS.from_user_input(f"EPSG:{text}" if text.isdecimal() else text)
    except (ProjError, UnicodeError) as error:
        raise unknown from error
    _refuse_paths(crs.to_json())
    # PROJ answers a bare word with any CRS whose name resembles it.
    if not re.search(r"^\d+$|\w:+\w|[\[{=]|^http", text) and _plain(text) != _plain(crs.name):
        raise unknown
    return crs


def _refuse_paths(definition: str) -> None:
    """PROJ would open whatever file a stranger's definition names."""
    if _PATH.search(re.sub(" ?([=,]) ?", r"\1", " ".join(definition.split()))):
        raise GeodesyError(_("The coordinate reference system names a file. Give its EPSG code."))


def _horizontal(crs: CRS) -> CRS:
    if crs.is_bound:
        return with_shift_of(crs, _horizontal(unbound(crs)))
    if crs.is_compound:
        return _horizontal(crs.sub_crs_list[0])
    has_height = len(crs.axis_info) == 3 and (crs.is_geographic or crs.is_projected)
    return crs.to_2d() if has_height else crs


def _plain(name: str) -> str:
    return re.sub(r"^d_|ensemble$|[^a-z0-9]", "", name.lower())


def _datum_name(crs: CRS) -> str:
    datum = geodetic(crs).datum
    return _plain(datum.name) if datum else ""


def _known_datum(crs: CRS) -> Datum | None:
    ellipsoid, meridian, name = crs.ellipsoid, crs.prime_meridian, _datum_name(crs)
    if ellipsoid is None or meridian is None or meridian.longitude:
        return None
    if ellipsoid.semi_major_metre == ellipsoid.semi_minor_metre:
        return None
    for datum, semi_major_m in _SEMI_MAJOR_M.items():
        if re.fullmatch(datum.pattern, name.upper()) and ellipsoid.semi_major_metre == semi_major_m:
            return datum
    return None


def _text(crs: CRS) -> str:
    code = None if crs.is_bound else _epsg_code(crs)
    return f"EPSG:{code}" if code else crs.to_wkt()


def _epsg_code(crs: CRS) -> str | None:
    """PROJ proposes codes by likeness, even across datums; only an equivalent one is taken."""
    for variant in (crs, _with_axes_swapped(crs)):
        for match in variant.list_authority("EPSG", min_confidence=25):
            candidate = CRS.from_epsg(match.code)
            if variant.equals(candidate, ignore_axis_order=True) and _same_datum(crs, candidate):
                return match.code
    return None


def _same_datum(one: CRS, other: CRS) -> bool:
    known = _known_datum(one)
    return known is _known_datum(other) if known else _datum_name(one) == _datum_name(other)


def _with_axes_swapped(crs: CRS) -> CRS:
    description = crs.to_json_dict()
    description.pop("id", None)
    description["coordinate_system"]["axis"].reverse()
    return CRS.from_json_dict(description)
