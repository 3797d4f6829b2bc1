"""Publishing and withdrawing: by the service, the commands and the API."""

import json
from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction
from django.utils import timezone, translation

from ingest.publishing import service
from tests.archive import load, records, run_ingest
from tests.people import curator, with_token
from themes.history import Actor, sentence
from themes.models import Campaign, Dataset, Event

pytestmark = pytest.mark.django_db

ANA, LATER = Actor("ana", "desk"), "2199-01-01"


def table(*values, more="", words=""):
    rows = (f"s{n},{-3.7 - n / 100},40.4,{each}{words}" for n, each in enumerate(values))
    return "\n".join([f"station,lon,lat,A1{more}", *rows, ""])


def values(name="A1", **filters):
    return [each.values[name] for each in records("gravity", **filters)]


def run(*arguments):
    call_command(*map(str, arguments), stdout=(out := StringIO()))
    return json.loads(out.getvalue()) if "--json" in arguments else out.getvalue()


def described(client):
    found = client.get("/api/v1/campaigns/1/").json()
    return [found[name] for name in ("name", "title", "year", "licence")]


def test_campaign_fields_wait_with_their_dataset(client, monkeypatch):
    load("gravity", table(1), name="Tajo", title="Uno", year=1980, licence="CC BY")
    other = {"name": "Otra", "title": "Dos", "year": 1990, "licence": "Closed"}
    service.delete_draft(load("gravity", table(7, 7), publish=False, **other), ANA)
    day = timezone.localdate() + timedelta(2)
    report = run_ingest("gravity", table(8, 8), release_date=day.isoformat(), **other)
    assert (described(client), values("TRABAJO")) == (["Tajo", "Uno", 1980, "CC BY"], ["Tajo"])
    assert report.effect["campaign_changes"]["year"] == [1980, 1990]
    assert "changes-campaign" in report.effect["risks"]

    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(2))
    assert described(client) == ["Otra", "Dos", 1990, "Closed"]
    assert values("TRABAJO", as_of=now.isoformat(), year=1980, TRABAJO="Tajo") == ["Tajo"]
    assert values("TRABAJO", as_of=day) == ["Otra"] * 3
    assert [each.via for each in Event.objects.filter(action="release")] == ["calendar"]


def test_two_surveys_under_one_number_keep_their_own_names(client):
    first = load("gravity", table(1, more=",TRABAJO", words=",Norte"), publish=False)
    load("gravity", table(5, 6, more=",TRABAJO", words=",Sur"))
    assert "Norte" not in client.get("/campaigns/1/").text
    service.publish(first, ANA)
    assert (described(client)[0], values("TRABAJO")) == ("Sur", ["Norte", "Sur", "Sur"])


def test_a_deleted_draft_leaves_no_campaign_behind():
    service.delete_draft(load("gravity", table(1), publish=False, name="Secret"), ANA)
    assert not Campaign.objects.exists()


def test_a_new_version_stays_under_the_embargo():
    first = load("gravity", table(1), publish=False)
    early = load("gravity", table(2), replaces=first.pk, publish=False)
    run("publish", first.pk, "--release-date", LATER)
    late = load("gravity", table(3), replaces=first.pk)
    assert late.release_date == date(2199, 1, 1)
    assert run("publish", early.pk, "--json")["release_date"] == LATER
    assert values() == values(dataset=f"{first.pk},{early.pk},{late.pk}") == []
    said = run("publish", late.pk, "--release-date", "today")
    assert "Warning: These data were to stay hidden until 2199-01-01." in said
    assert values() == [3]


