import re
import subprocess

import pytest
from drf_spectacular.validation import validate_schema

from tests import samples
from tests.api.helpers import refusal
from tests.archive import load
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

FLIGHTS = "/ogc/collections/flight-points"
EPSG = "http://www.opengis.net/def/crs/EPSG/0/"


def links_of(content):
    return {each["rel"]: each["href"] for each in content["links"]}


def values(client, **parameters):
    response = client.get(f"{FLIGHTS}/items", parameters)
    assert response.status_code == 200, response.content
    return [each["properties"]["MAG"] for each in response.json()["features"]]


def test_every_link_from_the_landing_page_answers(client):
    load("flight-points", samples.FLIGHT_POINTS)
    landing = links_of(client.get("/ogc/").json())
    assert {"service-desc", "conformance", "data"} <= set(landing)
    collections = client.get(landing["data"], {"f": "json"}).json()["collections"]
    assert [each["id"] for each in collections] == list(all_themes())
    for holder in (landing, *map(links_of, collections)):
        assert {client.get(href).status_code for href in holder.values()} == {200}
    extent = client.get(FLIGHTS).json()["extent"]["spatial"]["bbox"][0]
    assert extent == pytest.approx([-6.3, 37.5, -6.123456789012, 37.7])


def test_the_definition_is_valid_and_tells_clients_the_page_size(client):
    document = client.get("/ogc/api").json()
    validate_schema(document)
    limit = document["components"]["parameters"]["limit"]["schema"]
    listed = document["paths"]["/collections/gravity/items"]["get"]["parameters"]
    by_name = {each.get("name"): each for each in listed}
    assert (limit["default"], limit["maximum"]) == (1000, 100_000)
    assert {"$ref": "#/components/parameters/limit"} in listed
    assert [by_name["IE"][key] for key in ("in", "style", "explode")] == ["query", "form", False]
    assert "POST" not in client.options(f"{FLIGHTS}/items")["Allow"]


def test_schemas_and_queryables_describe_what_features_hold(client):
    load("flight-points", samples.FLIGHT_POINTS)
    held = client.get(f"{FLIGHTS}/items").json()["features"][2]["properties"]
    schema = client.get(f"{FLIGHTS}/schema").json()["properties"]
    assert schema.pop("geometry")["format"] == "geometry-point"
    assert (
        list(schema) == list(held) == list(client.get(f"{FLIGHTS}/queryables").json()["properties"])
    )
    assert (schema["MAG"]["type"], schema["MAG"]["x-ogc-unit"]) == ("number", "nT")
    assert values(client, LINEA="010") == [-12.5, 43000]


def test_the_themes_limit_caps_a_page_but_not_the_selection(client, monkeypatch):
    monkeypatch.setitem(vars(all_themes()["flight-points"]), "limit", 512)
    load("flight-points", samples.lattice(1024))
    first = client.get(f"{FLIGHTS}/items", {"limit": 10**9}).json()
    second = client.get(links_of(first)["next"]).json()
    assert (first["numberMatched"], first["numberReturned"]) == (1024, 512)
    assert [each["properties"]["MAG"] for each in second["features"]] == list(range(512, 1024))
    assert "next" not in links_of(second)


def test_one_feature_keeps_its_id(client):
    record_id = load("flight-points", samples.FLIGHT_POINTS).first_id + 1
    response = client.get(f"{FLIGHTS}/items/{record_id}", {"crs": f"{EPSG}4258"})
    assert (response["Content-Type"], response.json()["id"]) == ("application/geo+json", record_id)
    assert response["Content-Crs"] == f"<{EPSG}4258>"
    assert response.json()["geometry"]["coordinates"] == [37.6, -6.2]
    refusal(client.get(f"{FLIGHTS}/items/{record_id + 2}"), 404)


@pytest.mark.parametrize(
    ("epsg", "base"), [(25829, 4258), (25830, 4258), (25831, 4258), (4083, 4081), (3857, 4326)]
)
def test_projected_coordinates_and_boxes_agree_with_gdal(client, epsg, base):
    load("flight-points", samples.FLIGHT_POINTS)
    place = ("gdaltransform", "-s_srs", f"EPSG:{base}", "-t_srs", f"EPSG:{epsg}", "-output_xy")
    x, y = map(float, subprocess.check_output(place, input=b"-6.2 37.6").split())
    box = {"bbox": f"{x - 0.01},{y - 0.01},{x + 9},{y + 9}", "bbox-crs": f"{EPSG}{epsg}"}
    (found,) = client.get(f"{FLIGHTS}/items", box | {"crs": f"{EPSG}{epsg}"}).json()["features"]
    assert found["geometry"]["coordinates"] == pytest.approx([x, y], abs=1e-4)
    assert values(client, **box | {"bbox": f"{x + 0.01},{y},{x + 9},{y + 9}"}) == []
    assert len(values(client, **box | {"bbox": "-1e9,-1e9,1e9,1e9"})) == 3


