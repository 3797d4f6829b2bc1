"""The coordinate reference systems on offer."""

import re
from functools import cache

import numpy as np
from django.utils.translation import gettext as _

from geodesy import Geodesy, utm_epsg
from geodesy.crs import datum_of, geographic_base, parse
from geodesy.datums import ED50, ETRS89, REGCAN95, SPANISH_ZONES, WGS84
from geodesy.territory import territory
from portal.wms.drawing.frame import WEB_MERCATOR
from portal.wms.exceptions import ServiceError
from themes.query.published import Published
from themes.references.installed import installed_geodesy

CRS84 = "CRS:84"
EVERYWHERE = (CRS84, WGS84.crs, ETRS89.crs, WEB_MERCATOR)
EUROPEAN = ("EPSG:3034", "EPSG:3035")  # INSPIRE's conic and equal-area systems
ALIASES = {"OGC:CRS84": CRS84, "EPSG:900913": WEB_MERCATOR, "EPSG:102100": WEB_MERCATOR}
ANY_UTM = re.compile(r"EPSG:32[67](0[1-9]|[1-5]\d|60)")


@cache
def offered() -> list[str]:
    served = territory()
    own = [f"EPSG:{each}" for each in served.epsgs]
    if served.is_spain:
        datums = (ETRS89, REGCAN95, ED50, WGS84)
        own += [each.crs for each in datums]
        own += filter(None, (d.utm(n, is_north=True) for d in datums for n in SPANISH_ZONES))
    else:
        own += [base for each in own if (base := geographic_base(each)).startswith("EPSG:")]
        own += [f"EPSG:{utm_epsg(*each)}" for each in zip(*_territory_points(), strict=True)]
    is_european = any(datum_of(each) is ETRS89 for each in own)
    return list(dict.fromkeys([*EVERYWHERE, *own, *EUROPEAN * is_european]))


def named(text: str, *, is_old: bool) -> str:
    """Every UTM zone of WGS 84 is taken, since a campaign may lie anywhere."""
    name = ALIASES.get(text.upper(), text.upper())
    if name not in offered() and not ANY_UTM.fullmatch(name):
        message = _("The service does not offer {name}. It offers: {names}.")
        locator = "SRS" if is_old else "CRS"
        message = message.format(name=text[:80], names=", ".join(offered()))
        raise ServiceError(message, locator, f"Invalid{locator}")
    return name


def definition(name: str) -> str:
    """As `geodesy` takes it."""
    return WGS84.crs if name == CRS84 else name


def in_axis_order(name: str, box: tuple[float, ...], *, is_old: bool) -> tuple[float, ...]:
    """From x first to the order of the CRS, or back. In WMS 1.1.1, x always comes first."""
    if is_old or name == CRS84 or not _is_north_first(name):
        return box
    return box[1], box[0], box[3], box[2]


def geodesy_for(name: str, published: Published) -> Geodesy:
    """Where a datum's shift must be chosen, the territory chooses it, and never the picture."""

    def make() -> Geodesy:
        geodesy = installed_geodesy()
        geodesy.from_wgs84(*_territory_points(definition(name)), definition(name))
        return geodesy

    datum = datum_of(definition(name))
    return Geodesy() if datum and datum.is_modern else published.kept(("geodesy", name), make)


@cache
def _is_north_first(name: str) -> bool:
    first = parse(name).axis_info[0]
    return first.name.lower() in ("northing", "geodetic latitude")


def _territory_points(crs: str = "") -> tuple[list[float], list[float]]:
    """Spread over the regions whose tables share the datum of `crs`, or else over all."""
    regions = territory().regions
    own = [r for r in regions if crs and geographic_base(f"EPSG:{r.epsg}") == geographic_base(crs)]
    points = [
        (float(lon), float(lat))
        for region in own or regions
        for west, south, east, north in region.boxes
        for lon in np.linspace(west, east, 2 * int(east - west) + 5)[1::2]
        for lat in np.linspace(south, north, 7)[1::2]
    ]
    return [each[0] for each in points], [each[1] for each in points]
