import gc
from dataclasses import replace

import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.test.utils import CaptureQueriesContext

from downloads.writers.record_files import safe_name
from formats.errors import FormatError, Problem
from sigeof.demo import ves as demo_ves
from sigeof.demo.campaign import Site
from tests import samples
from tests.api.helpers import body, refusal
from tests.archive import load
from tests.downloads.opening import readme_of, saved, unzipped
from themes.models import RecordFile
from themes.native import NativeFile, Resource
from themes.records import stored
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

VES = all_themes()["ves"]


def sounding(rho, **options):
    return load("ves", f"AB/2,Rho\r\n2,{rho}\r\n10,80\r\n50,12\r\n", at=(-3.7, 40.4), **options)


def declare(monkeypatch, **parts):
    monkeypatch.setitem(vars(VES), "native", replace(VES.native, **parts))


def names(path):
    return [name for name in unzipped(path) if name != "README.txt"]


def test_native_files_lie_side_by_side_unless_campaigns_collide(tmp_path):
    sounding(100)
    (name,) = names(saved(tmp_path, "ves", "native.zip"))
    assert name.lower() == "data.usf"
    sounding(200, campaign=2)
    assert names(saved(tmp_path, "ves", "native.zip")) == [f"IDTR_1/{name}", f"IDTR_2/{name}"]


def test_originals_are_the_same_bytes_and_none_is_lost_to_a_shared_name(tmp_path):
    sounding(100)
    second = sounding(200)
    files = unzipped(saved(tmp_path, "ves", "original.zip"))
    assert files["data.csv"] == b"AB/2,Rho\r\n2,100\r\n10,80\r\n50,12\r\n"
    assert b"2,200" in files[f"ID_{second.first_id}/data.csv"]


def test_equal_files_are_written_once_with_their_note(tmp_path, monkeypatch):
    def write(record, folder):
        (folder / "big").write_bytes(b"%d" % record.row.pk)
        yield NativeFile(f"{record.row.pk}.dat", folder / "big")
        yield NativeFile("all.pdf", b"the same", "It covers the campaign.")

    declare(monkeypatch, write=write)
    one, other = sounding(100).first_id, sounding(200, campaign=2).first_id
    path = saved(tmp_path, "ves", "native.zip")
    assert names(path) == [f"{one}.dat", "all.pdf", f"{other}.dat"]
    assert "all.pdf: It covers the campaign." in readme_of(path)


def test_a_record_that_cannot_be_written_comes_as_its_source(tmp_path, monkeypatch):
    def write(record, folder):
        raise FormatError(Problem("A value is too wide."))

    declare(monkeypatch, write=write)
    sounding(100)
    path = saved(tmp_path, "ves", "native.zip")
    assert names(path) == ["data.csv"]
    assert "A value is too wide." in readme_of(path)


def test_a_delivered_readme_does_not_replace_ours(tmp_path):
    record_id = sounding(100).first_id
    RecordFile.objects.update(name="readme.TXT")
    assert names(saved(tmp_path, "ves", "original.zip")) == [f"ID_{record_id}/readme.TXT"]


def test_a_damaged_stored_file_is_never_passed_on(tmp_path):
    sounding(100)
    with default_storage.open(RecordFile.objects.get().file.key, "wb") as stream:
        stream.write(b"rot")
    with pytest.raises(OSError, match="checksum"):
        saved(tmp_path, "ves", "original.zip")


def test_an_empty_selection_holds_just_the_readme(tmp_path):
    assert names(saved(tmp_path, "ves", "native.zip")) == []


@pytest.mark.parametrize(
    ("given", "safe"),
    [
        ("../../etc/passwd", "etc/passwd"),
        ("C:\\datos\\Peñón.usf", "C_/datos/Peñón.usf"),
        ("/a/./b\n.txt", "a/b_.txt"),
        ("nul.las", "_nul.las"),
        ("..", "file"),
    ],
)
def test_names_are_made_safe(given, safe):
    assert safe_name(given) == safe


def test_a_record_serves_its_measurements_plots_and_files(client):
    url = f"/api/v1/themes/ves/records/{sounding(100).first_id}/"
    RecordFile.objects.update(name="field/Peñón.html")
    record = client.get(url).json()
    series = {each["name"]: each["values"] for each in record["measurements"]["tables"]["sounding"]}
    assert series["RESISTIVITY"] == [100, 80, 12]
    assert set(record["plots"][0]) == {"kind", "title", "spec"}
    file = client.get(record["files"][0]["url"])
    assert body(file).startswith(b"AB/2,Rho\r\n")
    assert file["Content-Type"] == "application/octet-stream"
    assert file["Content-Disposition"] == "attachment; filename*=utf-8''Pe%C3%B1%C3%B3n.html"
    other = f"/api/v1/themes/ves/records/{sounding(200).first_id}/"
    refusal(client.get(f"{other}files/{record['files'][0]['id']}/"), 404)


def test_a_resource_gets_the_query_and_may_refuse_it(client, monkeypatch):
    def twice(record, query):
        return Resource(b"%d" % (2 * int(query["n"])), "text/plain")

    declare(monkeypatch, resources={"twice": twice})
    url = f"/api/v1/themes/ves/records/{sounding(100).first_id}/"
    assert client.get(client.get(url).json()["resources"]["twice"], {"n": 4}).content == b"8"
    refusal(client.get(f"{url}twice/?n=x"), 400)
    refusal(client.get(f"{url}thrice/"), 404)


def test_records_are_read_in_batches(tmp_path, monkeypatch):
    (folder := tmp_path / "soundings").mkdir()
    demo_ves.write(folder, Site(492_000, 4_336_000, 45))
    load("ves", folder, epsg=25830)
    counts = []
    for batch_records in (50, 50, 20):  # the first also reads what is public
        monkeypatch.setattr(stored, "BATCH_RECORDS", batch_records)
        with CaptureQueriesContext(connection) as queries:
            files = names(saved(tmp_path, "ves", "native.zip"))
        counts.append(len(queries))
    assert counts[1] < 20
    assert counts[2] - counts[1] == 2 * 2  # a batch costs its records and their files
    assert [name for name in files if name.endswith(".usf")] == [
        f"SEV-{n:03d}.usf" for n in range(1, 46)
    ]


def test_downloads_that_are_being_read_take_only_so_much_disk(client, settings):
    gc.collect()  # ends the downloads that other tests left unread
    settings.SIGEOF_DOWNLOAD_DISK_MB = 1
    load("flight-points", samples.lattice(2000))

    def download(visitor):
        return client.get("/api/v1/themes/flight-points/download.geojson", REMOTE_ADDR=visitor)

    first = download("192.0.2.1")
    assert "Too many downloads" in refusal(download("192.0.2.1"), 429)["detail"]
    second = download("192.0.2.2")
    refusal(download("192.0.2.3"), 429)
    assert body(first) == body(second) == body(download("192.0.2.3"))
