"""Lines, whose boxes say little of where they run."""

import json

import pytest

from tests.api.helpers import all_records, download
from tests.archive import load
from tests.downloads.opening import features, gdal, saved
from tests.portal.tiles import full_zoom_ids

pytestmark = pytest.mark.django_db

LINES = "seismic-lines"
DIAGONAL = [[-4, 40], [-3.5, 40.5], [-3, 41]]


def load_line(name, vertices, **options):
    rows = (f"{name},{100 + n},{x},{y}\n" for n, (x, y) in enumerate(vertices))
    return load(LINES, "LINE,SP,X,Y\n" + "".join(rows), **options)


@pytest.mark.parametrize(
    ("box", "expected"),
    [
        ((-3.2, 40.1, -3.1, 40.2), 0),  # beside the line, within its box
        ((-3.8, 40.2, -3.7, 40.3), 1),  # crossed, with no vertex inside
        ((-4.1, 39.9, -2.9, 41.1), 1),
    ],
)
def test_every_route_tests_the_line_and_not_its_box(client, box, expected):
    load_line("D-1", DIAGONAL, epsg=4326)
    load_line("D-2", [[-6, 38], [-6, 38.1]], epsg=4326)
    west, south, east, north = box
    bbox, items = f"{west},{south},{east},{north}", f"/ogc/collections/{LINES}/items"
    latitude_first = {
        "bbox": f"{south},{west},{north},{east}",
        "bbox-crs": "http://www.opengis.net/def/crs/EPSG/0/4258",
    }
    assert {
        client.get(f"/api/v1/themes/{LINES}/count/", {"bbox": bbox}).json()["count"],
        len(all_records(client, LINES, bbox=bbox)),
        len(client.get(items, {"bbox": bbox}).json()["features"]),
        len(client.get(items, latitude_first).json()["features"]),
        len(json.loads(download(client, LINES, "geojson", bbox=bbox))["features"]),
        len(full_zoom_ids(client, LINES, (-3.5, 40.5, -3.5, 40.5), bbox=bbox)),
    } == {expected}


def test_near_measures_to_the_line_between_its_vertices(client):
    load_line("N-1", [[-4, 40], [-4, 41]], epsg=4326)
    # At 40.5 N, 0.01 degrees of longitude are 847.6 m.
    counts = [len(all_records(client, LINES, near=f"-3.99,40.5,{radius}")) for radius in (847, 848)]
    assert counts == [0, 1]


@pytest.mark.parametrize("suffix", ["shp.zip", "gpkg", "geojson"])
def test_lines_keep_every_vertex(tmp_path, suffix):
    load_line("D-1", DIAGONAL, epsg=4326)
    load_line("D-2", DIAGONAL[:2], epsg=4326)
    found = [each["geometry"] for each in features(saved(tmp_path, LINES, suffix))]
    assert found == [
        {"type": "LineString", "coordinates": each} for each in (DIAGONAL, DIAGONAL[:2])
    ]


def test_a_canarian_shapefile_has_the_stored_vertices_and_the_documented_names(tmp_path):
    vertices = [[-760123.25, 3190456.5], [-750000, 3191000.125]]
    load_line("C-1", vertices, epsg=23030)
    path = saved(tmp_path, LINES, "shp.zip")
    assert 'ID["EPSG",23030]' in gdal("ogrinfo", "-so", "-al", path)
    assert features(path)[0]["geometry"]["coordinates"] == vertices
    about = gdal("ogrinfo", "-so", "-al", saved(tmp_path, "seismic-segy", "shp.zip"))
    assert all(f"\n{name}: " in about for name in ("CAMPAÑA", "AÑO_SEG-Y"))
