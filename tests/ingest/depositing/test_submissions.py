"""A depositor and a curator, on the desk and with tokens."""

import io
import smtplib

import pytest
from django.contrib.auth.models import Group, User
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal

from formats.errors import FormatError
from ingest.depositing.accounts import save_depositor
from ingest.models import Submission
from ingest.publishing.service import delete_draft, publish
from ingest.roles import is_curator, is_depositor
from jobs.models import Job
from tests.archive import load
from tests.people import administrator, curator, depositor, signed_in, with_token
from tests.queue import work_off
from themes.history import Actor, last_event_id
from themes.models import Campaign, Dataset, Event

TABLE = "ESTACION,lon,lat,A1\nE1,-3.7,40.4,1\nE2,-3.71,40.41,2\n"
MENDED = TABLE.replace(",2\n", ",3\n")


@pytest.fixture
def acme(db):
    return depositor("acme", email="acme@example.org")


@pytest.fixture
def judge(db):
    User.objects.filter(pk=(user := curator()).pk).update(email="curator@example.org")
    return user


def own_number(user):
    return 1_000_000 + 1000 * user.pk + 1


def sent(client, url, text=TABLE, **data):
    file = SimpleUploadedFile("a.csv", text.encode())
    response = client.post(url, {"file": file, "theme": "gravity", **data})
    work_off()
    return response


def report_of(script, text=TABLE, **data):
    return script.get(sent(script, "/api/v1/ingests/", text, **data)["Location"]).json()["result"]


def submitted(user, **data):
    script = with_token(user)
    pk = report_of(script, campaign=own_number(user), name="Vega", **data)["dataset"]
    assert script.post(f"/api/v1/datasets/{pk}/submit/").json()["stage"] == "submitted"
    return script, Dataset.objects.get(pk=pk)


def posted_mail():
    work_off()
    found, mail.outbox[:] = list(mail.outbox), []
    return found


def test_a_delivery_is_returned_mended_and_accepted(acme, judge):
    script, first = submitted(acme)
    judging = with_token(judge)
    (letter,) = posted_mail()
    assert letter.to == ["curator@example.org"]
    assert "Vega" in letter.body
    assert f"http://testserver/admin/themes/dataset/{first.pk}/change/" in letter.body

    url = f"/api/v1/datasets/{first.pk}"
    for act in ("publish", "return", "withdraw"):
        assert script.post(f"{url}/{act}/").status_code == 403
    assert judging.post(f"{url}/return/", {"comment": " "}).status_code == 400
    assert judging.post(f"{url}/return/", {"comment": "E2 is 3."}).status_code == 200
    assert judging.post(f"{url}/return/", {"comment": "Again."}).status_code == 409
    (letter,) = posted_mail()
    assert (letter.to, "E2 is 3." in letter.body) == (["acme@example.org"], True)

    second = report_of(script, MENDED, replaces=first.pk)["dataset"]
    assert "later version" in script.post(f"{url}/submit/").json()["detail"]
    url = f"/api/v1/datasets/{second}"
    script.post(f"{url}/submit/", {"message": "Mended."}, headers={"Accept-Language": "es"})
    posted_mail()
    judging.post(f"{url}/publish/", {"dry_run": True})
    queue = judging.get("/api/v1/submissions/?stage=submitted").json()["results"]
    assert ([each["message"] for each in queue], posted_mail()) == (["Mended."], [])
    judging.post(f"{url}/publish/", {"release_date": "2199-01-01"})
    (letter,) = posted_mail()
    assert "2199-01-01" in letter.body
    assert "aceptado" in letter.subject
    stages = [each["stage"] for each in script.get("/api/v1/submissions/").json()["results"]]
    assert stages == ["returned", "accepted"]
    other = with_token(depositor("other"))
    assert other.get("/api/v1/submissions/").json()["results"] == []
    assert other.post(f"{url}/submit/").status_code == 404


def test_a_submitted_delivery_cannot_change_under_the_curators_eyes(acme, judge):
    script, draft = submitted(acme)
    for way in ("amends", "replaces"):
        (fault,) = report_of(script, MENDED, **{way: draft.pk})["errors"]
        assert "waiting for a curator" in fault["message"]
    again = report_of(script, campaign=own_number(acme), name="Vega", public_sources="true")
    assert (again["outcome"], draft.documents.count()) == ("unchanged", 0)
    deleting = f"/admin/themes/dataset/{draft.pk}/delete/"
    assert signed_in(acme).post(deleting, {"post": "yes"}).status_code == 403
    with pytest.raises(FormatError, match="waiting"):
        delete_draft(draft, Actor.command())

    desk, acts = signed_in(judge), f"/admin/submissions/{draft.pk}/"
    assert signed_in(acme).post(acts, {"act": "accept"}).status_code == 403
    effect = desk.post(acts, {"act": "accept", "seen": last_event_id()})
    assert "Version 1 becomes visible." in effect.text
    assert Submission.objects.get().stage == "submitted"
    assert script.delete(f"/api/v1/datasets/{draft.pk}/submit/").json()["stage"] == "recalled"
    form = {"dataset": draft.pk, "seen": effect.context["seen"], "_confirm": ""}
    assert f"Took dataset {draft.pk} back." in desk.post("/admin/publish/", form, follow=True).text
    assert not Dataset.objects.public().exists()
    signed_in(acme).post(deleting, {"post": "yes"})
    assert not Dataset.objects.exists()


