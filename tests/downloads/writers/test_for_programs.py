"""pyGIMLi and lasio, reading what we write for them."""

import json
import math
import os
import subprocess

import lasio
import numpy as np
import pytest

from formats.logs.las import Entry, Log
from formats.logs.las.standard import write_standard_las
from formats.measurements import Series
from tests.archive import load, records
from tests.downloads.opening import readme_of, saved, unzipped
from tests.formats.binary_files import dlis, lis
from tests.formats.logs.las.test_reader import RUNS
from tests.formats.profile_files import EVERY_SECTION, GENERAL, MODEL, WENNER
from tests.shared_data import real_file

LINE = {"at": (-3.7, 40.4, -3.699, 40.4)}
WELL = {"at": (-3.7, 40.4)}
LOADER = """
import json, sys
import numpy as np, pygimli as pg
from pygimli.physics import ert
found = {}
for name in sys.argv[1:]:
    data = pg.DataContainerERT(name, removeInvalid=False)
    found[name] = {key: list(map(float, data[key])) for key in data.dataMap().keys()} | {
        "sensors": np.array(data.sensors()).tolist(),
        "ground": len(data.additionalPoints()),
        "kept": ert.load(name).size(),
        "flat_k": list(pg.core.geometricFactors(data, 3, True)),
    }
json.dump(found, open("found.json", "w"))
"""


def load_files(slug, folder, files, **options):
    for name, content in files.items():
        path = folder / "in" / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(slug, [folder / "in" / name for name in files], **options)


def members(path, suffix):
    return {name: each for name, each in unzipped(path).items() if name.endswith(suffix)}


def blocks(content):
    """The electrodes, the readings by column, and the ground."""
    lines, found = content.decode().splitlines(), []
    while lines:
        if not (line := lines.pop(0)).startswith("#") and (count := int(line)):
            names, *rows = (lines.pop(0).split() for _ in range(count + 1))
            found.append(dict(zip(names[1:], np.array(rows, float).T.tolist(), strict=True)))
    return found


def test_a_profile_has_its_electrodes_signed_factors_ip_and_ground(db, tmp_path):
    load_files("ert", tmp_path, {"p.dat": EVERY_SECTION}, **LINE)
    (content,) = members(saved(tmp_path, "ert", "gimli.zip"), ".ohm").values()
    electrodes, readings, ground = blocks(content)
    # Distances run along the ground: from -10 it rises 1 m in 10, and then 4 m in 20.
    along = np.arange(0, 9, 2)
    assert electrodes["x"] == pytest.approx(-10 + 99**0.5 + along * 0.96**0.5, abs=1e-3)
    assert electrodes["z"] == pytest.approx(361 + 0.2 * along)
    assert [readings[each] for each in "abmn"] == [[2, 3, 2], [1, 2, 1], [3, 4, 4], [4, 5, 5]]
    assert readings["k"] == pytest.approx([math.pi * 2 * n * (n + 1) * (n + 2) for n in (1, 1, 2)])
    assert (readings["rhoa"], readings["ip"]) == ([107.57, 97.91, 1264.9268], [8.13, -0.5, 3])
    assert ground["z"] == [360, 361, 365]
    assert b"# ip is Chargeability, in msec." in content


def test_far_electrodes_are_zero_and_a_second_file_keeps_its_own_array(db, tmp_path):
    load_files("ert", tmp_path, {"p.dat": WENNER, "p_r.dat": GENERAL, "m.dat": MODEL}, **LINE)
    profile, alone = (each.row.pk for each in records("ert"))
    path = saved(tmp_path, "ert", "gimli.zip")
    files = members(path, ".ohm")
    assert list(files) == [f"{profile}_p.ohm", f"{profile}_p_r.ohm"]
    assert blocks(files[f"{profile}_p.ohm"])[1]["k"] == pytest.approx(
        np.array([5, 5, 10]) * math.tau
    )
    electrodes, readings, _ground = blocks(files[f"{profile}_p_r.ohm"])
    assert electrodes["z"] == [50, 51, 52, 53]
    assert [readings[each] for each in "abmn"] == [[1, 1, 3], [4, 0, 0], [2, 2, 4], [3, 3, 0]]
    assert readings["r"] == pytest.approx([1.591549, 0.795775, 1.591549])
    assert readings["err"] == pytest.approx([0.01] * 3, rel=1e-3)
    assert f"this format can hold: 1 (ID {alone})" in readme_of(path)


