from datetime import date

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.archive import load, records
from tests.people import curator, with_token
from tests.queue import work_off
from themes.columns.options import InputOptions
from themes.models import Dataset

pytestmark = pytest.mark.django_db

URL = "/api/v1/ingests/"


def post(client, text="x,y,g\n440598,4472390,9799500\n", **data):
    options = {"theme": "gravity", "campaign": 3, "epsg": 25830, "unit": "G=um/s2"}
    return client.post(URL, {"file": SimpleUploadedFile("a.csv", text.encode()), **options, **data})


def finished(client, response):
    assert response.status_code == 202
    work_off()
    return client.get(response["Location"]).json()


def test_a_token_ingests_and_publishes():
    client = with_token(curator())
    job = finished(client, post(client, publish="true"))
    assert (job["state"], job["result"]["count"]) == ("done", 1)
    assert records("gravity")[0].values["GRABS"] == 950


def test_a_dry_run_stores_no_dataset():
    client = with_token(curator())
    assert finished(client, post(client, dry_run="true"))["result"]["outcome"] == "checked"
    assert not Dataset.objects.exists()


def test_a_refusal_carries_the_report():
    client = with_token(curator())
    job = finished(client, post(client, "x,y,g\n440598,4472390,12\n"))
    assert (job["state"], job["result"]["bad_rows"][0]["line"]) == ("refused", 2)


@pytest.mark.parametrize(
    "data",
    [
        {"dryrun": "true"},
        {"dry_run": "maybe"},
        {"theme": "gold"},
        {"map": "A1"},
        {"remove": "1,x"},
        {"release_date": "03/04/2030"},
        {"dry_run": ["true", "false"]},
    ],
)
def test_a_wrong_option_is_a_400(data):
    response = post(with_token(curator()), **data)
    assert (response.status_code, list(response.json()["errors"])) == (400, list(data))


def test_only_curators_may(client):
    assert post(client).status_code == 401
    assert post(with_token(User.objects.create(username="reader"))).status_code == 403


def test_a_result_keeps_its_own_options_and_takes_the_rest_from_the_curator():
    curators = InputOptions(epsg=23030, at=(-3, 40), columns={"A1": "a", "G": "g"})
    merged = curators.overruled_by(InputOptions(epsg=4326, columns={"G": ""}))
    assert merged == InputOptions(epsg=4326, at=(-3, 40), columns={"A1": "a", "G": ""})


def test_one_file_takes_its_own_crs_and_a_null_its_decimal_comma():
    client, text = with_token(curator()), "x,y,A1,COORZ\n500000,4650000,9,-99.9\n"
    finished(
        client, post(client, text, file_epsg="a.csv=EPSG:25831", null="-99,9", unit="", publish="1")
    )
    (found,) = records("gravity")
    assert (round(found.row.geom.x, 6), found.values["A1"], found.values["COORZ"]) == (3, 9, None)


def test_a_correction_takes_its_theme_from_the_dataset_and_a_removal_needs_no_file():
    old = load("gravity", "lon,lat,A1\n-3.7,40.4,1\n-3.8,40.4,2\n-3.9,40.4,3\n")
    client, first = with_token(curator()), old.first_id
    file = SimpleUploadedFile("a.csv", f"ID;A1\n{first};1,5\n".encode())
    given = {"amends": old.pk, "file": file, "remove": first + 1, "note": "Why", "publish": "1"}
    report = finished(client, client.post(URL, given))["result"]
    assert [report["differences"][each] for each in ("added", "changed", "removed")] == [0, 1, 1]
    assert [each.values["A1"] for each in records("gravity")] == [1.5, 3]

    given = {"amends": report["dataset"], "remove": first + 2, "release_date": "2199-01-02"}
    finished(client, client.post(URL, given | {"publish": "1"}))
    versions = Dataset.objects.values_list("note", "release_date", "row_count")
    assert [*versions[1:]] == [("Why", None, 2), ("", date(2199, 1, 2), 1)]
    assert len(records("gravity")) == 2
