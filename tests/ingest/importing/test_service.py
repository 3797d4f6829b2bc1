import csv
import io
import json
import zipfile

import pytest
from django.core.management import call_command

from formats.errors import FormatError
from ingest.importing import batches, loading
from ingest.publishing.service import delete_draft, withdraw
from tests.archive import load, records
from tests.ingest.importing.archives import SOUNDING, counts, imported, outcomes, stations, write
from themes.history import Actor
from themes.methods.ves import readings
from themes.models import Campaign, Dataset, Document, StoredFile

pytestmark = pytest.mark.django_db

IN_METRES = "X,Y,bouguer\n440000,4470000,-90\n441000,4470000,-91\n"


@pytest.fixture
def root(tmp_path):
    return tmp_path / "archive"


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_campaigns_come_from_the_files_then_the_table_then_the_folder(root):
    files = {
        "campaigns.csv": "IDTR;Carpeta;Nombre;Año;Colour\n7;norte;Sierra Norte;1987;red\n"
        "8;;Vega Baja;;\n9;gone;;;\n",
        "norte/a.csv": stations(1, 2),
        "norte/own.csv": stations(3, idtr=lambda n: 30),
        "vega_baja/a.csv": stations(4),
        "old/IDTR_12/a.csv": stations(5),
        "old/13 Río Tinto.zip": zipped({"gravity/a.csv": stations(6)}),
        "1987 Huelva/a.csv": stations(7),
        "old/14 East/01 raw/a.csv": stations(8),
        "misc/a.csv": stations(9),
    }
    account = imported(write(root, files), publish=True)

    assert counts() == {("gravity", n): 1 for n in (30, 8, 12, 13)} | {("gravity", 7): 2}
    named = {each.idtr: (each.name, each.year) for each in Campaign.objects.all()}
    assert (named[7], named[13]) == (("Sierra Norte", 1987), ("Río Tinto", None))
    assert "may be a year" in account.of["1987 Huelva/a.csv"].note
    assert "Several of its folders" in account.of["old/14 East/01 raw/a.csv"].note
    assert "which campaign" in account.of["misc/a.csv"].note
    assert "campaign 7" in account.of["norte/own.csv"].warnings[-1]
    assert ["Colour" in account.warnings[0], "gone" in account.warnings[1]] == [True, True]
    assert account.of.keys() == {*files, "old/13 Río Tinto.zip/gravity/a.csv"}


def test_overlapping_tables_are_split_by_campaign_and_loaded_once(root):
    load("gravity", stations(1), campaign=101)
    files = {
        "east.csv": stations(3, 4, 5, 5, 6, idtr=lambda n: 100 + n % 2),
        "more/west.csv": stations(1, 2, 3, 4, 5, idtr=lambda n: 100 + n % 2),
        "IDTR_100/again.csv": stations(2, 8),
        "IDTR_100/other_value.csv": stations(2).replace("-2.5", "-2.6"),
    }
    planned = imported(write(root, files), dry_run=True)
    assert counts() == {("gravity", 101): 1}
    assert planned.of["more/west.csv"].campaigns == [100, 101]

    account = imported(root, publish=True)

    def anomalies(idtr):
        return sorted(-each.values["A1"] for each in records("gravity", campaign=idtr))

    assert anomalies(100) == [2.5, 2.6, 4.5, 6.5, 8.5]
    assert anomalies(101) == [1.5, 3.5, 5.5, 5.5]  # one file's repeated reading stays
    assert sum(each.known for each in account.files) == 5
    assert sum(each.added for each in planned.files) == sum(e.added for e in account.files) == 8
    assert set(outcomes(imported(root)).values()) == {"unchanged"}
    assert counts().total() == 9


