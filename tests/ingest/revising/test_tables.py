"""New versions of tables: which record is which, and what stays."""

import csv
import io
import json

import pytest

from ingest.report import RefusedError
from tests.archive import load, records, run_ingest
from tests.shared_data import real_file
from themes.models import Dataset, Descent, Overview

pytestmark = pytest.mark.django_db

API = "/api/v1/themes/gravity"
STATIONS = """station,lon,lat,COORZ,A1
a,-3.70,40.40,600,1
b,-3.71,40.41,610,2
c,-3.72,40.42,620,3
d,-3.73,40.43,630,4
"""


def shown(slug="gravity", names=("SOURCE_ID", "A1"), **filters):
    return [tuple(each.values[name] for name in names) for each in records(slug, **filters)]


def counts(report):
    return [report.differences[name] for name in ("added", "changed", "removed")]


def said(report):
    return " ".join(report.warnings)


def refusal(*arguments, **options):
    with pytest.raises(RefusedError) as refused:
        run_ingest(*arguments, **options)
    return str(refused.value)


def downloaded(client, slug="gravity"):
    text = client.get(f"/api/v1/themes/{slug}/download.csv").getvalue().decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("how", ["amends", "replaces"])
def test_a_real_station_is_corrected_from_an_edited_download(client, how):
    first = load("gravity", real_file("gravity/AOI1_GF_Gravity_cropped_EPSG23030.geojson"))
    (station,) = records("gravity", SOURCE_ID="52205")
    old_id, before, then = station.row.pk, downloaded(client), first.terms.get().since.isoformat()
    rows = [row | {"A1": "13.85"} if row["ID"] == str(old_id) else row for row in before]
    report = run_ingest("gravity", as_csv(rows), note="Misread.", **{how: first.pk})

    assert (report.count, counts(report), report.differences["fields"]) == (
        260,
        [0, 1, 0],
        {"A1": 1},
    )
    assert shown(ids=old_id) == [("52205", 13.85)]
    assert (
        shown(ids=old_id, as_of=then) == shown(ids=old_id, dataset=first.pk) == [("52205", 12.85)]
    )
    assert len(shown(ids=",".join(row["ID"] for row in before))) == 260
    successor = client.get(f"{API}/records/{old_id}/").json()["successor"]
    now = client.get(f"{API}/records/{successor}/").json()
    assert (now["A1"], now["successor"], now["COORX"]) == (13.85, None, 206794.554)
    page = client.get(f"/themes/gravity/{old_id}/").text
    assert all(each in page for each in ("12.85", "13.85", f"/themes/gravity/{successor}/"))
    page = client.get(f"/campaigns/{first.campaign_id}/").text
    assert "Misread." in page
    assert "Records added: 0, changed: 1, removed: 0." in page


def test_an_amendment_replaces_adds_removes_and_keeps_the_rest():
    first = load("gravity", STATIONS)
    a, b, c, d = range(first.first_id, first.first_id + 4)
    rows = "station,lon,lat,A1\nnew,-3.6,40.5,9\nC,-3.72,40.42,30\n"
    report = run_ingest("gravity", rows, amends=first.pk, remove=(a,))
    assert (counts(report), report.differences["examples"]["changed"]) == ([1, 1, 1], [c])
    assert shown(names=("A1", "COORZ")) == [(2, 610), (30, 620), (4, 630), (9, None)]
    assert [shown(names=["A1"], ids=each) for each in (a, b, c, d)] == [[], [(2,)], [(30,)], [(4,)]]
    assert report.statistics["A1"] == {"count": 4, "mean": 11.25, "min": 2, "max": 30}
    assert Dataset.objects.get(pk=report.dataset).extent.extent == (-3.73, 40.41, -3.6, 40.5)
    assert Overview.objects.filter(dataset=report.dataset).exists()
    assert Descent.objects.count() == 1


def test_a_row_needs_only_its_id_and_what_changes():
    first = load("gravity", STATIONS)
    run_ingest("gravity", f"ID;A1;COORZ\n{first.first_id + 1};-2,5;\n", amends=first.pk)
    (record,) = records("gravity", SOURCE_ID="b")
    assert (record.values["A1"], record.values["COORZ"], record.row.geom.coords) == (
        -2.5,
        None,
        (-3.71, 40.41),
    )
    report = run_ingest("gravity", "station,lon,lat\nb,-3.71,40.42\n", amends=first.pk)
    assert "has been replaced" in said(report)
    assert shown(bbox="-3.715,40.415,-3.705,40.425") == [("b", -2.5)]
    assert report.differences["farthest_move_m"] == pytest.approx(1112, abs=3)


