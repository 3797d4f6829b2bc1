import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.archive import records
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
