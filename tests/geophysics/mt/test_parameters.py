import numpy as np
import pytest

from geophysics import mt

TWO_DIMENSIONAL = np.array([[[0, 3 * np.exp(0.5j)], [-np.exp(1j), 0]]])


def in_north_east(tensor, azimuth_deg):
    cos, sin = np.cos(np.radians(azimuth_deg)), np.sin(np.radians(azimuth_deg))
    axes = np.array([[cos, -sin], [sin, cos]])  # its columns are the structure's axes
    return axes @ tensor @ axes.T


@pytest.mark.parametrize("azimuth_deg", [-44, -30, 0, 10, 40])
def test_a_two_dimensional_tensor_gives_its_axes_and_no_skew(azimuth_deg):
    tensor = in_north_east(TWO_DIMENSIONAL, azimuth_deg)
    assert mt.principal_axis_deg(tensor) == pytest.approx(azimuth_deg)
    assert mt.skew(tensor) == pytest.approx(0)
    assert mt.rotated(tensor, azimuth_deg) == pytest.approx(TWO_DIMENSIONAL)


def test_the_phase_tensor_ignores_galvanic_distortion():
    distorted = np.array([[1.4, 0.3], [-0.5, 0.7]]) @ in_north_east(TWO_DIMENSIONAL, 20)
    angles = {name: each.item() for name, each in mt.phase_tensor_angles_deg(distorted).items()}
    # The greater phase is that of the magnetic field along x.
    assert angles == pytest.approx(
        {"min": 28.648, "max": 57.296, "skew": 0, "azimuth": 20}, abs=1e-3
    )
    assert mt.skew(distorted) > 0.1


def test_the_tipper_strike_lies_across_the_field_that_gives_hz():
    across = np.radians(25 + 90)
    tipper = 0.4 * np.exp(0.3j) * np.array([[np.cos(across), np.sin(across)]])
    assert mt.tipper_strike_deg(tipper) == pytest.approx(25)
    assert mt.tipper_phase_deg(tipper) == pytest.approx(np.degrees(0.3))
    assert mt.tipper_magnitude(np.array([[0.25, 0.25j]])) == pytest.approx(0.353553, abs=1e-6)


def test_errors_of_derived_values_match_their_scatter():
    random = np.random.default_rng(0)
    mixing = 0.01 * (random.normal(size=(4, 4, 2)) @ [1, 1j])
    errors = (random.normal(size=(20_000, 4, 2)) @ [1, 1j] / np.sqrt(2)) @ mixing.T
    tensor, covariance = in_north_east(TWO_DIMENSIONAL, 15), (mixing @ mixing.conj().T)[None]
    scattered = tensor + errors.reshape(-1, 2, 2)
    expected = mt.principal_axis_deg(scattered).std()
    assert mt.standard_error(mt.principal_axis_deg, tensor, covariance) == pytest.approx(
        expected, rel=0.03
    )
    turned = mt.rotated_covariance(covariance, 35)[0].diagonal().real
    assert turned == pytest.approx(mt.rotated(scattered, 35).var(axis=0).ravel(), rel=0.03)


def test_limits_tend_to_the_normal_ones():
    many = np.array([1e6])
    assert mt.confidence_factor(0.5, many) == pytest.approx(0.675, abs=1e-3)
    assert mt.confidence_factor(0.95, many) == pytest.approx(1.96, abs=1e-3)


def test_a_coil_is_extended_downward_only_from_its_asymptote():
    def coil(f):
        return 200j * f / (1 + 1j * f / 4)

    table_hz, wanted_hz = np.geomspace(0.1, 1000, 41), np.array([1e-4, 0.03, 3.3, 2000])
    response = mt.coil_response(table_hz, coil(table_hz), wanted_hz)
    assert response[:3] == pytest.approx(coil(wanted_hz[:3]), rel=0.005)
    assert np.isnan(response[3])
    unchopped = coil(table_hz) * 1j * table_hz / (0.72 + 1j * table_hz)
    assert np.isnan(mt.coil_response(table_hz, unchopped, wanted_hz)[:2]).all()