def test_a_download_sent_back_loses_nothing_that_it_did_not_show(client):
    first = load(
        "gravity",
        "station,X,Y,A1\nE-1,440700,4472600,1\nE-2,441700,4472600,2\n",
        epsg=23030,
        name="Tajo",
    )
    rows = downloaded(client)
    assert run_ingest("gravity", as_csv(rows), amends=first.pk).outcome == "unchanged"
    rows[1] |= {"COORX": "470000"}
    report = run_ingest("gravity", as_csv(rows[::-1]), replaces=first.pk)
    assert counts(report) == [0, 1, 0]
    moved, kept = (each.row for each in records("gravity"))
    assert (kept.source_id, kept.source_x, kept.georeference.crs) == ("E-1", 440700, "EPSG:23030")
    assert (kept.trabajo, kept.nh50k_given) == (None, False)
    assert (moved.source_id, moved.x, moved.nh50k, kept.nh50k) == ("E-2", 470000, 560, 559)


def test_a_replacement_is_matched_by_name_then_source_id_then_position():
    head = "M,codigo,lon,lat,DA\n"
    first = load(
        "petrophysics",
        head + "1,x,-3.1,40,2.1\n2,y,-3.2,40,2.2\n3,z,-3.3,40,2.3\n4,w,-3.4,40,2.4\n",
    )
    rows = "9,q,-3.3,40,3.3\n1,y,-3.5,40,3.1\n7,,-3.9,40,3.9\n8,w,-3.2,40,3.4\n"
    load("petrophysics", head + rows, replaces=first.pk)
    followed = [shown("petrophysics", ["DA"], ids=first.first_id + n) for n in range(4)]
    assert followed == [[(3.1,)], [], [(3.3,)], [(3.4,)]]


def test_repeated_stations_are_told_apart_by_their_values():
    first = load("gravity", "lon,lat,A1\n-3.7,40.4,1\n-3.7,40.4,2\n-3.7,40.4,3\n")
    report = run_ingest("gravity", "lon,lat,A1\n-3.7,40.4,3\n-3.7,40.4,2\n", replaces=first.pk)
    assert counts(report) == [0, 0, 1]
    assert shown(names=["A1"], ids=first.first_id + 2) == [(3,)]


def test_the_sources_own_ids_are_not_taken_for_the_portals():
    load("gravity", STATIONS)
    following = Dataset.objects.get().first_id + 4
    rows = [f"{following + 2 - n},{-4 - n / 10},41,{n + 1}" for n in range(3)]
    first = load("gravity", "\n".join(["ID,lon,lat,A1", *rows]), campaign=2)
    assert first.first_id == following
    report = run_ingest(
        "gravity", f"ID,lon,lat,A1\n{following},-4.2,41,30\n", campaign=2, amends=first.pk
    )
    assert shown(names=["A1"], campaign=2) == [(1,), (2,), (30,)]
    assert "--ids" not in said(report)
    unclear = f"ID,A1\n{following},7\n"
    doubted = run_ingest("gravity", unclear, campaign=2, amends=report.dataset, dry_run=True)
    assert "--ids source" in said(doubted)
    load("gravity", unclear, campaign=2, amends=report.dataset, ids="source")
    assert shown(names=["A1"], campaign=2) == [(1,), (2,), (7,)]


def test_a_removed_record_that_comes_back_has_its_ids_again():
    first = load("gravity", STATIONS)
    second = load("gravity", [], amends=first.pk, remove=(first.first_id,))
    assert shown(ids=first.first_id) == []
    load("gravity", "station,lon,lat,A1\na,-3.7,40.4,10\n", amends=second.pk)
    assert shown(ids=first.first_id) == [("a", 10)]


def test_the_ids_of_a_draft_lead_nowhere():
    first = load("gravity", STATIONS)
    draft = load("gravity", "station,A1\na,10\n", amends=first.pk, publish=False)
    assert (shown(ids=draft.first_id), shown(ids=first.first_id)) == ([], [("a", 1)])


