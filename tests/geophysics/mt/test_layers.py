import numpy as np
import pytest
from scipy.linalg import expm

from geophysics import mt
from geophysics.errors import GeophysicsError
from tests.geophysics.mt.synthetic import half_space
from tests.reference import reference_rows

PERIODS_S = np.logspace(-3, 3, 25)


@pytest.mark.parametrize("top_ohm_m", [10, 100])
def test_two_layers_match_the_reference(top_ohm_m):
    rows = [e for e in reference_rows("mt_1d.csv") if e["model"] == f"mt_{top_ohm_m}_over_1000"]
    expected = [complex(float(e["zxy_re_mv_km_nt"]), float(e["zxy_im_mv_km_nt"])) for e in rows]
    period_s = np.array([float(each["period_s"]) for each in rows])
    assert mt.layered_impedance([top_ohm_m, 1000], [1000], period_s) == pytest.approx(
        expected, 1e-6
    )
    tensor = mt.anisotropic_impedance([10, 1000], [100, 1000], 0, [1000], period_s)
    mode = tensor[:, 0, 1] if top_ohm_m == 10 else -tensor[:, 1, 0]
    assert mode == pytest.approx(expected, 1e-6)


def test_layers_with_different_axes_match_maxwells_equations():
    along, across, azimuths, thickness = [30, 5, 200], [300, 80, 200], [20, -55, 0], [400, 900]
    mu0, period_s, turn = 4e-7 * np.pi, 0.7, np.array([[0, 1], [-1, 0]])
    induction = 2j * np.pi / period_s * mu0
    state = np.vstack([np.sqrt(induction * 200) * turn, np.eye(2)])  # E over H, for two sources
    for layer in (1, 0):
        cos, sin = np.cos(np.radians(azimuths[layer])), np.sin(np.radians(azimuths[layer]))
        sigma = np.outer([cos, sin], [cos, sin]) / along[layer]
        sigma += np.outer([-sin, cos], [-sin, cos]) / across[layer]
        slope = np.block([[0 * turn, -induction * turn], [turn @ sigma, 0 * turn]])
        state = expm(-slope * thickness[layer]) @ state
    expected = state[:2] @ np.linalg.inv(state[2:]) / mu0 / 1000
    found = mt.anisotropic_impedance(along, across, azimuths, thickness, [period_s])
    assert found[0] == pytest.approx(expected, rel=1e-8)


def test_bostick_gives_a_half_space_back():
    depth_m, ohm_m = mt.bostick(half_space(PERIODS_S)[:, 0, 1], PERIODS_S)
    assert ohm_m == pytest.approx(100)
    assert depth_m == pytest.approx(355.88 * np.sqrt(100 * PERIODS_S), rel=1e-4)


def test_the_inversion_finds_a_buried_conductor_at_the_target_misfit():
    noise = np.random.default_rng(2).normal(size=(25, 2)) @ [0.015, 0.015j]
    data = mt.layered_impedance([100, 5, 500], [500, 1000], PERIODS_S) * np.exp(noise)
    model = mt.smooth_inversion(data, np.full(25, 0.02), PERIODS_S)
    assert model.misfit == pytest.approx(1, abs=0.03)
    assert 600 < model.top_m[model.resistivity_ohm_m.argmin()] < 1400
    assert model.resistivity_ohm_m[[0, -1]] == pytest.approx([100, 500], rel=0.25)
    siemens = (np.diff(model.top_m) / model.resistivity_ohm_m[:-1])[model.top_m[1:] < 3000].sum()
    assert siemens == pytest.approx(208, rel=0.1)


def test_the_smoothest_model_of_a_half_space_is_flat():
    model = mt.smooth_inversion(half_space(PERIODS_S)[:, 0, 1], np.full(25, 0.02), PERIODS_S)
    assert model.resistivity_ohm_m == pytest.approx(100, rel=1e-3)


def test_a_wrong_count_of_thicknesses_is_refused():
    with pytest.raises(GeophysicsError, match="2 layers need 1 thicknesses"):
        mt.layered_impedance([10, 100], [5, 5], PERIODS_S)
