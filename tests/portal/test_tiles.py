import gzip
from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pyproj import Transformer

from portal.tiles import selected, vector
from tests.archive import load, load_demo, records
from tests.portal.tiles import layers, surface_at, tile_url
from themes.models import Overview, Status
from themes.query.summaries import overview
from themes.registry import all_themes

pytestmark = pytest.mark.django_db

STATIONS = "lon,lat,A1,COORZ\n-3.70001,40.40001,-85.5,650\n-3.70003,40.40004,12.25,\n"
MADRID = (-3.7, 40.4)
MIDDLE = (-5.9, 38.1)
TO_MERCATOR = Transformer.from_crs(4326, 3857, always_xy=True)


def plane(lon, lat):
    return 44_000 + 1000 * (lon + 6) + 500 * (lat - 38)


def flight(offset_nt=0, lines=40):
    """Lines 0.005° apart with a reading every 0.0005°, over a plane."""
    line, reading = np.divmod(np.arange(lines * 400), 400)
    lon, lat = -6 + reading * 0.0005, 38 + line * 0.005
    rows = zip(line, lon, lat, plane(lon, lat) + offset_nt, strict=True)
    return "LINEA,XLON,YLAT,MAG\n" + "".join("{},{:.4f},{:.4f},{:.2f}\n".format(*r) for r in rows)


def test_a_close_tile_gives_each_record_its_id_value_and_place(client):
    load("gravity", STATIONS, epsg=4326)
    found = layers(client, "gravity", -3.70001, 40.40001, 18)["records"]
    found.sort(key=lambda each: each["ID"])
    assert [each["ID"] for each in found] == [each.row.pk for each in records("gravity")]
    assert [each["value"] for each in found] == [-85.5, 12.25]
    expected = TO_MERCATOR.transform(-3.70001, 40.40001)
    assert found[0]["shape"].centroid.coords[0] == pytest.approx(expected, abs=0.05)


def test_the_value_is_chosen_and_the_filter_applies(client):
    load("gravity", STATIONS, epsg=4326)
    (found,) = layers(client, "gravity", *MADRID, 5, value="COORZ", A1__lte=0)["records"]
    assert found["value"] == 650
    assert layers(client, "gravity", *MADRID, 5, bbox="-3,40,-2,41") == {}


def test_a_point_on_a_tile_edge_is_in_one_tile(client):
    load("gravity", "lon,lat,A1\n0,40,1\n", epsg=4326)
    sides = [layers(client, "gravity", lon, 40, 10) for lon in (-0.01, 0.01)]
    assert [len(each.get("records", [])) for each in sides] == [0, 1]


def demo_records(slug, folder):
    load_demo(slug, folder)
    return records(slug)


def test_lines_without_a_section_are_dashed(client, tmp_path):
    lines = demo_records("seismic-lines", tmp_path)
    name, value, _label = all_themes()["seismic-lines"].symbol.dashed_where
    expected = {each.row.pk: each.values[name] == value for each in lines}
    lon, lat = (each[0] for each in lines[0].lon_lat)
    found = layers(client, "seismic-lines", lon, lat, 4)["records"]
    assert {each["ID"]: each["dashed"] for each in found} == expected
    assert set(expected.values()) == {True, False}
    close = layers(client, "seismic-lines", lon, lat, 10)["records"]
    assert all("LineString" in each["shape"].geom_type for each in close)


@pytest.mark.parametrize("slug", all_themes())
def test_every_theme_is_on_the_map_near_and_far(client, tmp_path, slug):
    record = demo_records(slug, tmp_path)[0]
    lon, lat = (each[0] for each in record.lon_lat)
    for zoom in (3, 12, 18):
        found = layers(client, slug, lon, lat, zoom)["records"]
        assert record.row.pk in [each["ID"] for each in found]


@pytest.mark.parametrize("suffix", ["mvt", "f32"])
def test_tiles_and_etags_follow_publication(client, suffix):
    url = tile_url("gravity", *MADRID, 9, suffix)
    dataset = load("gravity", STATIONS, epsg=4326, publish=False)
    hidden = client.get(url)
    assert hidden.content == client.get(url, {"dataset": dataset.pk}).content == b""

    dataset.set_status(Status.PUBLISHED)
    shown = client.get(url, headers={"If-None-Match": hidden["ETag"]})
    assert (shown.status_code, bool(shown.content)) == (200, True)
    assert client.get(url, headers={"If-None-Match": shown["ETag"]}).status_code == 304
    packed = client.get(url, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.content) == shown.content

    dataset.set_status(Status.WITHDRAWN)
    gone = client.get(url, headers={"If-None-Match": shown["ETag"]})
    assert (gone.status_code, gone.content) == (200, b"")

    dataset.status, dataset.release_date = Status.PUBLISHED, date.today() + timedelta(2)
    dataset.save()
    assert client.get(url).content == b""


@pytest.mark.parametrize(
    ("url", "status"),
    [
        ("/tiles/nothing/0/0/0.mvt", 404),
        ("/tiles/gravity/2/4/0.mvt", 404),
        ("/tiles/gravity/99999999999/0/0.mvt", 404),
        ("/tiles/gravity/0/0/0.mvt?value=TRABAJO", 400),
        ("/tiles/gravity/0/0/0.mvt?cells=maybe", 400),
        ("/tiles/gravity/0/0/0.f32?colour=red", 400),
    ],
)
def test_refusals_are_problems(client, url, status):
    response = client.get(url)
    assert (response.status_code, response["Content-Type"]) == (status, "application/problem+json")


