"""What a file declares of its coordinate system, as "EPSG:n" where that is certain, else WKT."""

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from pyproj import CRS
from pyproj.crs import GeographicCRS, ProjectedCRS
from pyproj.database import query_crs_info
from pyproj.exceptions import CRSError

from formats.source import Source
from formats.text.decoding import head_text
from translation import gettext as _

WGS84 = "EPSG:4326"

_DEFINITION = re.compile(
    r"\s*\w+\s*\[|(EPSG|ESRI|OGC|urn):[\w:.,-]+$|https?://www\.opengis\.net/def/crs/[\w./]+$",
    re.IGNORECASE,
)
# WKT can wrap a PROJ string, and PROJ opens the files that it names while it reads it.
NAMED_FILE = re.compile(r"(init|grids?|file|model)\s*=(?!@null |epsg:\d+ )", re.IGNORECASE)
_ONE_PARALLEL = ("lat_0", "lon_0", "k_0", "x_0", "y_0")
_TWO_PARALLELS = ("lat_1", "lat_2", "lat_0", "lon_0", "x_0", "y_0")
# The methods that GXF and ASEG-GDF2 share, with their parameters in the order of the file.
_METHODS = {
    "transversemercator": ("tmerc", _ONE_PARALLEL),
    "lambertconicconformal1sp": ("lcc", ("lat_1", *_ONE_PARALLEL[1:])),
    "lambertconicconformal2sp": ("lcc", _TWO_PARALLELS),
    "mercator1sp": ("merc", _ONE_PARALLEL),
    "mercator2sp": ("merc", ("lat_ts", "lon_0", "x_0", "y_0")),
    "obliquestereographic": ("sterea", _ONE_PARALLEL),
    "polarstereographic": ("stere", _ONE_PARALLEL),
    "albersconic": ("aea", _TWO_PARALLELS),
}


@dataclass(frozen=True)
class Projection:
    """A coordinate system spelt out in a header. Angles are in degrees, lengths in metres."""

    name: str
    datum: str
    semi_major_m: float
    shape: float  # eccentricity, or inverse flattening where it exceeds 1
    prime_meridian_deg: float
    method: str
    parameters: tuple[float, ...]


def crs_from_definition(definition: str | dict[str, Any], warnings: list[str]) -> str | None:
    """From WKT, PROJJSON or an authority's code. One that makes no sense gives a warning."""
    try:
        # PROJ would also take a loose name, or a pipeline that names files.
        if NAMED_FILE.search(str(definition)):
            raise ValueError(definition)
        if isinstance(definition, dict) and "type" in definition:
            crs = _horizontal(CRS.from_json_dict(definition))
        elif isinstance(definition, str) and _DEFINITION.match(definition):
            crs = _horizontal(CRS.from_user_input(definition))
        else:
            raise ValueError(definition)
        if crs.is_geographic or crs.is_projected:
            return _code(crs) or crs.to_wkt()
    except (CRSError, ValueError):
        pass
    warnings.append(_not_understood(str(definition)))
    return None


def crs_from_projection(projection: Projection, warnings: list[str]) -> str | None:
    try:
        crs = _build(projection)
        if crs is None:
            warnings.append(_not_understood(f"{projection.name}, {projection.method}"))
            return None
        if _contradicts_its_name(crs):
            warnings.append(
                _(
                    "The coordinate system is named {name}, but its parameters say otherwise. "
                    "The parameters are used; --epsg overrides them."
                ).format(name=projection.name)
            )
            return crs.to_wkt()
        return _code(crs) or crs.to_wkt()
    except (CRSError, ValueError):
        warnings.append(_not_understood(projection.name))
        return None


def crs_from_sidecar(sidecar: Source | None, warnings: list[str]) -> str | None:
    """From a .prj or .met file: WKT, an EPSG code, ArcInfo keywords or an ASEG PROJ record."""
    text = head_text(sidecar).strip() if sidecar else ""
    if not text:
        return None
    if _DEFINITION.match(text):
        return crs_from_definition(text, warnings)
    if re.match(r"Projection\s", text, re.IGNORECASE):
        return _crs_from_arcinfo(text, warnings)
    if projection := find_proj_record(text):
        return crs_from_projection(projection, warnings)
    warnings.append(_not_understood(text))
    return None


