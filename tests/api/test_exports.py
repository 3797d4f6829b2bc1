import io
import zipfile
from datetime import timedelta

import openpyxl
import pytest
from django.core.files.storage import default_storage
from django.test import Client
from django.utils import timezone

from downloads import exports, tasks
from jobs.models import Job
from jobs.progress import ask_to_stop
from tests import samples
from tests.api.helpers import body, download, refusal
from tests.archive import load
from themes.models import Status
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

EXPORTS = "/api/v1/exports/"


def ask(client, suffix="csv", *slugs, headers=None, **filters):
    selections = [{"theme": slug, "filter": filters} for slug in slugs or ["flight-points"]]
    order = {"selections": selections, "format": suffix}
    return client.post(EXPORTS, order, "application/json", headers=headers)


def finish(client, response):
    """Do as a worker would, and give the job as it is then."""
    assert response.status_code == 202, response.content
    tasks.export(response.json()["id"])
    return client.get(response["Location"]).json()


@pytest.fixture
def flights():
    return load("flight-points", samples.lattice(1200))


def test_an_export_passes_the_limit_and_equals_the_download(flights, monkeypatch):
    client = Client(enforce_csrf_checks=True)
    direct = download(client, "flight-points", "csv")
    monkeypatch.setitem(vars(all_themes()["flight-points"]), "limit", 10)
    asked = ask(client)
    assert (asked.json()["state"], asked.json()["download_url"]) == ("queued", None)
    job = finish(client, asked)
    assert (job["state"], job["progress"], job["result"]["count"]) == ("done", 1, 1200)
    assert body(client.get(job["download_url"])) == direct


def test_several_themes_come_in_one_zip(client, flights):
    load("gravity", samples.GRAVITY, epsg=25830)
    job = finish(client, ask(client, "gpkg", "flight-points", "gravity"))
    archive = zipfile.ZipFile(io.BytesIO(body(client.get(job["download_url"]))))
    expected = ["flight-points/flight-points.gpkg", "gravity/gravity.gpkg", "README.txt"]
    assert archive.namelist() == [*expected, "SHA256SUMS"]
    assert "[mGal]" in archive.read("README.txt").decode()


def test_excel_is_split_into_parts(client, flights, monkeypatch):
    monkeypatch.setattr("downloads.writers.excel.MAX_ROWS", 512)
    monkeypatch.setattr("downloads.download.PIECE_POINTS", 1000)
    job = finish(client, ask(client, "xlsx"))
    archive = zipfile.ZipFile(io.BytesIO(body(client.get(job["download_url"]))))
    names = [f"flight-points-part{number}.xlsx" for number in (1, 2, 3)]
    parts = [list(openpyxl.load_workbook(archive.open(name)).active.values) for name in names]
    assert [len(rows) for rows in parts] == [513, 513, 177]
    assert [row[6] for rows in parts for row in rows[1:]] == list(range(1200))


@pytest.mark.parametrize(
    ("wanted", "span"),
    [("10-19", slice(10, 20)), ("100-", slice(100, None)), ("-7", slice(-7, None))],
)
def test_a_result_can_be_taken_by_range(client, flights, wanted, span):
    url = finish(client, ask(client))["download_url"]
    whole = body(client.get(url))
    part = client.get(url, headers={"Range": f"bytes={wanted}", "Accept-Encoding": "gzip"})
    assert (part.status_code, body(part)) == (206, whole[span])
    assert part["Content-Range"].endswith(f"/{len(whole)}")
    assert body(client.get(url, headers={"Range": "bytes=0-1", "If-Range": '"old"'})) == whole
    refusal(client.get(url, headers={"Range": f"bytes={len(whole)}-"}), 416)


def test_a_result_is_reused_until_the_data_change(client, flights):
    queued = ask(client)
    assert ask(client).json()["id"] == queued.json()["id"]
    done = finish(client, queued)
    assert ask(Client(REMOTE_ADDR="10.0.0.9")).json() == done
    assert ask(client, MAG=1).json()["id"] != done["id"]
    load("flight-points", samples.FLIGHT_POINTS)
    assert finish(client, ask(client))["result"]["count"] == 1203


