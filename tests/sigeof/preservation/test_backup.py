import csv
import json
import stat
import zipfile
from concurrent.futures import ThreadPoolExecutor
from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection
from django.test import Client

from formats.source import Source
from ingest import reference
from ingest.documents.service import attach
from ingest.publishing.service import delete_draft
from sigeof.preservation.backup import back_up
from sigeof.preservation.fixity import verify
from tests import samples
from tests.archive import load
from tests.geodesy.ntv2 import write_ntv2
from tests.pdfs import pdf_of
from tests.sigeof.contents import answer, download, downloads
from tests.sigeof.stored_archive import FOLDER
from themes.history import Actor
from themes.models import Campaign, Dataset, ShiftGrid, StoredFile
from themes.references.installed import cached_geodesy
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

STORED = sorted(FOLDER.glob("*.zip"))


@pytest.fixture(autouse=True)
def _forget_restored_ids():
    yield
    ContentType.objects.clear_cache()


def run(*arguments):
    call_command(*map(str, arguments), stdout=StringIO())


def faults():
    return verify(lambda *_: None).faults


def columns(lines):
    return {name: values for name, *values in zip(*csv.reader(lines), strict=True)}


def altered(target, change):
    """A copy of a stored archive. `change` is given its members by name."""
    with zipfile.ZipFile(STORED[-1]) as whole:
        members = {name: whole.read(name) for name in whole.namelist()}
    members["manifest.json"] = json.loads(members["manifest.json"])
    change(members)
    members["manifest.json"] = json.dumps(members["manifest.json"])
    with zipfile.ZipFile(target, "w") as copy:
        for name, content in members.items():
            copy.writestr(name, content)
    return target


@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.stem)
def test_the_archive_of_each_release_gives_the_same_downloads(stored):
    """A later release may add columns and files."""
    run("restore", stored)
    expected = json.loads(stored.with_suffix(".json").read_text())
    for address, lines in expected.pop("answers", {}).items():
        assert columns(answer(address)).items() >= columns(lines).items(), address
    assert len(expected) >= 13
    for slug, then in expected.items():
        now = downloads(slug)
        assert columns(now.pop("csv")).items() >= columns(then.pop("csv")).items()
        for suffix, checksums in then.items():
            assert now[suffix].items() >= checksums.items(), (slug, suffix)
    before = Dataset.objects.count()
    for slug in ("gravity", "flight-points"):
        load(slug, samples.TABLES[slug])
    assert (Dataset.objects.count(), faults()) == (before + 2, [])


def test_a_backup_is_loaded_first_and_migrated_afterwards(settings):
    settings.MIGRATION_MODULES = {"sigeof": "tests.sigeof.later_release"}
    run("restore", STORED[-1])
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(later_name) FROM themes_campaign")
        assert cursor.fetchone() == (len(all_themes()),)


def test_a_backup_holds_one_instant_while_curators_work(transactional_db, tmp_path, settings):
    list(reference.add([str(write_ntv2(tmp_path / "grid.gsb"))]))
    for slug, table in samples.TABLES.items():
        load(slug, table)
    draft = load("flight-points", samples.lattice(5), publish=False)
    User.objects.create_user("ana", password="kept with the rest")
    (tmp_path / "report.pdf").write_bytes(pdf_of("Granito"))
    attach(1, Source(tmp_path / "report.pdf", "report.pdf"), Actor.command(), publish=True)

    def everything():
        more = {(s, f): download(s, f) for s in samples.TABLES for f in ("geojson", "parquet")}
        (found,) = Client().get("/api/v1/campaigns/?search=granito").json()["results"]
        more["report"] = Client().get(found["documents"][0]["url"]).getvalue()
        return more | {slug: downloads(slug) for slug in samples.TABLES}

    def curate():
        load("gravity", samples.GRAVITY, campaign=2)
        load("flight-points", samples.lattice(7), campaign=2)
        delete_draft(Dataset.objects.get(pk=draft.pk), Actor.command())
        connection.close()

    def meddle(_fraction, stage):
        if stage == "Writing themes_dataset":
            curator.submit(curate).result()

    before = everything()
    with ThreadPoolExecutor() as curator:
        back_up(tmp_path / "backup", meddle)
    assert Dataset.objects.filter(campaign=2).count() == 2
    assert not Dataset.objects.filter(pk=draft.pk)
    assert stat.S_IMODE((tmp_path / "backup").stat().st_mode) == 0o600

    call_command("flush", interactive=False)
    settings.MEDIA_ROOT, settings.SIGEOF_CACHE_DIR = tmp_path / "files", tmp_path / "cache"
    run("restore", tmp_path / "backup")
    assert (everything(), faults()) == (before, [])
    assert list(Campaign.objects.values_list("pk", flat=True)) == [1]
    assert Dataset.objects.get(pk=draft.pk).status == "draft"
    assert User.objects.get().check_password("kept with the rest")
    assert ShiftGrid.objects.get().name == "PENR2009.gsb"
    placed = cached_geodesy().to_wgs84([-3.0], [40.0], "EPSG:4230")
    assert placed.lon[0] == pytest.approx(-3 - 5 / 3600, abs=1e-7)


