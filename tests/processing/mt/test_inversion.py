import numpy as np
import pytest

from formats.errors import FormatError
from formats.soundings import edi
from tests.geophysics.mt.synthetic import half_space
from tests.processing.running import read_csv, run_tool

MODEL = {"resistivities": "10,1000", "across": "100,1000", "thicknesses": 1000, "azimuths": -30}


def numbers(path, name):
    return np.array([float(row[name]) for row in read_csv(path)])


def test_each_mode_of_an_anisotropic_model_inverts_to_its_own_layers(tmp_path):
    run_tool("mt-1d", [], tmp_path / "model", MODEL)
    # At 1 ms the fields see only the top layer: √ρxy = cos²30° √10 + sin²30° √100.
    shallow = numbers(tmp_path / "model/forward.csv", "rho_xy_ohm_m")[0]
    assert shallow == pytest.approx((0.75 * 10**0.5 + 2.5) ** 2, rel=1e-3)
    for mode, top_ohm_m in (("xy", 10), ("yx", 100)):
        out = tmp_path / mode
        record = run_tool(
            "mt-1d", tmp_path / "model/forward.edi", out, {"mode": mode, "rotate": -30}
        )
        assert record["warnings"] == []
        ohm_m = numbers(out / "forward-1_model.csv", "resistivity_ohm_m")
        assert ohm_m[[0, -1]] == pytest.approx([top_ohm_m, 1000], rel=0.15)
        bostick = numbers(out / "forward-1_fit.csv", "bostick_resistivity_ohm_m")
        assert bostick[0] == pytest.approx(top_ohm_m, rel=0.01)
        assert (out / "forward-1.png").exists()


def test_empty_periods_reversed_modes_and_useless_soundings_are_reported(tmp_path):
    period_s = np.logspace(-2, 2, 9)
    tensor = half_space(period_s) * np.array([[1], [-1]])
    tensor[3] = np.nan
    soundings = {"good": edi.Sounding("../good", 1 / period_s, impedance=tensor)}
    soundings["short"] = edi.Sounding("short", 1 / period_s[:2], impedance=tensor[:2])
    for name, each in soundings.items():
        (tmp_path / f"{name}.edi").write_bytes(edi.write(each))
    record = run_tool("mt-1d", sorted(tmp_path.glob("*.edi")), tmp_path / "out")
    ohm_m = numbers(tmp_path / "out/good_model.csv", "resistivity_ohm_m")
    assert ohm_m == pytest.approx(100, rel=0.01)
    for words in ("turned back", "no layers give: 1", "needs 3 usable periods"):
        assert words in " ".join(record["warnings"])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "Give EDI files to invert"),
        ({"resistivities": "10,100"}, "need 1 thicknesses"),
        (MODEL | {"across": "5"}, "each of the 2 layers"),
    ],
)
def test_an_incomplete_model_is_refused(given, words, tmp_path):
    with pytest.raises(FormatError, match=words):
        run_tool("mt-1d", [], tmp_path, given)
