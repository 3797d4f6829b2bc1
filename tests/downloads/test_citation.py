"""A download says what it holds, and its address gives the same rows for good."""

import io
import json
import re
import threading
from datetime import timedelta

import numpy as np
import openpyxl
import pyarrow.parquet as pq
import pytest
import rasterio
import shapely
from django.core.management import call_command
from django.db import connection, transaction
from django.utils import timezone

from ingest.publishing.service import change_campaign, publish, withdraw
from tests import samples
from tests.api.helpers import body, refusal
from tests.archive import load
from tests.downloads.opening import gdal, readme_of
from tests.queue import work_off
from themes.history import Actor
from themes.models import Campaign, Dataset, SavedFilter
from themes.query import pinning
from themes.query.pinning import pin
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

BASE, CURATOR = "/api/v1/themes/flight-points/", Actor("ana", "desk")
FLIGHTS = all_themes()["flight-points"]


def flight(*values, **options):
    rows = ((-6 + n / 100, 38, each) for n, each in enumerate(values))
    return load("flight-points", samples.flight_points(*rows), **options)


def address_in(response):
    return re.fullmatch('<(.*)>; rel="cite-as"', response["Link"])[1]


def test_the_address_outlasts_a_correction_an_addition_and_a_new_name(client):
    first = flight(1, 2, 3, name="Faja")
    given = {"MAG__gte": 2, "dialect": "es", "as_of": timezone.localdate() + timedelta(days=1)}
    response = client.get(f"{BASE}download.csv", given)
    content, address = body(response), address_in(response)
    assert address.startswith(f"http://testserver{BASE}download.csv?MAG__gte=2&dialect=es&as_of=")
    assert address.endswith(response["Sigeof-As-Of"])
    assert response["Sigeof-Datasets"] == f"{first.pk};version=1"

    flight(1, 20, 3, 4, replaces=first.pk)
    flight(7, campaign=2)
    change_campaign(Campaign.objects.get(pk=1), {"name": "Otra"}, CURATOR)
    again, now = client.get(address), client.get(f"{BASE}download.csv", given)
    assert (body(again), address_in(again)) == (content, address)
    assert (content.count(b"Faja"), body(now).count(b"Otra"), now["Sigeof-Count"]) == (2, 3, "4")
    assert body(client.get(address_in(now))).count(b"Otra") == 3


def test_every_format_with_metadata_holds_its_citation(client, tmp_path):
    dataset = load("mag-grids", samples.MAG_GRIDS)
    for suffix in set(dataset.theme.formats) - {"csv"}:
        response = client.get(f"/api/v1/themes/mag-grids/download.{suffix}?MAG__gte=-20")
        (path := tmp_path / f"a.{suffix}").write_bytes(body(response))
        if suffix == "tif":
            with rasterio.open(path) as raster:
                text = json.loads(raster.tags()["SIGEOF_CITATION"])["text"]
        else:
            text = {
                "xlsx": lambda p: openpyxl.load_workbook(p).properties.description,
                "parquet": lambda p: pq.read_schema(p).metadata[b"sigeof"].decode(),
                "geojson": lambda p: json.loads(p.read_text())["citation"]["text"],
                "gpkg": lambda p: gdal("ogrinfo", "-so", "-al", p),
                "kml": lambda p: p.read_text().replace("&amp;", "&"),
                "shp.zip": readme_of,
            }[suffix](path)
        for said in ("Query: MAG__gte=-20.", f"{dataset.pk} (version 1)", address_in(response)):
            assert said in text, suffix


def test_what_is_not_public_leaves_the_citation_as_it_is(client):
    flight(1)
    before = client.get(f"{BASE}citation/").json()
    flight(2, campaign=2, publish=False)
    change_campaign(Campaign.objects.get(pk=2), {"name": "Secret"}, CURATOR)
    flight(3, release_date=str(timezone.localdate() + timedelta(days=1)))
    assert client.get(f"{BASE}citation/").json() == before


def test_a_release_that_is_dated_back_to_midnight_is_not_added_to_an_address(client, monkeypatch):
    flight(1)
    flight(2, release_date=str(timezone.localdate() + timedelta(days=1)))
    early = address_in(client.get(f"{BASE}download.csv"))
    tomorrow = timezone.now() + timedelta(days=1)
    monkeypatch.setattr(timezone, "now", lambda: tomorrow)
    late = address_in(client.get(f"{BASE}download.csv"))
    assert [client.get(each)["Sigeof-Count"] for each in (early, late)] == ["1", "2"]


