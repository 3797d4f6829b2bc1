import gzip
import zipfile

import pytest

from ingest.report import Report
from ingest.report_text import report_text
from ingest.storing import records as store_records
from tests.archive import load, records, run_ingest
from themes.models import Campaign, Dataset, StoredFile

pytestmark = pytest.mark.django_db

GOOD = "lon,lat,A1\n-3.7,40.4,-90.5\n-3.6,40.5,-80\n"
BAD = "lon,lat,A1,IE\n-3.7,40.4,x,1\n-3.6,40.5,-80,9\n-3.5,40.5,-70,2\n-3.4,,-60,1\n-3.3\n"


def anomalies(**filters):
    return [each.values["A1"] for each in records("gravity", **filters)]


def test_every_fault_is_reported_and_nothing_changes(refusal):
    report = refusal("gravity", BAD)
    found = sorted((each.line, each.field, each.value) for each in report.bad_rows)
    assert found[:3] == [(2, "A1", "x"), (3, "IE", "9"), (5, "lon", "-3.4")]
    assert found[3][0] == 6
    assert all(each.file == "data.csv" and each.remedy for each in report.bad_rows)
    assert Campaign.objects.count() == StoredFile.objects.count() == 0


def test_skip_bad_rows_loads_the_rest_and_lists_what_it_left():
    report = run_ingest("gravity", BAD, skip_bad_rows=True)
    assert (anomalies(), report.bad_row_count) == ([-70], 4)
    assert "Left out: data.csv, line 3, IE '9'" in report_text(report)
    assert Report.from_json(Dataset.objects.get().report).bad_rows == report.bad_rows


def test_a_repeated_fault_ends_as_a_list_of_lines(refusal):
    text = report_text(refusal("gravity", "lon,lat,A1\n" + "-3.7,40.4,5000\n" * 30))
    assert "The same on lines 22-31." in text


@pytest.mark.parametrize(
    "text",
    [
        "",
        "lon,lat,A1\n",
        "lon,lat,A1\n-3.7,40.4,\n",
        "lon,lat,cota\n-3.7,40.4,600\n",
        "lon,lat,A1\n0,0,1\n",
    ],
)
def test_an_empty_import_is_never_a_success(text, refusal):
    assert refusal("gravity", text, skip_bad_rows=True).outcome == "refused"


def test_repeating_adds_nothing_but_still_publishes():
    first = run_ingest("gravity", GOOD, publish=False)
    assert anomalies() == []
    again = run_ingest("gravity", GOOD)
    assert (again.outcome, again.dataset, anomalies()) == ("unchanged", first.dataset, [-90.5, -80])


def test_the_same_bytes_with_other_options_warn():
    first = run_ingest("gravity", GOOD)
    assert f"--replaces {first.dataset}" in run_ingest("gravity", GOOD, epsg=4258).warnings[-1]


def test_a_new_version_hides_the_old_one_once_published():
    old = load("gravity", GOOD)
    text = GOOD.replace("-80", "-81")
    new = load("gravity", text, replaces=old.pk, publish=False, campaign=None)
    assert (new.version, anomalies()) == (2, [-90.5, -80])
    assert load("gravity", text, replaces=old.pk) == new
    assert (anomalies(), anomalies(dataset=old.pk)) == ([-90.5, -81], [-90.5, -80])


def test_a_dry_run_changes_nothing():
    report = run_ingest("gravity", GOOD, dry_run=True)
    assert (report.outcome, report.count, report.statistics["A1"]["mean"]) == ("checked", 2, -85.25)
    assert Dataset.objects.count() == StoredFile.objects.count() == 0


def test_the_campaign_may_come_from_the_file():
    dataset = load("gravity", "lon,lat,A1,IDTR,TRABAJO\n-3.7,40.4,1,77,Tajo\n", campaign=None)
    assert (dataset.campaign.idtr, dataset.campaign.name) == (77, "Tajo")
    Campaign.objects.update(name="Alto Tajo")
    assert records("gravity")[0].values["TRABAJO"] == "Alto Tajo"


def test_an_archive_is_kept_byte_for_byte_and_its_notes_are_skipped(tmp_path):
    path = tmp_path / "delivery.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("a/north.csv", GOOD)
        archive.writestr("a/b/south.csv.gz", gzip.compress(b"lon,lat,A1\n-4,38,-20\n"))
        archive.writestr("LEEME.txt", "Datos de la campaña.\nSin garantía.\n")
        archive.writestr("report.pdf", b"%PDF-1.4\n\x00\x01")
    report = run_ingest("gravity", path)
    assert sorted(anomalies()) == [-90.5, -80, -20]
    assert sorted(name.split("/")[-1] for name in report.skipped_files) == [
        "LEEME.txt",
        "report.pdf",
    ]
    with Dataset.objects.get().files.get().file.open() as stored:
        assert stored.read() == path.read_bytes()


def test_a_file_of_the_wrong_kind_is_named(tmp_path, refusal):
    (tmp_path / "a.csv").write_bytes(b"%PDF-1.4\n\x00\x01")
    assert "PDF" in refusal("gravity", tmp_path / "a.csv").errors[0].message


@pytest.mark.parametrize(("slug", "field"), [("gravity", "A1"), ("flight-points", "MAG")])
def test_a_failure_while_storing_leaves_no_dataset(slug, field, monkeypatch):
    def full_disk(*_arguments):
        raise OSError("No space left on device")

    text = GOOD.replace("A1", field)
    with monkeypatch.context() as patch:
        patch.setattr(store_records.OverviewBuilder, "save", full_disk)
        with pytest.raises(OSError, match="No space"):
            load(slug, text)
    assert not Campaign.objects.exists()
    assert load(slug, text).theme.model.objects.count() == 2


def test_a_dry_run_refuses_what_storing_would(refusal):
    across_the_globe = "lon,lat,A1\n-90,0,1\n3,0,2\n93,0,3\n"
    for dry_run in (False, True):
        report = refusal("gravity", across_the_globe, region="world", dry_run=dry_run)
        assert "too far from the centre" in report.errors[0].message


def test_a_dry_run_points_out_a_missing_campaign():
    report = run_ingest("gravity", "lon,lat,A1\n-3.7,40.4,1\n", campaign=None, dry_run=True)
    assert (report.outcome, "--campaign" in report.warnings[-1]) == ("checked", True)
