import csv
import json

import numpy as np
import pytest
from pyproj import Geod

from geodesy import Geodesy, GeodesyError, identify_grid
from tests.geodesy.ntv2 import BALEARICS, write_ntv2
from tests.shared_data import real_file

ED50, ETRS89 = "EPSG:23030", "EPSG:25830"
MADRID, MAO, TEIDE = (-3.7, 40.4), (4.26, 39.89), (-16.64, 28.27)


def distance_m(lon, lat, other_lon, other_lat):
    points = np.broadcast_arrays(lon, lat, other_lon, other_lat)
    return np.asarray(Geod(ellps="WGS84").inv(*(np.ravel(one).tolist() for one in points))[2])


def operations(placed):
    return [placed.operations[index] for index in placed.operation_index]


def helmert_1632(lon, lat):
    """Position-vector transformation at height 0, through geocentric coordinates."""
    lon, lat = np.radians([lon, lat])
    e2 = (2 - 1 / 297) / 297
    radius = 6378388 / np.sqrt(1 - e2 * np.sin(lat) ** 2)
    old = radius * np.array(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), (1 - e2) * np.sin(lat)]
    )
    rotation = np.radians(np.array([-1.244, -0.02, -1.144]) / 3600)
    x, y, z = (1 + 9.39e-6) * (old + np.cross(rotation, old)) + np.array([-131, -100.3, -163.4])
    e2 = (2 - 1 / 298.257222101) / 298.257222101
    for _round in range(8):
        radius = 6378137 / np.sqrt(1 - e2 * np.sin(lat) ** 2)
        lat = np.arctan2(z + e2 * radius * np.sin(lat), np.hypot(x, y))
    return np.degrees([np.arctan2(y, x), lat])


@pytest.fixture(scope="module")
def control():
    rows = list(csv.DictReader(real_file("crs/control_points.csv").read_text().splitlines()))
    assert len(rows) == 19
    columns = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    return {key: cells.astype(float) if "_" in key else cells for key, cells in columns.items()}


@pytest.fixture(scope="module", params=["es_ign_SPED2ETV2.tif", "PENR2009.gsb BALR2009.gsb"])
def with_grid(request):
    return Geodesy([real_file(f"crs/{name}") for name in request.param.split()])


def test_control_points_match_within_two_millimetres(control, with_grid):
    x, y = control["x_23030"], control["y_23030"]
    placed = with_grid.to_wgs84(x, y, ED50)
    assert distance_m(placed.lon, placed.lat, control["lon_4326"], control["lat_4326"]).max() < 2e-3
    assert [one.name for one in operations(placed)] == control["operation"].tolist()
    assert not any(one.lacks_grid for one in placed.operations)
    new_x, new_y = with_grid.project(x, y, ED50, ETRS89, placed)
    assert np.hypot(new_x - control["x_25830"], new_y - control["y_25830"]).max() < 2e-3


def test_control_points_return_within_two_millimetres(control, with_grid):
    x, y = with_grid.from_wgs84(control["lon_4326"], control["lat_4326"], ED50)
    assert np.hypot(x - control["x_23030"], y - control["y_23030"]).max() < 2e-3


def test_without_the_grid_they_are_within_seven_metres_and_flagged(control):
    placed = Geodesy().to_wgs84(control["x_23030"], control["y_23030"], ED50)
    assert distance_m(placed.lon, placed.lat, control["lon_4326"], control["lat_4326"]).max() < 7
    under_grid = (control["operation"] == "EPSG:15932").tolist()
    assert [one.lacks_grid for one in operations(placed)] == under_grid
    assert Geodesy().lacks_grid(placed.lon, placed.lat).tolist() == under_grid


def test_sigeof_stations_return_to_whole_ed50_metres(with_grid):
    path = real_file("gravity/AOI1_GF_Gravity_cropped_EPSG23030.geojson")
    stations = [feature["properties"] for feature in json.loads(path.read_bytes())["features"]]
    x, y = ([station[f"VALU_COOR{axis}"] for station in stations] for axis in "XY")
    old = np.array(with_grid.project(x, y, ETRS89, ED50, with_grid.to_wgs84(x, y, ETRS89)))
    assert np.abs(old - old.round()).max() < 0.016


