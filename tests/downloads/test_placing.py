"""Geometry in a chosen CRS, in KML, and across 180°. And distances from a point."""

import json
from xml.etree import ElementTree

import numpy as np
import pyarrow.parquet as pq
import pyogrio.raw
import pytest
import shapely
from pyproj import CRS, Geod, Transformer

from tests import samples
from tests.api.helpers import all_records, body, download, refusal
from tests.api.test_lines import LINES, load_line
from tests.archive import load
from tests.downloads.opening import features, gdal, readme_of, saved

pytestmark = pytest.mark.django_db

FLIGHTS = "/api/v1/themes/flight-points/"
KML = "{http://www.opengis.net/kml/2.2}"
ACROSS = [[179.9, -17], [-179.9, -17.2]]


def point(lon, lat, **options):
    return load("flight-points", samples.flight_points((lon, lat, 1)), **options)


def geometry_in(path):
    """The EPSG code, the coordinates, and what the file says of itself."""
    if path.suffix == ".parquet":
        table = pq.read_table(path)
        crs = json.loads(table.schema.metadata[b"geo"])["columns"]["geometry"]["crs"]
        wkb, said = table["geometry"].to_numpy(), table.schema.metadata[b"sigeof"].decode()
    else:
        about, _ids, wkb, _values = pyogrio.raw.read(path)
        crs = about["crs"]
        said = readme_of(path) if path.suffix == ".zip" else gdal("ogrinfo", "-so", "-al", path)
    return CRS.from_user_input(crs).to_epsg(), shapely.get_coordinates(shapely.from_wkb(wkb)), said


@pytest.mark.parametrize("suffix", ["gpkg", "shp.zip", "parquet"])
def test_ed50_is_reached_by_the_named_operation(tmp_path, suffix):
    point(-3.7, 40.4)
    epsg, (found,), said = geometry_in(saved(tmp_path, "flight-points", suffix, epsg=23030))
    lat, lon = Transformer.from_pipeline("EPSG:1632").transform(40.4, -3.7, direction="INVERSE")
    expected = Transformer.from_crs(4230, 23030).transform(lat, lon)
    assert (epsg, found.tolist()) == (23030, pytest.approx(expected, abs=0.01))
    assert "Datum shift from WGS 84: EPSG:1632. Its accuracy is 7 m." in said
    assert "NTv2 grid is not installed" in said


