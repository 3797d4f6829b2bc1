import io
import json
import zipfile

import numpy as np
import pyogrio.raw
import pytest
import shapely
from django.core.exceptions import ImproperlyConfigured
from django.http import HttpResponse
from pyproj import Transformer
from shapely.geometry import shape

from portal.middleware import content_security_policy
from tests.archive import load
from tests.formats.sounding_files import USF
from themes.models import Sheet

pytestmark = pytest.mark.django_db

STATIONS = "lon,lat,A1\n-3.7,40.4,-85.5\n-3.6,40.35,12.25\n"
UTM_TO_DEGREES = Transformer.from_crs(25830, 4326, always_xy=True)
UTM_BOX = shapely.box(440_000, 4_470_000, 450_000, 4_480_000)
TRIANGLE = shapely.Polygon([(-4, 40), (-3, 40), (-3, 41)])
KML = """<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><Polygon>
<outerBoundaryIs><LinearRing><coordinates>-4,40,0 -3, 40,0
-3,41,0 -4,40,0</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"""


def search(client, text):
    return client.get("/map/search/", {"q": text}).json()["results"]


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def upload(client, content):
    return client.post("/map/outline/", content, content_type="application/octet-stream")


def test_a_draft_is_absent_from_page_search_table_and_scale(client):
    load("gravity", STATIONS, epsg=4326, name="Reservada", publish=False)
    load("ves", USF, at=(-3.7, 40.4), epsg=4326, publish=False)
    assert b"Reservada" not in client.get("/").content
    assert search(client, "reservada") == []
    assert {each["kind"] for each in search(client, "1")} <= {"sheet", "sheet200"}
    assert client.get("/map/gravity/table/").json()["rows"] == []
    assert client.get("/map/gravity/scale/").json() == {"quantiles": []}


def test_search_ignores_case_accents_and_word_order(client):
    load("gravity", STATIONS, epsg=4326, name="Cuenca de ALMAZÁN", campaign=56)
    Sheet.objects.create(label="531", name="Ávila de los Caballeros")
    for text in ("almazan cuenca", "Almazán", "56"):
        assert ("campaign", "56") in [(each["kind"], each["key"]) for each in search(client, text)]
    assert [each["key"] for each in search(client, "avila")] == ["531"]
    assert [each["key"] for each in search(client, "hoja 571 bis")] == ["571B"]


def test_search_finds_sheets_by_number_and_says_what_names_need(client):
    def note(text):
        return client.get("/map/search/", {"q": text}).json()["note"]

    load("gravity", "lon,lat,A1,NH50K\n-3.7,40.4,1,H-938\n", name="Cuenca de Nerva")
    assert (
        client.get("/api/v1/themes/gravity/records/?NH50K=938&sheet=MTN 559").json()["count"] == 1
    )
    for text, key in (("H-938", "938"), ("MTN 938", "938"), ("MTN 45", "45"), ("mtn509", "509")):
        assert [each["key"] for each in search(client, text)] == [key]
    assert "IGN's index" in note("Aracena")
    assert "IGN's index" in note("hoja Nerva")
    assert note("Nerva") == note("H-938") == note("H-4") == ""
    Sheet.objects.create(label="938", name="Nerva")
    assert [each["key"] for each in search(client, "MTN Nerva")] == ["938"]
    assert note("Aracena") == ""


@pytest.mark.parametrize("text", ["", "\0", "%", "9" * 400, "²", "EPSG:9999 1 2", "1e999 2"])
def test_odd_searches_find_nothing(client, text):
    load("gravity", STATIONS, epsg=4326)
    assert search(client, text) == []


@pytest.mark.parametrize(
    "text",
    ["40.5, -3.75", "-3.75 40.5", "40,5 -3,75", "40,5; −3,75", "40°30'N 3°45'0\"W", "3.75O 40.5N"],
)
def test_typed_degrees(client, text):
    assert search(client, text)[0]["bounds"][:2] == pytest.approx([-3.75, 40.5])


def test_typed_metres_offer_both_datums_unless_one_is_named(client):
    etrs89, ed50 = search(client, "440000 4470000")
    assert ("ETRS89" in etrs89["detail"], "ED50" in ed50["detail"]) == (True, True)
    assert etrs89["bounds"][:2] == pytest.approx(UTM_TO_DEGREES.transform(440_000, 4_470_000))
    assert search(client, "440000 4470000 epsg:23030") == [ed50]


def test_the_cursor_is_projected_only_around_spain(client):
    etrs89, ed50 = client.get("/map/position/?lon=-3&lat=40").json()["projected"]
    assert (etrs89["x"], etrs89["y"]) == pytest.approx((500_000, 4_427_757.2), abs=0.1)
    # In central Spain, ED50 coordinates are about 109 m and 208 m greater.
    assert (ed50["x"] - etrs89["x"], ed50["y"] - etrs89["y"]) == pytest.approx((109, 208), abs=4)
    assert (etrs89["rough"], ed50["rough"]) == (False, True)
    assert client.get("/map/position/?lon=140&lat=nan").json() == {"projected": []}
    assert client.get("/map/position/?lon=east").status_code == 400