@pytest.mark.parametrize("cause", ["age", "withdrawal"])
def test_a_result_goes_with_age_or_with_its_data(client, flights, cause):
    done = finish(client, ask(client))
    if cause == "age":
        Job.objects.update(finished_at=timezone.now() - timedelta(hours=25))
    else:
        flights.set_status(Status.WITHDRAWN)
    refusal(client.get(done["download_url"]), 410)
    job = client.get(done["url"]).json()
    assert (job["state"], job["download_url"], job["result"]) == ("expired", None, {})
    assert ask(client).json()["id"] != done["id"]
    assert not default_storage.exists(exports.storage_key(Job.objects.get(pk=done["id"])))


def test_an_export_can_be_cancelled_queued_or_running(client, flights):
    queued = ask(client)
    assert client.delete(queued["Location"]).json()["state"] == "cancelled"
    assert finish(client, queued)["state"] == "cancelled"
    running = ask(client, "gpkg")
    ask_to_stop(running.json()["id"])
    assert finish(client, running)["state"] == "cancelled"
    refusal(client.get(f"{running['Location']}file/"), 404)


def test_a_visitor_is_throttled_whatever_address_they_claim(client, flights, settings):
    settings.SIGEOF_EXPORTS_AT_ONCE, settings.SIGEOF_EXPORTS_PER_HOUR = 1, 2
    first = ask(client, MAG=1)
    refusal(ask(client, MAG=2), 429)
    finish(client, first)
    finish(client, ask(client, MAG=2))
    refused = ask(client, MAG=3, headers={"X-Forwarded-For": "10.1.1.1"})
    refusal(refused, 429)
    assert 3500 < int(refused["Retry-After"]) <= 3601
    assert ask(Client(REMOTE_ADDR="2001:db8::1"), MAG=3).status_code == 202
    refusal(ask(Client(REMOTE_ADDR="2001:db8::2"), MAG=4), 429)


def test_visitors_share_a_disk_budget(client, flights, settings):
    settings.SIGEOF_EXPORT_DISK_MB = 0.7
    finish(client, ask(client, "geojson"))
    refused = ask(Client(REMOTE_ADDR="10.0.0.9"), "geojson", MAG__gte=1)
    refusal(refused, 429)
    assert int(refused["Retry-After"]) > 23 * 3600
    settings.SIGEOF_EXPORT_DISK_MB = 0.01
    assert "Split the selection" in refusal(ask(client), 422)["detail"]


@pytest.mark.parametrize(
    ("selection", "suffix", "fault"),
    [
        ({"theme": "magic"}, "csv", "selections.0.theme"),
        ({"theme": "gravity", "filters": {}}, "csv", "selections.0.filters"),
        ({"theme": "gravity", "filter": {"bbox": "1"}}, "csv", "selections.0.filter.bbox"),
        ({"theme": "gravity", "filter": {"sheet": []}}, "csv", "selections.0.filter.sheet"),
        ({"theme": "ves", "filter": {"NOMBRE": ["a", "b"]}}, "csv", "selections.0.filter.NOMBRE"),
        ({"theme": "gravity"}, "tif", "format"),
    ],
)
def test_a_bad_order_is_refused_before_it_is_queued(client, selection, suffix, fault):
    response = client.post(
        EXPORTS, {"selections": [selection], "format": suffix}, "application/json"
    )
    assert list(refusal(response, 400)["errors"]) == [fault]
    assert not Job.objects.exists()


def test_other_jobs_are_their_owners_alone(client, django_user_model):
    owner, other = (django_user_model.objects.create(username=n, is_staff=True) for n in "ab")
    job = Job.objects.create(task="ingest.upload", owner=owner, result={"rows": 3})
    url = f"/api/v1/jobs/{job.pk}/"
    refusal(client.get(url), 404)
    refusal(client.get(f"{EXPORTS}{job.pk}/"), 404)
    client.force_login(other)
    refusal(client.delete(url), 404)
    client.force_login(owner)
    assert client.get(url).json()["result"] == {"rows": 3}
    assert Client().get(f"/api/v1/jobs/{ask(client).json()['id']}/").json()["state"] == "queued"
