"""Models through a record's life: attached, published, corrected, withdrawn and restored."""

import csv
import json
from datetime import date
from io import StringIO

import pytest
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.utils import timezone

from ingest.publishing import service
from sigeof.preservation.backup import back_up
from sigeof.preservation.fixity import verify
from tests.archive import load, load_demo, records
from tests.people import curator, with_token
from tests.sigeof.stored_archive import FOLDER
from tests.themes.interpretation.soundings import (
    ANA,
    attach,
    deliver,
    mdl,
    record_json,
    seen,
    table,
    zipped,
)
from themes import history
from themes.interpretation import publishing
from themes.interpretation.query import models_of, preferred_of
from themes.models import EarthModel, Event
from themes.query.filters import select
from themes.query.selection import Selection
from themes.records.stored import stored_records
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

PLAIN = {"S1.csv": table(1)}
WITH_MODEL = PLAIN | {"S1.mdl": mdl()}
CORRECTED = {"S1.csv": table(1, (1.05,) + (1,) * 7)}
DELIVERED, COMPUTED = ("delivered", 90, False), ("computed", 101, False)


def now():
    return timezone.now().isoformat()


def test_a_delivered_model_stays_preferred_until_a_curator_chooses_another(tmp_path, client):
    dataset = deliver(tmp_path, WITH_MODEL)
    url = f"/api/v1/themes/ves/records/{dataset.first_id}/"
    tag = client.get(url)["ETag"]
    model = attach(publish=False)
    assert publishing.publish([model], ANA, dry_run=True).appearing == [model]
    assert (seen(dataset), client.get(url)["ETag"]) == ([DELIVERED], tag)
    assert client.get(f"{url}models/{model}/").status_code == 404
    assert client.post(f"{url}trial/", {"model": model}, "application/json").status_code == 404

    as_draft = now()
    assert publishing.publish([model], ANA).cautions == []
    assert (seen(dataset), client.get(url)["ETag"] != tag) == ([DELIVERED, COMPUTED], True)

    as_published, shown = now(), publishing.prefer([model], ANA, dry_run=True)
    assert shown.cautions == ["Delivered models that stop being the preferred one: 1."]
    publishing.prefer([model], ANA, seen=shown.mark)
    assert seen(dataset) == [COMPUTED, DELIVERED]
    assert record_json(dataset.first_id)["plots"][0]["title"].endswith("Automatic model")
    assert seen(dataset, as_of=as_draft) == [DELIVERED]
    assert seen(dataset, as_of=as_published) == [DELIVERED, COMPUTED]
    with pytest.raises(publishing.ActError, match="no longer the one shown"):
        publishing.prefer([model], ANA, seen=shown.mark)

    assert publishing.withdraw([model], ANA, reason="Too few layers").vanishing == [model]
    as_withdrawn = now()
    assert seen(dataset) == seen(dataset, as_of=as_published) == [DELIVERED]
    assert publishing.delete([model], ANA).unchanged == [model]
    assert len(publishing.publish([model], ANA).displaced) == 1
    assert seen(dataset, as_of=as_withdrawn) == [DELIVERED]
    events = list(Event.objects.filter(action__endswith="-models", actor="ana"))
    assert [each.action[:-7] for each in events] == [
        "add",
        "publish",
        "prefer",
        "withdraw",
        "publish",
    ]
    assert history.sentence(events[3]).endswith(": 1. Reason: Too few layers")


def test_models_follow_a_record_and_go_stale_with_its_readings(tmp_path):
    first = deliver(tmp_path, WITH_MODEL)
    attach()
    second = deliver(tmp_path, {"S0.csv": table(0), **PLAIN}, replaces=first.pk)
    assert (seen(second), seen(second, 1)) == ([], [DELIVERED, COMPUTED])
    assert "earlier_models/S1.mdl" in zipped("native.zip")

    third = deliver(tmp_path, WITH_MODEL | CORRECTED, replaces=second.pk)
    assert seen(third) == [("delivered", 90, True), ("computed", 101, True)]
    assert "stale" in " ".join(record_json(third.first_id)["warnings"])
    attach(102)
    assert seen(third)[1:] == [("computed", 102, False), ("computed", 101, True)]
    assert seen(first) == [DELIVERED, COMPUTED]
    pinned = preferred_of(
        select(first.theme, [("dataset", str(first.pk)), ("bbox", "-4,40,-3,41")])
    )
    assert [(each.record_id, each.is_stale) for each in pinned] == [(first.first_id, False)]

    fourth = deliver(tmp_path, PLAIN | {"S1.mdl": mdl(80)}, replaces=third.pk, publish=False)
    assert "displaces-models" in service.publish(fourth, ANA).cautions
    assert seen(fourth)[:3] == [("delivered", 80, False), DELIVERED, COMPUTED]


@pytest.mark.parametrize("slug", ["tem", "mt", "ert", "mrs"])
def test_an_amendment_leaves_the_other_records_models_fresh(slug, tmp_path):
    first = load_demo(slug, tmp_path)
    attach(record=records(slug)[1])
    before = list(models_of(select(first.theme)).exclude(record_id=first.first_id))
    second = load(slug, [], amends=first.pk, remove=(first.first_id,))
    after = [(e.dataset_id, e.model_id, e.is_stale) for e in models_of(select(first.theme))]
    assert before
    assert after == [(second.pk, each.model_id, False) for each in before]