def test_a_bad_file_stops_no_other(root):
    files = {
        "5/good.csv": stations(1),
        "5/bad_row.csv": stations(2) + "-4.1,40,oops\n",
        "5/metres.csv": IN_METRES,
        "5/unknown.csv": "lon,lat,colour\n-4,40,3\n",
        "5/cut.zip": zipped({"a.csv": stations(3)})[:60],
        "5/Thumbs.db": "x",
        "5/ves/S1.csv": SOUNDING.format(100),
        "5/ves/S2.csv": SOUNDING.format(200),
        "5/ves/copy/S1.csv": SOUNDING.format(100),
        "5/ves/places.csv": "name,lon,lat\nS1,-4,40\n",
    }
    account = imported(write(root, files))

    assert counts() == {("gravity", 5): 1, ("ves", 5): 1}
    refused = {name: each.note for name, each in account.of.items() if each.outcome == "refused"}
    assert "line 3" in refused.pop("5/bad_row.csv")
    assert "--epsg" in refused.pop("5/metres.csv")
    assert "no theme" in refused.pop("5/unknown.csv")
    assert "damaged" in refused.pop("5/cut.zip")
    assert "no position" in refused.pop("5/ves/S2.csv")
    assert refused == {}
    assert account.of["5/ves/places.csv"].outcome == "used"
    assert not Dataset.objects.public().exists()


def test_soundings_named_alike_take_the_positions_of_their_own_folder(root):
    files = {}
    for folder, lon, idtr in (("5/north", -4, ""), ("5/south", -3, ""), ("loose", -2, 6)):
        files[f"{folder}/S1.csv"] = SOUNDING.format(-100 * lon)
        files[f"{folder}/places.csv"] = f"name,lon,lat,IDTR\nS1,{lon},40,{idtr}\n"
    imported(write(root, files), publish=True)

    found = [
        (
            each.campaign.idtr,
            each.lon_lat[0][0],
            each.measurements.numbers(readings.TABLE, "RESISTIVITY")[0],
        )
        for each in records("ves")
    ]
    assert sorted(found) == [(5, -4, 400), (5, -3, 300), (6, -2, 200)]


def test_the_plan_is_edited_and_fed_back(root, tmp_path, capsys):
    files = {"a.csv": IN_METRES, "5/b.csv": stations(1), "5/c.csv": stations(2), "5/d.csv": "x"}
    with pytest.raises(SystemExit):
        call_command("import", write(root, files), "--dry-run")
    rows = list(csv.DictReader(capsys.readouterr().out.lstrip("\ufeff").splitlines()))
    assert Campaign.objects.count() == StoredFile.objects.count() == 0
    plan = {each["FILE"]: each for each in rows}
    assert [plan["5/b.csv"][n] for n in ("ACTION", "THEME", "IDTR")] == ["load", "gravity", "5"]

    plan["a.csv"] |= {"IDTR": "6", "OPTIONS": "epsg=25830"}
    plan["5/c.csv"]["ACTION"] = "Skip"
    with (edited := tmp_path / "plan.csv").open("w", encoding="cp1252") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        writer.writerows(each for name, each in plan.items() if name != "5/d.csv")
    write(root, {"5/late.csv": stations(3)})
    call_command("import", root, "--plan", edited, "--publish", "--json")

    assert json.loads(capsys.readouterr().out)["counts"] == {"loaded": 2, "skipped": 3}
    assert counts() == {("gravity", 5): 1, ("gravity", 6): 2}
    assert records("gravity", campaign=6)[0].row.source_x == 440000


def test_faults_of_the_steering_tables_stop_everything(root, tmp_path):
    write(root, {"5/a.csv": stations(1)})
    table = "IDTR,FOLDER,THEME,OPTIONS,YEAR\nx,a,,,\n1,b,gravy,,\n2,c,,--epsg,\n3,d,,,87\n"
    with pytest.raises(FormatError) as caught:
        imported(root, write(tmp_path, {"t.csv": table}) / "t.csv")
    assert [each.line for each in caught.value.problems] == [2, 3, 4, 5]
    with pytest.raises(FormatError, match="load, attach, skip"):
        imported(root, plan=write(tmp_path, {"p.csv": "FILE,ACTION\n5/a.csv,omit\n"}) / "p.csv")
    assert not counts()


