"""Correcting soundings, lines and wells, by a file or on the desk."""

import re

import pytest

from tests.archive import load, load_demo, records, run_ingest
from tests.ingest.revising.test_tables import as_csv, counts, downloaded, refusal
from tests.people import curator, signed_in
from tests.queue import work_off
from themes.models import Dataset, Status
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

PLACES = "NOMBRE,lon,lat,FECHA\nS1,-3.7,40.4,1987\nS2,-3.8,40.4,1988\nS3,-3.9,40.4,1989\n"


def sounding(folder, name, last_ohm_m):
    path = folder / f"{name}.csv"
    path.write_text(f"AB/2,MN/2,Rho\n2,0.5,100\n10,0.5,80\n50,2,{last_ohm_m}\n")
    return path


@pytest.fixture
def first(tmp_path):
    (tmp_path / "places.csv").write_text(PLACES)
    return load(
        "ves", [tmp_path / "places.csv", *(sounding(tmp_path, f"S{n}", n) for n in (1, 2, 3))]
    )


def summary():
    return [
        (
            e.values["NOMBRE"],
            e.values["FECHA"],
            e.row.geom.x,
            len(e.files),
            next(iter(e.measurements.tables.values()))[0].values.size,
        )
        for e in records("ves")
    ]


def test_a_file_replaces_its_sounding_and_keeps_its_place(first, tmp_path):
    before, old_file = summary(), records("ves")[1].files[0].file_id
    report = run_ingest("ves", sounding(tmp_path, "S2", 20), amends=first.pk)
    assert (counts(report), summary()) == ([0, 1, 0], before)
    (corrected,) = records("ves", ids=first.first_id + 1)
    assert b",20\n" in corrected.files[0].file.cached().read_bytes()
    assert records("ves", dataset=first.pk)[1].files[0].file_id == old_file
    assert "gives no position" in refusal("ves", sounding(tmp_path, "S4", 4), amends=report.dataset)


def test_a_table_alone_edits_the_records_that_it_names(first):
    report = run_ingest("ves", "NOMBRE,FECHA\ns3,1999\n", amends=first.pk, remove=(first.first_id,))
    assert (counts(report), report.differences["fields"]) == ([0, 1, 1], {"FECHA": 1})
    assert summary() == [("S2", "1988", -3.8, 1, 3), ("S3", "1999", -3.9, 1, 3)]
    assert "no one record" in refusal("ves", "NOMBRE,FECHA\nS9,1999\n", amends=report.dataset)


def test_the_same_soundings_in_another_campaign_are_pointed_out(first, tmp_path):
    (again := tmp_path / "again").mkdir()
    (again / "places.csv").write_text(PLACES.replace("S", "V").replace("NOMBRE", "name"))
    for n in (1, 2, 3):
        sounding(again, f"V{n}", f"{n}.0")
    (found,) = run_ingest("ves", again, campaign=2, dry_run=True).duplicates
    assert (found["dataset"], found["kind"]) == (first.pk, "records")


def save_edit(desk, record, **changes):
    url = f"/admin/preview/{record.dataset.pk}/records/{record.row.pk}/edit/"
    form = desk.get(url).context["form"]
    typed = {each.name: each.value() for each in form if each.value() is not None}
    response = desk.post(url, typed | {name: change(typed) for name, change in changes.items()})
    assert response.status_code == 302, response.context["form"].errors
    work_off()
    page = desk.get(response.url, follow=True)
    assert "original" in page.context, re.sub(r"(?s)<.*?>|\s+", " ", page.text)
    return page.context["original"]


@pytest.mark.parametrize("slug", all_themes())
def test_a_record_of_every_theme_is_edited_on_the_desk(slug, tmp_path, client):
    first, desk = load_demo(slug, tmp_path / slug), signed_in(curator())
    before = records(slug)
    theme, record = first.theme, before[0]
    field = next(
        each for each in theme.stored_fields if each.campaign_attribute or each.kind == "text"
    )
    changes = {field.name: lambda _typed: "Ñ; 7"}
    if len(record.xy[0]) <= 2:
        changes["X"] = lambda typed: float(typed["X"]) + (30 if typed["epsg"] != 4326 else 3e-4)
    draft = save_edit(desk, record, **changes)
    assert (draft.status, draft.row_count) == (Status.DRAFT, first.row_count)
    found = draft.report["differences"]
    assert (found["changed"], set(found["fields"])) == (
        1,
        {field.name, "position"} if "X" in changes else {field.name},
    )
    draft.set_status(Status.PUBLISHED)
    after = records(slug)
    assert after[0].values[field.name] == "Ñ; 7"
    for old, new in zip(before, after, strict=True):
        assert [e.file_id for e in new.files] == [e.file_id for e in old.files]
        assert new.measurements.to_json() == old.measurements.to_json()
    if slug in ("ves", "ert", "petrophysics", "mag-grids"):
        assert (
            run_ingest(slug, as_csv(downloaded(client, slug)), amends=draft.pk).outcome
            == "unchanged"
        )
    assert Dataset.objects.count() == 2
