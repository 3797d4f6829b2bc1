import numpy as np
import pytest
import segyio

from formats.errors import FormatError
from geophysics.seismic.statics import chainage_m
from tests.processing.running import read_csv, run_tool

PRINTED_SHEET = """P. T.;ELEV.;PROF. (H);V;T. V.
8;105,4;30;2300;0,024
11;106,9;30;2300;0,026
263b;77,7;25,5;2300;0,022
281b;80,2;30;2250;0,024
13;81,3;30;2250;0,021
16;69,5;30;2250;0,021
17;83,8;30;2250;0,021
"""
# A slope of 1 in 20, with 10 m at 500 m/s over rock of 2000 m/s, and holes 20 m deep.
SLOPE = "SP,X,Y,Elevation (m),Depth (m),V (m/s),Uphole (ms)\n" + "".join(
    f"{100 + n},{500_000 + 60 * n},{4_500_000 + 80 * n},{50 + 5 * n},20,2000,25\n"
    for n in range(13)
)
OFFSETS_M = np.arange(-550, 551, 100)
TIMES_MS = np.arange(400) * 2.0


def statics(folder, sheet=None, parameters=None, **inputs):
    paths = {}
    for name, content in {"sheet": sheet, **inputs}.items():
        paths[name.replace("_", "-")] = path = folder / f"{name}.csv"
        if isinstance(content, str):
            path.write_text(content, encoding="utf-8")
        else:
            paths[name.replace("_", "-")] = content or []
    return run_tool("statics", paths.pop("sheet"), folder / "out", parameters, inputs=paths)


def column(folder, name, heading):
    return [float(row[heading] or "nan") for row in read_csv(folder / "out" / name)]


