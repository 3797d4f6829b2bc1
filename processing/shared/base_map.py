"""The shapes and names of the site's own base map, for maps that the server draws."""

import json
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Any

import shapely
from django.contrib.staticfiles import finders

Feature = tuple[str, Any]  # a name, if it has one, and a shape in degrees


def base_features(file: str, kind: str) -> list[Feature]:
    """The largest places come first. There are none where the front end is not built."""
    return _by_kind(file).get(kind, [])


@cache
def _by_kind(file: str) -> dict[str, list[Feature]]:
    path, found = finders.find(f"basemap/{file}.json"), defaultdict(list)
    features = json.loads(Path(path).read_bytes(), object_hook=_compact) if path else []
    for _area, kind, name, shape in sorted(features, key=lambda each: -each[0]):
        found[kind].append((name, shape))
    return dict(found)


def _compact(node: dict[str, Any]) -> Any:
    """As each object is parsed, since lists of coordinates take ten times the memory."""
    if "coordinates" in node:
        return shapely.geometry.shape(node)
    if "geometry" in node:
        about = node["properties"]
        return about.get("area", 0), about.get("kind", ""), about.get("name", ""), node["geometry"]
    return node.get("features", node)
