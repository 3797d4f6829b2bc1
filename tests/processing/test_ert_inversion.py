"""The synthetic profiles are pyGIMLi's, written as RES2DINV files."""

import json
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
import shapely

from formats.errors import FormatError
from formats.measurements import Measurements
from geophysics.resistivity.electrodes import geometric_factor_m
from tests.geophysics.ert.test_forward import RIDGE_M, reference_profile
from tests.geophysics.tem.test_forward import column
from tests.processing.running import read_csv, run_tool
from tests.shared_data import real_file
from tests.themes.soundings import only_item
from themes.methods.ert import THEME
from themes.methods.ert.spread import Spread
from themes.shared.as_stored import for_tools

pytestmark = pytest.mark.usefixtures("blank_plots")


@cache
def ridge(first_m=100, height_m=500):
    """A general array of resistances, with the electrodes' elevations."""
    profile = reference_profile("ridge")
    rows = [
        "4 "
        + " ".join(f"{x + first_m} {height_m + np.interp(x, *RIDGE_M)}" for x in places)
        + f" {ohm}"
        for places, ohm in zip(profile.x_m, profile.resistance_ohm, strict=True)
    ]
    head = [
        "Ridge",
        2,
        11,
        0,
        "Type of measurement (0=app. resistivity,1=resistance)",
        1,
        len(rows),
        1,
        0,
    ]
    return "\n".join(map(str, [*head, *rows, 0, 0, 0, 0, ""]))


def wenner(value="{rho}", ip="0", end="0\n0\n0\n0\n"):
    """Over the buried block."""
    profile = reference_profile("block")
    x_m = profile.x_m[:92]
    rho = profile.resistance_ohm[:92] * geometric_factor_m(x_m[..., None])
    rows = [f"{x[0]} {x[2] - x[0]} " + value.format(rho=r) for x, r in zip(x_m, rho, strict=True)]
    return "\n".join(["Block", "2", "1", "92", "0", ip, *rows, end])


def invert(folder, text, **parameters):
    (folder / "line.dat").write_text(text)
    record = run_tool("ert-inversion", folder / "line.dat", folder / "out", parameters)
    return record, read_csv(folder / "out/cells.csv")


def test_a_ridge_comes_back_uniform_in_its_place_and_its_files_join_its_data(tmp_path):
    record, cells = invert(tmp_path, ridge())
    x_m, z_m, depth_m = (column(cells, name) for name in ("X_M", "Z_M", "DEPTH_M"))
    assert column(cells, "MODEL_OHM_M") == pytest.approx(100, rel=0.02)
    assert (x_m.min(), x_m.max()) == (0.5, 47.5)
    assert z_m + depth_m == pytest.approx(500 + np.interp(x_m, *RIDGE_M), abs=0.001)
    assert record["summary"]["misfit_percent"] < 0.5

    written = {each.name: each.read_bytes() for each in (tmp_path / "out").glob("line_R.*")}
    item = only_item("ert", tmp_path, {"line.dat": ridge()} | written)
    (earth,) = THEME.interpretation.delivered(item, {})
    assert earth.depth_m == pytest.approx(depth_m, abs=0.002)
    is_resolved = np.array([each["IS_RESOLVED"] == "true" for each in cells])
    assert 0.5 < is_resolved.mean() < 1
    assert np.mean(earth.is_resolved == is_resolved) > 0.98
    assert shapely.Polygon(np.loadtxt(tmp_path / "out/line_R.bln", skiprows=1)).is_valid


def test_an_archived_profile_gives_both_sections_with_their_plots(tmp_path):
    text = wenner("{rho} 12", "1\nChargeability\nmV/V\n0.1,1.0").replace(" 99.98", " -99.98", 1)
    item = only_item("ert", tmp_path, {"line.dat": text})
    stored = Measurements.from_json(item.measurements.to_json())
    record = SimpleNamespace(measurements=stored, values=item.values | {"NOMBRE": "Block"})
    ((name, content),) = for_tools(record).items()
    (tmp_path / name).write_bytes(content)
    run = run_tool("ert-inversion", tmp_path / name, tmp_path / "out")
    assert (
        "Block: Readings used: 91 of 92. Left out: no value, or the wrong sign (1)."
        in run["warnings"]
    )
    assert read_csv(tmp_path / "out/fit.csv")[0]["STATUS"] == "no_value"
    cells = read_csv(tmp_path / "out/cells.csv")
    least = cells[column(cells, "MODEL_OHM_M").argmin()]
    assert 20 < float(least["X_M"]) < 28
    assert -6 < float(least["Z_M"]) < -2
    assert column(cells, "CHARGEABILITY") == pytest.approx(12, rel=0.01)

    earths = THEME.interpretation.compute(record)
    assert [each.quantity for each in earths] == ["resistivity", "chargeability"]
    for earth in earths:
        section, over, _response = THEME.interpretation.plots(record, earth)
        json.dumps([section.spec, over.spec], allow_nan=False)
        assert max(depth for _x, depth in section.spec["faded"]) == pytest.approx(earth.doi_m, 0.01)


def test_noise_beyond_the_error_is_a_poor_fit(tmp_path):
    lines = wenner().split("\n")
    for n, factor in enumerate(np.random.default_rng(0).lognormal(0, 0.2, 92), 6):
        x, a, rho = lines[n].split()
        lines[n] = f"{x} {a} {float(rho) * factor}"
    record, cells = invert(tmp_path, "\n".join(lines), model="robust")
    assert cells[0]["IS_POOR_FIT"] == "true"
    assert "The fit is poor" in record["warnings"][-1]


@pytest.mark.parametrize(
    ("topography", "length_m", "first_height_m"),
    [
        ("1\n2\n0 0\n50 30\n1", 48, 0),
        ("2\n2\n0 0\n50 30\n1", 38.4, 0),
        ("2\n3\n-10 -6\n0 0\n50 30\n2", 38.4, 0),
        ("1\n3\n990 5\n1000 7\n1050 30\n2", 48, 7),
    ],
    ids=["horizontal", "along the ground", "starting earlier", "with its own origin"],
)
def test_topography_places_the_electrodes(tmp_path, topography, length_m, first_height_m):
    item = only_item("ert", tmp_path, {"line.dat": wenner(end=topography + "\n0\n0\n0\n")})
    profile = Spread.of(item.measurements).profile
    assert (profile.x_m.min(), profile.x_m.max()) == pytest.approx((0, length_m))
    assert np.interp(0, *profile.ground_m) == pytest.approx(first_height_m)
    assert profile.resistance_ohm == pytest.approx(reference_profile("block").resistance_ohm[:92])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lambda: ridge().replace("4 100.0 500.0", "4 100.0 490.0", 1), "in boreholes"),
        (lambda: wenner("0"), "needs 10 usable readings"),
        (
            lambda: "Long\n1\n1\n500\n0\n0\n" + "".join(f"{n} 1 50\n" for n in range(500)),
            "300 electrodes",
        ),
    ],
)
def test_what_the_solver_cannot_hold_is_refused(tmp_path, text, words):
    with pytest.raises(FormatError, match=words):
        invert(tmp_path, text())


@pytest.mark.parametrize(("name", "pygimli_percent"), [("gallery", 2.82), ("archaeology", 2.60)])
def test_real_profiles_fit_as_well_as_pygimli(tmp_path, name, pygimli_percent):
    summary = run_tool("ert-inversion", real_file(f"ert/{name}.dat"), tmp_path)["summary"]
    assert summary["misfit_percent"] < pygimli_percent + 0.8
    assert summary["readings_left_out"] == 0
