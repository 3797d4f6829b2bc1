import gzip

import pytest
from drf_spectacular.validation import validate_schema

from tests import samples
from tests.api.helpers import body, refusal
from tests.archive import load
from themes.models import Campaign, Status
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

GRAVITY = "/api/v1/themes/gravity/"
TAGGED = [
    f"{GRAVITY}count/",
    f"{GRAVITY}records/",
    f"{GRAVITY}download.csv",
    "/api/v1/counts/",
    "/api/v1/campaigns/",
]


@pytest.mark.parametrize(
    "path",
    [
        "/api/nothing",
        "/api/v1/themes/magic/count/",
        f"{GRAVITY}records/{10**30}/",
        "/api/v1/themes/ves/download.tif",
        f"{GRAVITY}download.native.zip",
        f"/api/v1/campaigns/{10**30}/",
    ],
)
def test_what_does_not_exist_is_a_problem(client, path):
    refusal(client.get(path, headers={"Accept": "text/html"}), 404)


def test_a_wrong_method_is_a_problem(client):
    response = client.delete(f"{GRAVITY}count/")
    refusal(response, 405)
    assert "GET" in response["Allow"]


def test_a_fault_is_a_problem_that_tells_nothing(client, monkeypatch):
    monkeypatch.setattr("api.records.select", None)
    client.raise_request_exception = False
    assert "NoneType" not in refusal(client.get(f"{GRAVITY}count/"), 500)["detail"]


def test_other_sites_may_read_but_not_with_credentials(client):
    asked = {"Origin": "https://example.org", "Access-Control-Request-Method": "POST"}
    preflight = client.options(f"{GRAVITY}records/", headers=asked)
    assert preflight.status_code == 200
    assert "POST" in preflight["Access-Control-Allow-Methods"]
    assert "Content-Type" in preflight["Access-Control-Allow-Headers"]
    answer = client.get(f"{GRAVITY}count/?wrong=1", headers=asked)
    assert answer["Access-Control-Allow-Origin"] == "*"
    assert "Access-Control-Allow-Credentials" not in answer


@pytest.mark.parametrize("path", TAGGED)
def test_the_etag_follows_the_data(client, path):
    def tag():
        response = client.get(path)
        body(response)
        return response["ETag"]

    dataset = load("gravity", samples.GRAVITY, epsg=25830, publish=False)
    before = tag()
    dataset.set_status(Status.PUBLISHED)
    published = tag()
    assert client.get(path, headers={"If-None-Match": published}).status_code == 304
    Campaign.objects.update(name="Renamed")
    renamed = tag()
    assert len({before, published, renamed}) == 3
    dataset.set_status(Status.WITHDRAWN)
    assert body(client.get(path, headers={"If-None-Match": renamed}))


@pytest.mark.parametrize("path", [f"{GRAVITY}records/", f"{GRAVITY}download.csv"])
def test_text_is_compressed_for_those_who_ask(client, path):
    load("gravity", samples.GRAVITY, epsg=25830)
    packed = client.get(path, headers={"Accept-Encoding": "br, gzip"})
    assert "Accept-Encoding" in packed["Vary"]
    assert gzip.decompress(body(packed)) == body(client.get(path))
    assert b"ID" in body(client.get(path, headers={"Accept-Encoding": "gzip;q=0"}))


def test_the_openapi_document_is_valid_and_names_every_theme(client, capsys):
    document = client.get("/api/v1/schema/").json()
    validate_schema(document)
    assert "Error" not in capsys.readouterr().err
    assert all(f"/api/v1/themes/{slug}/records/" in document["paths"] for slug in all_themes())
    listed = document["paths"][f"{GRAVITY}count/"]["get"]["parameters"]
    assert "A1__gte" in [each.get("name") for each in listed]
