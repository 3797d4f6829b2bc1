import numpy as np
import pytest

from geophysics import tem
from tests.geophysics.resistivity.test_ves import reference_model, reference_rows

RADIUS_M = 50
AREA_M2 = np.pi * RADIUS_M**2


def column(name):
    return np.array([float(row[name]) for row in reference_rows("tem_central_loop.csv")])


def test_a_layered_earth_agrees_with_empymod():
    found = tem.central_loop(*reference_model("tem_h_type"), RADIUS_M, column("time_s"))
    assert found == pytest.approx(column("minus_dbz_dt_t_per_s"), rel=0.005, abs=0)


def test_a_half_space_agrees_with_the_closed_form():
    found = tem.central_loop([100], [], RADIUS_M, column("time_s"))
    assert found == pytest.approx(column("halfspace100_minus_dbz_dt_t_per_s"), rel=0.005, abs=0)


def test_late_time_resistivity_agrees_with_the_reference():
    found = tem.late_time_resistivity(column("time_s"), column("minus_dbz_dt_t_per_s"), AREA_M2)
    assert found == pytest.approx(column("rho_late_ohm_m"), rel=1e-4)


def test_late_time_resistivity_tends_to_that_of_a_half_space():
    response = tem.central_loop([30], [], RADIUS_M, [0.01])
    assert tem.late_time_resistivity([0.01], response, AREA_M2) == pytest.approx([30], rel=0.005)


def test_a_negative_voltage_has_no_resistivity():
    assert np.isnan(tem.late_time_resistivity([1e-3, 0], [-1e-9, 1e-9], AREA_M2)).all()
