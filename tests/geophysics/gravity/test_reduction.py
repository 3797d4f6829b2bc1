import numpy as np
import pytest
from scipy.integrate import dblquad

from geophysics.gravity import reduction
from tests.reference import reference_path


def test_normal_gravity_and_its_fall_match_the_reference_table():
    table = np.loadtxt(reference_path("normal_gravity.csv"), delimiter=",", skiprows=1).T
    for formula, column in zip(("1930", "grs67", "grs80"), table[1:], strict=False):
        assert reduction.normal_gravity(table[0], formula) == pytest.approx(column, abs=0.001)
    # The table is in closed form, and the correction a series.
    assert reduction.free_air_correction(1000, table[0]) == pytest.approx(
        table[3] - table[4], abs=0.011
    )


def test_grs80_gives_its_defining_values_at_equator_and_pole():
    assert reduction.normal_gravity([0, 90]) == pytest.approx(
        [978032.67715, 983218.63685], abs=1e-4
    )


def test_the_1930_formula_matches_the_printed_table():
    assert reduction.normal_gravity(30 + 20 / 60, "1930") == pytest.approx(979363.853, abs=0.02)


def test_the_cap_matches_a_quadrature():
    earth, height = 6_371_008.8, 2000.0
    top = earth + height

    def pull(angle, r):
        apart2 = (top - r) ** 2 + 4 * top * r * np.sin(angle / 2) ** 2
        return r**2 * np.sin(angle) * (top - r * np.cos(angle)) / apart2**1.5

    thickness = dblquad(pull, earth, top, 0, 166_735 / earth, epsrel=1e-6)[0]
    assert reduction.cap_correction(height, 2.67) == pytest.approx(
        0.04193586 * 2.67 * thickness, abs=1e-3
    )


def test_a_lower_density_raises_the_anomaly_by_the_published_amount():
    # The published figure has G = 6.67e-11.
    assert reduction.change_density(0, 500, 2.67, 2.4, 2) == pytest.approx(5.4556, abs=0.004)


def test_a_station_without_height_keeps_only_its_own_density():
    assert reduction.change_density(7, np.nan, 2.67, 2.67) == 7
    assert np.isnan(reduction.change_density(7, np.nan, 2.67, 2.4))