def ricker(times_ms):
    squared = (np.pi * 0.03 * times_ms) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def shot_gather(path, *, east_m=0, shot=106, applied=0, sign=1, more=None):
    """A reflector 500 ms below the datum at 2500 m/s, shot from the middle of the slope."""
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 1, TIMES_MS, len(OFFSETS_M)
    with segyio.create(path, spec) as file:
        for n, offset in enumerate(OFFSETS_M.tolist()):
            down_ms, up_ms = (80 - 20) / 2, (80 + offset / 20 - 10) / 2 + 10 / 0.5
            arrival_ms = np.hypot(500, offset / 2.5) + down_ms + up_ms
            file.trace[n] = ricker(TIMES_MS - arrival_ms).astype(np.float32)
            source = {73: 500_360 + east_m, 77: 4_500_480}
            group = {81: source[73] + offset * 3 // 5, 85: source[77] + offset * 4 // 5}
            header = {17: shot, 37: sign * offset, 103: applied, 115: 400, 117: 2000}
            header |= {41: 800 + offset // 2, 69: -10}
            file.header[n] = header | source | group | (more or {})
    return path


@pytest.mark.usefixtures("blank_plots")
def test_the_printed_statics(tmp_path):
    statics(tmp_path, PRINTED_SHEET)
    shot, receiver = (column(tmp_path, "stations.csv", name) for name in ("TPT_MS", "TTE_MS"))
    assert shot == pytest.approx([33, 33, 23, 22, 23, 18, 24], abs=0.5)
    assert receiver == pytest.approx([57, 59, 45, 46, 44, 39, 45], abs=0.5)


@pytest.mark.usefixtures("blank_plots")
def test_the_printed_moveout(tmp_path):
    statics(tmp_path, None, {"v0": 2350, "spread": "-690,690", "channels": 2})
    (row,) = (e for e in read_csv(tmp_path / "out" / "moveout.csv") if e["T0_MS"] == "1000")
    assert float(row["MOVEOUT_MS"]) == pytest.approx(42.214, abs=0.001)


@pytest.mark.usefixtures("blank_plots")
def test_each_trace_adds_its_receiver_to_its_shot(tmp_path):
    given = {"datum": 10, "spread": "-150,150", "channels": 4, "station-interval": 100}
    record = statics(tmp_path, SLOPE, given)
    found = column(tmp_path, "traces.csv", "STATIC_MS")[:4]
    assert found == pytest.approx([np.nan, np.nan, -10 - 36.25, -10 - 38.75], nan_ok=True)
    assert any("6 traces" in each for each in record["warnings"])


@pytest.mark.usefixtures("blank_plots")
def test_a_station_without_a_hole_keeps_its_own_elevation(tmp_path):
    sheet = "Distance,Elevation,Depth,V,Uphole\n0,50,20,2000,25\n50,90,,,\n100,50,20,2000,35\n"
    statics(tmp_path, sheet)
    assert column(tmp_path, "stations.csv", "TTE_MS") == [40, 45 + 20, 50]


@pytest.mark.parametrize("match", ["coordinates", "shot-point"])
def test_a_reflection_comes_out_flat_at_its_datum_time(tmp_path, match):
    law = "T0 (s),VRMS (km/s)\n0.2,2.5\n0.7,2.5\n"
    statics(
        tmp_path, SLOPE, {"match": match}, segy=shot_gather(tmp_path / "in.sgy"), velocities=law
    )
    with segyio.open(tmp_path / "out" / "corrected.sgy", ignore_geometry=True) as file:
        samples = file.trace.raw[:]
        assert TIMES_MS[samples.argmax(axis=1)].tolist() == [500] * len(OFFSETS_M)
        assert samples.max(axis=1) == pytest.approx(1, abs=1e-3)
        assert [file.header[0][byte] for byte in (37, 99, 101, 103)] == [-550, -30, -41, -71]


@pytest.mark.parametrize(
    ("gather", "parameters", "words"),
    [
        ({"east_m": 3000}, {}, "from the sheet's line"),
        ({"shot": 7}, {"match": "shot-point"}, "shot 7 is not in the sheet"),
        ({"shot": 0}, {"match": "shot-point"}, "no shot numbers"),
        ({"applied": -50}, {}, "already applied"),
    ],
)
@pytest.mark.usefixtures("blank_plots")
def test_traces_that_do_not_belong_are_refused(tmp_path, gather, parameters, words):
    with pytest.raises(FormatError, match=words):
        statics(tmp_path, SLOPE, parameters, segy=shot_gather(tmp_path / "in.sgy", **gather))


def test_slanted_check_shots_give_vertical_times_from_the_datum(tmp_path):
    lines = (f"{z},{np.hypot(z - 15, 300) / 2500},300,10\n" for z in (400, 800, 1105))
    given = {"well-elevation": 105, "source-elevation": 100, "velocity": 2500}
    statics(
        tmp_path, None, given, check_shots="Depth,Time (s),Offset,Shot depth\n" + "".join(lines)
    )
    assert column(tmp_path, "check-shots.csv", "DEPTH_M") == [295, 695, 1000]
    assert column(tmp_path, "check-shots.csv", "INTERVAL_M_S") == pytest.approx([2500] * 3)
    assert column(tmp_path, "time-depth.csv", "DEPTH_M") == pytest.approx(2.5 * np.arange(401))


@pytest.mark.usefixtures("blank_plots")
def test_a_wells_velocities_serve_as_a_law(tmp_path):
    statics(tmp_path, check_shots="Depth,Time\n1000,500\n3000,1000\n")
    statics(tmp_path, velocities=(tmp_path / "out" / "check-shots.csv").read_text())
    assert column(tmp_path, "moveout.csv", "VELOCITY_M_S")[-1] == pytest.approx(1000 * np.sqrt(10))


@pytest.mark.parametrize(
    ("sheet", "parameters", "words"),
    [
        (None, {}, "Give a sheet"),
        ("Elevation,Depth,Uphole\n50,20,25\n", {}, "VELOCITY"),
        ("Elevation,Depth,V,Uphole\n50,20,2000,25\n,20,2000,25\n", {}, "line 3, Elevation"),
        ("Elevation,Depth,V,Uphole\n50,20,2.3,25\n", {}, "VELOCITY=km/s"),
        (PRINTED_SHEET, {"spread": "-690,690"}, "no place along the line"),
        (SLOPE + "113,0,0,50,20,2000,0.025\n", {}, "line 15, Uphole.*No ground"),
        ("Distance,Z,Depth,V,Uphole\n" + "30,50,20,2000,25\n" * 4, {}, "from the line's start"),
        (None, {"gradient": 0.5}, "needs --v0"),
    ],
)
def test_refusals(tmp_path, sheet, parameters, words):
    with pytest.raises(FormatError, match=words):
        statics(tmp_path, sheet, parameters)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"velocities": "CDP,T0,V\n1,200,1900\n1,900,2400\n9,250,2300\n"}, "line 4.*start again"),
        ({"check_shots": "Depth,Time (ms)\n500,0.25\n900,0.4\n"}, "no ground has"),
        ({"check_shots": "Depth,Time (TWT)\n500,500\n900,800\n"}, "two-way"),
    ],
)
def test_tables_that_mean_something_else_are_refused(tmp_path, inputs, words):
    with pytest.raises(FormatError, match=words):
        statics(tmp_path, **inputs)


