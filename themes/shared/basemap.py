"""What the server knows from the base map."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from django.contrib.staticfiles import finders
from shapely.geometry import shape

from geophysics.arrays import Floats

OFFSHORE_DEG = 0.1  # more than the coarsest coastline is off


def basemap_features(name: str) -> list[dict[str, Any]]:
    """As GeoJSON. Empty where the front end is not built."""
    path = finders.find(f"basemap/{name}.json")
    return json.loads(Path(path).read_bytes())["features"] if path else []


def is_mostly_at_sea(lon: Floats, lat: Floats) -> bool:
    step = max(len(lon) // 20, 1)
    points = shapely.points((np.asarray(lon[::step]) + 180) % 360 - 180, lat[::step])
    on_land = np.unique(_land().query(points, "dwithin", OFFSHORE_DEG)[0])
    return bool(len(_land())) and len(on_land) < len(points) / 2


@cache
def _land() -> shapely.STRtree:
    features = basemap_features("countries")
    countries = [shape(e["geometry"]) for e in features if e["properties"]["kind"] == "country"]
    return shapely.STRtree(shapely.get_parts(countries))
