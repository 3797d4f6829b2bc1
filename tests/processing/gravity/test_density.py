import numpy as np
import pytest

from formats.errors import FormatError
from tests.processing.running import read_csv, run_tool
from tests.shared_data import real_file

DISTANCE = np.arange(0, 1001, 50.0)
HILL = 700 + 40 * np.exp(-(((DISTANCE - 400) / 150) ** 2))


def describe(folder, text, parameters=None):
    (folder / "in.csv").write_text(text)
    return run_tool("density", folder / "in.csv", folder / "out", parameters)["summary"]


def table(headings, *columns):
    return "\n".join([headings, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize("regional", ["linear", "chord"])
def test_the_published_elevation_factor_gives_its_density(tmp_path, regional):
    text = table("distance,COORZ,GRABS", DISTANCE, HILL, 200 - 0.215 * HILL + 0.002 * DISTANCE)
    found = describe(tmp_path, text, {"regional": regional})
    assert found["elevation_factor_mgal_m"] == pytest.approx(0.215)
    # The published 2.237 divides by 0.04185, where today's G gives 0.041936.
    assert found["nettleton_g_cm3"] == pytest.approx(2.237 * 0.04185 / 0.041936, abs=0.001)


@pytest.mark.usefixtures("drawn")
def test_a_noisy_hill_with_terrain_gives_its_density_within_the_error(tmp_path):
    terrain = 0.6 * ((HILL - 700) / 40) ** 2
    noise = np.random.default_rng(1).normal(0, 0.02, len(HILL))
    gravity = 980_000 - (0.3086 - 0.041936 * 2.4) * HILL - terrain * 2.4 / 2.67 + noise
    columns = (440_000 + DISTANCE, 4_470_000 + DISTANCE, HILL, gravity, terrain)
    found = describe(tmp_path, table("COORX,COORY,COORZ,G,CORTT267", *columns))
    assert abs(found["least_squares_g_cm3"] - 2.4) < 3 * found["error_g_cm3"] < 0.04
    assert found["nettleton_g_cm3"] == pytest.approx(2.4, abs=0.03)


def test_an_even_slope_is_refused(tmp_path):
    with pytest.raises(FormatError, match="relief"):
        describe(tmp_path, table("distance,COORZ,GRABS", DISTANCE, DISTANCE / 10, DISTANCE / 50))


@pytest.mark.usefixtures("drawn")
def test_samples_are_summed_up_by_lithology(tmp_path):
    text = "LL1,DA,PO\nCaliza,2.7,0\nCALIZA,2.43,10\nCaliza,2.16,20\n,2.0,\n"
    found = describe(tmp_path, text)
    assert (found["at_no_porosity_g_cm3"], found["slope_g_cm3_per_pct"]) == pytest.approx(
        (2.7, -0.027)
    )
    rows = {(e["lithology"], e["field"]): e for e in read_csv(tmp_path / "out/lithologies.csv")}
    assert [rows["Caliza", "DA"][each] for each in ("count", "mean", "std")] == [
        "3",
        "2.43",
        "0.27",
    ]
    assert rows["(all)", "DA"]["count"] == "4"


def test_a_catalogue_in_mixed_units_is_read_only_when_told(tmp_path):
    path = real_file("petrophysics/rpc_CC-BY-SA.csv")
    options = {"columns": {"DA": "Rho"}, "units": {"PO": "fraction"}}
    with pytest.raises(FormatError, match=r"484.*--mixed-units"):
        run_tool("density", path, tmp_path, **options)
    found = run_tool("density", path, tmp_path, {"mixed-units": True}, **options)["summary"]
    assert found["samples_with_density"] == 2155