def test_what_cannot_be_applied_is_refused_in_a_dry_run_too():
    first = load("gravity", STATIONS)
    one, every = first.first_id, tuple(range(first.first_id, first.first_id + 4))
    for words, content, options in (
        ("no such record", [], {"remove": (one + 4,)}),
        ("No record would be left", [], {"remove": every}),
        ("cannot be removed too", "station,A1\na,5\n", {"remove": (one,)}),
        ("no position to add it at", "station,A1\nzz,5\n", {}),
        ("Several rows have the ID", f"ID,A1\n{one},5\n{one},6\n", {}),
        ("either --amends or --replaces", STATIONS, {"replaces": first.pk}),
    ):
        assert words in refusal("gravity", content, amends=first.pk, dry_run=True, **options)
    assert "needs --amends" in refusal("gravity", STATIONS, remove=(one,))


def test_a_dry_run_gives_the_differences_and_the_effect_of_the_real_run():
    first = load("flight-points", "fid,lon,lat,MAG\n1,-3,40,1\n2,-3.1,40,2\n3,-3.2,40,3\n")
    options = {"amends": first.pk, "remove": (first.first_id + 1,), "name": "Other"}
    dry = run_ingest("flight-points", "fid,MAG\n3,30\n", dry_run=True, **options)
    assert (dry.dataset, Dataset.objects.get().campaign.name) == (None, "IDTR 1")
    real = run_ingest("flight-points", "fid,MAG\n3,30\n", **options)
    assert (dry.differences, dry.effect["steps"]) == (real.differences, real.effect["steps"])
    assert (real.dataset, shown("flight-points", ["MAG"])) == (first.pk + 1, [(1,), (30,)])
    assert run_ingest("flight-points", "fid,MAG\n3,30\n", **options).outcome == "unchanged"
    json.dumps(real.to_json())


def test_a_grid_file_replaces_the_grid_of_its_name(tmp_path):
    def grid(name, columns, rows):
        head = f"ncols {columns}\nnrows 2\nxllcenter -4\nyllcenter 40\ncellsize 0.01\n"
        (path := tmp_path / name).write_text(head + rows)
        return path

    options = {"epsg": 4326, "columns": {}}
    first = load(
        "mag-grids",
        [grid("mag.asc", 3, "1 2 3\n4 5 6\n"), grid("tmi.asc", 2, "7 7\n7 7\n")],
        **options,
    )
    report = run_ingest("mag-grids", grid("mag.asc", 2, "1 20\n4 5\n"), amends=first.pk, **options)
    assert counts(report) == [0, 1, 2]
    assert sorted(shown("mag-grids", ["MAG"])) == [(each,) for each in (1, 4, 5, 7, 7, 7, 7, 20)]
    assert Dataset.objects.get(pk=report.dataset).lattices.keys() == {"mag", "tmi"}


def test_choices_are_inherited_only_under_the_same_headings():
    chosen = {"columns": {"A1": "Valor"}, "units": {"A1": "um/s2"}, "nulls": (-77.7,)}
    first = load("gravity", "lon,lat,Valor\n-3.7,40.4,10\n", **chosen)
    report = run_ingest(
        "gravity", "lon,lat,Valor\n-3.7,40.4,20\n-3.8,40.4,-77.7\n", replaces=first.pk
    )
    assert shown(names=["A1"]) == [(2,), (None,)]
    assert "A1=Valor, A1=um/s2" in said(report)
    load("gravity", "lon,lat,A1\n-3.7,40.4,30\n", replaces=report.dataset)
    assert shown(names=["A1"]) == [(30,)]


def test_duplicates_are_pointed_out_before_loading():
    first = load("gravity", STATIONS)
    resaved = STATIONS.replace(",", ";").replace("630;4", "630;44")
    revisited = STATIONS.replace("\n", ".5\n").replace("A1.5", "A1")
    found = [
        run_ingest("gravity", text, campaign=2, dry_run=True).duplicates
        for text in (STATIONS, resaved, revisited)
    ]
    same = {"dataset": first.pk, "campaign": 1}
    assert found == [
        [same | {"kind": "bytes", "share": 1}],
        [same | {"kind": "records", "share": 0.75}],
        [],
    ]
    assert "duplicate" in run_ingest("gravity", resaved, campaign=2).effect["risks"]
    report = run_ingest("gravity", "lon,lat,A1\n-3.7,40.4,7\n", amends=first.pk, dry_run=True)
    assert "where the dataset already has one" in said(report)
