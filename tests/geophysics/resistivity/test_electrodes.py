import numpy as np
import pytest

from geophysics.resistivity.electrodes import geometric_factor_m, horizontal_m, median_depth_m

FAR = np.nan


@pytest.mark.parametrize(
    ("x", "factor", "depth"),  # the depths are those of Edwards (1977), for unit spacing
    [
        ((0, 3, 1, 2), 2 * np.pi, 0.519),
        ((1, 0, 2, 3), 6 * np.pi, 0.416),
        ((1, 0, 7, 8), 336 * np.pi, 1.730),
        ((0, FAR, 1, FAR), 2 * np.pi, 0.866),
        ((0, FAR, 2, 3), 12 * np.pi, 0.925),
        ((0, 1, 2, 3), -6 * np.pi, 0.416),
    ],
)
def test_the_classic_arrays(x, factor, depth):
    positions = np.array(x, float).reshape(1, 4, 1)
    assert geometric_factor_m(positions) == pytest.approx(factor)
    assert median_depth_m(positions) == pytest.approx(depth, abs=1e-3)


@pytest.mark.parametrize("x", [(0, 3, 0, 2), (0, 3, 1, 1), (FAR,) * 4])
def test_electrodes_that_coincide_or_are_unknown_give_nothing(x):
    positions = np.array(x, float).reshape(1, 4, 1)
    assert np.isnan([geometric_factor_m(positions), median_depth_m(positions)]).all()


def test_a_slope_shortens_the_horizontal_distance():
    assert horizontal_m(np.array([10.0, 15, 20]), np.array([0.0, 3, 3])).tolist() == [10, 14, 19]
