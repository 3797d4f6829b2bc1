import pytest

from tests import samples
from tests.api.helpers import refusal
from tests.archive import load
from themes.registry import all_themes

pytestmark = pytest.mark.django_db


def test_themes_are_listed_with_their_rules_and_fields(client):
    themes = {each["slug"]: each for each in client.get("/api/v1/themes/").json()}
    gravity = themes["gravity"]
    assert list(themes) == list(all_themes())
    assert (gravity["limit"], gravity["epsg"], gravity["geometry_type"]) == (30_000, 25830, "Point")
    assert (gravity["table"][:2], gravity["shapefile"][:2]) == (["ID", "NH50K"], ["ID", "IDTR"])
    assert gravity["symbol"]["colour_by"] == "A1"
    assert {each["name"]: each for each in gravity["fields"]}["A1"] == {
        "name": "A1",
        "label": "Bouguer anomaly, density 2.67",
        "unit": "mGal",
        "type": "number",
        "range": [-1000, 1000],
        "measured": True,
    }
    assert "tif" in themes["mag-grids"]["formats"]
    assert themes["ves"]["crs"]["shapefile_by_region"] == {"canarias": 23030}


def test_titles_follow_the_language(client):
    theme = client.get("/api/v1/themes/gravity/", headers={"Accept-Language": "es"}).json()
    assert theme["title"] == "Gravimetría"


def test_campaigns_are_searched_and_paged(client):
    for idtr, name in [(1, "Faja Pirítica"), (2, "Pirineos"), (3, "Béticas")]:
        load("flight-points", samples.flight_points((-6, 38, idtr)), campaign=idtr, name=name)
    first = client.get("/api/v1/campaigns/", {"search": "PIRI", "page_size": 1}).json()
    second = client.get(first["next"]).json()
    assert (first["count"], second["next"]) == (2, None)
    assert [each["results"][0]["name"] for each in (first, second)] == ["Faja Pirítica", "Pirineos"]
    assert client.get("/api/v1/campaigns/", {"theme": "gravity"}).json()["count"] == 0
    refusal(client.get("/api/v1/campaigns/", {"q": "x"}), 400)


def test_a_campaign_shows_its_public_versions(client):
    about = {"campaign": 7, "name": "Huelva", "year": 1996, "licence": "CC BY 4.0"}
    old = load("flight-points", samples.flight_points((-7, 37, 1)), **about)
    load("flight-points", samples.FLIGHT_POINTS, campaign=7, replaces=old.pk)
    load("gravity", samples.GRAVITY, campaign=7, epsg=25830, publish=False)
    campaign = client.get("/api/v1/campaigns/7/").json()
    versions = [(each["version"], each["current"], each["count"]) for each in campaign["datasets"]]
    assert versions == [(1, False, 1), (2, True, 3)]
    assert campaign["counts"] == {"flight-points": 3}
    assert campaign["extent"] == pytest.approx([-6.3, 37.5, -6.123456789012, 37.7])
    assert campaign["licence"] == "CC BY 4.0"
    assert "1996" in campaign["citation"]
    assert campaign["datasets"][0]["georeferences"][0]["crs"] == "EPSG:4326"