def test_models_of_hidden_data_are_hidden(tmp_path, client):
    first = deliver(tmp_path, PLAIN)
    draft = deliver(tmp_path, CORRECTED | {"S1.mdl": mdl()}, replaces=first.pk, publish=False)
    (unseen,) = stored_records(Selection(draft.theme, (draft,)))
    of_draft, of_first = attach(55, unseen), attach()
    url = f"/api/v1/themes/ves/records/{draft.first_id}/"
    assert client.get(f"{url}models/{of_draft}.csv").status_code == 404
    assert client.post(f"{url}trial/", {}, "application/json").status_code == 404
    assert seen(first) == [COMPUTED]

    service.publish(draft, ANA, release_date=date(2199, 1, 1))
    third = deliver(tmp_path, {"S1.csv": table(1, (1.1,) * 8)}, replaces=first.pk)
    assert seen(third) == [("computed", 101, True)]
    url = f"/api/v1/themes/ves/records/{third.first_id}/models/{of_first}/"
    tag = client.get(url)["ETag"]
    service.withdraw(first, ANA)
    assert (seen(third), client.get(url, headers={"If-None-Match": tag}).status_code) == ([], 404)
    assert [name for name in zipped("native.zip") if "models" in name] == []
    assert select(third.theme).datasets[0].updated_at > third.updated_at


def test_a_deleted_draft_takes_only_its_own_models(tmp_path):
    draft = deliver(tmp_path, WITH_MODEL | {"S2.csv": table(2), "S2.mdl": mdl(70)}, publish=False)
    kept = deliver(tmp_path, WITH_MODEL | CORRECTED, replaces=draft.pk)
    service.delete_draft(draft, ANA)
    assert (seen(kept), EarthModel.objects.count()) == ([DELIVERED], 1)


def test_a_poor_fit_is_published_only_on_its_own(tmp_path):
    dataset = deliver(tmp_path, PLAIN)
    good, poor = attach(publish=False), attach(300, publish=False, is_poor=True)
    client = with_token(curator())

    def act(**body):
        return client.post("/api/v1/models/", {"action": "publish"} | body, "application/json")

    assert act(models=[good, poor]).json()["appearing"] == [good]
    assert act(models=[poor + 1]).status_code == 400
    out = StringIO()
    call_command("models", "publish", poor, stdout=out)
    assert "Warning: Poor fits that are published: 1." in out.getvalue()
    assert seen(dataset) == [COMPUTED, ("computed", 300, False)]
    assert act(action="prefer", models=[good, poor]).status_code == 400
    call_command("models", "list", "ves", "--json", stdout=(out := StringIO()))
    assert [json.loads(each)["poor_fit"] for each in out.getvalue().splitlines()] == [False, True]
    assert [e.via for e in Event.objects.filter(action="publish-models")] == ["token", "command"]


def test_downloads_say_which_kind_a_model_is(tmp_path):
    deliver(tmp_path, WITH_MODEL | {"S2.csv": table(2)})
    before, originals = now(), zipped("original.zip")
    model = attach(record=records("ves")[1], doi_m=8.0)
    files = zipped("native.zip")
    assert "S1.mdl: Delivered model." in files["README.txt"]
    assert "Automatic model (ves-inversion)." in " ".join(files["README.txt"].split())
    rows = csv.DictReader(files[f"computed_models/S2_automatic_{model}.csv"].splitlines())
    names = ("KIND", "BOTTOM_M", "VALUE", "IS_RESOLVED")
    expected = [("computed", "10", "101", "1"), ("computed", "", "10", "0")]
    assert [tuple(row[name] for name in names) for row in rows] == expected
    later = zipped("original.zip")
    assert later.keys() == originals.keys()
    changed = {name for name in later if later[name] != originals[name]}
    assert changed == {"README.txt", "SHA256SUMS"}  # which cite a later moment
    assert [name for name in zipped("native.zip", as_of=before) if "models/" in name] == []

    again = tmp_path / "again"
    (again / "computed_models").mkdir(parents=True)
    for name, text in files.items():
        (again / name).write_text(text)
    copy = load("ves", again, campaign=2)
    assert (seen(copy), seen(copy, 1)) == ([DELIVERED], [COMPUTED])


def test_the_first_releases_models_are_migrated_kept_and_verified(tmp_path):
    call_command("restore", FOLDER / "0.1.0.zip", stdout=StringIO())
    ContentType.objects.clear_cache()
    for slug in ("ves", "ert", "mrs"):
        for record in records(slug):
            tables = record.measurements.tables
            held = [name for name in tables if name.startswith(("model", "layers"))]
            models = record_json(record.row.pk, slug)["models"]
            assert [each["kind"] for each in models] == ["delivered"] * len(held)
            own = record.measurements.series(
                held[0], {"ves": "RESISTIVITY", "ert": "RHO", "mrs": "WATER"}[slug]
            )
            assert EarthModel.objects.get(pk=models[0]["id"]).values == own.numbers.tolist()
    assert not preferred_of(select(all_themes()["tem"]))
    assert verify(lambda *_: None).faults == []
    model = EarthModel.objects.order_by("id").first()
    manifest, _path = back_up(tmp_path / "backup", lambda *_: None)
    rows = {each.name: each.rows for each in manifest.tables}
    assert rows["themes_earthmodel"] == rows["themes_recordmodel"] == EarthModel.objects.count()
    EarthModel.objects.filter(pk=model.pk).update(values=[1.0, *model.values[1:]])
    (fault,) = verify(lambda *_: None).faults
    assert fault.startswith(f"Model {model.pk} ")
