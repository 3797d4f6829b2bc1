import json
import os
import re
import subprocess

import numpy as np
import pytest
from django.core.management import call_command

from formats.errors import FormatError
from tests.formats.timeseries import samples
from tests.geophysics.mt.synthetic import TIPPER, fields
from tests.processing.mt.sites import (
    PLAIN,
    SITE,
    curves,
    in_millivolts,
    sounding,
    write_columns,
    write_run,
)
from tests.processing.running import read_csv, run_tool
from tests.shared_data import real_file


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def no_plot(monkeypatch):
    """Drawing takes longer than the estimate."""
    monkeypatch.setattr("processing.tools.mt.process.draw", lambda *_: None)


def assert_half_space(found, tolerance=0.05):
    rho, phase = curves(found)
    assert rho == pytest.approx(100, rel=tolerance)
    assert phase == pytest.approx(45, abs=30 * tolerance)


def said(record, words):
    return any(words in each for each in record["warnings"])


@pytest.mark.parametrize("bands", ["emtf", "default"])
def test_the_emtf_pair_comes_out_as_well_as_with_aurora(bands, out, capsys):
    site, remote = (real_file(f"mt-synthetic/test{each}.asc.gz") for each in (2, 1))
    periods = re.findall(r"period :\s+(\S+)", real_file("mt-synthetic/test2r1.zrr").read_text())
    options = ["--periods", ",".join(periods)] if bands == "emtf" else []
    options += ["--channels", "hx,hy,hz,-ex,-ey", "--rate", "1", "-o", str(out)]
    call_command("process", "mt", str(site), "--remote", str(remote), *options)
    assert "No position was given" in capsys.readouterr().out
    found = sounding(out)
    period_s = 1 / found.frequency_hz
    rows = np.arange(len(period_s))
    if bands == "emtf":  # it lists 409.6 s twice
        rows = np.array([np.abs(period_s - float(each)).argmin() for each in periods])
        assert period_s[rows] == pytest.approx(list(map(float, periods)))
    assert period_s[0] < 4.66 < 1300 < period_s[-1]
    rho, phase = curves(found)
    for chosen, limits in ((rows[period_s[rows] < 100], (1.7, 0.3)), (rows, (4.0, 1.35))):
        assert np.sqrt(np.mean((rho[chosen] - 100) ** 2)) <= limits[0]
        assert np.sqrt(np.mean((phase[chosen] - 45) ** 2)) <= limits[1]
    assert found.tipper.mean(axis=0) == pytest.approx([0.25, 0.25j], abs=0.005)
    table = read_csv(out / "test2.csv")
    assert np.isfinite([[float(cell) for cell in row.values()] for row in table]).all()
    assert [float(row["rho_yx_ohm_m"]) for row in table] == pytest.approx(rho[:, 1])
    assert (out / "test2.png").read_bytes().startswith(b"\x89PNG")


def test_runs_and_rates_of_an_ats_site_merge_into_one_sounding(tmp_path, out, no_plot):
    site, remote = tmp_path / "S12", tmp_path / "remote"
    for run, start_s in enumerate((samples.START_S, samples.START_S + 86400)):
        slow = in_millivolts(fields(2**14, 2, seed=run, noise=0.01), 2)
        write_run(site / f"run{run}", slow, 2, start_s=start_s)
        write_run(remote / f"run{run}", slow, 2, ("rx", "ry"), 1000, start_s, coil=("MFS06e", 99))
    fast = fields(2**15, 1024, noise=0.01)
    fast = in_millivolts(fast, 1024, lambda f: samples.coil_mv_per_nt(f, chopper=False))
    write_run(site / "fast", fast, 1024, chopper=0)
    (site / "cal.txt").write_text(samples.calibration_text())
    (site / "run.xml").write_text("<measurement/>")
    record = run_tool("mt", site, out, {"cross-powers": True}, inputs={"remote": remote})
    found = sounding(out)
    assert_half_space(found)
    assert (found.name, found.longitude, found.latitude) == ("S12", -3.5, 40.25)
    assert found.frequency_hz[0] > 200
    assert found.frequency_hz[-1] < 0.005
    assert (np.diff(found.frequency_hz) < 0).all()
    assert found.tipper[:5] == pytest.approx(np.tile(TIPPER, (5, 1)), abs=0.005)
    assert said(record, "no overlap at 1024 Hz")
    assert said(record, "only the 94% that overlaps")
    assert said(record, "Beyond 10 s")
    assert record["draft"]["files"] == ["S12.edi"]
    assert len(read_csv(out / "S12_powers.csv")[0]) == 1 + 7 + 2 * 21


