import pytest
from django.test import Client

from tests import samples
from tests.api.helpers import all_records, refusal
from tests.archive import load
from themes.models import Campaign

pytestmark = pytest.mark.django_db

GRAVITY = "/api/v1/themes/gravity/"
FLIGHTS = "/api/v1/themes/flight-points/"


def test_records_come_under_the_documented_names(client):
    dataset = load("gravity", samples.GRAVITY, epsg=25830, campaign=56)
    page = client.get(f"{GRAVITY}records/").json()
    first = page["results"][0]
    assert (page["count"], page["limit"], page["next"]) == (3, 30_000, None)
    assert list(first)[:6] == ["ID", "NH50K", "COORX", "COORY", "COORZ", "GRABS"]
    assert (first["ID"], first["IDTR"], first["COORX"]) == (dataset.first_id, 56, 440000.125)
    assert (first["TRABAJO"], first["TITULO"]) == ("=SUM(A1)", 'Peñón; "norte", 1ª')
    assert page["results"][1]["A1"] is None
    assert "geometry" not in first


def test_geometry_is_added_on_request(client):
    load("flight-points", samples.FLIGHT_POINTS)
    first = all_records(client, "flight-points", geometry="true")[0]
    assert first["geometry"] == {"type": "Point", "coordinates": [-6.123456789012, 37.5]}


@pytest.mark.parametrize(
    ("ordering", "expected"),
    [
        ("ID", "abcdefg"),
        ("-ID", "gfedcba"),
        ("POT", "dafcbeg"),
        ("-POT", "cafdbeg"),
        ("POT,-ID", "dfacgeb"),
        ("LINEA,-POT", "cabfdge"),
        ("-LINEA,POT", "dfgacbe"),
        ("IDTR", "abcdefg"),
    ],
)
@pytest.mark.parametrize("page_size", [1, 3])
def test_pages_follow_any_ordering_with_ties_and_nulls(client, ordering, expected, page_size):
    rows = ["a,0.1,x", "b,,x", "c,2,x", "d,-1,y", "e,,", "f,0.1,y", "g,,y"]
    table = "SOURCE_ID,POT,LINEA,XLON,YLAT,MAG\n" + "".join(f"{each},-6,38,1\n" for each in rows)
    load("flight-points", table)
    found = all_records(client, "flight-points", ordering=ordering, page_size=page_size)
    assert "".join(each["SOURCE_ID"] for each in found) == expected


def test_pages_cross_datasets_and_skip_what_the_filter_leaves_out(client):
    load("flight-points", samples.lattice(1500))
    load("flight-points", samples.lattice(700, south=38.1))
    found = all_records(client, "flight-points", bbox="-6.1,37,-5.9905,39", page_size=37)
    expected = [n for count in (1500, 700) for n in range(count) if n % 100 < 10]
    assert [each["MAG"] for each in found] == expected


def test_a_filter_can_be_posted_without_a_token():
    load("flight-points", samples.FLIGHT_POINTS)
    client, box = Client(enforce_csrf_checks=True), [-6.25, 37, -6, 38]
    ring = [[-6.25, 37], [-6, 37], [-6, 38], [-6.25, 38], [-6.25, 37]]
    answers = [
        client.post(f"{FLIGHTS}count/", {"bbox": "-6.25,37,-6,38"}),
        client.post(f"{FLIGHTS}count/", "bbox=-6.25,37,-6,38", "application/x-www-form-urlencoded"),
        client.post(f"{FLIGHTS}count/", {"bbox": box, "campaign": 1}, "application/json"),
        client.post(
            f"{FLIGHTS}records/",
            {"polygon": {"type": "Polygon", "coordinates": [ring]}},
            "application/json",
        ),
    ]
    assert [each.json()["count"] for each in answers] == [2, 2, 2, 2]