def test_boxes_follow_the_order_of_axes(client):
    load("flight-points", samples.FLIGHT_POINTS)
    assert values(client, bbox="-6.25,37.55,-6.15,37.65") == [-12.5]
    assert values(client, bbox="-6.25,37.55,0,-6.15,37.65,10") == [-12.5]
    assert values(client, **{"bbox": "37.55,-6.25,37.65,-6.15", "bbox-crs": f"{EPSG}4326"}) == [
        -12.5
    ]
    assert values(client, bbox="170,30,-6.25,40") == [43000]


def test_a_system_that_cannot_hold_the_records_is_refused(client):
    load("flight-points", samples.flight_points((87, 0, 1)), region="world")
    assert "crs" in refusal(client.get(f"{FLIGHTS}/items", {"crs": f"{EPSG}25830"}), 400)["errors"]


@pytest.mark.parametrize(
    ("when", "expected"),
    [
        ("1996-10-03T12:00:00Z", [1, 2, 4]),
        ("1996-10-04/..", [2, 3, 4]),
        ("../1995-12-31T23:00:00Z", [4]),
        ("1997-01-01/1997-02-01", [3, 4]),
    ],
)
def test_datetime_keeps_overlapping_and_undated_records(client, when, expected):
    rows = ["1,1996-10-03", "2,1996", "3,1997-02", "4,"]
    load("flight-points", "XLON,YLAT,MAG,FECHA\n" + "".join(f"-6,38,{each}\n" for each in rows))
    assert values(client, datetime=when) == expected


@pytest.mark.parametrize(
    "query",
    [
        "limit=0",
        "offset=5",
        f"crs={EPSG}23030",
        "bbox=1,2,3",
        "bbox=0,50,1,40",
        "datetime=../..",
        "f=xml",
    ],
)
def test_a_bad_parameter_is_named(client, query):
    errors = refusal(client.get(f"{FLIGHTS}/items?{query}"), 400)["errors"]
    assert list(errors) == [query.partition("=")[0]]


def test_a_short_page_shows_whole_measurements_as_reals(client):
    load("flight-points", "XLON,YLAT,MAG\n-6.2,37.7,43000\n")
    held = client.get(f"{FLIGHTS}/items?limit=10").json()["features"][0]["properties"]
    assert [repr(held[name]) for name in ("MAG", "POT", "IDTR")] == ["43000.0", "None", "1"]


@pytest.mark.parametrize(
    ("sent", "expected"),
    [("PK%202+300", [1, 2]), ("PK+2%2B300", [1, 2]), ("L+7", [3]), ("L%2B7", [4]), ("L+8", [])],
)
def test_a_plus_sign_that_a_client_did_not_escape_is_found(client, sent, expected):
    lines = enumerate(["PK 2+300", "PK 2+300", "L 7", "L+7"], 1)
    rows = "".join(f"-6.2,37.7,{value},{line}\n" for value, line in lines)
    load("flight-points", f"XLON,YLAT,MAG,LINEA\n{rows}")
    found, url = [], f"{FLIGHTS}/items?limit=1&LINEA={sent}"
    while url:
        page = client.get(url).json()
        found += [each["properties"]["MAG"] for each in page["features"]]
        url = links_of(page).get("next")
    assert found == expected


def test_paging_goes_on_past_new_data_but_not_past_a_new_version(client):
    first = load("flight-points", samples.FLIGHT_POINTS)
    following = [
        links_of(client.get(f"{FLIGHTS}/items?limit=1").json())["next"],
        client.get("/api/v1/themes/flight-points/records/?page_size=1").json()["next"],
    ]
    load("flight-points", samples.lattice(2))
    assert [client.get(url).status_code for url in following] == [200, 200]
    load("flight-points", samples.lattice(4), replaces=first.pk)
    assert [list(refusal(client.get(url), 400)["errors"]) for url in following] == [["edition"]] * 2


def test_items_link_to_their_queryables(client):
    answer, rel = (
        client.get(f"{FLIGHTS}/items"),
        "http://www.opengis.net/def/rel/ogc/1.0/queryables",
    )
    (href,) = (each["href"] for each in answer.json()["links"] if each["rel"] == rel)
    assert href.endswith(f"{FLIGHTS}/queryables")
    assert f'<{href}>; rel="{rel}"' in client.head(f"{FLIGHTS}/items")["Link"]


def test_every_unit_is_in_ucum(client):
    atom = r"([mnck]?(m|s|g|T|V|A|Hz|Gal|Ohm)\d?|deg|%|\[ppm\]|10\*-?\d+)?(\{\w+\})?"
    units = {
        each.get("x-ogc-unit", "")
        for slug in all_themes()
        for each in client.get(f"/ogc/collections/{slug}/schema").json()["properties"].values()
    }
    assert units >= {"g/cm3", "mGal", "Ohm.m", "deg", "[ppm]"}
    assert not [unit for unit in units if not re.fullmatch(f"{atom}([./]{atom})*", unit)]