def crs_from_name(name: str) -> str | None:
    """The system that EPSG calls so, whatever the spaces and the letter case."""
    code = _codes_by_name().get(_key(name))
    return f"EPSG:{code}" if code else None


def find_proj_record(text: str) -> Projection | None:
    """ASEG-GDF2's PROJ record. Writers ignore its widths, so the semi-major axis anchors it."""
    number = r"[-+]?\d+(?:\.\d*)?"
    record = re.search(
        rf"^PROJ(.{{1,120}}?)\s(6\d{{6}}(?:\.\d*)?)\s+({number})\s+({number})"
        rf"[ \t]*([A-Za-z*](?:[A-Za-z _]|\(\dSP\))*)?((?:[ \t]*{number}(?![\d.]))*)[ \t]*$",
        text,
        re.MULTILINE,
    )
    if not record:
        return None
    names = re.split(r"\s{2,}|\t", record[1].strip())
    axis_m, shape, meridian_deg = map(float, record.group(2, 3, 4))
    parameters = tuple(map(float, re.findall(number, record[6])))
    method = (record[5] or "Geographic").strip()
    return Projection(names[0], names[-1], axis_m, shape, meridian_deg, method, parameters)


def metres_per_unit(crs: str) -> float | None:
    """The length of a projected system's unit. None where the coordinates are angles."""
    system = CRS.from_user_input(crs)
    return system.axis_info[0].unit_conversion_factor if system.is_projected else None


def _not_understood(definition: str) -> str:
    return _("The coordinate system {name!r} is not understood. Give it with --epsg.").format(
        name=" ".join(definition.split())[:80]
    )


def _crs_from_arcinfo(text: str, warnings: list[str]) -> str | None:
    """Only UTM and degrees on a named datum: GDAL would assume a datum for the rest."""
    words = dict(re.findall(r"^\s*(\w+)[ \t]+(\S+)", text.upper(), re.MULTILINE))
    datum = re.sub(r"^EUR_[A-Z]$", "ED50", words.get("DATUM", ""))  # its regional shifts
    name = None
    if (words.get("PROJECTION"), words.get("UNITS", "DD")) == ("GEOGRAPHIC", "DD"):
        name = datum
    elif (words.get("PROJECTION"), words.get("UNITS", "METERS")) == ("UTM", "METERS"):
        name = f"{datum} UTM zone {words.get('ZONE')}N" if words.get("ZONE", "").isdigit() else None
    shifted = any(words.get(key, "0").strip("0.") for key in ("XSHIFT", "YSHIFT"))
    if name and not shifted and (code := crs_from_name(name)):
        return code
    warnings.append(_not_understood(text))
    return None


