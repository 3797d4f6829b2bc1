import numpy as np
import pytest

from geophysics.errors import GeophysicsError
from geophysics.grids.filters import Spectrum, fill_holes

SPACING_M = (100.0, 125.0)
EAST, NORTH = np.meshgrid(np.arange(-80, 81) * 100.0, np.arange(60, -71, -1) * 125.0)
TREND = 30 + 0.002 * EAST - 0.001 * NORTH


def point_mass(depth_m=800.0, east_m=0.0, north_m=0.0):
    return 1e7 * depth_m / ((EAST - east_m) ** 2 + (NORTH - north_m) ** 2 + depth_m**2) ** 1.5


def assert_close(found, expected, share):
    assert np.nanmax(np.abs(found - expected)) < share * np.ptp(expected)


def test_continuing_upward_deepens_the_source_and_keeps_a_regional_plane():
    found = Spectrum(point_mass() + TREND, SPACING_M).upward_continuation(500)
    assert_close(found - TREND, point_mass(1300), 0.005)


def test_vertical_derivatives_are_taken_downward():
    spectrum = Spectrum(point_mass() + TREND, SPACING_M)
    nearer, here, farther = point_mass(799), point_mass(), point_mass(801)
    assert_close(spectrum.vertical_derivative(), (nearer - farther) / 2, 0.002)
    assert_close(spectrum.vertical_derivative(2), nearer - 2 * here + farther, 0.002)


def test_holes_stay_blank_and_leave_no_ring():
    values = point_mass() + TREND
    values[30:45, 100:120] = values[:25, :30] = np.nan
    found = Spectrum(values, SPACING_M).vertical_derivative()
    assert (np.isnan(found) == np.isnan(values)).all()
    assert_close(found, point_mass(799.5) - point_mass(800.5), 0.01)


def test_an_empty_grid_is_refused():
    with pytest.raises(GeophysicsError, match="no values"):
        fill_holes(np.full((5, 5), np.nan))