def test_a_publication_that_commits_after_the_download_is_not_added(client, transactional_db):
    flight(1)
    draft, found = flight(2, publish=False), []

    def download():
        found.append(pin(FLIGHTS))
        connection.close()

    with transaction.atomic():
        publish(draft, CURATOR)  # it has its time, and nobody else sees it yet
        (visitor := threading.Thread(target=download)).start()
        visitor.join()
    again = pin(FLIGHTS, [("as_of", found[0].as_of.isoformat())])
    assert (found[0].count, again.count, pin(FLIGHTS).count) == (1, 1, 2)


def test_a_publication_in_the_middle_of_selecting_is_wholly_in(monkeypatch):
    draft, select = flight(1, publish=False), pinning.select

    def interrupted(*given):
        publish(draft, CURATOR)
        return select(*given)

    monkeypatch.setattr(pinning, "select", interrupted)
    found = pin(FLIGHTS)
    assert found.count == select(FLIGHTS, [("as_of", found.as_of.isoformat())]).count == 1


@pytest.mark.parametrize("leaves_trace", [True, False])
def test_withdrawn_data_are_left_out_and_missed_if_they_left_a_trace(client, leaves_trace):
    flight(1)
    gone = flight(2, 3, campaign=2)
    cited, other = (address_in(client.get(f"{BASE}download.csv?{e}")) for e in ("", "campaign=1"))
    withdraw(gone, CURATOR, leaves_trace=leaves_trace)
    response, without = client.get(cited), address_in(client.get(f"{BASE}download.csv"))
    assert response["Sigeof-Count"] == "1"
    assert (f"Dataset {gone.pk} was public" in response.get("Sigeof-Warnings", "")) == leaves_trace
    assert not any(client.get(each).has_header("Sigeof-Warnings") for each in (other, without))
    publish(Dataset.objects.get(pk=gone.pk), CURATOR)
    assert [client.get(each)["Sigeof-Count"] for each in (cited, without)] == ["3", "1"]


def test_a_filter_too_long_for_an_address_is_cited_by_its_key(client, monkeypatch):
    flight(1, 2, 3)
    outline = shapely.Point(-6, 38).buffer(0.015, quad_segs=200).wkt
    response = client.post(f"{BASE}download.parquet", {"polygon": outline})
    again = client.get(address := address_in(response))
    assert (len(address) < 200, address_in(again), SavedFilter.objects.count()) == (
        True,
        address,
        1,
    )
    table = pq.read_table(io.BytesIO(body(again)))
    np.testing.assert_array_equal(table["MAG"], [1, 2])
    assert json.loads(table.schema.metadata[b"sigeof"])["citation"]["query"] == {"polygon": outline}
    assert "saved" in refusal(client.get(f"{BASE}count/?saved={'0' * 32}"), 400)["errors"]

    monkeypatch.setattr("themes.query.saved.DAILY_BYTES", len(outline) + 1)
    unsaved = client.post(f"{BASE}download.csv", {"polygon": outline, "campaign": 1})
    assert (unsaved.has_header("Link"), unsaved.has_header("Sigeof-As-Of")) == (False, True)


def test_an_export_over_the_limit_cites_pages_and_the_command_cites_too(
    client, tmp_path, monkeypatch, capsys
):
    monkeypatch.setitem(vars(FLIGHTS), "limit", 2)
    first = flight(1, 2, 3)
    parts = [{"theme": "flight-points", "filter": each} for each in ({}, {"ids": first.first_id})]
    order = {"selections": parts, "format": "csv"}
    job = client.post("/api/v1/exports/", order, content_type="application/json").json()
    work_off()
    job = client.get(job["url"]).json()
    response = client.get(job["download_url"])
    (path := tmp_path / "a.zip").write_bytes(body(response))
    whole, ticked = (each["address"] for each in job["result"]["citations"])
    assert all(each in readme_of(path) and each in response["Link"] for each in (whole, ticked))
    call_command("export", "flight-points", "-o", tmp_path / "a.csv")
    assert whole.removeprefix("http://testserver") in capsys.readouterr().err

    flight(9, replaces=first.pk)
    assert client.get(whole).json()["numberMatched"] == 3
    assert f"\n{first.first_id},".encode() in body(client.get(ticked))
