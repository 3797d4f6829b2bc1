import json
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core import serializers
from django.core.exceptions import ImproperlyConfigured
from django.db import connection
from django.utils import timezone

from catalogue.dois import reserving
from catalogue.dois.datacite import repository
from catalogue.dois.sending import send_due
from catalogue.models import Doi
from catalogue.tasks import send_dois_if_due
from formats.errors import FormatError
from ingest.publishing.service import change_campaign, delete_draft, publish, withdraw
from jobs.models import Job
from sigeof import environment
from tests.archive import load
from tests.catalogue import datacite as stand_in
from tests.people import curator, depositor, signed_in
from tests.queue import work_off
from themes.history import Actor, sentence
from themes.models import Campaign, Event

pytestmark = pytest.mark.django_db

ANA = Actor("ana", "desk")
STATIONS = "lon,lat,A1\n-3.7,40.4,1\n-3.6,40.5,2\n"
SITE = 'address = "https://data.example.org"\n[publisher]\nname = "Survey"\n'
PAGE, DESK = "/campaigns/1/", "/admin/dois/1/"


@pytest.fixture
def datacite(settings, monkeypatch, tmp_path):
    settings.SIGEOF_SITE = tmp_path / "site.toml"
    settings.SIGEOF_SITE.write_text(SITE)
    with stand_in.serving() as service:
        account = {"USER": stand_in.USER, "PASSWORD": stand_in.PASSWORD, "PREFIX": stand_in.PREFIX}
        for name, value in (account | {"URL": service.url}).items():
            monkeypatch.setenv(f"SIGEOF_DATACITE_{name}", value)
        settings.SIGEOF_DATACITE = environment.datacite()
        yield service


@pytest.fixture
def after(monkeypatch):
    """Lets some time pass, and then does what the scheduler and a worker would."""
    passed, real_now = [timedelta()], timezone.now
    monkeypatch.setattr(timezone, "now", lambda: real_now() + passed[0])

    def wait(**time):
        passed[0] += timedelta(**time)
        send_dois_if_due()
        work_off()

    return wait


def draft(idtr=1, stations=STATIONS, **options):
    about = {"creators": "Survey's team", "abstract": "Granite"}
    options = {"publish": False, "name": "Hidden valley", "campaign_fields": about} | options
    return load("gravity", stations, campaign=idtr, **options)


def reserve(idtr=1):
    return reserving.reserve(Campaign.objects.get(pk=idtr), ANA).name


def citation():
    return Campaign.objects.get(pk=1).citation


def history():
    events = Event.objects.filter(action__startswith="doi")
    assert all(each.details["doi"] in sentence(each) for each in events)
    return [each.action.removeprefix("doi-") for each in events]