def test_a_03e_site_takes_its_rates_scale_and_coils_from_options(tmp_path, out, no_plot):
    millivolts = in_millivolts(
        fields(2**13, 32, slope=0.5), 32, dipoles_km={"ex": 0.05, "ey": 0.05}
    )
    step_mv = max(np.abs(millivolts[name]).max() for name in SITE) / 30_000
    counts = {name: millivolts[name] / step_mv * (8 if name[0] == "e" else 1) for name in SITE}
    (tmp_path / "a.03E").write_bytes(samples.mms03e({2: counts}, gains={"ex": 8, "ey": 8}))
    (tmp_path / "kim.txt").write_text(samples.calibration_text())
    with pytest.raises(FormatError, match="Give --scale in mV, and --band-rates 2=HZ"):
        run_tool("mt", tmp_path / "a.03E", out)
    given = {"scale": float(step_mv), "band-rates": "2=32", "coils": "hx=kim,hy=kim.txt,hz=kim"}
    run_tool("mt", tmp_path / "a.03E", out, given, inputs={"calibration": tmp_path / "kim.txt"})
    assert_half_space(sounding(out))


def test_options_describe_the_sensors_of_plain_columns(tmp_path, out, no_plot):
    true = fields(2**13)
    ex = 5 * 0.08 * (true["ex"] * np.cos(np.radians(20)) + true["ey"] * np.sin(np.radians(20)))
    late = np.fft.rfft(true["ey"]) * np.exp(2j * np.pi * np.fft.rfftfreq(2**13) * 0.2)
    recorded = true | {"ex": ex, "ey": np.fft.irfft(late), "hx": 1000 * true["hx"]}
    given = {"gains": "ex=5", "dipoles": "ex=80", "azimuths": "ex=20", "delays": "ey=0.2"}
    path = write_columns(tmp_path / "a.txt", recorded)
    run_tool("mt", path, out, PLAIN | given, units={"hx": "pT"}, at=(440000, 4474000), epsg=25830)
    found = sounding(out)
    assert_half_space(found)
    assert np.abs(found.impedance[:, 0, 0] / found.impedance[:, 0, 1]).max() < 0.02
    assert (found.longitude, found.latitude) == pytest.approx((-3.7072, 40.4145), abs=2e-4)


@pytest.mark.parametrize(
    ("given", "turn_deg", "axis_deg"),
    [
        ({}, 0, -30),
        ({"rotate": -30}, -30, -30),
        ({"rotate": "principal"}, -30, -30),
        ({"declination": 30}, 0, 0),
    ],
)
def test_the_edi_is_in_north_east_axes_unless_asked(
    given, turn_deg, axis_deg, tmp_path, out, no_plot
):
    def earth(period_s):
        axes = np.array([[np.sqrt(0.75), 0.5], [-0.5, np.sqrt(0.75)]])
        modes = np.sqrt(5j / period_s)[:, None, None] * np.array([[0, 2], [-10, 0]])
        return axes @ modes @ axes.T

    path = write_columns(tmp_path / "a.txt", fields(2**13, earth=earth))
    run_tool("mt", path, out, PLAIN | given | {"periods": "5,10"})
    found, row = sounding(out), read_csv(out / "a.csv")[0]
    assert found.impedance_rotation_deg == pytest.approx(turn_deg, abs=0.2)
    assert float(row["principal_axis_deg"]) == pytest.approx(axis_deg, abs=0.2)
    assert float(row["principal_rho_yx_ohm_m"]) == pytest.approx(100, rel=0.01)
    rho_xy = 4 if turn_deg == axis_deg else (0.75 * 2 + 0.25 * 10) ** 2
    assert curves(found)[0][:, 0] == pytest.approx(rho_xy, rel=0.02)


def test_what_is_left_out_is_reported(tmp_path, out, no_plot):
    series = fields(2**14, noise=0.02)
    series["ex"][1000:1200] = np.nan
    series["hx"] = np.minimum(series["hx"], np.quantile(series["hx"], 0.98))
    series["ey"][9000:12000] *= -1
    series["hz"][:] = 0
    given = {"start": "2024-05-31T14:00", "exclude": "9000/10000,2024-05-31T16:46/2024-05-31T17:20"}
    path = write_columns(tmp_path / "a.txt", series)
    record = run_tool("mt", path, out, PLAIN | given | {"periods": "5,20,1e6"})
    assert_half_space(sounding(out))
    assert sounding(out).tipper is None
    for words in ("Gaps in ex", "Saturated stretches of hx", "hz in a.txt is dead", "1e+06 s"):
        assert said(record, words)
    rows = [tuple(row.values()) for row in read_csv(out / "a_left_out.csv")]
    assert ("ex", "gap", "1", "1000", "1199", "200") in rows
    assert ("all", "excluded", "1", "9000", "12000", "3001") in rows


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda s, other: s | {"ex": -s["ex"]}, "phases of ex are 180°"),
        (lambda s, other: s | {"ey": other["ey"]}, "ey hardly follows"),
        (lambda s, other: s | {"rx": other["rx"]}, "remote hardly follows"),
        (lambda s, other: s | {"rx": s["hx"], "ry": s["hy"]}, "copy of the site"),
    ],
)
def test_a_doubtful_result_carries_a_warning(change, words, tmp_path, out, no_plot):
    series = change(fields(4096, noise=0.05), fields(4096, seed=1))
    path = write_columns(tmp_path / "a.txt", series, series, header=" ".join(series), comments="")
    assert said(run_tool("mt", path, out, {"rate": 1}), words)


