"""Positions as visitors type them, and as the map shows them under the cursor."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from geodesy import Geodesy, GeodesyError, crs_name
from geodesy.territory import territory
from themes.models import ShiftGrid
from themes.references.installed import installed_geodesy

ANGLE = re.compile(
    r"""([-+]?\d+(?:\.\d+)?)\s*[°º]?\s*
    (?:(?<=[°º\s])(\d+(?:\.\d+)?)\s*['′’]\s*(?:(\d+(?:\.\d+)?)\s*(?:["″”]|'')\s*)?)?
    ([NSEWO])?""",
    re.VERBOSE,
)
PAIR = re.compile(rf"{ANGLE.pattern}(?:[\s,;]+|(?<=[NSEWO])){ANGLE.pattern}", re.VERBOSE)
EPSG_CODE = re.compile(r"EPSG[:\s]*(\d{4,5})\b")


@dataclass(frozen=True)
class Reading:
    """One meaning of typed coordinates."""

    lon: float
    lat: float
    crs: str


def geodesy() -> Geodesy:
    return _geodesy_with(tuple(ShiftGrid.objects.order_by("name").values_list("file", flat=True)))


@lru_cache(maxsize=1)
def _geodesy_with(_grid_files: tuple[Any, ...]) -> Geodesy:
    return installed_geodesy()


def projected(lon: float, lat: float) -> list[dict[str, Any]]:
    """The position in the portal's projections, which mean something only in its territory."""
    served = territory()
    if not (region := served.region_at(lon, lat)):
        return []
    transform = geodesy()
    rough = bool(transform.lacks_grid([lon], [lat])[0])
    found = []
    for epsg in served.usual_epsgs if served.is_spain else [served.epsg_of(region)]:
        x, y = transform.from_wgs84([lon], [lat], f"EPSG:{epsg}")
        found.append({"epsg": epsg, "x": x[0], "y": y[0], "rough": rough and epsg == 23030})
    return found


def readings(text: str) -> list[Reading]:
    """Every meaning that the text can have, the likeliest first; the visitor chooses."""
    text = text.upper().replace("−", "-")
    named = EPSG_CODE.search(text)
    text = EPSG_CODE.sub("", text).strip(" ,;()")
    if "." not in text and re.search(r"[^,][\s;]", text):  # the commas are decimal ones
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    if not (pair := PAIR.fullmatch(text)):
        return []
    parts = pair.groups()
    (first, first_side), (second, second_side) = _angle(*parts[:4]), _angle(*parts[4:])
    if named and named[1] != "4326":
        return _placed(first, second, [int(named[1])], installed_geodesy())
    if max(abs(first), abs(second)) > 360:
        return _placed(first, second, territory().usual_epsgs, geodesy())

    orders = []
    if first_side != "lon" and second_side != "lat":
        orders.append((second, first))
    if first_side != "lat" and second_side != "lon":
        orders.append((first, second))
    possible = [(lon, lat) for lon, lat in orders if abs(lon) <= 180 and abs(lat) <= 90]
    possible.sort(key=lambda each: not territory().contains([each[0]], [each[1]])[0])
    return [Reading(lon, lat, "WGS 84") for lon, lat in dict.fromkeys(possible)]


def _angle(degrees: str, minutes: str, seconds: str, letter: str) -> tuple[float, str]:
    size = abs(float(degrees)) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    negative = degrees.startswith("-") or letter in ("S", "W", "O")
    side = "" if not letter else "lat" if letter in "NS" else "lon"
    return -size if negative else size, side


def _placed(x: float, y: float, epsgs: Any, transform: Geodesy) -> list[Reading]:
    found = []
    for epsg in epsgs:
        crs = f"EPSG:{epsg}"
        try:
            placed = transform.to_wgs84([x], [y], crs)
        except GeodesyError:
            continue
        if math.isfinite(placed.lon[0]):
            found.append(Reading(placed.lon[0], placed.lat[0], f"{crs_name(crs)}"))
    return found
