"""OGC API Records, and the links to metadata on the collections of features."""

import pytest
import yaml
from jsonschema import Draft202012Validator
from owslib.ogcapi.records import Records
from referencing import Registry
from referencing.jsonschema import DRAFT202012

from tests.archive import load
from tests.catalogue.standards import finder, load_complete
from tests.samples import FLIGHT_POINTS
from tests.shared_data import real_file

COLLECTION = "/ogc/records/collections/campaigns"
SCHEMAS = "https://schemas.opengis.net/ogcapi/{}/part1/1.0/openapi/schemas/{}"
SEARCHES = {
    "": [1, 2, 3],
    "q=piritica": [1],
    "q=sulfuros masivos": [1],
    "q=sulfuros ebro": [],
    "q=sulfuros,ebro": [1, 2],
    "q=gravity": [1, 2],  # the theme's title, in either language
    "q=gravimetria ebro": [2],
    "q=&bbox=": [1, 2, 3],
    "bbox=-1,41,0,42": [2],
    "bbox=-6.45,37.72,-6.44,37.73": [1],  # within its extent, away from its stations
    "bbox=-400,-120,400,120": [1, 2, 3],
    "bbox=170,30,-6.4,40": [1],  # across the antimeridian
    "datetime=1997-02-28": [1, 3],  # the third has no date
    "datetime=1997-03-01/..": [2, 3],
    "datetime=../1996-05-19T23:00:00Z": [3],
    "type=service": [],
    "type=dataset&ids=3,1,9": [1, 3],
    "externalIds=doi:10.1234/FAJA,2": [1, 2],
    "theme=flight-points": [3],
    "licence=CC-BY-4.0&keyword=bouguer": [1],
    "limit=1&offset=1": [2],
    "limit=9999&startindex=2": [3],
    "offset=3": [],
}


@pytest.fixture
def campaigns(db):
    load_complete(fields={"doi": "10.1234/faja"})
    load("gravity", "lon,lat,A1\n-0.9,41.6,1\n", campaign=2, name="Ebro", year=2005)
    load("flight-points", FLIGHT_POINTS, campaign=3, licence="CC0")


def test_a_search_finds_what_its_parameters_say(client, campaigns):
    def found(query):
        return [int(e["id"]) for e in client.get(f"{COLLECTION}/items?{query}").json()["features"]]

    assert {each: found(each) for each in SEARCHES} == SEARCHES
    for query in ("bbox=1,2,3", "bbox=0,9,1,8", "datetime=May", "limit=0", "q=%00", "colour=red"):
        refusal = client.get(f"{COLLECTION}/items?{query}")
        assert (refusal.status_code, [*refusal.json()["errors"]]) == (400, [query.split("=")[0]])

    page = client.get(f"{COLLECTION}/items?limit=2").json()
    assert (page["numberMatched"], page["numberReturned"]) == (3, 2)
    (following,) = (each["href"] for each in page["links"] if each["rel"] == "next")
    assert [each["id"] for each in client.get(following).json()["features"]] == ["3"]
    record = page["features"][0]
    assert record["time"] == {"interval": ["1996-05-20", "1997-02-28"]}
    # QGIS takes the first and the third corner.
    assert record["geometry"]["coordinates"][0][:3:2] == [[-6.5, 37.5], [-6.25, 37.75]]

    registry = Registry().with_resources(
        (
            SCHEMAS.format(folder, path.name),
            DRAFT202012.create_resource(yaml.safe_load(path.read_text())),
        )
        for folder in ("records", "features")
        for path in real_file(f"standards/ogcapi/{folder}").glob("*.yaml")
    )
    checked = [("recordGeoJSON", each) for each in page["features"]]
    for name, content in [*checked, ("catalog", client.get(COLLECTION).json())]:
        schema = {"$ref": SCHEMAS.format("records", f"{name}.yaml")}
        Draft202012Validator(schema, registry=registry).validate(content)


def test_a_collection_links_to_its_licence_its_metadata_and_the_whole_of_it(client, campaigns):
    def links(slug, rel):
        found = client.get(f"/ogc/collections/{slug}").json()["links"]
        return [each for each in found if each["rel"] == rel]

    (shared,), (mixed,) = links("flight-points", "license"), links("gravity", "license")
    assert shared["href"] == "https://creativecommons.org/publicdomain/zero/1.0/"
    assert mixed["href"] == "http://testserver/campaigns/?theme=gravity"
    (record,) = (each for each in links("gravity", "describedby") if "xml" in each["type"])
    find = finder(client.get(record["href"]).content)
    assert find("//gmd:EX_GeographicBoundingBox/*") == [
        "-6.50000",
        "-0.90000",
        "37.50000",
        "41.60000",
    ]
    (table,) = (each for each in links("gravity", "enclosure") if each["type"] == "text/csv")
    assert len(client.get(table["href"]).getvalue().splitlines()) == 1 + 3
    assert links("ves", "enclosure") == links("ves", "license") == []


def test_owslib_searches_as_metasearch_has_it_do(running_portal, tmp_path, monkeypatch):
    (path := tmp_path / "stations.csv").write_text("lon,lat,A1\n-8.41,42.91,1\n-8.4,42.92,2\n")
    about = ("--campaign", 5191, "--name", "Xallas alto", "--publish")
    running_portal.run("ingest", "gravity", path, *about)
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")
    service = Records(f"{running_portal.url}/ogc/records")
    assert service.records() == ["campaigns"]
    assert "/collections/campaigns/items" in service.api()["paths"]
    box = ["-8.5", "42.9", "-8.3", "43"]
    page = service.collection_items("campaigns", q="xallas", bbox=box, limit=10, offset=0)
    assert (page["numberMatched"], page["features"][0]["id"]) == (1, "5191")
    properties = service.collection_item("campaigns", "5191")["properties"]
    assert (properties["title"], properties["type"]) == ("Xallas alto", "dataset")