def test_a_general_crs_overrides_no_file_that_states_its_own(root):
    stated = "X,Y,EPSG,bouguer\n440000,4470000,25829,-70\n"
    imported(write(root, {"5/a.csv": IN_METRES, "5/b.csv": stated}), epsg=25830, publish=True)
    crs = {each.values["A1"]: each.row.georeference.crs for each in records("gravity")}
    assert crs == {-90: "EPSG:25830", -91: "EPSG:25830", -70: "EPSG:25829"}

    again = imported(root, epsg=23030)
    assert "other options" in again.of["5/a.csv"].note
    assert counts().total() == 3


def test_an_interrupted_import_is_repeated_and_brings_back_nothing_withdrawn(root, monkeypatch):
    write(root, {f"{n}/a.csv": stations(n) for n in (1, 2, 3)})
    add = loading.Loading._add

    def interrupt_the_third(self, parts, indexes, options):
        if options.campaign == 3:
            raise KeyboardInterrupt
        return add(self, parts, indexes, options)

    with monkeypatch.context() as patch:
        patch.setattr(loading.Loading, "_add", interrupt_the_third)
        with pytest.raises(KeyboardInterrupt):
            imported(root)
    first, second = Dataset.objects.all()
    delete_draft(second, Actor.command())
    monkeypatch.setattr(batches, "_work", lambda job, progress: {})  # a worker on another machine

    account = imported(root, publish=True)
    assert (account.published, len(account.datasets)) == ([first.pk], 2)
    assert len(records("gravity")) == counts().total() == 3

    first.refresh_from_db()
    withdraw(first, Actor.command())
    assert not imported(root, publish=True).datasets
    assert len(records("gravity")) == 2


def test_documents_and_descriptions_wait_for_their_data(root):
    table = "IDTR,Client,Keywords\n5,{},salt;karst\n"
    files = {"5/a.csv": stations(1), "5/memoria.md": "# Memoria", "6/only.md": "# No data yet"}
    write(root, files | {"campaigns.csv": table.format("IGME"), "5/.secret": "x", "top.md": "x"})
    assert imported(root, dry_run=True).counts["attached"] == 2
    assert not Document.objects.exists()

    account = imported(root)
    assert account.of["5/.secret"].outcome == account.of["top.md"].outcome == "skipped"
    assert (Document.objects.count(), Document.objects.public().count()) == (2, 0)

    assert imported(root, publish=True).described == []
    assert [each.name for each in Document.objects.public()] == ["memoria.md"]
    assert Campaign.objects.get(pk=5).keywords == ["salt", "karst"]

    write(root, {"campaigns.csv": table.format("ENRESA")})
    assert "only when publishing" in imported(root).described[0]
    assert Campaign.objects.get(pk=5).client == "IGME"
    imported(root, publish=True)
    assert Campaign.objects.get(pk=5).client == "ENRESA"


def test_an_unedited_plan_changes_nothing_of_the_reading(root, tmp_path):
    files = {
        "5/README.txt": "Coordinates are in ED50 / UTM zone 30N.\n",
        "5/S1.csv": SOUNDING.format(100),
        "5/places.csv": "name,X,Y\nS1,440000,4470000\n",
        "both.csv": stations(1, 2, idtr=lambda n: n),
    }
    planned = imported(write(root, files), dry_run=True)
    plan = write(tmp_path, {"plan.csv": planned.table()}) / "plan.csv"

    assert outcomes(imported(root, plan=plan, publish=True)) == outcomes(planned)
    assert counts() == {("ves", 5): 1, ("gravity", 1): 1, ("gravity", 2): 1}
    assert records("ves")[0].row.georeference.crs == "EPSG:23030"
