from itertools import groupby

import numpy as np
import pytest

from geophysics.tem import Loop, System, late_time_resistivity
from tests.reference import reference_rows

SIDES_M = (100.0, 100.0)
LOOPS = {
    "central": Loop(SIDES_M),
    "coincident": Loop(SIDES_M, None),
    "offset": Loop(SIDES_M, (100.0, 0.0)),
}
LAYERS = [80.0, 8.0, 300.0], [25.0, 40.0]
TIMES_S = np.geomspace(1e-5, 3e-3, 12)


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def reference_curves(array):
    """Resistivities, thicknesses and rows of each earth in tem_loops.csv."""
    rows = [row for row in reference_rows("tem_loops.csv") if row["array"] == array]
    for (ohm_m, metres), own in groupby(
        rows, lambda row: (row["resistivities_ohm_m"], row["thicknesses_m"])
    ):
        yield np.array(ohm_m.split(), float), np.array(metres.split(), float), list(own)


@pytest.mark.parametrize(("name", "ramp_s"), [("step", 0), ("ramp_50us", 50e-6)])
@pytest.mark.parametrize("array", LOOPS)
def test_agrees_with_empymod(array, name, ramp_s):
    curves = list(reference_curves(array))
    assert len(curves) == 4
    for resistivities, thicknesses, rows in curves:
        system = System(LOOPS[array], column(rows, "time_s"), ramp_s)
        assert system.response(resistivities, thicknesses) == pytest.approx(
            column(rows, f"{name}_t_per_s"), rel=0.01 if array == "offset" else 0.002, abs=0
        )


def test_a_rectangle_is_the_sum_of_two_squares():
    whole = System(Loop((200.0, 100.0), (30.0, 10.0)), TIMES_S).response(*LAYERS)
    halves = [System(Loop(SIDES_M, (x, 10.0)), TIMES_S).response(*LAYERS) for x in (80.0, -20.0)]
    assert whole == pytest.approx(sum(halves), rel=1e-3, abs=0)


def test_a_coincident_rectangle_receives_the_mean_over_its_area():
    points, weights = np.polynomial.legendre.leggauss(5)
    sides, times = (120.0, 40.0), TIMES_S[3:]
    mean = sum(
        wx * wy / 4 * System(Loop(sides, (30 * (x + 1), 10 * (y + 1))), times).response(*LAYERS)
        for x, wx in zip(points, weights, strict=True)
        for y, wy in zip(points, weights, strict=True)
    )
    assert System(Loop(sides, None), times).response(*LAYERS) == pytest.approx(mean, 1e-3, abs=0)


def test_a_square_wave_is_the_sum_of_its_switchings():
    signs = [1, -1, -1, 1] * 10
    steps = [System(LOOPS["central"], TIMES_S + n / 300).response(*LAYERS) for n in range(40)]
    found = System(LOOPS["central"], TIMES_S, frequency_hz=75).response(*LAYERS)
    assert found == pytest.approx(np.dot(signs, steps), rel=0.005, abs=0)
    assert found[-1] < 0.95 * steps[0][-1]


def test_the_derivatives_are_those_of_the_response():
    system, logs = System(LOOPS["offset"], TIMES_S, 20e-6), np.log(np.concatenate(LAYERS))
    response, slopes = system.linearised(*LAYERS)
    for step, slope in zip(1e-6 * np.eye(5), slopes().T, strict=True):
        moved = system.response(*np.split(np.exp(logs + step), [3]))
        assert slope / response == pytest.approx((moved / response - 1) / 1e-6, abs=2e-3)


def test_late_time_resistivity_agrees_with_the_reference():
    rows = reference_rows("tem_central_loop.csv")
    found = late_time_resistivity(
        column(rows, "time_s"), column(rows, "minus_dbz_dt_t_per_s"), np.pi * 50**2
    )
    assert found == pytest.approx(column(rows, "rho_late_ohm_m"), rel=1e-4)


@pytest.mark.parametrize("ohm_m", [3, 30, 3000])
def test_late_time_resistivity_tends_to_that_of_a_half_space(ohm_m):
    response = System(Loop((20.0, 20.0)), [0.01]).response([ohm_m], [])
    assert late_time_resistivity([0.01], response, 400) == pytest.approx([ohm_m], rel=0.005)


def test_a_negative_voltage_has_no_resistivity():
    assert np.isnan(late_time_resistivity([1e-3, 0], [-1e-9, 1e-9], 1e4)).all()
