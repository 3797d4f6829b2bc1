import numpy as np
import pytest
from numpy.testing import assert_allclose

from geophysics.mt import impedance as mt

FREQUENCY_HZ = np.array([100.0, 0.01])
MU_0 = 4e-7 * np.pi


def test_a_half_space_has_its_own_resistivity_and_45_degrees():
    field_units = np.sqrt(2j * np.pi * FREQUENCY_HZ * MU_0 * 250) / (1000 * MU_0)
    assert_allclose(mt.apparent_resistivity_ohm_m(field_units, FREQUENCY_HZ), 250)
    assert_allclose(mt.phase_deg(-field_units), -135)
    assert_allclose(mt.from_resistivity(np.full(2, 250), np.full(2, 45), FREQUENCY_HZ), field_units)


def test_five_per_cent_in_impedance_is_ten_in_resistivity_and_under_three_degrees():
    impedance, variance = np.array([30 + 40j]), np.array([2.5**2])
    assert mt.resistivity_error_ohm_m(impedance, variance, np.array([5.0])) == pytest.approx(10)
    assert mt.phase_error_deg(impedance, variance) == pytest.approx(2.862, abs=1e-3)


def test_a_quarter_turn_swaps_the_modes_and_spreads_no_gap():
    tensor = np.array([[[np.nan, 1 + 1j], [-2 - 3j, np.nan]]])
    turned, variance = mt.rotate_impedance(tensor, np.array([[[0, 1.0], [4, 0]]]), 90)
    assert (turned[0, 0, 1], turned[0, 1, 0], variance[0, 0, 1]) == (2 + 3j, -1 - 1j, 4)


def test_axes_turn_clockwise():
    towards_north_east = np.array([[1 + 0j, 1]])
    turned, _variance = mt.rotate_tipper(towards_north_east, np.ones((1, 2)), 45)
    assert_allclose(turned, [[np.sqrt(2), 0]], atol=1e-12)


def test_a_remote_reference_removes_the_bias_and_the_variance_matches_the_scatter():
    random, trials, count = np.random.default_rng(1), 400, 200
    signal, local, remote, electric = random.normal(size=(4, trials, 2, count, 2)) @ [1, 1j]
    true = np.array([[0.5j, 3 + 4j], [-2 - 1j, 0.2]])
    channels = np.hstack([signal + local / 2, true @ signal + electric, signal + remote / 2])
    powers = channels @ channels.conj().swapaxes(1, 2) / count
    averages = np.full(trials, count)
    found, variance = mt.from_cross_powers(powers, [2, 3], [0, 1], [4, 5], averages)
    biased, _variance = mt.from_cross_powers(powers, [2, 3], [0, 1], [0, 1], averages)
    assert_allclose(found.mean(axis=0), true, atol=0.04)
    assert_allclose(biased.mean(axis=0), true / 1.25, atol=0.04)
    assert_allclose(variance.mean(axis=0), found.var(axis=0), rtol=0.2)


def test_singular_spectra_give_no_value():
    found, variance = mt.from_cross_powers(
        np.ones((1, 3, 3), complex), [2], [0, 1], [0, 1], np.ones(1)
    )
    assert np.isnan(found).all()
    assert np.isnan(variance).all()