def test_a_curators_correction_accepts_it_though_the_mail_fails(acme, judge, monkeypatch):
    def refuse(*_arguments):
        raise smtplib.SMTPServerDisconnected("gone")

    monkeypatch.setattr("jobs.tasks.send_mail", refuse)
    _script, draft = submitted(acme)
    corrected = load("gravity", MENDED, campaign=None, replaces=draft.pk, publish=False)
    assert Submission.objects.get().stage == "submitted"
    publish(corrected, Actor.command())
    work_off()
    assert Submission.objects.get().stage == "accepted"
    assert [each.state for each in Job.objects.filter(task="mail")] == ["failed", "failed"]
    assert (
        "Submit the delivery"
        not in signed_in(acme).get(f"/admin/themes/dataset/{draft.pk}/change/").text
    )


def test_uploading_tells_a_depositor_nothing_of_unpublished_work(acme):
    def learnt():
        reports = [report_of(script, dry_run="true", **each) for each in attempts]
        reports.append(report_of(script, "IDTR,lon,lat,A1\n2,-3.7,40.4,1\n", dry_run="true"))
        check = sent(desk, "/admin/upload/", campaign=2).url
        again = sent(desk, f"{check}again/", campaign=2, load="").url
        pages = [desk.get(each).context for each in (check, again)]
        shown = [(e["existing"], e["form"].initial["campaign"], e["faults"]) for e in pages]
        Job.objects.all().delete()
        return reports, shown

    script, desk = with_token(acme), signed_in(acme)
    load("gravity", "lon,lat,A1\n-6.2,37.7,1\n", campaign=1)
    attempts = [{}, {"campaign": 1}, {"campaign": 2}, {"campaign": own_number(acme)}]
    alone = learnt()
    for idtr in (1, 2):
        load("gravity", TABLE, campaign=idtr, region="world" * (idtr == 2), publish=False)
    submitted(depositor("other"))
    assert learnt() == alone
    outcomes = [each["outcome"] for each in alone[0]]
    assert outcomes == ["checked", "checked", "refused", "checked", "checked"]
    assert alone[1][0][:2] == (None, own_number(acme) + 1)  # the script's check holds the first
    assert str(own_number(acme)) in report_of(script)["errors"][0]["remedy"]


def test_a_depositor_changes_nothing_of_others(acme):
    public, script = load("gravity", MENDED, campaign=1, name="Open"), with_token(acme)
    assert "only a curator" in report_of(script, campaign=1, name="Mine")["errors"][0]["message"]
    assert "no such dataset" in report_of(script, replaces=public.pk)["errors"][0]["message"]
    assert sent(script, "/api/v1/ingests/", campaign=1, publish="true").status_code == 403
    assert script.post("/api/v1/tools/bouguer/").status_code == 403
    assert report_of(script, campaign=1, name="Open")["status"] == "draft"
    assert Campaign.objects.get().name == "Open"


def test_an_administrator_makes_depositors_and_assigns_campaigns(judge):
    call_command("depositor", "acme", "--campaign", "7", "8", stdout=(printed := io.StringIO()))
    user = User.objects.get(username="acme")
    assert user.check_password(printed.getvalue().split()[-1])
    assert (is_depositor(user), is_curator(user), is_depositor(judge)) == (True, False, False)
    assert report_of(with_token(user), campaign=7)["outcome"] == "added"
    with pytest.raises(FormatError, match="not a depositor's"):
        save_depositor("Curator", Actor.command())
    with pytest.raises(FormatError, match="valid email"):
        save_depositor("bad", Actor.command(), email="nowhere")

    desk = signed_in(administrator())
    desk.post("/admin/depositors/?name=acme", {"campaigns": "7; 9"})
    assert report_of(with_token(user), campaign=8)["outcome"] == "refused"
    assert [each.campaign_id for each in Event.objects.filter(action="assign")] == [7, 8, 9]
    made = desk.post("/admin/depositors/", {"name": "uni"})
    assert User.objects.get(username="uni").check_password(made.context["password"])
    assert "already a depositor" in desk.post("/admin/depositors/", {"name": "uni"}).text


def test_an_upgrade_gives_the_curators_its_new_permissions(judge):
    group = Group.objects.get(name="Curators")
    group.permissions.filter(codename__in=["add_submission", "view_campaign"]).delete()
    emit_post_migrate_signal(0, False, "default")
    assert judge.has_perms(["ingest.add_submission", "themes.view_campaign"])
