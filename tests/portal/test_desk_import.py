import csv

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from jobs.models import Job
from tests.archive import records
from tests.ingest.importing.archives import counts, stations, write
from tests.ingest.importing.test_service import IN_METRES, zipped
from tests.people import curator, signed_in
from tests.queue import work_off


@pytest.fixture
def desk(db):
    return signed_in(curator())


def send(desk, url, **data):
    """The address of the job that it starts, once that has run."""
    response = desk.post(url, data)
    assert response.status_code == 302, response.context["form"].errors
    work_off()
    return response.url


def test_a_zip_is_planned_corrected_and_imported(desk):
    archive = SimpleUploadedFile("all.zip", zipped({"a/x.csv": stations(1), "b/y.csv": IN_METRES}))
    table = SimpleUploadedFile("list.csv", b"IDTR,FOLDER,NAME\n1,a,First\n2,b,Second\n")
    first = send(desk, "/admin/import/", file=archive, campaigns=table)
    assert "Files refused: 1" in desk.get(first).text
    rows = list(csv.reader(desk.get(f"{first}account.csv").text.splitlines()))
    assert [each[0] for each in rows[1:]] == ["all.zip", "all.zip/a/x.csv", "all.zip/b/y.csv"]

    rows[3][4] = "epsg=25830"
    plan = SimpleUploadedFile("plan.csv", "\n".join(",".join(each[:5]) for each in rows).encode())
    second = send(desk, f"{first}import/", plan=plan, load="publish")
    assert not counts()  # a changed plan is shown first

    done = send(desk, f"{second}import/", load="drafts")
    assert "They are drafts." in desk.get(done).text
    assert (counts(), records("gravity")) == ({("gravity", 1): 1, ("gravity", 2): 2}, [])


def test_only_the_exposed_folder_is_reached_and_only_what_the_plan_showed(desk, tmp_path, settings):
    write(tmp_path, {"open/old/1/a.csv": stations(1), "closed/2/a.csv": stations(2)})
    (tmp_path / "open/old/1/link.csv").symlink_to(tmp_path / "closed/2/a.csv")
    (tmp_path / "open/door").symlink_to(tmp_path / "closed")
    assert desk.post("/admin/import/", {"folder": str(tmp_path / "open")}).status_code == 200
    settings.SIGEOF_IMPORT_DIR = str(tmp_path / "open")
    for folder in ("../closed", str(tmp_path / "closed"), "door", "door/2", "nowhere"):
        assert "no such file" in desk.post("/admin/import/", {"folder": folder}).text
    assert not Job.objects.exists()

    plan = send(desk, "/admin/import/", folder=".")
    assert desk.get(plan).text.count("leads out of the folder") == 2
    write(tmp_path, {"open/old/1/late.csv": stations(3)})
    send(desk, f"{plan}import/", load="publish")

    assert [each.values["A1"] for each in records("gravity")] == [-1.5]