def test_withdrawing_a_version_revives_no_other(client):
    first = load("gravity", table(1, 2), name="Tajo")
    assert values() == [1, 2]  # and this process keeps that
    second = load("gravity", table(10, 2), replaces=first.pk)
    then = timezone.now().isoformat()
    effect = run("withdraw", second.pk, "--reason", "<b>Wrong</b> base.", "--json")
    assert (effect["removed"], effect["risks"]["leaves-versions"]) == (2, {"versions": "1"})
    assert values() == values(as_of=then) == values(dataset=second.pk) == []
    assert values(dataset=first.pk) == [1, 2]
    for url in ("/campaigns/1/", f"/themes/gravity/{second.first_id}/"):
        page = client.get(url)
        assert page.status_code == 410
        assert all(each in page.text for each in ("&lt;b&gt;Wrong", "Tajo. IDTR 1."))
    assert client.get("/api/v1/campaigns/").json()["count"] == 0

    draft = run_ingest("gravity", "station,A1\ns1,3\n", amends=second.pk, publish=False)
    assert draft.effect["risks"] == {"from-withdrawn": {"version": 2}}
    assert "revives" in run("publish", first.pk, "--json")["risks"]
    assert values(ids=second.first_id) == [1]
    gone = client.get(f"/api/v1/themes/gravity/records/{second.first_id}/")
    assert (gone.status_code, gone.json()["successor"]) == (404, first.first_id)


def test_nothing_is_said_of_what_was_never_public_or_is_to_leave_no_trace(client):
    hidden = load("gravity", table(1), release_date=LATER, name="Secret")
    run("withdraw", hidden.pk, "--reason", "Secret")
    first = load("gravity", table(2), campaign=2)
    second = load("gravity", table(3), campaign=2, replaces=first.pk)
    run("withdraw", second.pk, "--no-trace", "--all-versions")
    urls = ["/campaigns/1/", "/campaigns/2/"]
    urls += [f"/themes/gravity/{each.first_id}/" for each in (hidden, first, second)]
    assert {client.get(each).status_code for each in urls} == {404}


def test_a_colleagues_correction_is_not_undone_without_a_word():
    first = load("gravity", table(1, 2))
    mine = load("gravity", "station,A1\ns0,10\n", amends=first.pk, publish=False)
    hers = run_ingest("gravity", "station,A1\ns1,20\n", amends=first.pk, publish=False)
    assert "Its changes are not in this" in hers.warnings[0]
    service.publish(mine, ANA)
    effect = run("publish", hers.dataset, "--dry-run", "--json")
    assert (effect["changed"], list(effect["risks"]), values()) == (2, ["undoes"], [10, 2])


def test_repeating_an_old_command_revives_nothing():
    first = load("gravity", table(1), publish=False)
    load("gravity", table(2), replaces=first.pk)
    assert "later version" in run_ingest("gravity", table(1)).warnings[-1]
    assert values() == [2]


def test_a_script_sees_the_effect_and_is_refused_if_a_colleague_came_between(client):
    dataset, user = load("gravity", table(1, 2), publish=False), curator()
    script, url = with_token(user), f"/api/v1/datasets/{dataset.pk}/publish/"
    assert client.post(url).status_code == 401
    assert script.post(url, {"dryrun": "true"}).status_code == 400
    shown = script.post(url, {"dry_run": True}, "application/json").json()
    assert (shown["added"], shown["is_done"], values()) == (2, False, [])
    service.set_release_date(dataset, ANA, date(2199, 1, 1))
    refused = script.post(url, {"seen": shown["seen"]})
    assert (refused.status_code, refused.json()["events"][0]["actor"]) == (409, "ana")
    assert (script.post(url).json()["release_date"], values()) == (LATER, [])
    assert script.post(url, {"release_date": None}, "application/json").json()["warnings"]
    assert values() == [1, 2]
    script.post(url.replace("publish", "withdraw"), {"reason": "Drift."})
    listed = script.get(f"/api/v1/history/?dataset={dataset.pk}").json()["results"]

    user.delete()
    events = run("history", "--dataset", dataset.pk, "--json")
    assert events == listed
    assert [(each["action"], each["via"]) for each in events] == [
        ("ingest", "command"),
        ("date", "desk"),
        *((action, "token") for action in ("schedule", "publish", "withdraw")),
    ]
    assert (events[-1]["actor"], values()) == ("curator", [])
    with translation.override("es"):
        assert sentence(Event.objects.get(pk=events[-1]["id"])).endswith("Motivo: Drift.")


def test_the_history_cannot_be_rewritten():
    load("gravity", table(1))
    for attempt in (Event.objects.all().delete, lambda: Event.objects.update(actor="x")):
        with pytest.raises(DatabaseError, match="only be added to"), transaction.atomic():
            attempt()
    assert Dataset.objects.count() == 1