@pytest.mark.parametrize("suffix", ["gpkg", "parquet", "tif"])
def test_ed50_in_canarias_says_how_a_gis_must_shift_it(client, suffix):
    corners = [(-16.6 + n % 3 / 100, 28.2 + n // 3 / 100, n) for n in range(9)]
    load("gravity", "lon,lat,A1\n" + "".join(f"{x},{y},{v}\n" for x, y, v in corners), epsg=4326)
    for epsg, is_warned in [(23028, True), (4083, False)]:
        answer = client.get(f"/api/v1/themes/gravity/download.{suffix}?epsg={epsg}")
        assert answer.status_code == 200
        assert ("EPSG:1632, or these" in answer.get("Sigeof-Warnings", "")) == is_warned


def test_kept_coordinates_are_untouched_and_others_are_projected(tmp_path):
    load("gravity", samples.GRAVITY, epsg=25830)
    _epsg, found, said = geometry_in(saved(tmp_path, "gravity", "gpkg", epsg=25830))
    assert (found[0].tolist(), "are unchanged" in said) == ([440000.125, 4474000.5], True)
    point(-3, 0, region="world", campaign=2)
    _epsg, found, _said = geometry_in(saved(tmp_path, "flight-points", "gpkg", epsg=32630))
    assert found[0] == pytest.approx([500_000, 0], abs=1e-6)  # the zone's origin


def test_another_datum_takes_one_operation_that_covers_every_point(client, tmp_path):
    # The Ordnance Survey's worked example, whose Helmert shift is good to a few metres.
    point(1.716073973, 52.658007833, region="world")
    _epsg, found, said = geometry_in(saved(tmp_path, "flight-points", "parquet", epsg=27700))
    assert found[0] == pytest.approx([651409.8, 313177.4], abs=5)
    assert "from WGS 84: EPSG:" in said
    point(-3.7, 40.4, campaign=2)
    assert "is valid" in refusal(client.get(f"{FLIGHTS}download.gpkg?epsg=27700"), 422)["detail"]


@pytest.mark.parametrize(
    ("asked", "status", "said"),
    [
        ("gpkg?epsg=x", 400, "number of a CRS"),
        ("gpkg?epsg=99999", 400, "not a known"),
        ("gpkg?epsg=4978", 400, "neither longitude"),
        ("gpkg?epsg=7415", 400, "heights"),
        *((f"{each}?epsg=25830", 400, "is fixed") for each in ("geojson", "kml", "csv", "xlsx")),
        ("gpkg?epsg=4042", 422, "No datum shift is known"),
        ("shp.zip?epsg=23030", 422, "is valid"),
        ("parquet?epsg=25830", 422, "is valid"),
        ("gpkg?epsg=32639", 422, "no place"),
    ],
)
def test_what_cannot_be_done_rightly_is_refused(client, asked, status, said):
    point(140, -1, region="world")
    assert said in refusal(client.get(f"{FLIGHTS}download.{asked}"), status)["detail"]


def test_kml_has_the_table_and_places_of_geojson(tmp_path):
    load("petrophysics", samples.PETROPHYSICS, epsg=25830)
    ours, path = (saved(tmp_path, "petrophysics", each) for each in ("geojson", "kml"))
    for expected, found in zip(features(ours), features(path), strict=True):
        assert found["geometry"]["coordinates"][:2] == pytest.approx(
            expected["geometry"]["coordinates"], abs=1e-12
        )
        for name in ("ID", "K", "DA", "LL1", "LL2"):
            assert found["properties"].get(name) == expected["properties"][name]


def test_a_line_across_180_stays_short_in_every_format(client, tmp_path):
    load_line("F-1", ACROSS, epsg=4326, region="world")
    for suffix in ("gpkg", "shp.zip", "geojson", "parquet"):
        found = geometry_in(saved(tmp_path, LINES, suffix))[1]
        assert found == pytest.approx(np.array([[179.9, -17], [180.1, -17.2]])), suffix
    kml = ElementTree.fromstring(download(client, LINES, "kml"))
    parts = [each.text.replace(",", " ").split() for each in kml.iter(f"{KML}coordinates")]
    assert np.array(parts, float) == pytest.approx(
        np.array([[179.9, -17, 180, -17.1], [-180, -17.1, -179.9, -17.2]])
    )
    length_m = Geod(ellps="WGS84").inv(*np.ravel(ACROSS))[2]
    for epsg, length in ((32701, length_m), (3460, length_m), (4720, 0.08**0.5)):
        found = geometry_in(saved(tmp_path, LINES, "gpkg", epsg=epsg))[1]
        assert shapely.LineString(found).length == pytest.approx(length, rel=2e-3), epsg
    refused = refusal(client.get(f"/api/v1/themes/{LINES}/download.gpkg?epsg=3857"), 422)
    assert "crosses 180°" in refused["detail"]
    (listed,) = all_records(client, LINES, near="-179.9,-17.2,10")
    assert listed["distance"] == 0


def test_near_gives_distances_and_pages_by_them(client):
    steps = [3, 1, 2, 1, 5, 1, 90]
    rows = ((-3.7, 40 + each / 1000, n) for n, each in enumerate(steps))
    load("flight-points", samples.flight_points(*rows))
    near = {"near": "-3.7,40,1000", "page_size": 2}
    found = all_records(client, "flight-points", ordering="distance", **near)
    assert [each["MAG"] for each in found] == [1, 3, 5, 2, 0, 4]
    # A degree of latitude is 111,034.6 m at 40° N.
    expected = [111.0346 * each for each in (1, 1, 1, 2, 3, 5)]
    assert [each["distance"] for each in found] == pytest.approx(expected, abs=0.002)
    far_first = all_records(client, "flight-points", ordering="-distance,-MAG", **near)
    assert far_first == found[::-1]
    by_id = all_records(client, "flight-points", **near)
    assert by_id == sorted(found, key=lambda each: each["ID"])
    table = json.loads(body(client.get("/map/flight-points/table/", {"near": near["near"]})))
    assert (table["columns"][0], table["rows"][0][0]) == ("distance", by_id[0]["distance"])
    assert "distance" not in all_records(client, "flight-points")[0]
    assert "near" in refusal(client.get(f"{FLIGHTS}records/?ordering=distance"), 400)["detail"]
    assert b"distance" not in download(client, "flight-points", "csv", near=near["near"])