def test_an_archive_that_is_in_use_is_not_overwritten():
    load("gravity", samples.GRAVITY)
    with pytest.raises(CommandError, match="not empty"):
        run("restore", STORED[-1])
    assert Dataset.objects.count() == 1


def _flip_a_file(members):
    name = next(name for name in members if name.startswith("sha256/"))
    members[name] = b"x" + members[name][1:]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (_flip_a_file, "sha256/.* is damaged"),
        (lambda members: members.update({"tables/themes_campaign.tsv": b""}), "tsv is damaged"),
        (lambda members: members.pop("tables/themes_dataset.tsv"), "tsv is damaged"),
        (lambda members: members["manifest.json"].update(format=2), "later format"),
        (lambda m: m["manifest.json"].update(migrations=[["themes", "9999"]]), "later release"),
        (lambda m: m["manifest.json"]["files"].update({"../secret-key": ""}), "not a SIGEOF"),
    ],
)
def test_a_faulty_backup_is_refused_and_changes_nothing(tmp_path, settings, change, message):
    settings.MEDIA_ROOT = tmp_path / "files"
    with pytest.raises(CommandError, match=message):
        run("restore", altered(tmp_path / "backup", change))
    assert not Dataset.objects.exists()
    assert not settings.MEDIA_ROOT.exists()


def test_a_backup_that_is_cut_short_is_refused(tmp_path):
    (tmp_path / "half").write_bytes(STORED[-1].read_bytes()[:-100])
    with pytest.raises(CommandError, match="cut short"):
        run("restore", tmp_path / "half")


def test_a_lost_file_is_named_and_the_rest_is_saved(tmp_path):
    lost = load("gravity", samples.GRAVITY).files.get().file
    load("petrophysics", samples.PETROPHYSICS)
    default_storage.delete(lost.key)
    with pytest.raises(CommandError, match=lost.key):
        run("backup", tmp_path / "backup")
    saved = StoredFile.objects.exclude(pk=lost.pk).get()
    with zipfile.ZipFile(tmp_path / "backup") as backup:
        assert backup.read(saved.key) == samples.PETROPHYSICS.encode()


@pytest.mark.parametrize("harm", ["rot", "unreadable", "empty archive"])
def test_the_backup_with_the_last_good_copy_is_not_replaced(tmp_path, settings, harm):
    settings.MEDIA_ROOT = tmp_path / "files"
    target, dataset = tmp_path / "backup", load("gravity", samples.GRAVITY, publish=False)
    stored = settings.MEDIA_ROOT / dataset.files.get().file.key
    run("backup", target)
    run("backup", target)
    good = target.read_bytes()
    stored.unlink()
    if harm == "rot":
        stored.write_text("rotten")
    elif harm == "unreadable":
        stored.mkdir()
    else:
        dataset.files.all().delete()
        StoredFile.objects.all().delete()
    with pytest.raises(CommandError, match="was not replaced"):
        run("backup", target)
    assert target.read_bytes() == good
    assert zipfile.is_zipfile(tmp_path / "backup.incomplete")


def test_an_interrupted_backup_leaves_the_last_one(tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    (tmp_path / "backup").write_text("yesterday's")
    with pytest.raises(KeyboardInterrupt):
        back_up(tmp_path / "backup", interrupt)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["yesterday's"]


@pytest.mark.django_db
def test_a_killed_backups_folder_is_removed_but_not_a_running_ones(tmp_path):
    def another_meanwhile(_fraction, stage):
        if stage == "Writing the files":
            back_up(tmp_path / "second", lambda *_: None)

    load("gravity", samples.GRAVITY)
    (killed := tmp_path / ".sigeof-backup-killed").mkdir()
    (killed / "backup").write_bytes(b"PK")
    back_up(tmp_path / "first", another_meanwhile)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["first", "second"]
