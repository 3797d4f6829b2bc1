import json
import re

import pytest

from tests.archive import load
from themes.models import Campaign

pytestmark = pytest.mark.django_db

STATIONS = 'lon,lat,A1,CP\n-3.7,40.4,1,"1; 3"\n-3.5,40.6,2,3\n-3.6,40.5,2,\n'
SCRIPT = "</script><script>alert(1)</script>"


def test_the_catalogue_is_searched_without_case_or_accents(client):
    load("gravity", STATIONS, name="Faja Pirítica")
    load("gravity", STATIONS, campaign=2, name="Ebro")
    load("gravity", STATIONS, campaign=3, name="Faja secreta", publish=False)
    found = client.get("/campaigns/", {"search": "faja PIRITICA"}).context["rows"]
    assert [each.name for each, *_rest in found] == ["Faja Pirítica"]
    assert "secreta" not in client.get("/campaigns/").text
    assert "No campaign matches" in client.get("/campaigns/", {"theme": "ves"}).text
    assert client.get("/campaigns/3/").status_code == 404


def test_a_campaign_shows_particularities_and_public_versions(client):
    first = load("gravity", STATIONS)
    second = load("gravity", STATIONS + "-3.6,40.5,3,\n", replaces=first.pk)
    load("gravity", STATIONS + "-3.6,40.5,4,\n", replaces=second.pk, publish=False)
    page = client.get("/campaigns/1/").context
    assert [(code, count) for code, _meaning, count in page["parts"][0]["particularities"]] == [
        ("CP 1", 1),
        ("CP 3", 2),
    ]
    versions = [(each["dataset"], each["is_current"]) for each in page["versions"]]
    assert versions == [(first, False), (second, True)]


def test_json_ld_describes_the_campaign_and_its_name_stays_text(client):
    load("gravity", STATIONS, name=SCRIPT, licence="CC BY 4.0")
    Campaign.objects.update(doi="10.1234/abc")
    text = client.get("/campaigns/1/").text
    described = json.loads(re.search(r'ld\+json">(.*?)</script>', text)[1])
    assert (described["name"], described["license"]) == (SCRIPT, "CC BY 4.0")
    assert described["identifier"] == "https://doi.org/10.1234/abc"
    assert described["spatialCoverage"]["geo"]["box"] == "40.40000 -3.70000 40.60000 -3.50000"
    assert client.get(described["distribution"][0]["contentUrl"]).status_code == 200
    assert "<script>alert" not in text + client.get("/campaigns/").text
