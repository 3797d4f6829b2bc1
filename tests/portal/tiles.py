"""Addresses of tiles, and their content as GDAL reads it."""

import math
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely


def tile_position(lon, lat, zoom):
    """The slippy-map formula, with the fraction within the tile."""
    phi = math.radians(lat)
    down = (1 - math.log(math.tan(phi) + 1 / math.cos(phi)) / math.pi) / 2
    return (lon + 180) / 360 * 2**zoom, down * 2**zoom


def tile_url(slug, lon, lat, zoom, suffix="mvt"):
    x, y = tile_position(lon, lat, zoom)
    return f"/tiles/{slug}/{zoom}/{int(x)}/{int(y)}.{suffix}"


def layers(client, slug, lon, lat, zoom, **parameters):
    """By layer, a list of properties, with `shape` in EPSG:3857."""
    return _layers(client, tile_url(slug, lon, lat, zoom), parameters)


def full_zoom_ids(client, slug, box, **parameters):
    """Of the records in the tiles of zoom 18 that cover a box, in order."""
    corners = (tile_position(*each, 18) for each in (box[:2], box[2:]))
    (left, bottom), (right, top) = (map(int, each) for each in corners)
    places = product(range(left, right + 1), range(top, bottom + 1))
    tiles = (_layers(client, f"/tiles/{slug}/18/{x}/{y}.mvt", parameters) for x, y in places)
    return sorted(each["ID"] for tile in tiles for each in tile.get("records", []))


def _layers(client, url, parameters):
    response = client.get(url, parameters)
    assert response.status_code == 200, response.content
    found = {}
    if not response.content:
        return found
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "-".join(url.split("/")[3:]))
        path.write_bytes(response.content)
        for name, _kind in pyogrio.list_layers(path):
            meta, _ids, shapes, columns = pyogrio.raw.read(path, layer=name)
            names = [*meta["fields"], "shape"]
            rows = zip(*columns, shapely.from_wkb(shapes), strict=True)
            found[name] = [dict(zip(names, row, strict=True)) for row in rows]
    return found


def surface_at(client, slug, points, zoom, **parameters):
    """The surface's value at each point."""
    grids, values = {}, []
    for lon, lat in points:
        url = tile_url(slug, lon, lat, zoom, "f32")
        if url not in grids:
            grids[url] = np.frombuffer(client.get(url, parameters).content, "<f4")
        column, row = (int(each % 1 * 256) + 1 for each in tile_position(lon, lat, zoom))
        values.append(grids[url][row * 258 + column] if len(grids[url]) else np.nan)
    return np.array(values)
