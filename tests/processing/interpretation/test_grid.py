import json
import subprocess

import numpy as np
import pytest
from pyproj import Transformer

from formats.errors import FormatError
from tests.processing.interpretation.samples import (
    EAST,
    NORTH,
    column,
    grid_and_nodes,
    plane,
    scattered,
    write_grid,
    write_table,
)
from tests.processing.running import run_tool
from tests.shared_data import real_file

TO_UTM = Transformer.from_crs(4326, 25830, always_xy=True)
QUICK = {"spacing": 500, "cross-validation": False}


@pytest.fixture(autouse=True)
def _small_plots(monkeypatch):
    monkeypatch.setattr("processing.run.PLOT_DPI", 20)


@pytest.fixture
def stations(tmp_path):
    x, y = scattered()
    return write_table(
        tmp_path / "in.csv", COORX=x, COORY=y, free_air_mgal=0 * x, bouguer_mgal=plane(x, y)
    )


def test_gdal_finds_the_anomaly_in_its_place_in_both_grids_and_the_contours(stations, tmp_path):
    record = run_tool("grid", stations, tmp_path, {"spacing": 500, "contour-interval": 10})
    for name in ("grid.tif", "grid.grd"):
        command = ["gdallocationinfo", "-valonly", "-geoloc", tmp_path / name, "441000", "4468500"]
        assert float(subprocess.check_output(command)) == pytest.approx(17, abs=1e-4)
    features = json.loads((tmp_path / "contours.geojson").read_text())["features"]
    assert {10, 20, 30} <= {each["properties"]["level"] for each in features}
    for each in features:
        x, y = TO_UTM.transform(*np.vstack(each["geometry"]["coordinates"]).T)
        assert plane(x, y) == pytest.approx(each["properties"]["level"], abs=1e-3)
    assert record["summary"]["cross_validation_rms"] < 1e-6


def test_degrees_are_projected_and_gravity_units_converted(tmp_path):
    x, y = scattered()
    lon, lat = TO_UTM.transform(x, y, direction="INVERSE")
    table = write_table(tmp_path / "in.csv", lon=lon, lat=lat, **{"g (um/s2)": 10 * plane(x, y)})
    record = run_tool("grid", table, tmp_path, QUICK | {"method": "triangulation"}, epsg=4326)
    values, east, north = grid_and_nodes(tmp_path / "grid.tif")
    assert (record["summary"]["crs"], record["summary"]["unit"]) == ("EPSG:25830", "mGal")
    assert np.nanmax(np.abs(values - plane(east, north))) < 1e-3


@pytest.mark.parametrize(
    ("flag", "side", "blanks_inside"),
    [(1, "flag", True), (0, "flag", False), (1, "outside", False)],
)
def test_an_outline_blanks_one_side(stations, tmp_path, flag, side, blanks_inside):
    corners = [(EAST + a * 1200, NORTH + b * 1200) for a, b in [(-1, -1), (1, -1), (1, 1), (-1, 1)]]
    outline = tmp_path / "area.bln"
    outline.write_text(f"4,{flag}\n" + "".join(f"{x},{y}\n" for x, y in corners))
    run_tool(
        "grid",
        stations,
        tmp_path,
        QUICK | {"blank": side, "blank-distance": 0},
        inputs={"bln": outline},
    )
    values, x, y = grid_and_nodes(tmp_path / "grid.tif")
    inside = (np.abs(x - EAST) < 1200) & (np.abs(y - NORTH) < 1200)
    assert (np.isnan(values) == (inside == blanks_inside)).all()


def test_nodes_far_from_every_station_are_blank(stations, tmp_path):
    run_tool(
        "grid", stations, tmp_path, QUICK | {"blank-distance": 400, "method": "inverse-distance"}
    )
    (values, x, y), (east, north) = grid_and_nodes(tmp_path / "grid.tif"), scattered()
    nearest = np.hypot(x[..., None] - east, y[..., None] - north).min(axis=-1)
    assert (np.isnan(values) == (nearest > 400)).all()


def test_the_column_is_not_guessed_among_several(tmp_path):
    x, y = scattered(9)
    table = write_table(tmp_path / "in.csv", COORX=x, COORY=y, copper=x, lead=y)
    with pytest.raises(FormatError, match="--map VALUE=COLUMN"):
        run_tool("grid", table, tmp_path)


