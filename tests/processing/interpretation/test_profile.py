import json

import numpy as np
import pytest
from pyproj import Transformer

from formats.errors import FormatError
from tests.processing.interpretation.samples import (
    EAST,
    NORTH,
    column,
    plane,
    write_grid,
    write_table,
)
from tests.processing.running import run_tool

EASTWARD = {"line": [EAST, NORTH, EAST + 2200, NORTH], "half-width": 300, "window": 500}


def stations(path, along, across, **columns):
    return write_table(path, COORX=np.add(along, EAST), COORY=np.add(across, NORTH), **columns)


def test_the_published_example_of_perfil_comes_out(tmp_path):
    """Plata and Riveira (2007), annex IV, whose row 9 misprints -10.13."""
    x = [767995, 768477, 768959, 769441, 769923, 770405, 770887, 771369, 771851, 772333]
    y = [4476474, 4476607, 4476740, 4476873, 4477006, 4477139, 4477272, 4477405, 4477538, 4477672]
    anomaly = [-20.25, -19.07, -17, -15.75, -14.43, -12.93, -12.13, -11.08, -10.13, -9.7]
    residual = [-7.0804, -6.2753, -4.5802, -3.7051, -2.76, -1.635, -1.2099, -0.5348, 0.0403, 0.0954]
    table = write_table(tmp_path / "BT30.txt", X=x, Y=y, anomalia=anomaly)
    options = {"line": "767754.3,4476407,787273.9,4481797", "half-width": 500, "window": 500}
    options |= {"gradient": 0.75, "level": -13.1696 - 0.75 * 0.25}
    run_tool("profile", table, tmp_path, options, epsg=23030)
    profile, report = tmp_path / "profile.csv", (tmp_path / "report.txt").read_text()
    assert column(profile, "distance_m").tolist() == list(range(250, 20_000, 500))
    assert column(profile, "residual_mgal")[:10] == pytest.approx(residual, abs=0.001)
    assert np.isnan(column(profile, "anomaly_mgal")[10:]).all()
    for fact in (
        "20250.11 m",
        "74.563°",
        "40 windows",
        "767995.28  Y = 4476473.54",
        "786791.83  Y = 4481663.89",
    ):
        assert fact in report


def test_windows_average_the_band_and_drop_an_incomplete_last_one(tmp_path):
    along, across = [-1, 0, 499, 500, 700, 1600, 2100], [0, 300, -200, 0, 301, 0, 0]
    table = stations(tmp_path / "in.csv", along, across, A1=[99, 1, 3, 5, 99, 7, 99])
    run_tool("profile", table, tmp_path, EASTWARD)
    assert column(tmp_path / "profile.csv", "anomaly_mgal") == pytest.approx(
        [2, 5, np.nan, 7], nan_ok=True
    )
    assert column(tmp_path / "profile.csv", "count").tolist() == [2, 1, 0, 1]


def test_projection_keeps_each_station_and_a_density_needs_a_height(tmp_path):
    table = stations(
        tmp_path / "in.csv", [900, 100], [50, -70], A1=[10, 20], COORZ=[500, ""], CORTT267=[2, 2]
    )
    record = run_tool(
        "profile", table, tmp_path, EASTWARD | {"method": "projection", "density": 2.4}
    )
    profile = tmp_path / "profile.csv"
    assert column(profile, "distance_m").tolist() == [100, 900]
    assert column(profile, "offset_m").tolist() == [70, -50]
    assert column(profile, "anomaly_mgal") == pytest.approx(
        [20, 10 + 0.27 * 0.041936 * 500 - 2 * 0.27 / 2.67], abs=1e-3
    )
    assert "1 station has no height, so it stays at density 2.67." in record["warnings"]
    assert json.loads((tmp_path / "section.json").read_text())["background_g_cm3"] == 2.4


@pytest.mark.parametrize("method", ["windows", "projection"])
def test_a_grid_gives_the_anomaly_and_a_dem_in_degrees_the_height(tmp_path, method):
    to_utm = Transformer.from_crs(4326, 25830, always_xy=True)
    lon, lat = to_utm.transform([EAST - 100, EAST + 3900], [NORTH, NORTH], direction="INVERSE")
    dem = write_grid(
        tmp_path / "dem.tif",
        lambda *at: 30 * plane(*to_utm.transform(*at)),
        "EPSG:4326",
        (lon[0], lat[0]),
        0.002,
        "m",
    )
    options = {"line": [lon[0], lat[0], lon[1], lat[1]], "line-epsg": 4326, "method": method}
    summary = run_tool(
        "profile",
        write_grid(tmp_path / "in.tif", plane),
        tmp_path,
        options | {"window": 400},
        inputs={"dem": dem},
    )["summary"]
    expected = plane(column(tmp_path / "profile.csv", "X"), NORTH)
    assert column(tmp_path / "profile.csv", "anomaly_mgal") == pytest.approx(expected, abs=1e-3)
    assert column(tmp_path / "profile.csv", "height_m") == pytest.approx(30 * expected, abs=0.01)
    assert summary["gradient_mgal_km"] == pytest.approx(3)


def test_a_line_in_other_coordinates_is_refused_with_the_remedy(tmp_path):
    table = stations(tmp_path / "in.csv", [0], [0], A1=[1])
    with pytest.raises(FormatError, match="--line-epsg"):
        run_tool("profile", table, tmp_path, {"line": "-3.8,40.3,-3.6,40.4"})