@pytest.mark.parametrize("point", [MADRID, MAO, TEIDE])
def test_the_helmert_route_matches_a_calculation_by_hand(point):
    placed = Geodesy().to_wgs84(*point, "EPSG:4230")
    assert distance_m(placed.lon, placed.lat, *helmert_1632(*point)) < 1e-3
    assert distance_m(placed.lon, placed.lat, *point) > 100
    assert placed.operations[0].name == "EPSG:1632"


def test_canarias_needs_no_grid_and_keeps_its_own_coordinates():
    geodesy, (x, y) = Geodesy(), (-841_000.0, 3_203_000.0)
    placed = geodesy.to_wgs84(x, y, ED50)
    assert distance_m(placed.lon, placed.lat, *TEIDE) < 20_000
    assert not placed.operations[0].lacks_grid
    assert np.ravel(geodesy.project(x, y, ED50, ED50, placed)).tolist() == [x, y]
    back = np.ravel(geodesy.from_wgs84(placed.lon, placed.lat, ED50))
    assert back == pytest.approx([x, y], abs=1e-3)


@pytest.mark.parametrize("name", ["plain.gsb", "with space, and comma.gsb"])
def test_a_grid_adds_its_shift(tmp_path, name):
    placed = Geodesy([write_ntv2(tmp_path / name, -5, -4)]).to_wgs84(*MADRID, "EPSG:4230")
    assert [*placed.lon, *placed.lat] == pytest.approx([-3.7 - 5 / 3600, 40.4 - 4 / 3600], abs=1e-9)


def test_mallorca_never_takes_the_peninsular_grid(tmp_path):
    peninsula = write_ntv2(tmp_path / "p.gsb", -5, -4)
    assert Geodesy([peninsula]).to_wgs84(2.65, 39.58, "EPSG:4230").operations[0].lacks_grid
    both = Geodesy([peninsula, write_ntv2(tmp_path / "b.gsb", -3, -2, BALEARICS)])
    assert both.to_wgs84(2.65, 39.58, "EPSG:4230").lon == pytest.approx(2.65 - 3 / 3600, abs=1e-9)


def test_only_complete_ign_grids_are_accepted(tmp_path):
    good = write_ntv2(tmp_path / "good")
    assert identify_grid(good) == "PENR2009.gsb"
    (tmp_path / "cut").write_bytes(good.read_bytes()[:400])
    write_ntv2(tmp_path / "foreign", source="NAD27")
    for name in ("cut", "foreign", "absent"):
        with pytest.raises(GeodesyError, match=name):
            identify_grid(tmp_path / name)


@pytest.mark.parametrize("crs", [ED50, ETRS89, "EPSG:4326", "EPSG:4267"])
def test_impossible_and_missing_positions_are_nan(crs):
    placed = Geodesy().to_wgs84([np.nan, 1e12, 10, np.inf], [40, 40, 1e9, 40], crs)
    assert np.isnan([placed.lon, placed.lat]).all()
    assert len(Geodesy().to_wgs84([], [], crs).lon) == 0


def test_longitudes_beyond_180_wrap():
    assert Geodesy().to_wgs84(356.5, 40, "EPSG:4326").lon.tolist() == [-3.5]


def test_another_datum_goes_through_a_named_operation():
    """AGD66 lies about 200 m south-west of WGS 84."""
    placed = Geodesy().to_wgs84(140.5, -22, "EPSG:4202")
    assert placed.operations[0].name.startswith("EPSG:")
    assert 170 < distance_m(placed.lon, placed.lat, 140.5, -22) < 230
    assert placed.lon > 140.5
    assert placed.lat > -22


def test_the_madrid_meridian_is_counted_from_greenwich():
    placed = Geodesy().to_wgs84(0, 40.408, "EPSG:4903")
    assert distance_m(placed.lon, placed.lat, -3.688, 40.408) < 500


def test_a_datum_with_no_known_shift_is_flagged():
    placed = Geodesy().to_wgs84(*MADRID, "+proj=longlat +ellps=intl")
    assert placed.operations[0].ballpark
