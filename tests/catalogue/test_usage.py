import pytest
from django.db import DataError
from django.utils import timezone

from catalogue import usage
from catalogue.models import Usage
from jobs.counters import Counters
from sigeof.tasks import store_usage
from tests.archive import load
from tests.people import curator, signed_in
from tests.portal.visiting import rows_of

DOWNLOAD = "/api/v1/themes/gravity/download.csv"
GOOGLE = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)"


@pytest.fixture
def first(db):
    load("gravity", "lon,lat,A1\n-6.2,37.7,1\n", campaign=2, name="=Sur")
    return load("gravity", "lon,lat,A1\n-3.7,40.4,1\n", campaign=1, name="Norte")


def test_views_and_downloads_are_counted_by_campaign_theme_and_format(first, client):
    pages = ["/campaigns/1/", f"/themes/gravity/{first.first_id}/", DOWNLOAD]
    for url in pages:
        tag = client.get(url).get("ETag")
        client.get(url, headers={"User-Agent": GOOGLE})
        client.head(url)
    assert client.get(DOWNLOAD, headers={"If-None-Match": tag}).status_code == 304
    assert client.get("/campaigns/3/").status_code == 404
    store_usage()
    client.get(f"{DOWNLOAD}?campaign=1")
    order = {"selections": [{"theme": "gravity", "filter": {"campaign": 2}}], "format": "gpkg"}
    client.post("/api/v1/exports/", order, "application/json")

    desk, month = signed_in(curator()), f"{timezone.localdate():%Y-%m}"
    assert [tuple(each.values()) for each in rows_of(desk.get("/admin/usage.csv").content)] == [
        (month, "1", "Norte", "gravity", "download", "csv", "2"),
        (month, "1", "Norte", "", "view", "", "1"),
        (month, "1", "Norte", "gravity", "view", "", "1"),
        (month, "2", "'=Sur", "gravity", "download", "csv", "1"),
        (month, "2", "'=Sur", "gravity", "download", "gpkg", "1"),
    ]
    for query, counts in {"": [2, 3], "campaign=2": [0, 2], "year=2001": [0, 0]}.items():
        bars = desk.get(f"/admin/usage/?{query}").context["bars"]
        assert [each["count"] for each in bars[-1]["pair"]] == counts
    assert desk.get("/admin/usage.csv?year=soon").status_code == 400


def test_counting_fails_no_request_and_a_failed_store_loses_no_count(first, client, monkeypatch):
    client.get("/campaigns/1/")
    with monkeypatch.context() as patch:
        patch.setattr(usage, "ADD_SQL", "SELECT %s, %s, %s, %s, %s, %s / 0")
        with pytest.raises(DataError):
            store_usage()
    store_usage()
    assert Usage.objects.get(idtr=1).count == 1

    monkeypatch.setattr(Counters, "add_to_tallies", lambda *_: 1 / 0)
    assert [client.get(each).status_code for each in ("/campaigns/1/", DOWNLOAD)] == [200, 200]


@pytest.mark.parametrize(
    ("agent", "is_robot"),
    [
        ("Mozilla/5.0 (compatible; bingbot/2.0)", True),
        ("facebookexternalhit/1.1", True),
        ("Mozilla/5.0 (compatible; Baiduspider/2.0)", True),
        ("Mozilla/5.0 (Linux; Android 10; CUBOT X30) Chrome/120.0 Mobile Safari/537.36", False),
        ("Mozilla/5.0 QGIS/33404/Windows 10", False),
        ("python-requests/2.32.3", False),
    ],
)
def test_robots_are_told_from_people_and_their_programs(agent, is_robot):
    assert bool(usage.ROBOT.search(agent)) == is_robot