def _key(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


@cache
def _codes_by_name() -> dict[str, str]:
    kinds: Any = ["GEOGRAPHIC_2D_CRS", "PROJECTED_CRS"]
    return {_key(info.name): info.code for info in query_crs_info("EPSG", kinds)}


def _named(name: str) -> CRS | None:
    """Exact names only: PROJ's own search settles for a similar one."""
    code = crs_from_name(name)
    return CRS(code) if code else None


def _horizontal(crs: CRS) -> CRS:
    if crs.is_bound and crs.source_crs:
        return _horizontal(crs.source_crs)
    if crs.is_compound:
        return _horizontal(crs.sub_crs_list[0])
    return crs.to_2d() if len(crs.axis_info) > 2 else crs


def _code(crs: CRS) -> str | None:
    """PROJ also proposes systems that share only the ellipsoid, so each proposal is checked."""
    if crs.equals("OGC:CRS84") and _datum_names(crs) & _datum_names(CRS(WGS84)):
        return WGS84
    named = _named(crs.name)
    if named and _same_parameters(crs, named):
        return named.to_string()
    for match in crs.list_authority("EPSG", min_confidence=25):
        candidate = CRS.from_epsg(match.code)
        same_datum = match.confidence >= 90 or _datum_names(crs) & _datum_names(candidate)
        if same_datum and _same_parameters(crs, candidate):
            return f"EPSG:{match.code}"
    return None


def _datum_names(crs: CRS) -> set[str]:
    names = (part.name for part in (crs.datum, crs.geodetic_crs) if part)
    return {_key(name.removeprefix("D_").removesuffix(" ensemble")) for name in names}


def _same_parameters(one: CRS, other: CRS) -> bool:
    units = (crs.axis_info[0].unit_conversion_factor for crs in (one, other))
    return math.isclose(*units, rel_tol=1e-9) and _same_earth(one, other) and _same_map(one, other)


def _same_earth(one: CRS, other: CRS) -> bool:
    def figure_m(crs: CRS) -> tuple[float, ...]:
        earth, meridian = crs.ellipsoid, crs.prime_meridian
        if earth is None or meridian is None:
            return (math.nan,) * 3
        angle_rad = meridian.longitude * float(meridian.unit_conversion_factor)
        return earth.semi_major_metre, earth.semi_minor_metre, angle_rad * earth.semi_major_metre

    return all(abs(a - b) < 0.1 for a, b in zip(figure_m(one), figure_m(other), strict=True))


def _same_map(one: CRS, other: CRS) -> bool:
    first, second = one.coordinate_operation, other.coordinate_operation
    if first is None or second is None:
        return first is second
    ours, theirs = (
        {p.code: float(p.value) * p.unit_conversion_factor for p in operation.params}
        for operation in (first, second)
    )
    return (
        first.method_name == second.method_name
        and ours.keys() == theirs.keys()
        and all(math.isclose(ours[k], theirs[k], rel_tol=5e-9, abs_tol=1e-9) for k in ours)
    )


def _contradicts_its_name(crs: CRS) -> bool:
    if named := _named(crs.name):
        return not (_same_earth(crs, named) and _same_map(crs, named))
    zone = re.search(r"zone (\d+)", crs.name, re.IGNORECASE)
    return bool(zone and crs.utm_zone and int(zone[1]) != int(crs.utm_zone[:-1]))


def _build(projection: Projection) -> CRS | None:
    base = _geographic(projection)
    method = _key(projection.method)
    if method == "geographic":
        return base
    proj, names = _METHODS.get(method, ("", ()))
    if not proj or len(projection.parameters) < len(names):
        named = _named(projection.name)
        return named if named and _same_earth(named, base) else None
    parameters = dict(zip(names, projection.parameters, strict=False))
    if "lat_1" in parameters:
        parameters.setdefault("lat_0", parameters["lat_1"])
    conversion = CRS.from_dict({"proj": proj, **parameters}).coordinate_operation
    built = CRS(ProjectedCRS(conversion, projection.name or "unnamed", geodetic_crs=base))
    named = _named(projection.name)
    # The named system may count in feet where the header gives metres.
    return named if named and _same_earth(named, built) and _same_map(named, built) else built


def _geographic(projection: Projection) -> CRS:
    shape = projection.shape
    ratio = 1 - 1 / shape if shape > 1 else math.sqrt(1 - shape**2)
    axis_m, degrees = projection.semi_major_m, projection.prime_meridian_deg
    # Under its bare name, PROJ would take the datum for the real one whatever its ellipsoid.
    label = f"{projection.datum} as declared"
    datum = {
        "type": "GeodeticReferenceFrame",
        "name": label,
        "ellipsoid": {"name": label, "semi_major_axis": axis_m, "semi_minor_axis": axis_m * ratio},
        "prime_meridian": {"name": label if degrees else "Greenwich", "longitude": degrees},
    }
    declared = CRS(GeographicCRS(label, datum))
    for name in (projection.datum, projection.name.partition("/")[0]):
        named = _named(name)
        if named and named.is_geographic and _same_earth(named, declared):
            return named
    return declared
