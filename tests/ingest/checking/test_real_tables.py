"""The expected values are those of each folder's SOURCES.md."""

import json
from collections import Counter

import pytest
from django.db.models import Avg, Count, Max, Min

from tests.archive import load, records, run_ingest
from tests.shared_data import real_file

pytestmark = pytest.mark.django_db

STATIONS = "gravity/AOI1_GF_Gravity_cropped_EPSG23030.geojson"
SHEETS = {939: 216, 961: 41, 940: 2, 962: 1}


def abroad(slug, name, **options):
    return load(slug, real_file(name), region="world", **options)


def rows(dataset):
    return dataset.theme.model.objects.filter(dataset=dataset).order_by("id")


def span(dataset, column):
    return tuple(rows(dataset).aggregate(Min(column), Max(column)).values())


@pytest.mark.parametrize("epsg", [None, 23030, 25830])
def test_sigeof_stations_follow_their_columns(epsg):
    report = run_ingest("gravity", real_file(STATIONS), epsg=epsg)
    found = records("gravity")
    first = [found[0].values[name] for name in ("SOURCE_ID", "COORX", "COORY", "A1")]
    assert (len(found), first) == (260, ["52205", 206794.554, 4186511.732, 12.85])
    assert report.statistics["A1"] == pytest.approx(
        {"count": 260, "min": 9.508, "max": 47.323, "mean": 25.587}, abs=5e-4
    )
    assert report.extent == pytest.approx((-6.353, 37.641, -6.113, 37.785), abs=1e-3)
    assert "geometry" in report.warnings[0]


def test_sigeof_stations_get_their_sheets_computed(tmp_path):
    layer = json.loads(real_file(STATIONS).read_text())
    published = [each["properties"].pop("CODE_H50") for each in layer["features"]]
    (tmp_path / "a.geojson").write_text(json.dumps(layer))
    load("gravity", tmp_path / "a.geojson")
    assert [each.values["NH50K"] for each in records("gravity")] == published
    assert Counter(published) == SHEETS


def test_southern_africa():
    dataset = abroad("gravity", "gravity/southern-africa-gravity.csv.xz")
    first = rows(dataset).first()
    assert (*first.geom.coords, first.coorz, first.grabs) == (18.34444, -34.12971, 32.2, 656.12)
    assert (dataset.row_count, span(dataset, "grabs")) == (14_359, (-868.7, 754.2))


def test_never_never_land_is_converted_to_milligals():
    dataset = abroad("gravity", "gravity/Example_Gravity_NeverNeverLand_1904.dat")
    assert (dataset.row_count, span(dataset, "grabs")) == (265, (507.558, 573.881))
    assert (span(dataset, "a1"), span(dataset, "coorz")) == ((-46.971, 0.079), (44.762, 116.144))
    assert rows(dataset).first().geom.coords == pytest.approx((142.027846, -33.002843), abs=1e-6)
    assert {each.name[-3:] for each in dataset.files.all()} == {"dat", "dfn", "des", "prj"}


def test_springfield_needs_its_unit(refusal):
    name = "gravity/Example_Gravity_Springfield_1989.dat"
    assert "um/s2" in refusal("gravity", real_file(name), region="world").bad_rows[0].remedy
    dataset = abroad("gravity", name, units={"G": "um/s2", "A1": "um/s2"})
    assert (dataset.row_count, rows(dataset).first().a1) == (56, -12.42085409)


def test_muppet_town_has_a_cut_off_record(refusal):
    name = "airborne/Example_AeroMag_MuppetTown_2009.dat"
    (problem,) = refusal("flight-points", real_file(name), region="world").bad_rows
    assert (problem.line, "cut off" in problem.message) == (1051, True)
    dataset = abroad("flight-points", name, skip_bad_rows=True)
    assert (dataset.row_count, span(dataset, "mag")) == (1050, (58091.539, 58268.254))
    assert span(dataset, "rad") == (30.56, 42.28)


def test_bowsers_castle_leaves_out_foreign_units():
    dataset = abroad("flight-points", "airborne/Example_Rad_BowsersCastle_2012.dat")
    assert (span(dataset, "pot"), span(dataset, "ura")) == ((1.99, 2.227), (4.415, 5.053))
    assert span(dataset, "tho") == span(dataset, "tot") == (None, None)
    assert rows(dataset).first().geom.coords == pytest.approx((153.01659, -29.431994), abs=1e-6)


@pytest.mark.parametrize("epsg", [None, 3071])
def test_wisconsin(epsg):
    dataset = abroad("flight-points", "airborne/WI_Magnetics.csv", epsg=epsg)
    assert dataset.extent.extent == pytest.approx(
        (-88.31068, 43.87692, -87.31896, 44.87925), abs=3e-5
    )
    assert span(dataset, "mag") == pytest.approx((53747.013, 55391.257), abs=1e-3)
    assert rows(dataset).aggregate(n=Count("linea", distinct=True))["n"] == 201
    assert (dataset.row_count, rows(dataset).first().fecha) == (6785, "2021-01-20")


def test_osborne():
    dataset = abroad("flight-points", "airborne/osborne-magnetic.csv.xz")
    first = rows(dataset).first()
    assert (first.linea, first.x, first.y, first.mag) == ("5576", 140.66411, -21.86833, -124)
    found = rows(dataset).aggregate(Count("mag"), Min("mag"), Max("mag"))
    assert tuple(found.values()) == (990_987, -2748, 5598)


@pytest.mark.parametrize(
    ("name", "count", "mean", "node"),
    [
        ("brtpgrd.gxf.gz", 252_758, -417.534, (456500, 4136250, -416.351)),
        ("mag_aligned.tif", 139_043, -38.255, (472455, 1262785, 53.156)),
    ],
)
def test_grids(name, count, mean, node):
    found = rows(abroad("mag-grids", f"airborne/{name}"))
    assert tuple(found.aggregate(Count("mag"), Avg("mag")).values()) == pytest.approx(
        (count, mean), abs=1e-3
    )
    assert found.get(source_x=node[0], source_y=node[1]).mag == pytest.approx(node[2], abs=1e-3)


def test_rock_catalogue_has_few_positions(refusal):
    name = "petrophysics/rpc_CC-BY-SA.csv"
    report = refusal("petrophysics", real_file(name), region="world")
    assert sum("no position" in each.message for each in report.bad_rows) == 5141 - 35
    dataset = abroad("petrophysics", name, skip_bad_rows=True)
    assert dataset.row_count == 35
    assert rows(dataset).first().geom.coords == pytest.approx((3.01667, 60.58333), abs=1e-5)