def test_a_polynomial_of_degree_six_leaves_nothing_of_one(tmp_path):
    def surface(x, y):
        u, v = (x - EAST) / 8000, (y - NORTH) / 6000
        return 30 * u**6 - 20 * u**2 * v**4 + 5 * v**3 + u

    run_tool("residual", write_grid(tmp_path / "in.tif", surface), tmp_path, {"degree": 6})
    assert np.abs(grid_and_nodes(tmp_path / "residual.tif")[0]).max() < 1e-6


def test_an_undeclared_null_in_a_grid_is_a_hole(tmp_path):
    def holed(x, y):
        values = plane(x, y)
        values[3, 4] = -99999
        return values

    record = run_tool("residual", write_grid(tmp_path / "in.tif", holed), tmp_path, {"degree": 1})
    residual = grid_and_nodes(tmp_path / "residual.tif")[0]
    assert (np.isnan(residual).sum(), np.nanmax(np.abs(residual)) < 1e-5) == (1, True)
    assert any("-99999 were taken as holes" in each for each in record["warnings"])


def test_a_given_gradient_is_taken_away_from_stations(stations, tmp_path):
    run_tool("residual", stations, tmp_path, {"gradient": 3, "azimuth": 90, "spacing": 500})
    y = column(tmp_path / "residual.csv", "Y")
    assert column(tmp_path / "residual.csv", "residual_mgal") == pytest.approx(
        0.004 * (y - y.mean()), abs=1e-5
    )


def test_a_grid_in_degrees_is_continued_upward_and_differentiated_in_metres(tmp_path):
    def sphere(lon, lat):
        x, y = TO_UTM.transform(lon, lat)
        return 1e10 / ((x - EAST) ** 2 + (y - NORTH) ** 2 + 1000**2) ** 1.5  # 10 mGal, 1 km deep

    centre = TO_UTM.transform(EAST, NORTH, direction="INVERSE")
    grid = write_grid(tmp_path / "in.tif", sphere, "EPSG:4326", centre, 0.0015)
    run_tool("residual", grid, tmp_path, {"height": 1000, "derivative-height": 500})
    assert np.nanmax(grid_and_nodes(tmp_path / "regional.tif")[0]) == pytest.approx(2.5, rel=0.03)
    second = np.nanmax(grid_and_nodes(tmp_path / "second_derivative.tif")[0])
    assert second == pytest.approx(6 * 10 / 1.5**4, rel=0.04)


def test_options_of_two_regionals_are_refused(stations, tmp_path):
    with pytest.raises(FormatError, match="polynomial, upward"):
        run_tool("residual", stations, tmp_path, {"degree": 2, "height": 500})


def test_sigeofs_stations_go_to_a_residual_map_and_a_profile(tmp_path):
    source = real_file("gravity/AOI1_GF_Gravity_cropped_EPSG23030.geojson")
    summary = run_tool("grid", source, tmp_path / "grid")["summary"]
    assert (summary["points"], summary["crs"]) == (260, "EPSG:25830")
    assert summary["cross_validation_rms"] < 1
    run_tool("residual", tmp_path / "grid", tmp_path / "residual")
    line = {"line": "206794.554,4186511.732,219000,4178000", "method": "projection"}
    parts = []
    for name in ("regional", "residual"):
        run_tool("profile", tmp_path / f"residual/{name}.tif", tmp_path / name, line)
        parts.append(column(tmp_path / name / "profile.csv", "anomaly_mgal")[0])
    assert sum(parts) == pytest.approx(12.85, abs=0.1)  # station 52205


def test_a_mistyped_coordinate_and_the_overshoot_it_causes_are_reported(tmp_path):
    x, y = scattered()
    values = plane(x, y)
    x[7], y[7] = 44_123.4, 4_470_567.8
    table = write_table(tmp_path / "in.csv", COORX=x, COORY=y, A1=values)
    given = {"cross-validation": False, "blank-distance": 100_000}
    warnings = run_tool("grid", table, tmp_path, given)["warnings"]
    assert any("grid: 1. The farthest is at 44123.4, 4470567.8." in each for each in warnings)
    assert any("leaves their range" in each for each in warnings)
