"""What the pages say of records and downloads is what they deliver."""

import io
import json
import re
import zipfile
from html import unescape

import numpy as np
import pytest
from django.utils import timezone

from downloads.readings import csv_chunks, readings_of
from formats.measurements import Measurements, Series
from ingest.publishing.service import withdraw
from portal.links import download_links
from tests.archive import load, load_demo, records
from tests.portal.visiting import rows_of
from tests.queue import work_off
from themes.history import Actor
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

STATIONS = "lon,lat,A1\n-3.7,40.4,-85.5\n-3.6,40.35,12.25\n-3.5,40.3,1\n"
CORRECTED = "lon,lat,A1\n-3.5,40.3,2\n-3.7,40.4,-85.5\n"
SOUNDING = "AB/2 (m),MN/2 (m),Rho (ohm.m)\n2,0.5,100\n10,0.5,80\n50,2,12.5\n"


def followed(client, ids, **given):
    answer = client.get("/map/gravity/followed/", {"ids": ",".join(map(str, ids)), **given})
    return {each["asked"]: (each["id"], each["isSelected"]) for each in answer.json()["records"]}


def test_ids_are_followed_into_the_versions_that_the_address_shows(client):
    first = load("gravity", STATIONS, epsg=4326)
    other = load("gravity", "lon,lat,A1\n-5,39,7\n", epsg=4326, campaign=2).first_id
    then = timezone.now().isoformat()
    second = load("gravity", CORRECTED, epsg=4326, replaces=first.pk)
    draft = load("gravity", STATIONS, epsg=4326, replaces=second.pk, publish=False).first_id
    a, b, c = range(first.first_id, first.first_id + 3)
    new_c, new_a = second.first_id, second.first_id + 1

    now = followed(client, [a, b, c, other, draft], A1__gte=0)
    assert now == {a: (new_a, False), c: (new_c, True), other: (other, True)}
    pinned = followed(client, [new_a, b, other], dataset=first.pk)
    assert pinned == {new_a: (a, True), b: (b, True), other: (other, False)}
    assert followed(client, [new_c, b], as_of=then) == {new_c: (c, True), b: (b, True)}
    withdraw(second, Actor.command(), all_versions=True)
    assert followed(client, [a, new_a], dataset=first.pk) == {}
    assert client.get("/map/gravity/followed/?ids=x").status_code == 400


def test_the_edition_changes_with_what_is_public_and_not_with_a_draft(client):
    first = load("gravity", STATIONS, epsg=4326)
    edition = client.get("/map/archive/").json()["edition"]
    assert edition in client.get("/").text
    load("gravity", CORRECTED, epsg=4326, campaign=2, publish=False)
    assert client.get("/map/archive/", {"edition": edition}).status_code == 204
    load("gravity", CORRECTED, epsg=4326, replaces=first.pk)
    found = client.get("/map/archive/", {"edition": edition}).json()
    assert {each["slug"]: each["count"] for each in found["themes"]}["gravity"] == 2
    withdraw(first, Actor.command())
    assert client.get("/map/archive/", {"edition": found["edition"]}).status_code == 200


def test_a_records_csv_holds_its_readings(client):
    record_id = load("ves", SOUNDING, at=(-3.7, 40.4), epsg=4326).first_id
    page = client.get(f"/themes/ves/{record_id}/").text
    urls = re.findall('href="([^"]+)"[^>]*>CSV', page)
    plain, spanish = (client.get(url).getvalue() for url in urls)
    rows = rows_of(plain)
    assert [row["SPACING (m)"] for row in rows] == ["2", "10", "50"]
    assert [row["RESISTIVITY (ohm·m)"] for row in rows] == ["100", "80", "12.5"]
    assert {row["ID"] for row in rows} == {str(record_id)}
    assert rows_of(spanish, delimiter=";")[2]["RESISTIVITY (ohm·m)"] == "12,5"


@pytest.mark.parametrize(
    "slug", [slug for slug, each in all_themes().items() if each.native and each.native.readings]
)
def test_readings_are_one_table_with_units(slug, tmp_path):
    load_demo(slug, tmp_path)
    columns = max((readings_of(each) for each in records(slug)), key=len)
    (size,) = {len(each.values) for each in columns}
    assert size > 3
    assert sum(bool(each.unit) for each in columns) >= 2
    assert len(rows_of(b"".join(csv_chunks(columns)))) == size


def test_sets_of_readings_share_a_column_only_in_the_same_unit(tmp_path):
    load_demo("mrs", tmp_path)
    record = records("mrs")[0]
    pulses = [Series("Q", np.array([1.0]), "A·ms"), Series("E", np.array([2.0]), "nV")]
    second = [pulses[0], Series("E", np.array([3.0]), "µV"), Series("NOTE", ["=1+1"])]
    record.measurements = Measurements({"pulses": pulses, "second pulses": second})
    lines = b"".join(csv_chunks(readings_of(record)[2:])).decode().splitlines()
    assert lines == [
        "PART,Q (A·ms),E (nV),E (µV),NOTE",
        "pulses,1,2,,",
        "second pulses,1,,3,'=1+1",
    ]


def test_a_campaign_over_the_limit_is_exported_from_its_page(client):
    rows = "".join(f"{-7.5 + n % 101 / 1e3},{42.4 + n // 101 / 1e3},2.6\n" for n in range(10_001))
    load("petrophysics", "lon,lat,DR\n" + rows, epsg=4326)
    page = client.get("/campaigns/1/").text
    order = json.loads(unescape(re.findall('data-export="([^"]+)">CSV for Spanish', page)[0]))
    job = client.post("/api/v1/exports/", order["body"], content_type="application/json").json()
    work_off()
    content = client.get(client.get(job["url"]).json()["download_url"]).getvalue()
    assert [row["DR"] for row in rows_of(content, delimiter=";")] == ["2,6"] * order["count"]
    assert order["count"] == 10_001


def test_a_page_offers_every_format_of_its_theme():
    for theme in all_themes().values():
        offered = {re.findall(r"download\.(.*)\?", url)[0] for _, url in download_links(theme)}
        assert offered == set(theme.formats)


def test_zip_members_bear_the_date_of_their_data(client):
    dataset = load("gravity", STATIONS, epsg=4326)
    content = client.get("/api/v1/themes/gravity/download.shp.zip").getvalue()
    members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    assert {each.date_time[:5] for each in members} == {dataset.updated_at.timetuple()[:5]}
    assert {each.compress_type for each in members} == {zipfile.ZIP_DEFLATED}


@pytest.mark.parametrize(
    ("corners", "words"),
    [
        ("(-4 40,-3 41,-3 40,-4 41,-4 40)", "crosses itself near longitude -3.5000, latitude 40.5"),
        ("(0 0,1 0,1 1,0 0),(5 5,6 5,6 6,5 5)", "any hole must lie inside it"),
    ],
)
def test_a_bad_outline_is_refused_in_plain_words(client, corners, words):
    answer = client.get("/api/v1/themes/gravity/count/", {"polygon": f"POLYGON({corners})"})
    assert words in answer.json()["detail"]
