"""What LAS files say of their well: its position, its date, and what was logged."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _
from pyproj import Geod

from formats.logs.las import Log
from formats.logs.las.location import Point, locate
from formats.text.dates import DateOrder, parse_dates
from geodesy import Geodesy, GeodesyError, geographic_base, is_geographic
from themes.items import Position

LARGEST_DISAGREEMENT_M = 100
LARGEST_DATUM_SHIFT_M = 1000


def position_of(log: Log, epsg: int | None, warnings: list[str]) -> Position | None:
    """X and Y where their CRS is known or `epsg` can be it, else longitude and latitude."""
    location = locate(log)
    warnings += location.warnings
    projected, geographic = location.projected, location.geographic
    # Ingest refuses an unknown CRS, and names it.
    if geographic and geographic.crs:
        with suppress(GeodesyError):
            geographic = geographic._replace(crs=geographic_base(geographic.crs))
    point = projected or geographic
    if projected and geographic:
        crs = f"EPSG:{epsg}" if epsg else projected.crs
        with suppress(GeodesyError):
            if crs is None or is_geographic(crs):
                point = geographic
                warnings += _other_place(projected, geographic, location.utm_zone)
            else:
                warnings += _disagreement(projected._replace(crs=crs), geographic)
    if point is None:
        return None
    hints = (None, None) if point.in_degrees else (location.datum, location.utm_zone)
    return Position([point.x], [point.y], point.crs, point.in_degrees, *hints)


def _gap_m(*points: Point) -> float:
    first, second = (
        Geodesy().to_wgs84([each.x], [each.y], each.crs or "EPSG:4326") for each in points
    )
    return float(Geod(ellps="WGS84").inv(first.lon, first.lat, second.lon, second.lat)[2][0])


def _other_place(projected: Point, geographic: Point, zone: int | None) -> list[str]:
    """A zone without its datum is enough to find a wrong hemisphere or a mistyped degree."""
    if not zone:
        return []
    any_datum = f"EPSG:{(32600 if geographic.y >= 0 else 32700) + abs(zone)}"
    gap_m = _gap_m(projected._replace(crs=any_datum), geographic)
    message = _(
        "The header's latitude and longitude were used, but its X and Y in UTM zone {zone} lie "
        "{gap:.0f} km from them. To use X and Y, give their CRS with --epsg."
    )
    return [message.format(zone=zone, gap=gap_m / 1000)] if gap_m > LARGEST_DATUM_SHIFT_M else []


def _disagreement(*points: Point) -> list[str]:
    gap_m = _gap_m(*points)
    message = _("X and Y were used. The header's latitude and longitude lie {gap:.0f} m from them.")
    return [message.format(gap=gap_m)] if gap_m > LARGEST_DISAGREEMENT_M else []


def date_of(log: Log, order: DateOrder | None, warnings: list[str]) -> str | None:
    """The order is the curator's, else the one that the line states, unless the date defies it."""
    entry = log.find("DATE")
    if entry is None:
        return None
    text = f"{entry.unit} {entry.value}" if entry.unit[:1].isdigit() else entry.value
    label = entry.description.upper().replace("-", "/")
    if re.search("EXPORT|CREAT", label):  # as Petrel writes it
        message = _("DATE is when the file was written, not when the well was logged.")
        warnings.append(message)
        return None
    stated: DateOrder | None = "mdy" if "MM/DD/" in label else "dmy" if "DD/MM/" in label else None
    parsed = parse_dates(pa.array([text]), order or stated)
    if parsed.bad[0] and not order:
        parsed = parse_dates(pa.array([text]))
    date: str | None = parsed.iso[0].as_py()
    if date is None:
        warnings.append(_("DATE {text!r} is not a date, and was left aside.").format(text=text))
    elif parsed.ambiguous:
        message = _("DATE {text!r} was read with the day first. --date-order mdy changes that.")
        warnings.append(message.format(text=text))
    return date


def extent_of(logs: Sequence[Log]) -> dict[str, Any]:
    """The fields PROF_INI, PROF_FIN and CURVAS of these logs together."""
    depths_m = [each for log in logs if (each := log.depth_m) is not None]
    known_m = np.concatenate([[], *(each[np.isfinite(each)] for each in depths_m)])
    names = (each.name.partition("[")[0] for log in logs for each in log.measured)
    return {
        "PROF_INI": float(known_m.min()) if len(known_m) else None,
        "PROF_FIN": float(known_m.max()) if len(known_m) else None,
        "CURVAS": ", ".join(dict.fromkeys(names)) or None,
    }
