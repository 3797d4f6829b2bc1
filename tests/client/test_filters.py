from datetime import UTC, datetime

import geopandas
import numpy as np
import pytest
import shapely
from pyproj import Transformer

from sigeof_client.filters import filter_of

BOX = shapely.box(300_000, 4_400_000, 700_000, 4_500_000)


def test_an_area_in_metres_keeps_its_straight_sides():
    """Between the corners alone, the north side would pass 2.7 km too far south."""
    degrees = Transformer.from_crs(25830, 4326, always_xy=True).transform
    frame = geopandas.GeoDataFrame(geometry=[BOX, None], crs=25830)
    for area, crs in ((frame, None), (BOX, 25830), (np.array(BOX.bounds), "EPSG:25830")):
        outline = shapely.from_wkt(filter_of(area, crs, {})["polygon"])
        inside, outside = (shapely.Point(degrees(501e3, 4_500_000 + e)) for e in (-1, 1))
        assert (outline.contains(inside), outline.contains(outside)) == (True, False)


def test_values_become_json():
    given = {"ids": np.arange(2), "as_of": datetime(2026, 3, 1, tzinfo=UTC), "sheet": None}
    found = filter_of(None, None, given)
    assert (found["ids"], type(found["ids"][0]), "sheet" in found) == ([0, 1], int, False)
    assert datetime.fromisoformat(found["as_of"]) == given["as_of"]


@pytest.mark.parametrize(
    ("area", "crs", "words"),
    [
        (geopandas.GeoSeries([BOX]), None, "no CRS"),
        (geopandas.GeoSeries([BOX], crs=25830), 23030, "already has a CRS"),
        (geopandas.GeoSeries([], crs=25830), None, "made of polygons"),
        (shapely.Point(0, 0), None, "Buffer"),
        ((1, 0, 0, 1), None, "west, south"),
        (shapely.box(7e5, 8e6, 9e5, 8.1e6), 32760, "crosses 180"),
        (None, 25830, "always in degrees"),
    ],
)
def test_a_doubtful_area_is_refused(area, crs, words):
    with pytest.raises(ValueError, match=words):
        filter_of(area, crs, {})