def test_far_out_a_survey_is_cells_and_close_in_records(client):
    load("flight-points", flight(), epsg=4326)
    far = layers(client, "flight-points", *MIDDLE, 9)
    assert list(far) == ["cells"]
    for cell in far["cells"]:
        lon, lat = TO_MERCATOR.transform(*cell["shape"].centroid.coords[0], direction="INVERSE")
        assert cell["value"] == pytest.approx(plane(lon, lat), abs=20)  # a cell spans 11 nT
    assert layers(client, "flight-points", *MIDDLE, 9, cells="false") == {}
    assert list(layers(client, "flight-points", *MIDDLE, 13)) == ["records"]
    assert list(layers(client, "flight-points", *MIDDLE, 0)) == ["cells"]


def test_the_surface_has_no_holes_between_lines_and_ends_with_the_survey(client):
    load("flight-points", flight(), epsg=4326)
    inside = np.random.default_rng(1).uniform((-5.93, 38.07), (-5.87, 38.13), (200, 2))
    for zoom in (8, 10, 12):
        values = surface_at(client, "flight-points", inside, zoom)
        assert values == pytest.approx(plane(*inside.T), abs=5)  # a cell of zoom 8 spans 8 nT
        beside = [(-6.02, 38.1), (-5.9, 38.215)]
        assert np.isnan(surface_at(client, "flight-points", beside, zoom)).all()


def test_the_surface_obeys_areas_and_field_filters(client):
    load("flight-points", flight(), epsg=4326)
    south_and_north = [(-5.9, 38.05), (-5.9, 38.15)]
    for given in ({"bbox": "-6,38,-5,38.1"}, {"MAG__lte": plane(-5.9, 38.1)}):
        south, north = surface_at(client, "flight-points", south_and_north, 10, **given)
        assert south == pytest.approx(plane(-5.9, 38.05), abs=2)
        assert np.isnan(north)
    assert surface_at(client, "flight-points", [MIDDLE], 10, value="POT") == np.inf


def test_one_pass_over_a_large_survey_serves_a_filter_at_every_far_zoom(client, monkeypatch):
    monkeypatch.setattr(selected, "CACHE_FROM_ROWS", 0)
    load("flight-points", flight(), epsg=4326)
    south_and_north, passes = [(-5.9, 38.05), (-5.9, 38.15)], []
    for zoom in (8, 9, 10):
        with CaptureQueriesContext(connection) as queries:
            south, north = surface_at(
                client, "flight-points", south_and_north, zoom, YLAT__lte=38.1
            )
        passes.append(sum("shown_value" in each["sql"] for each in queries))
        assert south == pytest.approx(plane(-5.9, 38.05), abs=5)
        assert np.isnan(north)
    assert passes[1:] == [0, 0]
    south, north = surface_at(client, "flight-points", south_and_north, 9, YLAT__gte=38.1)
    assert np.isnan(south)
    assert north == pytest.approx(plane(-5.9, 38.15), abs=5)


def test_overlapping_surveys_on_different_levels_are_not_averaged(client):
    load("flight-points", flight(lines=10), epsg=4326)
    load("flight-points", flight(-44_000, lines=10), epsg=4326, campaign=2)
    (value,) = surface_at(client, "flight-points", [(-5.9, 38.02)], 9)
    assert value % 44_000 == pytest.approx(plane(-5.9, 38.02) - 44_000, abs=3)


def test_crowded_sites_are_thinned_until_full_zoom(client, monkeypatch):
    monkeypatch.setattr(vector, "RECORDS_PER_TILE", 3)
    rows = "".join(f"-3.7000{n},40.40001,2.6\n" for n in range(1, 6))
    load("petrophysics", f"lon,lat,DR\n{rows}-3.5,40.5,2.7\n", epsg=4326)
    assert len(layers(client, "petrophysics", *MADRID, 6)["records"]) == 2
    assert len(layers(client, "petrophysics", -3.70003, 40.40001, 18)["records"]) == 5


def test_an_overview_short_of_memory_keeps_its_means(client, monkeypatch):
    monkeypatch.setattr(overview, "MAX_CELLS", 500)
    dataset = load("flight-points", flight(lines=20), epsg=4326)
    builder = overview.OverviewBuilder(dataset.theme)
    random = np.random.default_rng(2)
    for batch in range(30):
        lon, lat = random.uniform((-6, 38), (-5.8, 38.1), (1000, 2)).T
        values = {"MAG": pa.array(plane(lon, lat), mask=np.arange(1000) % 3 == 0)}
        builder.add(lon, lat, values | ({"POT": pa.repeat(2.5, 1000)} if batch == 29 else {}))
    builder.save(dataset)
    assert set(Overview.objects.get().quantiles["POT"]) == {2.5}
    (value,) = surface_at(client, "flight-points", [(-5.9, 38.05)], 10)
    assert value == pytest.approx(plane(-5.9, 38.05), abs=2)