def test_the_next_page_of_a_long_filter_needs_the_filter_again(client):
    first_id = load("flight-points", samples.lattice(900)).first_id
    posted = {"ids": list(range(first_id, first_id + 900, 2)), "page_size": 400}
    following = client.post(f"{FLIGHTS}records/", posted, "application/json").json()["next"]
    assert len(client.post(following, posted, "application/json").json()["results"]) == 50
    assert "cursor" in refusal(client.get(following), 400)["errors"]


@pytest.mark.parametrize(
    "query",
    [
        "bbx=1,2,3,4",
        "page_size=0",
        "page_size=30001",
        "page_size=ten",
        "ordering=geom",
        "cursor=abc",
        "cursor=ñ",
        "geometry=perhaps",
        "A1__gte=nan",
        "TRABAJO=%00",
    ],
)
def test_a_bad_parameter_is_named(client, query):
    errors = refusal(client.get(f"{GRAVITY}records/?{query}"), 400)["errors"]
    assert list(errors) == [query.partition("=")[0]]


def test_a_decimal_comma_is_refused_with_the_remedy(client):
    assert "decimal point" in refusal(client.get(f"{GRAVITY}count/?A1__gte=2,5"), 400)["detail"]


@pytest.mark.parametrize(
    ("content", "media_type", "status"),
    [
        ("{", "application/json", 400),
        ("[1]", "application/json", 400),
        ('{"TRABAJO": "\\ud800"}', "application/json", 400),
        ('{"\\ud800": 1}', "application/json", 400),
        ("<a/>", "text/xml", 415),
        pytest.param(" " * 30_000_000, "application/json", 413, id="huge"),
    ],
)
def test_a_bad_body_is_refused(client, content, media_type, status):
    refusal(client.post(f"{GRAVITY}count/", content, media_type), status)


def test_warnings_go_with_counts_records_and_downloads(client):
    load("gravity", samples.GRAVITY, epsg=23030)
    Campaign.objects.update(synthetic=True)
    told = [
        " ".join(client.get(f"{GRAVITY}count/").json()["warnings"]),
        " ".join(client.get(f"{GRAVITY}records/").json()["warnings"]),
        " ".join(client.get("/api/v1/counts/").json()["gravity"]["warnings"]),
        client.head(f"{GRAVITY}download.csv")["Sigeof-Warnings"],
    ]
    assert all("EPSG:1632" in each and "synthetic" in each for each in told)


def test_all_themes_are_counted_at_once(client):
    load("gravity", samples.GRAVITY, epsg=25830)
    load("flight-points", samples.FLIGHT_POINTS)
    counts = client.get("/api/v1/counts/", {"bbox": "-7,37,-6.15,38"}).json()
    assert counts["flight-points"] == {"count": 2, "limit": 100_000, "warnings": []}
    assert counts["gravity"]["count"] == 0


def test_one_record_tells_where_its_position_came_from(client):
    dataset = load("gravity", samples.GRAVITY, epsg=23030)
    record = client.get(f"{GRAVITY}records/{dataset.first_id}/").json()
    assert record["GRABS"] == 955.123456789
    assert record["source"]["coordinates"] == [440000.125, 4474000.5]
    assert (record["source"]["crs"], record["source"]["operation"]) == ("EPSG:23030", "EPSG:1632")
    assert record["geometry"]["coordinates"] == pytest.approx([-3.708, 40.413], abs=0.002)
    assert (record["measurements"], record["files"], record["plots"]) == (None, [], [])


def test_a_replaced_version_stays_reachable_by_id_and_by_dataset(client):
    old = load("flight-points", samples.flight_points((-6, 38, 1)))
    load("flight-points", samples.flight_points((-6, 38, 2)), replaces=old.pk)
    assert [each["MAG"] for each in all_records(client, "flight-points")] == [2]
    assert [each["MAG"] for each in all_records(client, "flight-points", dataset=old.pk)] == [1]
    assert client.get(f"{FLIGHTS}records/{old.first_id}/").json()["MAG"] == 1
