import numpy as np
import pytest

from geophysics.layers import depth_of_investigation_m, fewer_layers
from geophysics.mt.layered import layered_impedance


def test_the_depth_of_investigation_of_a_plane_wave_follows_from_its_echo():
    """A boundary at depth h adds 2 atanh(r exp(-2kh)) to ln Z, with k = (1 + i) / skin depth."""
    period_s, error, skin_m = np.array([1.0]), 0.01, 503.29 * np.sqrt(100)
    r = (np.sqrt(10) - 1) / (np.sqrt(10) + 1)

    def respond(*layers):
        return np.log(layered_impedance(*layers, period_s))

    found_m = depth_of_investigation_m(np.array([100.0]), np.zeros(0), respond, error, 1e6)
    assert found_m == pytest.approx(skin_m / 2 * np.log(2 * r / (3 * error)), rel=0.015)
    assert depth_of_investigation_m(np.array([100.0]), np.zeros(0), respond, error, 500) == 500
    assert depth_of_investigation_m(np.array([100.0]), np.zeros(0), respond, 10, 500) == 0


def test_a_smooth_model_is_cut_at_its_largest_steps():
    values, tops_m = fewer_layers(np.array([90, 110, 10, 10, 400, 625]), np.arange(6.0), 3)
    assert values == pytest.approx([np.sqrt(9900), 10, 500])
    assert tops_m.tolist() == [0, 2, 4]
