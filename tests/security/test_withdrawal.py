"""What was handed out while data were public gives nothing once they are not."""

from datetime import date

import pytest
from django.core.files.storage import default_storage

from downloads import exports
from tests.archive import load
from tests.queue import work_off
from themes.models import Status

pytestmark = pytest.mark.django_db

GRAVITY = "/api/v1/themes/gravity/"
ORDER = {"selections": [{"theme": "gravity"}], "format": "csv"}


def withdraw(dataset):
    dataset.set_status(Status.WITHDRAWN)


def embargo(dataset):
    dataset.release_date = date(2199, 1, 1)
    dataset.save()


every_way = pytest.mark.parametrize("hide", [withdraw, embargo])


@pytest.fixture
def secret():
    load("gravity", "lon,lat,A1,TRABAJO\n-3.7,40.4,1,open\n")
    return load("gravity", "lon,lat,A1,TRABAJO\n-3.6,40.5,2,secret\n", campaign=2)


def order(client):
    return client.post("/api/v1/exports/", ORDER, "application/json").json()["url"]


@every_way
def test_an_old_export_is_gone_in_whole_and_in_part(client, secret, hide):
    job = order(client)
    work_off()
    whole = client.get(f"{job}file/")
    assert b"secret" in whole.getvalue()
    hide(secret)
    for headers in ({}, {"Range": "bytes=1-"}, {"If-None-Match": whole["ETag"]}):
        assert client.get(f"{job}file/", headers=headers).status_code == 410
    assert client.get(job).json()["result"] == {}
    key = exports.storage_key(exports.exports().get())
    assert order(client) != job
    assert not default_storage.exists(key)


@every_way
def test_an_export_that_was_still_queued_leaves_the_data_out(client, secret, hide):
    job = order(client)
    hide(secret)
    work_off()
    content = client.get(f"{job}file/").getvalue()
    assert (b"open" in content, b"secret" in content) == (True, False)


@every_way
def test_a_copy_in_a_browser_is_not_confirmed(client, secret, hide):
    routes = ("count/", "records/", "download.csv", f"records/{secret.first_id}/")
    urls = [GRAVITY + each for each in routes]
    urls += ["/tiles/gravity/0/0/0.mvt", "/ogc/collections/gravity/items", "/api/v1/campaigns/"]
    tags = {url: client.head(url)["ETag"] for url in urls}

    def confirmed():
        answers = {url: client.head(url, headers={"If-None-Match": tags[url]}) for url in urls}
        return [url for url, each in answers.items() if each.status_code == 304]

    assert confirmed() == urls
    hide(secret)
    assert confirmed() == []
