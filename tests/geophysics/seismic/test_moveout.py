import numpy as np
import pytest

from geophysics.errors import GeophysicsError
from geophysics.seismic import moveout


def test_the_means_of_a_linear_law_are_those_of_thin_layers():
    speeds = 1800 + 0.6 * (np.arange(3000) + 0.5)
    one_way_s = np.sum(1 / speeds)
    t0_ms = np.array([2000 * one_way_s])
    assert moveout.linear_law(1800, 0.6)(t0_ms) == pytest.approx(np.sqrt(speeds.sum() / one_way_s))
    assert moveout.linear_law(1800, 0.6, rms=False)(t0_ms) == pytest.approx(3000 / one_way_s)


def test_a_table_is_interpolated_in_any_order_and_level_beyond_its_ends():
    law = moveout.tabulated_law(np.array([2000.0, 1000]), np.array([3000.0, 2000]))
    assert law(np.array([0, 1500, 5000])).tolist() == [2000, 2500, 3000]


def test_several_laws_in_one_table_are_refused():
    with pytest.raises(GeophysicsError, match="500 ms twice"):
        moveout.tabulated_law(np.array([500.0, 900, 500]), np.array([2000.0, 2200, 2100]))


def test_check_shots_give_back_the_linear_law_behind_them():
    depths = np.arange(200.0, 3001, 200)
    times = 1000 * np.log(1 + 0.65 * depths / 2350) / 0.65
    assert moveout.TimeDepth.of(depths, times).linear_fit() == pytest.approx(
        (2350, 0.65, 0), abs=1e-3
    )


def test_a_deeper_level_cannot_come_earlier():
    with pytest.raises(GeophysicsError, match="200 m"):
        moveout.TimeDepth.of(np.array([100.0, 200]), np.array([50.0, 49]))
