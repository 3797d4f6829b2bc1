"""The dossier's route and job: its filter, its limits, and what it may never hold."""

from datetime import timedelta

import pytest
from django.utils import timezone

from formats.source import Source
from ingest.documents.service import attach as attach_document
from jobs.models import Job
from jobs.progress import ask_to_stop
from tests.archive import load, records
from tests.people import curator
from tests.processing.dossier.asking import (
    DOSSIERS,
    ask,
    files_of,
    finished,
    report_of,
    soundings,
)
from tests.queue import work_off
from tests.security import secrets as planted
from themes.history import Actor
from themes.interpretation import Earth, Provenance
from themes.interpretation.publishing import publish, withdraw
from themes.interpretation.storing import attach
from themes.models import Document, DocumentStatus, Status

pytestmark = pytest.mark.django_db

BOX = {"bbox": "-3.75,40.35,-3.6,40.5"}


@pytest.mark.parametrize(
    ("order", "named"),
    [
        ({}, "filter"),
        ({"filter": {}, "documnets": True}, "documnets"),
        ({"filter": {"bbox": "1,2"}}, "bbox"),
        ({"filter": {"A1__gte": 3}}, "A1__gte"),
        ({"filter": {"gravity.A1__gte": "many"}}, "gravity.A1__gte"),
        ({"filter": {"gravity.bbox": "0,0,1,1"}}, "gravity.bbox"),
        ({"filter": {"gravty.A1": 3}}, "gravty.A1"),
    ],
)
def test_a_faulty_order_is_refused_by_name(client, order, named):
    answer = client.post(DOSSIERS, order, "application/json")
    assert (answer.status_code, Job.objects.count()) == (400, 0)
    assert named in answer.content.decode()


def test_it_is_limited_and_cancelled_as_an_export_is(client, settings):
    settings.SIGEOF_EXPORTS_AT_ONCE = 2
    first, second = ask(client, BOX).json(), ask(client, BOX, "es").json()
    assert ask(client, BOX).json()["id"] == first["id"] != second["id"]
    export = {"selections": [{"theme": "gravity"}], "format": "csv"}
    assert client.post("/api/v1/exports/", export, "application/json").status_code == 429
    assert ask(client, BOX, documents=True).status_code == 429

    assert client.delete(first["url"]).json()["state"] == "cancelled"
    ask_to_stop(second["id"])
    work_off()
    assert client.get(second["url"]).json()["state"] == "cancelled"
    settings.SIGEOF_EXPORT_DISK_MB = 1
    assert "Split the selection" in ask(client, BOX).json()["detail"]


def test_nothing_unpublished_is_in_it(client, tmp_path):
    planted.publish_open_data()
    planted.plant(tmp_path, curator()).withdraw()
    load("ves", soundings(Open=(-3.7, 40.41)), campaign=9, epsg=4326)
    earth = Earth.of_layers([777.0, 5.0], [4.0])
    attach(records("ves")[0], [earth], Provenance(planted.DRAFT))

    for given in (BOX, {"near": f"{planted.LON},{planted.LAT},100"}):
        files = files_of(client, finished(client, given, documents=True))
        report = report_of(files)
        assert "Open" in report
        assert "777" not in report
        held = b"".join([report.encode(), *map(str.encode, files), *files.values()])
        assert planted.MARK.lower().encode() not in held.replace(files["report.pdf"], b"").lower()


def test_it_is_gone_with_anything_that_it_shows(client):
    def state():
        return client.get(job["url"]).json()["state"]

    load("ves", soundings(Inside=(-3.7, 40.4)), epsg=4326)
    beyond = load("gravity", "lon,lat,A1\n-3.2,40.4,5\n", campaign=2, epsg=4326)
    (model,) = attach(records("ves")[0], [Earth.of_layers([777.0, 5.0], [4.0])], Provenance("t"))
    publish([model.pk], Actor.command())
    job = finished(client, BOX)
    assert "777" in report_of(files_of(client, job))
    assert ask(client, BOX).json()["id"] == job["id"]

    Job.objects.update(finished_at=timezone.now() - timedelta(hours=25))
    assert state() == "expired"
    Job.objects.update(finished_at=timezone.now())
    assert state() == "done"
    beyond.set_status(Status.WITHDRAWN)
    assert state() == "expired"
    beyond.set_status(Status.PUBLISHED)
    withdraw([model.pk], Actor.command())
    assert (state(), client.get(job["download_url"]).status_code) == ("expired", 410)


def test_documents_come_if_asked_and_what_is_left_out_is_said(client, settings, tmp_path):
    load("gravity", "lon,lat,A1\n-3.7,40.4,5\n-3.71,40.4,9\n-3.2,40.4,5\n", epsg=4326)
    (path := tmp_path / "memoria.txt").write_text("granito " * 200_000)
    attach_document(1, Source(path, path.name), Actor.command())
    Document.objects.update(status=DocumentStatus.PUBLISHED, published_at=timezone.now())
    given, name = BOX | {"gravity.A1__gte": 6}, "documents/IDTR_1/memoria.txt"

    job = finished(client, given)
    files = files_of(client, job)
    assert (job["result"]["count"], name in files) == (1, False)
    assert "documents, which were not asked for: 1." in report_of(files)
    assert "there is no GeoTIFF" in job["result"]["warnings"][0]
    assert files_of(client, finished(client, given, documents=True))[name] == path.read_bytes()

    settings.SIGEOF_DOSSIER_FILES_MB = 1
    job = finished(client, BOX, documents=True)
    files = files_of(client, job)
    said = "documents (1.6 MB) are left out, because a dossier holds at most 1 MB"
    assert name not in files
    for text in (files["README.txt"].decode(), report_of(files), *job["result"]["warnings"][-1:]):
        assert said in " ".join(text.split())