@pytest.mark.parametrize(
    ("change", "given", "words"),
    [
        (lambda s: {name: each[:60] for name, each in s.items()}, {}, "too short"),
        (lambda s: s | {"hy": 0 * s["hy"]}, {}, "a.txt: The channel hy is dead"),
        (dict, {"exclude": "0/5000"}, "0 of its 4096 samples are usable"),
        (dict, {"rate": None}, "Give --rate"),
        (dict, {"channels": "hx,hy,hz,ex,skip"}, "no recording of ey"),
        (dict, {"channels": "hx,hy,hz,ex,e"}, "--channels 'e'"),
        (dict, {"gains": "ex=0"}, "--gains 'ex=0'"),
        (dict, {"exclude": "noon"}, "Give FROM/TO"),
        (dict, {"rotate": "nan"}, "Give an angle"),
    ],
)
def test_a_hopeless_run_says_why_and_writes_nothing(change, given, words, tmp_path, out):
    path = write_columns(tmp_path / "a.txt", change(fields(4096)))
    with pytest.raises(FormatError, match=words):
        run_tool("mt", path, out, PLAIN | given)
    assert not out.exists()


def test_ats_sites_need_their_calibration_their_overlap_and_to_be_one_site(tmp_path, out):
    site, remote = tmp_path / "site", tmp_path / "remote"
    millivolts = in_millivolts(fields(2048), 1)
    write_run(site, millivolts, 1)
    (site / "other.txt").write_text(samples.calibration_text(serial=18))
    with pytest.raises(FormatError, match="calibration of the coil hy MFS06e 17 is missing"):
        run_tool("mt", site, out)
    (site / "own.txt").write_text(samples.calibration_text())
    with pytest.raises(FormatError, match="calibration does not cover"):
        run_tool("mt", site, out, {"chopper": "off"})
    write_run(remote, millivolts, 1, start_s=samples.START_S + 3600, position=(-3.6, 40.25))
    with pytest.raises(FormatError, match=r"no overlap.*Remote: 2024-05-31T15:00:00 to"):
        run_tool("mt", site, out, inputs={"remote": remote})
    with pytest.raises(FormatError, match="one site at a time"):
        run_tool("mt", [site, remote], out)


READ_WITH_MT_METADATA = """
import json, sys
from mt_metadata.transfer_functions.core import TF
tf = TF(sys.argv[1])
tf.read()
arrays = [tf.period, tf.impedance.real, tf.impedance.imag, tf.impedance_error**2]
arrays += [tf.tipper.real, tf.tipper.imag, tf.tipper_error**2]
lists = [getattr(each, "values", each).tolist() for each in arrays]
print(json.dumps([[tf.longitude, tf.latitude], *lists]))
"""


@pytest.mark.parametrize("at", [(-0.5, 40.25), ()])
def test_mt_metadata_reads_the_same_numbers(at, tmp_path, out, no_plot):
    if not (python := os.environ.get("SIGEOF_PEER_PYTHON")):
        pytest.skip("SIGEOF_PEER_PYTHON names no Python that has mt_metadata")
    run_tool("mt", write_columns(tmp_path / "a.txt"), out, PLAIN, at=at)
    command = [python, "-c", READ_WITH_MT_METADATA, out / "a.edi"]
    printed = subprocess.run(command, capture_output=True, check=True, cwd=tmp_path).stdout
    place, period_s, *arrays = map(np.array, json.loads(printed.splitlines()[-1]))
    table = read_csv(out / "a.csv")
    assert place == pytest.approx(at or (0, 0))
    assert period_s == pytest.approx([float(row["period_s"]) for row in table])
    groups = [("zxx", "zxy", "zyx", "zyy")] * 3 + [("tx", "ty")] * 3
    for values, names, part in zip(arrays, groups, ("re", "im", "var") * 2, strict=True):
        expected = [float(row[f"{name}_{part}"]) for row in table for name in names]
        assert values.ravel() == pytest.approx(expected, rel=1e-6)


@pytest.mark.usefixtures("no_plot")
def test_a_run_needs_no_calibration_but_its_own_xml(tmp_path, out):
    write_run(tmp_path / "site", in_millivolts(fields(8192, noise=0.01), 1), 1)
    (tmp_path / "site/run.xml").write_text(samples.run_xml())
    run_tool("mt", tmp_path / "site", out)
    assert_half_space(sounding(out), 0.1)
