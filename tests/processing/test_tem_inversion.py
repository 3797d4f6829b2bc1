"""The synthetic soundings are empymod's, with a ramp of 50 µs, written as each format has them."""

import json
from types import SimpleNamespace

import numpy as np
import pytest

from formats.errors import FormatError
from formats.measurements import Measurements
from formats.soundings import temix
from geophysics.errors import GeophysicsError
from tests.formats.sounding_files import mutations
from tests.geophysics.tem.test_forward import column, reference_curves
from tests.processing.running import read_csv, run_tool
from tests.shared_data import real_file
from tests.themes.soundings import only_item, read
from themes.methods.tem import interpretation
from themes.shared.as_stored import for_tools

pytestmark = pytest.mark.usefixtures("blank_plots")

TRUE_OHM_M, TRUE_BOTTOMS_M = [100, 10, 300], [30, 80]


def curve(array="central"):
    rows = list(reference_curves(array))[1][2]
    return column(rows, "time_s"), column(rows, "ramp_50us_t_per_s")


def usf(time_s, voltage, array="CENTRAL LOOP TEM", more="", name="S1"):
    rows = "\n".join(f"{t:.6e}, {v:.6e}" for t, v in zip(time_s, voltage, strict=True))
    return (
        f"//USF: Universal Sounding Format\n//SOUNDINGS: 1\n//END\n/SOUNDING_NAME: {name}\n"
        f"/ARRAY: {array}\n/LOOP_SIZE: 100, 100\n/VOLTAGE_UNITS: V/AM2\n/RAMP_TIME: 5e-5\n{more}"
        f"/POINTS: {len(time_s)}\n/END\nTIME, VOLTAGE\n{rows}\n/END\n"
    )


def as_temix(array, code, receiver_m=(0.0, 0.0), delay_us=0.0):
    time_s, response = curve(array)
    sweep = temix.Sweep(8.0, 0.0, 50.0, 31.4, delay_us, 0, 0)
    sweep.readings = list(zip(range(1, 20), 1e3 * time_s, 8e9 * response, strict=True))
    sounding = temix.Sounding(
        name="S1",
        array=code,
        location_m=(440_000, 4_400_000, 600),
        needs_gain_correction=False,
        loop_m=(100.0, 100.0),
        receiver_m=receiver_m,
        sweeps=[sweep],
    )
    return temix.write(sounding).decode()


def invert(folder, *texts, **parameters):
    paths = [folder / f"{n}.{'usf' if '//USF' in text else 'tem'}" for n, text in enumerate(texts)]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, newline="")
    given = {name.replace("_", "-"): value for name, value in parameters.items()}
    return run_tool("tem-inversion", paths, folder / "out", given), read_csv(
        folder / "out/models.csv"
    )


def walktem():
    """From the ramp's start, with a delay to add and a factor to multiply by."""
    more = "/TIME_DELAY: -2e-6\n/FIELD_SHIFT_FACTOR: 1.1\n/RAMP_TIME_ON: 7e-4\n"
    return usf(
        curve()[0] + 52e-6, curve()[1] / 1.1, "FIXED LOOP TEM", more + "/COIL_LOCATION: 0, 0\n"
    )