def test_the_table_holds_what_the_api_lists(client):
    load("gravity", STATIONS, epsg=4326)
    table = client.post("/map/gravity/table/", {"polygon": TRIANGLE.wkt, "A1__gte": 0}).json()
    (listed,) = client.get("/api/v1/themes/gravity/records/?A1__gte=0").json()["results"]
    ((*values, record_id, lon, lat),) = table["rows"]
    assert values == [listed[name] for name in table["columns"]]
    assert (record_id, lon, lat) == (listed["ID"], -3.6, 40.35)


def test_the_table_refuses_one_record_over_the_limit(client):
    rows = "".join(f"{-3 - n / 1e5:.5f},40,2.6\n" for n in range(10_001))
    load("petrophysics", "lon,lat,DR\n" + rows, epsg=4326)
    refusal = client.get("/map/petrophysics/table/")
    assert (refusal.status_code, refusal.json()["count"]) == (422, 10_001)
    assert len(client.get("/map/petrophysics/table/?bbox=-4,39,-3.000005,41").json()["rows"]) == 1e4


def test_the_scale_follows_the_view(client):
    load("gravity", STATIONS, epsg=4326)
    load("petrophysics", "lon,lat,DR\n-3,40,2.5\n-3,41,2.9\n", epsg=4326)

    def ends(url):
        return client.get(url).json()["quantiles"][::40]

    assert ends("/map/gravity/scale/") == [-85.5, 12.25]
    assert ends("/map/gravity/scale/?bbox=-3.65,40,-3,41") == pytest.approx([12.25] * 2, abs=1e-3)
    assert ends("/map/gravity/scale/?bbox=10,10,11,11") == []
    assert ends("/map/petrophysics/scale/?value=DR") == [2.5, 2.9]


@pytest.mark.parametrize(
    "content",
    [
        shapely.to_geojson(TRIANGLE).encode("utf-8-sig"),
        TRIANGLE.wkt.encode("utf-16"),
        KML.encode(),
        zipped({"doc.kml": KML}),
    ],
    ids=["geojson", "wkt", "kml", "kmz"],
)
def test_outlines_in_degrees(client, content):
    assert shape(upload(client, content).json()["geometry"]).equals(TRIANGLE)


def test_projected_outlines_need_their_crs(client, tmp_path):
    shapes = np.array([UTM_BOX.wkb], object)
    pyogrio.raw.write(tmp_path / "a.shp", shapes, [], [], geometry_type="Polygon", crs="EPSG:25830")
    members = {f"Área/{path.name.upper()}": path.read_bytes() for path in tmp_path.iterdir()}
    named = {"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25830"}}}
    corner = shapely.Point(UTM_TO_DEGREES.transform(440_000, 4_470_000))
    for content in (zipped(members), json.dumps(UTM_BOX.__geo_interface__ | named)):
        assert shape(upload(client, content).json()["geometry"]).boundary.distance(corner) < 1e-6

    del members["Área/A.PRJ"]
    assert "a.prj" in upload(client, zipped(members)).json()["detail"]
    assert "EPSG:4326" in upload(client, shapely.to_geojson(UTM_BOX)).json()["detail"]


@pytest.mark.parametrize(
    "content",
    [
        b" ",
        b"PK\3\4 cut short",
        b"{",
        b"<kml>",
        b"\xff\0\x89",
        b"POINT(1 2)",
        b"POLYGON((0 0,1 1,1 0,0 1,0 0))",
        KML.replace("-3,41,0", "north").encode(),
        zipped({"a.shp": "text", "a.shx": "", "a.prj": ""}),
        zipped({"a.shp": b"\0\0\x27\x0a", "a.shx": "", "a.prj": ""}),
        zipped({"a.kml": " " * 11 * 2**20}),
    ],
    ids=range(11),
)
def test_a_file_without_a_sound_outline_is_refused(client, content):
    response = upload(client, content)
    assert (response.status_code, response["Content-Type"]) == (400, "application/problem+json")


def test_the_policy_allows_only_this_host_and_the_operators_layers(client, rf, monkeypatch):
    policy = client.get("/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy
    assert "http" not in policy

    url = "https://tiles.example/wmts?TileMatrix={TileMatrix}&TileRow={TileRow}&TileCol={TileCol}"
    monkeypatch.setenv("SIGEOF_MAP_LAYERS", json.dumps([{"name": "Relief", "url": url}]))
    response = content_security_policy(lambda _request: HttpResponse())(rf.get("/"))
    assert "connect-src 'self' https://tiles.example;" in response["Content-Security-Policy"]
    (layer,) = client.get("/").context["description"]["backdrops"]
    assert layer["url"].endswith("TileMatrix={z}&TileRow={y}&TileCol={x}")

    monkeypatch.setenv("SIGEOF_MAP_LAYERS", '[{"name": "Relief", "url": "https://tiles.example/"}]')
    with pytest.raises(ImproperlyConfigured, match="SIGEOF_MAP_LAYERS"):
        content_security_policy(HttpResponse)