def test_a_doi_follows_its_campaign_from_draft_to_withdrawal(datacite, after, client):
    first, desk = draft(), signed_in(curator())
    for _twice in range(2):
        desk.post(DESK, {"act": "reserve"})
    doi = Doi.objects.get().name
    assert datacite.requests == []
    after()
    sent = [json.loads(body)["data"]["attributes"] for _m, _p, body in datacite.requests if body]
    assert (sent, datacite.dois[doi]["state"]) == ([{"doi": doi}], "draft")
    assert f"{doi}: reserved" in desk.get("/admin/themes/campaign/1/change/").text
    assert client.get(PAGE).status_code == 404

    effect = desk.post("/admin/publish/", {"act": "publish", "dataset": first.pk})
    assert f"{doi} becomes findable" in effect.text
    after()
    assert len(datacite.requests) == 2  # showing the effect was no act
    publish(first, ANA)
    assert doi not in client.get(PAGE).text
    after()
    held = datacite.dois[doi]
    assert (held["state"], held["url"]) == ("findable", f"https://data.example.org{PAGE}")
    assert (held["identifier"], held["version"], held["publisher"]) == (doi, "1", "Survey")
    assert f"https://doi.org/{doi}" in client.get(PAGE).text

    second = draft(stations=STATIONS + "-3.5,40.6,3\n", replaces=first.pk, name="Open valley")
    after(minutes=1)
    assert datacite.dois[doi]["titles"] == [{"title": "Hidden valley"}]
    publish(second, ANA)
    after()
    assert datacite.dois[doi]["version"] == "2"
    change_campaign(second.campaign, {"name": "Wide valley"}, ANA)
    after()
    assert datacite.dois[doi]["titles"] == [{"title": "Wide valley"}]
    asked = len(datacite.requests)
    after(hours=5)
    assert len(datacite.requests) == asked

    withdraw(second, ANA, reason="Wrong base")
    change_campaign(second.campaign, {"name": "No visitor's business"}, ANA)
    after()
    assert datacite.dois[doi]["state"] == "registered"
    assert datacite.dois[doi]["titles"] == [{"title": "Wide valley"}]
    page = client.get(PAGE)
    assert (page.status_code, doi in page.text, "Wrong base" in page.text) == (410, True, True)
    assert "cannot be given up" in desk.post(DESK, {"act": "give-up", "doi": doi}, follow=True).text
    publish(second, ANA)
    after()
    assert [each["state"] for each in datacite.dois.values()] == ["findable"]
    steps = "reserve draft findable update update registered findable"
    assert history() == steps.split()


def test_an_embargo_ends_with_nobody_acting_and_nothing_goes_before(datacite, after):
    publish(draft(), ANA, release_date=timezone.localdate() + timedelta(30))
    doi = reserve()
    for _weeks in range(4):
        after(days=7)
    assert datacite.dois == {doi: {"doi": doi, "state": "draft", "url": None, "titles": []}}
    after(days=2)
    assert datacite.dois[doi]["state"] == "findable"
    assert citation().endswith(f"https://doi.org/{doi}")


@pytest.mark.parametrize("way", ["without a trace", "embargoed again"])
def test_data_that_should_not_have_been_public_are_erased(datacite, after, client, way):
    dataset = draft(publish=True)
    doi = reserve()
    after()
    if way == "without a trace":
        withdraw(dataset, ANA, leaves_trace=False)
    else:
        publish(dataset, ANA, release_date=timezone.localdate() + timedelta(30))
    after()
    page, held = client.get(PAGE), datacite.dois[doi]
    assert (page.status_code, held["state"], held["geoLocations"]) == (410, "registered", [])
    assert doi in page.text
    assert not any(word in page.text + str(held) for word in ("valley", "Granite", "team"))


@pytest.mark.parametrize(
    ("faults", "words"),
    [
        ({"GET": [503, 502]}, "did not answer"),
        ({"GET": [302, 302]}, "HTTP 302"),
        ({"POST": ["lost"], "PUT": ["lost"]}, "did not answer"),
        ({"PUT": ["ignored", "ignored"]}, "did not change"),
        ({"PUT": [422, 422]}, "Something is wrong"),
    ],
)
def test_failures_are_shown_and_retried_and_mint_one_doi(datacite, after, faults, words):
    draft(publish=True)
    doi, datacite.faults = reserve(), faults
    after()
    asked = len(datacite.requests)
    after(seconds=50)
    assert len(datacite.requests) == asked
    after(seconds=20)
    desk = signed_in(curator())
    assert all(words in desk.get(each).text for each in (DESK, "/admin/dois/"))
    assert doi not in citation()
    after(minutes=2)
    assert {name: each["state"] for name, each in datacite.dois.items()} == {doi: "findable"}
    assert doi in citation()
    assert words not in desk.get(DESK).text
    assert history().count("fail") == 1
    assert all(path.startswith("/dois") for _method, path, _body in datacite.requests)