def test_pygimli_loads_every_real_profile_to_our_values(db, tmp_path):
    if not (python := os.environ.get("SIGEOF_PYGIMLI_PYTHON")):
        pytest.skip("SIGEOF_PYGIMLI_PYTHON names no Python that has pyGIMLi")
    paths = [each for each in real_file("ert").iterdir() if each.suffix.lower() == ".dat"]
    names = ("syscal_normal.txt", "syscal-bin.csv", "sting_2D_noIP.stg")
    for path in (paths := paths + [real_file(f"instruments/{each}") for each in names]):
        load("ert", path, **LINE)
    files = members(saved(tmp_path, "ert", "gimli.zip"), ".ohm")
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    bare = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run([python, "-c", LOADER, *files], cwd=tmp_path, env=bare, check=True)
    found = json.loads((tmp_path / "found.json").read_text())
    assert len(found) == len(paths) >= 11
    for record, (name, theirs) in zip(records("ert"), found.items(), strict=True):
        data = record.measurements
        rho, factor = data.numbers("readings", "RHO"), data.numbers("geometry", "K")
        assert theirs["rhoa"] == pytest.approx(rho, rel=1e-12), name
        assert theirs["k"] == pytest.approx(factor, rel=1e-12), name
        assert np.multiply(theirs["r"], theirs["k"]) == pytest.approx(rho), name
        assert theirs["kept"] == (rho > 0).sum(), name
        if ip := data.series("readings", "IP"):
            assert theirs["ip"] == pytest.approx(ip.numbers), name
        # Their own factors, from the electrodes' numbers and places. Ours are for level ground.
        places = np.array([*theirs["sensors"], [np.nan] * 3])
        if "topography" in data.tables:
            assert theirs["ground"] == len(data.numbers("topography", "X")), name
            assert np.ptp(places[:-1, 2]) > 1, name
            assert np.median(np.divide(theirs["flat_k"], factor)) == pytest.approx(1, abs=0.1), name
            assert (np.sign(theirs["flat_k"]) == np.sign(factor)).all(), name
        else:
            assert theirs["flat_k"] == pytest.approx(factor, rel=1e-6), name


def assert_lasio_gives_our_logs(slug, folder):
    files = members(saved(folder, slug, "las.zip"), ".las")
    logs = [
        (record, log)
        for record in records(slug)
        for log in record.dataset.theme.native.logs(record.measurements).values()
    ]
    for (record, log), (name, content) in zip(logs, files.items(), strict=True):
        (folder / name).write_bytes(content)
        las = lasio.read(folder / name, mnemonic_case="preserve")
        assert (las.version["VERS"].value, las.version["WRAP"].value) == (2.0, "NO")
        assert str(las.well["WELL"].value) == record.values["NOMBRE"]
        place = las.well["LONG"].value, las.well["LATI"].value
        assert place == pytest.approx(record.row.geom.coords, abs=1e-7)
        assert (las.well["STRT"].value, las.well["STOP"].value) == (las.index[0], las.index[-1])
        assert len(las.curves) == len(log.series), name
        if log.depth is log.series[0]:
            assert las.depth_m == pytest.approx(log.depth_m), name
        for ours in log.series[log.depth is log.series[0] :]:
            theirs = las.curves[ours.name.replace(" ", "_").replace(".", "_").strip("_")]
            if isinstance(ours.values, list):
                legend = dict(
                    each.split(" = ", 1) for each in las.other.splitlines() if " = " in each
                )
                assert [legend.get(f"{ours.name} {n:g}") for n in theirs.data] == ours.values
            else:
                np.testing.assert_array_equal(theirs.data, ours.values, f"{name} {ours.name}")
                assert theirs is las.curves[0] or theirs.unit == ours.unit.replace(" ", "").strip(
                    "."
                )
    return files


@pytest.mark.parametrize("slug", ["well-logs", "hydrocarbon-wells"])
def test_several_runs_dlis_and_lis_become_las_2(db, tmp_path, slug):
    given = {"runs.las": RUNS} | ({"a.dlis": dlis(), "b.lis": lis()} if slug == "well-logs" else {})
    for name, content in given.items():
        load_files(slug, tmp_path, {name: content}, **WELL)
    files = assert_lasio_gives_our_logs(slug, tmp_path)
    assert len(files) > len(given)
    assert all(
        b"version 1." in each and b"download.las.zip?as_of=" in each for each in files.values()
    )


def test_lasio_reads_every_real_log_to_our_values(db, tmp_path):
    paths = [each for each in real_file("las").iterdir() if each.suffix.lower() == ".las"]
    paths.append(real_file("instruments/206_05a-_3_DWL_DWL_WIRE_258276498.DLIS"))
    for idtr, path in enumerate(paths, 1):
        load("well-logs", path, campaign=idtr, region="world", **WELL)
    files = assert_lasio_gives_our_logs("well-logs", tmp_path)
    assert len(files) > len(paths) >= 13
    tables = members(tmp_path / "well-logs.las.zip", ".csv")
    assert 18 in [each.count(b"\n") for name, each in tables.items() if "tops" in name.lower()]


def test_what_would_mislead_lasio_is_written_another_way(tmp_path):
    series = [
        Series("TDEP", np.array([1000.0, 1060]), "0.1in"),
        Series("R0.5", np.array([-999.25, np.nan]), "ohm m", "Short: normal"),
        Series("r0:5", np.array([1e-20, 0.1 + 0.2])),
    ]
    parameters = [Entry("BHT", "DEGC"), Entry("FL", "", "Zone: 30", "Place"), Entry("X", "M", "5")]
    log = Log(series, [], parameters=parameters, other=["~A trap", "Peñón"])
    write_standard_las(tmp_path / "a.las", log, "S-1", -3.7, 40.4)
    las = lasio.read(tmp_path / "a.las", mnemonic_case="preserve")
    assert [(each.mnemonic, each.unit) for each in las.curves] == [
        ("TDEP", "M"),
        ("R0_5", "ohmm"),
        ("r0_5_2", ""),
    ]
    np.testing.assert_array_equal(las.data, [[2.54, -999.25, 1e-20], [2.6924, np.nan, 0.1 + 0.2]])
    assert {each.mnemonic: each.value for each in las.params} == {"BHT": "", "FL": "Zone; 30"}
    assert las.other.splitlines() == ["A trap", "Peñón", "In the source: X = 5 M"]
