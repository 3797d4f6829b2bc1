import numpy as np
import pytest
from pyproj import Transformer

from formats.errors import FormatError
from tests.processing.running import read_csv, run_tool
from tests.shared_data import real_file


def stations(seed, west, count=300):
    """X, Y, height and the anomaly at 2.67, over 10 km by 10 km."""
    random = np.random.default_rng(seed)
    x, y = random.uniform(0, 10_000, (2, count)) + np.array([[west], [0]])
    anomaly = (
        -20 + x / 1000 + 3 * np.sin(x / 2500) * np.cos(y / 3000) + random.normal(0, 0.05, count)
    )
    return [760_000 + x, 4_470_000 + y, 400 + y / 50, anomaly]


def write(path, headings, columns):
    np.savetxt(path, np.column_stack(columns), "%.4f", ",", header=headings, comments="")
    return path


def merge(folder, files, parameters=None):
    record = run_tool("merge", files, folder / "out", parameters)
    offsets = [float(each["offset_mgal"] or "nan") for each in read_csv(folder / "out/offsets.csv")]
    return record, offsets, read_csv(folder / "out/flagged.csv")


def test_a_shifted_survey_in_lambert_at_another_density_and_a_wrong_station_are_found(tmp_path):
    first, second, third = stations(1, 0), stations(2, 7000), stations(3, 14_000)
    first[3][17] += 3
    x, y, height, anomaly = second
    # PROJ applies no shift to this datum, which by chance is good to some 20 m.
    lambert = Transformer.from_crs(25830, 2062, always_xy=True).transform(x, y)
    files = [
        write(tmp_path / "new.csv", "x,y,COORZ,A1", first),
        write(
            tmp_path / "old.csv",
            "x,y,COORZ,bouguer",
            [*lambert, height, anomaly + 2 + 0.27 * 0.041936 * height],
        ),
        write(tmp_path / "far.csv", "x,y,COORZ,A1", third),
    ]
    asked = {"survey-epsg": "25830,2062,25830", "survey-density": "2.67,2.4,2.67"}
    _record, offsets, flagged = merge(tmp_path, files, asked)
    assert offsets == pytest.approx([0, 2, 0], abs=0.06)
    assert [(each["survey"], each["line"]) for each in flagged] == [("new.csv", "19")]
    old = [each for each in read_csv(tmp_path / "out/merged.csv") if each["survey"] == "old.csv"]
    assert [float(each["X"]) for each in old] == pytest.approx(x, abs=30)
    assert [float(each["bouguer_mgal"]) for each in old] == pytest.approx(anomaly, abs=0.06)
    assert {each["A1"] for each in old} == {""}


def test_campaigns_of_one_table_are_surveys_and_a_distant_one_keeps_its_level(tmp_path):
    parts = [[*stations(k, west, 50), np.full(50, k)] for k, west in ((1, 0), (2, 30_000))]
    path = write(tmp_path / "all.csv", "COORX,COORY,COORZ,A1,IDTR", np.hstack(parts))
    record, offsets, _flagged = merge(tmp_path, path, {"reference": "2"})
    assert offsets == pytest.approx([np.nan, 0], nan_ok=True)
    assert any("No overlap ties IDTR 1" in each for each in record["warnings"])


@pytest.mark.usefixtures("drawn")
def test_straight_lines_are_tied_by_the_stations_they_share(tmp_path):
    x = 440_000 + 100 * np.arange(20.0)
    columns = np.array([x, np.full(20, 4_470_000), np.sin(x / 500)])
    files = [
        write(tmp_path / "a.csv", "COORX,COORY,A1", columns[:, :12]),
        write(tmp_path / "b.csv", "COORX,COORY,A1", columns[:, 8:] + [[0], [0], [-1.5]]),
    ]
    assert merge(tmp_path, files)[1:] == (pytest.approx([0, -1.5]), [])
    with pytest.raises(FormatError, match="Without heights"):
        merge(tmp_path, files, {"density": 2.4})
    with pytest.raises(FormatError, match=r"one for each of a\.csv, b\.csv"):
        merge(tmp_path, files, {"survey-epsg": "25830,25830,25830"})


def test_both_faults_are_found_among_real_stations(tmp_path):
    run_tool("merge", real_file("gravity/AOI1_GF_Gravity_cropped_EPSG23030.geojson"), tmp_path)
    rows = read_csv(tmp_path / "merged.csv")
    real = np.array([[float(each[name]) for each in rows] for name in ("X", "Y", "A1")])
    real[2, 1::2] += 2
    real[2, 100] += 8
    files = [write(tmp_path / f"{k}.csv", "COORX,COORY,A1", real[:, k::2]) for k in (0, 1)]
    _record, offsets, flagged = merge(tmp_path, files)
    assert offsets == pytest.approx([0, 2], abs=0.15)
    assert ("0.csv", "52") in [(each["survey"], each["line"]) for each in flagged]
    assert len(flagged) <= 3