def test_a_publication_whose_reply_was_lost_is_still_withdrawn(datacite, after, client):
    dataset = draft(publish=True)
    doi, datacite.faults = reserve(), {"PUT": ["lost"]}
    after()
    withdraw(dataset, ANA, leaves_trace=False)
    with pytest.raises(FormatError, match="may have been public"):
        reserving.give_up(Doi.objects.get(), ANA)
    assert client.get(PAGE).status_code == 410
    after()
    assert datacite.dois[doi]["state"] == "registered"


def test_too_many_requests_stop_the_whole_round(datacite, after):
    for idtr in (1, 2):
        draft(idtr, f"lon,lat,A1\n-3.7,40.4,{idtr}\n")
        reserve(idtr)
    datacite.faults = {"GET": [429]}
    after()
    after(minutes=4)
    assert len(datacite.requests) == 1
    after(minutes=1)
    assert len(datacite.dois) == 2


@pytest.mark.parametrize("taker", ["another repository", "another use", "a late request"])
def test_a_taken_name_is_replaced_unless_the_portal_took_it(datacite, after, taker):
    draft(publish=True)
    first = reserve()
    theirs = {"state": "findable", "url": "https://example.org/other", "titles": [{"title": "A"}]}
    if taker == "another repository":
        datacite.others_drafts.add(first)
    elif taker == "another use":
        datacite.dois[first] = dict(theirs)
    else:
        datacite.dois[first], datacite.faults = {"state": "draft"}, {"GET": [404]}
    after()
    after(minutes=1)
    doi = Doi.objects.get(campaign=1).name
    assert (doi == first) == (taker == "a late request")
    assert datacite.dois.pop(doi)["state"] == "findable"
    assert datacite.dois in ({}, {first: theirs})
    assert doi in citation()


def test_a_doi_that_was_pointed_elsewhere_is_left_but_a_new_address_is_sent(
    datacite, after, settings, tmp_path
):
    draft(publish=True)
    doi = reserve()
    after()
    settings.SIGEOF_SITE = tmp_path / "moved.toml"
    settings.SIGEOF_SITE.write_text(SITE.replace("data.", "new."))
    after()
    assert datacite.dois[doi]["url"] == f"https://new.example.org{PAGE}"
    datacite.dois[doi]["url"] = "https://example.org/other"
    signed_in(curator()).post(DESK, {"act": "again", "doi": doi})
    after()
    assert datacite.dois[doi]["url"] == "https://example.org/other"
    assert Doi.objects.get().error_code == "taken"


def test_the_weekly_check_mends_what_was_changed_at_datacite(datacite, after):
    draft(publish=True)
    doi = reserve()
    after()
    datacite.dois[doi] |= {"state": "registered", "version": "9"}
    after(days=7)
    assert (datacite.dois[doi]["state"], datacite.dois[doi]["version"]) == ("findable", "1")


@pytest.mark.parametrize("backup", ["before reserving", "before publishing"])
def test_a_restored_backup_finds_the_same_doi(datacite, after, backup):
    draft(publish=True)
    doi, row = reserve(), Doi.objects.get()
    after()
    Campaign.objects.update(doi="")
    Doi.objects.all().delete()
    if backup == "before reserving":
        reserve()
    else:
        row.save()
    after()
    assert list(datacite.dois) == [doi]
    assert [method for method, *_rest in datacite.requests].count("POST") == 1
    assert doi in citation()


@pytest.mark.django_db(transaction=True)
def test_two_workers_send_a_doi_once(datacite):
    draft(publish=True)
    reserve()
    both = threading.Barrier(2)

    def worker(_n):
        both.wait()
        try:
            return send_due(repository(), lambda _fraction: None)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(worker, range(2)))
    assert [method for method, *_rest in datacite.requests].count("POST") == 1
    assert history() == ["reserve", "draft", "findable"]


