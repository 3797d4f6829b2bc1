"""Rules that hold on every route: limits, agreement, and what is not public."""

import io
import json
from datetime import timedelta

import pyarrow.parquet
import pytest
from django.utils import timezone

from tests import samples
from tests.api.helpers import all_records, body, download, refusal
from tests.archive import load
from tests.portal.tiles import full_zoom_ids
from themes.models import Dataset, RecordFile, Status
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

LIMITS = {"gravity": 30_000, "petrophysics": 10_000, "flight-points": 100_000, "mag-grids": 100_000}


@pytest.mark.parametrize(("slug", "limit"), LIMITS.items())
def test_exactly_the_limit_is_served_and_one_more_is_refused(client, slug, limit):
    theme = all_themes()[slug]
    field = {"gravity": "A1", "petrophysics": "K"}.get(slug, "MAG")
    rows = (
        f"{-6 + n % 400 / 1000},{38 + n // 400 / 1000},{5 * (n == 7)}\n" for n in range(limit + 1)
    )
    load(slug, f"lon,lat,{field}\n" + "".join(rows), epsg=4326)
    base = f"/api/v1/themes/{slug}/"
    assert download(client, slug, "csv", **{field: 0}).count(b"\n") == limit + 1
    assert client.get(f"{base}records/", {field: 0}).json()["count"] == limit
    assert client.get(f"{base}count/").json()["count"] == limit + 1
    for route in ("records/", *(f"download.{each}" for each in theme.formats)):
        problem = refusal(client.get(base + route), 422)
        assert (problem["count"], problem["limit"]) == (limit + 1, limit)
    assert problem["export"].endswith("/api/v1/exports/")
    assert client.get(problem["items"], {"limit": 1}).json()["numberMatched"] == limit + 1


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"bbox": "-5.99905,38.00045,-5.99795,38.00075"}, 11 * 3),
        (
            {"polygon": "POLYGON((-6.01 37.99,-5.98905 37.99,-6.01 38.01095,-6.01 37.99))"},
            55,
        ),
        ({"bbox": "-5.999,38.0005,-5.998,38.0007"}, 11 * 3),  # the edges are inside
        ({"MAG__gte": "700", "MAG__lte": "1299"}, 600),
        ({"near": "-5.995,38.0005,12"}, 5),
        ({"campaign": "2"}, 0),
    ],
)
def test_count_records_tiles_ogc_and_downloads_agree(client, filters, expected):
    load("flight-points", samples.lattice(1500, step=0.0001))
    ids = [each["ID"] for each in all_records(client, "flight-points", page_size=250, **filters)]
    count = client.get("/api/v1/themes/flight-points/count/", filters).json()["count"]
    items = client.get("/ogc/collections/flight-points/items", filters).json()
    lines = download(client, "flight-points", "csv", **filters).splitlines()[1:]
    geojson = json.loads(download(client, "flight-points", "geojson", **filters))
    parquet = io.BytesIO(download(client, "flight-points", "parquet", **filters))
    assert len(ids) == count == items["numberMatched"] == expected
    assert [each["id"] for each in items["features"]] == ids
    assert [each["id"] for each in geojson["features"]] == ids
    assert [int(line.split(b",")[0]) for line in lines] == ids
    assert pyarrow.parquet.read_table(parquet)["ID"].to_pylist() == ids
    assert full_zoom_ids(client, "flight-points", (-6, 38, -5.99, 38.0015), **filters) == ids


@pytest.mark.parametrize(
    "change",
    [
        {"status": Status.DRAFT},
        {"status": Status.WITHDRAWN},
        {"release_date": timezone.localdate() + timedelta(days=2)},
    ],
    ids=["draft", "withdrawn", "embargoed"],
)
def test_what_is_not_public_is_on_no_route_even_for_staff(admin_client, monkeypatch, change):
    monkeypatch.setattr("themes.query.selection.CACHE_FROM_ROWS", 0)
    table = "AB/2,Rho\n2,100\n10,80\n50,12\n"
    dataset = load("ves", table, at=(-3.7, 40.4), name="Secret")
    base, named = "/api/v1/themes/ves/", f"?dataset={dataset.pk}&near=-3.7,40.4,10"
    record = f"{base}records/{dataset.first_id}/"
    single = [
        record,
        f"{record}files/{RecordFile.objects.get().pk}/",
        "/api/v1/campaigns/1/",
        f"/ogc/collections/ves/items/{dataset.first_id}",
    ]
    lists = [f"{base}records/", f"{base}download.csv", "/ogc/collections/ves/items"]
    lists += [*(each + named for each in lists), "/api/v1/campaigns/"]

    def seen():
        downloads = [f"{base}download.{each}{named}" for each in all_themes()["ves"].formats]
        return {
            *(admin_client.head(each).status_code == 200 for each in single),
            *(b"Secret" in body(admin_client.get(each)) for each in lists),
            *(admin_client.head(each)["Sigeof-Count"] == "1" for each in downloads),
            admin_client.get(f"{base}count/{named}").json()["count"] == 1,
            admin_client.get("/api/v1/counts/").json()["ves"]["count"] == 1,
            "extent" in admin_client.get("/ogc/collections/ves").json(),
        }

    assert seen() == {True}
    Dataset.objects.update(**change)
    assert seen() == {False}
