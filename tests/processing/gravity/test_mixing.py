"""Stations whose zeros or corrections differ are never joined without a word."""

import numpy as np
import pytest

from processing.shared.gravity.mixing import ABSOLUTE, on_one_datum
from tests.processing.interpretation.samples import column, scattered, write_table
from tests.processing.running import run_tool

X, Y = scattered(120)
RELATIVE = np.arange(120) % 2 == 1
LINE = {"line": "436000,4470000,444000,4470000", "half-width": 2000}


@pytest.fixture
def mixed(tmp_path):
    """A level field of -80 mGal, which the relative half of the stations calls 0."""
    codes, anomaly = np.where(RELATIVE, "2", ""), np.where(RELATIVE, 0, -80) + (Y - Y.mean()) / 1e6
    return write_table(tmp_path / "mixed.csv", COORX=X, COORY=Y, A1=anomaly, CP=codes)


def span(path, folder, **options):
    record = run_tool("grid", path, folder, {"cross-validation": False}, **options)
    return [record["summary"][key] for key in ("minimum", "maximum")], " ".join(record["warnings"])


def test_a_grid_leaves_relative_stations_out_and_both_remedies_keep_them(mixed, tmp_path):
    ends, warnings = span(mixed, tmp_path / "grid")
    assert ends == pytest.approx([-80, -80], abs=0.02)
    assert "relative gravity left out: 60" in warnings
    assert span(mixed, tmp_path / "all", columns={"CP": ""})[0][1] > -1
    run_tool("merge", mixed, tmp_path / "merged")
    ends, warnings = span(tmp_path / "merged/merged.csv", tmp_path / "levelled")
    assert (ends, "left out" in warnings) == (pytest.approx([-80, -80], abs=0.02), False)


def test_so_do_a_profile_and_a_residual(mixed, tmp_path):
    run_tool("profile", mixed, tmp_path / "profile", LINE)
    assert np.nanmax(column(tmp_path / "profile/profile.csv", "anomaly_mgal")) < -79.9
    assert run_tool("residual", mixed, tmp_path / "residual")["summary"]["points"] == 60


def test_a_density_comes_from_the_stations_of_one_zero(tmp_path):
    distance_m = 50.0 * np.arange(120)
    height_m = 600 + 40 * np.sin(distance_m / 400)
    anomaly = (2.3 - 2.67) * 0.041936 * height_m + 80 * RELATIVE
    columns = {"DISTANCE": distance_m, "COORZ": height_m, "A1": anomaly.round(4)}
    path = write_table(tmp_path / "a.csv", **columns, CP=np.where(RELATIVE, "2", ""))
    summary = run_tool("density", path, tmp_path / "out")["summary"]
    assert (summary["stations"], summary["least_squares_g_cm3"]) == (60, pytest.approx(2.3, 1e-3))


def test_the_largest_relative_survey_serves_where_no_absolute_station_decides():
    datum = np.array([7, 8, 8, ABSOLUTE])
    kept, notes = on_one_datum(datum, np.ones(4, bool), datum != ABSOLUTE)
    assert kept.tolist() == [False, True, True, False]
    assert notes[-1].endswith("zero differs: 2.")


def test_a_simple_anomaly_is_completed_to_match_or_else_named(tmp_path):
    terrain = (3 + 2 * np.sin(X / 300)).round(3)
    place, simple = {"COORX": X + 1, "COORY": Y}, -80 - terrain
    whole = write_table(tmp_path / "a.csv", COORX=X, COORY=Y, complete_bouguer_anomaly=0 * X - 80)
    able = write_table(tmp_path / "b.csv", **place, simple_bouguer_anomaly=simple, TC=terrain)
    unable = write_table(tmp_path / "c.csv", **place, simple_bouguer_anomaly=simple)
    run_tool("merge", [whole, able], tmp_path / "one", {"level": False})
    assert column(tmp_path / "one/merged.csv", "bouguer_mgal") == pytest.approx(-80, abs=1e-3)
    warnings = run_tool("merge", [whole, unable], tmp_path / "two")["warnings"]
    assert any(each.startswith("c.csv has a simple anomaly at 120") for each in warnings)
    assert "different columns" in span([whole, unable], tmp_path / "grid")[1]