CASES = {
    "usf": (lambda: usf(*curve()), {}),
    "usf, offset": (
        lambda: usf(*curve("offset"), "FIXED LOOP TEM", "/COIL_LOCATION: 0, 100\n"),
        {},
    ),
    "walktem": (walktem, {}),
    "temix": (lambda: as_temix("central", "CLHZ", delay_us=7), {}),
    "temix, coincident": (lambda: as_temix("coincident", "COHZ"), {}),
    "temix, offset": (lambda: as_temix("offset", "FLHZ", (100.0, 0.0)), {}),
    "overridden": (
        lambda: usf(curve()[0] + 40e-6, curve("offset")[1]).replace("5e-5", "1e-3"),
        {"ramp": 50, "time_origin": "start", "delay": 10, "receiver": "100,0"},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_each_formats_times_give_the_true_layers(tmp_path, case):
    text, parameters = CASES[case]
    record, rows = invert(tmp_path, text(), model="layered", error=0.5, **parameters)
    assert column(rows, "MODEL_OHM_M") == pytest.approx(TRUE_OHM_M, rel=0.05)
    assert column(rows[:-1], "BOTTOM_M") == pytest.approx(TRUE_BOTTOMS_M, rel=0.02)
    assert (rows[-1]["BOTTOM_M"], rows[-1]["IS_RESOLVED"]) == ("", "true")
    assert float(rows[0]["MISFIT_PERCENT"]) < 0.3
    assert ["delay of 7 µs" in each for each in record["warnings"]] == [True] * (case == "temix")


def test_the_times_chosen_limit_the_gates_and_the_depth(tmp_path):
    record, rows = invert(tmp_path, usf(*curve()), first_time=0.012, last_time=0.12)
    status = [each["STATUS"] for each in read_csv(tmp_path / "out/fit.csv")]
    assert status == ["by_user"] + ["used"] * 6 + ["by_user"] * 12
    doi_m = record["summary"]["depth_of_investigation_m"]
    assert 30 < doi_m < 110
    tops_m = [0, *column(rows[:-1], "BOTTOM_M")]
    assert [each["IS_RESOLVED"] == "true" for each in rows] == [top < doi_m for top in tops_m]


def test_a_poor_fit_is_flagged_and_a_useless_sounding_left_out(tmp_path):
    time_s, response = curve()
    wavy = usf(time_s, response * np.exp(0.4 * np.sin(1.3 * np.arange(19))), name="wavy")
    record, rows = invert(tmp_path, wavy, usf(time_s[:3], response[:3], name="short"))
    assert {(each["NOMBRE"], each["IS_POOR_FIT"]) for each in rows} == {("wavy", "true")}
    assert record["warnings"][0].startswith("wavy: The fit is poor")
    assert record["warnings"][1].startswith("short has no model. An inversion needs 5")


@pytest.mark.parametrize(
    ("text", "parameters", "words"),
    [
        (usf(*curve(), "FIXED LOOP TEM"), {}, "--receiver"),
        (usf(*curve()).replace("/LOOP_SIZE: 100, 100\n", ""), {}, "loop's size"),
        (usf(*curve()), {"receiver": "5"}, "two numbers"),
        (usf(*curve()), {"resistivities": "5,6"}, "a thickness for every layer"),
        ("Hello", {}, "not of a kind"),
    ],
    ids=range(5),
)
def test_what_cannot_be_known_is_refused(tmp_path, text, parameters, words):
    with pytest.raises(FormatError, match=words):
        invert(tmp_path, text, **parameters)


def test_an_archived_record_reaches_the_tool_whole_and_is_drawn_with_its_model(tmp_path):
    item = only_item("tem", tmp_path, {"w.usf": walktem()})
    stored = Measurements.from_json(item.measurements.to_json())
    record = SimpleNamespace(measurements=stored, values=item.values | {"NOMBRE": "W"})
    ((name, content),) = for_tools(record).items()
    (tmp_path / name).write_bytes(content)
    run_tool("tem-inversion", tmp_path / name, tmp_path / "out")
    (earth,) = interpretation.compute(record)
    assert column(read_csv(tmp_path / "out/models.csv"), "MODEL_OHM_M") == pytest.approx(
        earth.values
    )
    true = interpretation.trial(record, np.array([100.0, 10, 300]), np.array([30.0, 50]), False)
    assert true.misfit_percent < 0.2
    decay, layers = interpretation.model_plots(record, true)[0].spec["panels"]
    model, measured = (each["y"] for each in decay["curves"])
    assert model == pytest.approx(measured, rel=0.002)
    assert layers["fading"]["y"] == true.doi_m


def test_damaged_files_give_a_model_or_a_reason(tmp_path):
    outcomes = set()
    for text in list(mutations(walktem()))[::8]:
        for item in read("tem", tmp_path, {"w.usf": text}).items:
            try:
                (earth,) = interpretation.compute(item)
            except GeophysicsError:
                outcomes.add("refused")
            else:
                outcomes.add("fitted")
                assert np.isfinite([*earth.values, earth.doi_m, earth.misfit_percent]).all()
                json.dumps(interpretation.model_plots(item, earth)[0].spec, allow_nan=False)
    assert outcomes == {"refused", "fitted"}


@pytest.mark.parametrize("number", [5, 6, 7, 8, 11])
def test_metzabok_has_the_conductive_sediments_of_the_published_models(tmp_path, number):
    published = real_file(f"tem/metzabok-models/met{number}.txt").read_text().split("Resistivity")
    ohm_m, top_m = np.array([line.split() for line in published[1].splitlines()[1:-1]], float).T[
        [1, -1]
    ]
    run_tool("tem-inversion", real_file(f"tem/metzabok/met{number}_txt.tem"), tmp_path)
    rows = [each for each in read_csv(tmp_path / "models.csv") if each["IS_RESOLVED"] == "true"]
    found = column(rows, "MODEL_OHM_M")
    assert found.min() == pytest.approx(ohm_m.min(), rel=0.2)
    assert column(rows, "BOTTOM_M")[found.argmin()] == pytest.approx(top_m[ohm_m.argmin()], abs=8)
    assert found[-1] > 3 * found.min()