def test_a_doi_waits_for_what_the_description_lacks(datacite, after):
    dataset = draft(publish=True, campaign_fields={})
    doi = reserve()
    after()
    assert datacite.dois[doi]["state"] == "draft"
    assert "<li>Creators</li>" in signed_in(curator()).get(DESK).text
    change_campaign(dataset.campaign, {"client": "Ministry"}, ANA)
    after()
    assert datacite.dois[doi]["creators"] == [{"name": "Ministry"}]


def test_a_doi_typed_by_hand_is_cited_and_never_sent(datacite, after):
    draft(2, "lon,lat,A1\n-3.7,40.4,9\n", campaign_fields={"doi": "10.1234/waiting"})
    with pytest.raises(FormatError, match="1234/waiting"):
        reserve(2)
    dataset = draft()
    doi = reserve()
    change_campaign(dataset.campaign, {"doi": "10.1234/typed"}, ANA)
    publish(dataset, ANA)
    after()
    assert datacite.dois[doi]["state"] == "draft"
    assert citation().endswith("10.1234/typed")
    for typed in ("", "10.1234/typed"):
        change_campaign(dataset.campaign, {"doi": typed}, ANA)
        after()
    assert (datacite.dois[doi]["state"], datacite.dois[doi]["identifier"]) == ("findable", doi)
    assert citation().endswith("10.1234/typed")
    assert "10.1234" not in str(datacite.requests)


def test_a_reservation_outlives_its_draft_until_it_is_given_up(datacite, after):
    dataset, desk = draft(name=None, campaign_fields={}), signed_in(curator())
    doi = reserve()
    after()
    form = {"name": "IDTR 1", "doi": f"https://doi.org/{doi.upper()}"}
    assert "does not resolve yet" in desk.post("/admin/themes/campaign/1/change/", form).text
    delete_draft(dataset, ANA)
    assert reserve() == doi
    desk.post(DESK, {"act": "give-up", "doi": doi})
    after()
    assert datacite.dois == {}
    another = reserve()
    assert another != doi
    desk.post(DESK, {"act": "give-up", "doi": doi})  # from a stale tab
    assert signed_in(depositor()).post(DESK, {"act": "give-up", "doi": another}).status_code == 403
    assert Doi.objects.get(campaign=1).name == another


def test_a_doi_of_the_test_system_is_not_cited_nor_sent_to_another_service(datacite, after):
    draft(publish=True)
    reserve()
    Doi.objects.update(
        service="https://api.test.datacite.org", state="findable", may_be_public=True
    )
    after()
    doi = Doi.objects.get()
    assert (datacite.requests, doi.resolves, doi.can_be_given_up) == ([], False, True)


def test_the_password_is_nowhere(datacite, after, monkeypatch, settings, caplog):
    monkeypatch.setenv("SIGEOF_DATACITE_PASSWORD", "wr0ng-h0rse")
    draft()
    reserve()
    after()
    page = signed_in(curator()).get(DESK).text
    rows = serializers.serialize("json", [e for m in (Doi, Event, Job) for e in m.objects.all()])
    assert "Bad credentials: Basic …, TEST.PORTAL:…" in page
    assert "h0rse" not in page + rows + caplog.text + str(settings.SIGEOF_DATACITE)


def test_dois_are_off_by_default(after):
    draft(publish=True)
    desk = signed_in(curator())
    assert "DOIs are off" in desk.post(DESK, {"act": "reserve"}, follow=True).text
    after()
    assert (repository(), Doi.objects.count(), Job.objects.count()) == (None, 0, 0)


@pytest.mark.parametrize(
    ("name", "text"),
    [("URL", ""), ("URL", "http://example.org"), ("URL", "https://a:h0rse@b"), ("PREFIX", "12345")],
)
@pytest.mark.usefixtures("datacite")
def test_a_faulty_account_is_refused_at_the_start(monkeypatch, name, text):
    monkeypatch.setenv(f"SIGEOF_DATACITE_{name}", text)
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        environment.datacite()
    assert "h0rse" not in str(refusal.value)
