"""Raster layers that the operator adds under the data, from XYZ or WMTS services."""

import json
import os
import re
from dataclasses import dataclass

from django.core.exceptions import ImproperlyConfigured

VARIABLE = "SIGEOF_MAP_LAYERS"
ORIGIN = re.compile(r"https?://[\w.-]+(:\d+)?(?=/)")
WMTS_PLACEHOLDERS = {"{TileMatrix}": "{z}", "{TileCol}": "{x}", "{TileRow}": "{y}"}


@dataclass(frozen=True)
class Backdrop:
    name: str
    url: str  # a template of Web Mercator tiles
    attribution: str = ""
    max_zoom: int = 19


def backdrops() -> list[Backdrop]:
    try:
        return [_backdrop(**each) for each in json.loads(os.environ.get(VARIABLE) or "[]")]
    except (ValueError, TypeError, AttributeError) as error:
        raise ImproperlyConfigured(
            f"{VARIABLE} must be a JSON list of objects with name, url and, optionally, "
            f"attribution and max_zoom: {error}"
        ) from error


def backdrop_origins() -> list[str]:
    return sorted({found[0] for each in backdrops() if (found := ORIGIN.match(each.url))})


def _backdrop(name: str, url: str, attribution: str = "", max_zoom: int = 19) -> Backdrop:
    for wmts, xyz in WMTS_PLACEHOLDERS.items():
        url = url.replace(wmts, xyz)
    if not ORIGIN.match(url) or not all(each in url for each in WMTS_PLACEHOLDERS.values()):
        raise ValueError(f"{url} is no http(s) address with {{z}}, {{x}} and {{y}}.")
    return Backdrop(name, url, attribution, int(max_zoom))