@pytest.mark.usefixtures("blank_plots")
def test_zeros_among_holes_are_blanks(tmp_path):
    rows = "0,50,20,25\n50,90,0,0\n75,50,20,0\n100,50,20,35\n"
    statics(tmp_path, "Distance,Elevation,Depth,Uphole\n" + rows, {"velocity": 2000})
    assert column(tmp_path, "stations.csv", "TTE_MS") == [40, 45 + 20, 25 + 22.5, 50]
    statics(tmp_path, "Elevation,Depth,Uphole\n50,0,0\n", {"velocity": 2000})
    assert column(tmp_path, "stations.csv", "TTE_MS") == [25]


@pytest.mark.parametrize(
    ("x_m", "y_m", "numbers", "along_m"),
    [
        ([60, 30, 0], [0, 0, 0], [3, 2, 1], [60, 30, 0]),
        ([0, 60, 30, 90], [0, 0, 0, 0], [1, 2, 101, 102], [0, 60, 30, 90]),
        ([0, 0, 90, 90], [0, 40, 0, 40], [2, 1, 3, 4], [40, 0, 130, 170]),
        ([60, np.nan, 0], [0, 0, 0], [np.nan] * 3, [0, np.nan, 60]),
    ],
    ids=["backwards", "shots first", "a bend", "a gap"],
)
def test_the_order_of_rows_does_not_shape_the_line(x_m, y_m, numbers, along_m):
    found = chainage_m(*np.array([x_m, y_m, numbers], float))
    assert found == pytest.approx(along_m, nan_ok=True)


@pytest.mark.parametrize(
    ("gather", "is_reversed", "words"),
    [
        ({"sign": -1}, True, ""),
        ({"sign": -1}, False, "fit the other side"),
        ({"more": {41: 0}}, False, "Nothing confirms"),
        ({"more": {69: 1}}, False, "bytes 41-44"),
        ({"more": {109: 1000, 215: -10}}, False, "read as 1000 ms"),
    ],
)
@pytest.mark.usefixtures("blank_plots")
def test_the_headers_check_the_receivers(tmp_path, gather, is_reversed, words):
    given = {"match": "shot-point", "reverse-offsets": is_reversed}
    record = statics(tmp_path, SLOPE, given, segy=shot_gather(tmp_path / "in.sgy", **gather))
    said = " ".join(each for each in record["warnings"] if "No unit" not in each)
    if words:
        assert words in said
    else:
        assert (said, column(tmp_path, "applied.csv", "RECEIVER_STATIC_MS")[0]) == ("", -41.25)


@pytest.mark.usefixtures("blank_plots")
def test_moveout_is_not_applied_twice(tmp_path):
    statics(tmp_path, None, {"v0": 2500}, segy=shot_gather(tmp_path / "in.sgy"))
    done = (tmp_path / "out" / "corrected.sgy").rename(tmp_path / "done.sgy")
    with pytest.raises(FormatError, match="moveout was already"):
        statics(tmp_path, None, {"v0": 2500}, segy=done)
