"""A link's life. tests/security walks its routes."""

from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from formats.errors import FormatError
from ingest.depositing.private_links import make_link
from ingest.models import PrivateLink
from ingest.publishing.service import publish, withdraw
from tests.archive import load
from tests.people import curator, signed_in
from tests.portal.visiting import rows_of
from themes.history import Actor, last_event_id, sentence
from themes.models import Campaign, Event

TABLE = "lon,lat,A1\n-3.7,40.4,1\n-3.71,40.41,2\n-3.72,40.42,3\n"


@pytest.fixture
def draft(db):
    return load("gravity", TABLE, name="Vega", publish=False)


def entered(key):
    partner = Client(enforce_csrf_checks=True)
    return partner, partner.post("/shared/", {"key": key})


def test_a_link_is_made_used_and_revoked_and_its_key_is_kept_nowhere(draft):
    desk, url = signed_in(curator()), f"/admin/links/{draft.pk}/"
    form = {"partner": "Acme", "days": 7, "seen": 0}
    address = desk.post(url, form).context["address"]
    assert desk.post(url, form).context["address"] is None  # a reloaded page
    link, key, seen = PrivateLink.objects.get(), address.partition("#")[2], last_event_id()
    assert address == f"http://testserver/shared/#{key}"

    partner, door = entered(address)
    cookie = door.cookies["sigeof_link"]
    assert (cookie["path"], cookie["httponly"]) == (f"/shared/{link.pk}/", True)
    page = partner.get(door.url)
    download, _again = (partner.get(f"{door.url}download.csv") for _ in range(2))
    assert [row["A1"] for row in rows_of(download.getvalue())] == ["1", "2", "3"]
    assert ("Vega" in page.text, Campaign.objects.get().name) == (True, "IDTR 1")
    for each in (door, page, download):
        assert "no-store" in each["Cache-Control"]
        assert "noindex" in each["X-Robots-Tag"]
    kept = [*PrivateLink.objects.values(), *Event.objects.values(), page.text, door.url]
    assert key not in repr(kept) + desk.get(url).text
    assert entered(link.digest)[1].status_code == 404

    desk.post(url, {"revoke": link.pk})
    assert partner.get(door.url).status_code == entered(key)[1].status_code == 404
    assert partner.get(f"{door.url}download.csv").status_code == 404
    until = (timezone.now() + timedelta(days=7)).date()
    assert [sentence(each) for each in Event.objects.filter(action__startswith="link")] == [
        f"Made a private link to dataset {draft.pk} for Acme, until {until}.",
        f"Opened dataset {draft.pk} through a private link.",
        f"Downloaded dataset {draft.pk} as csv through a private link.",
        f"Revoked the private link to dataset {draft.pk} for Acme.",
    ]
    assert publish(draft, Actor.command(), seen=seen).is_done  # a visit outdates no form


def test_a_link_ends_when_it_expires_or_the_dataset_is_withdrawn(draft):
    old, new = (make_link(draft, Actor.command(), partner=each) for each in ("old", "new"))
    PrivateLink.objects.filter(partner="old").update(expires_at=timezone.now())
    publish(draft, Actor.command())
    assert [entered(each)[1].status_code for each in (old, new)] == [404, 302]
    with pytest.raises(FormatError, match="draft or an embargoed"):
        make_link(draft, Actor.command(), partner="late")
    withdraw(draft, Actor.command())
    assert entered(new)[1].status_code == 404


def test_a_dataset_above_the_limit_comes_in_parts(draft, monkeypatch):
    monkeypatch.setitem(vars(draft.theme), "limit", 2)
    partner, door = entered(make_link(draft, Actor.command(), partner="Acme"))
    assert "Part 2 of 2" in partner.get(door.url).text
    *parts, beyond = (partner.get(f"{door.url}download.csv?part={n}") for n in (1, 2, 3))
    values = [[row["A1"] for row in rows_of(each.getvalue())] for each in parts]
    assert (values, beyond.status_code) == ([["1", "2"], ["3"]], 404)
