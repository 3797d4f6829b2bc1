"""On the equator, a degree is 111,319.49 m east and 110,574.3 m north (WGS 84)."""

import numpy as np
import pytest
import shapely

from geodesy.route import Route

EAST_M, NORTH_M = 1113.1949, 1105.743  # of 0.01°
BENT = Route(0, 0, 0.01, 0, 0.01, 0, 0.01, 0.01)


def test_a_place_belongs_to_the_nearest_leg():
    lon, lat = np.array([[0.005, 0.001], [0.011, 0.005], [0.011, -0.001], [-0.002, 0]]).T
    along_m, offset_m = BENT.locate(lon, lat)
    assert along_m == pytest.approx(
        [EAST_M / 2, EAST_M + NORTH_M / 2, EAST_M, -EAST_M / 5], abs=0.01
    )
    corner_m = np.hypot(EAST_M, NORTH_M) / 10
    assert offset_m == pytest.approx([-NORTH_M / 10, EAST_M / 10, corner_m, 0], abs=0.01)
    assert BENT.area(corner_m).contains(shapely.Point(0.011, -0.001))
    assert np.ravel(BENT.at(np.array([EAST_M + NORTH_M / 2]))) == pytest.approx([0.01, 0.005])


def test_a_line_may_cross_each_leg():
    found = BENT.crossings_m(np.array([0.004, 0.012]), np.array([-0.001, 0.007]))
    assert found == pytest.approx([EAST_M / 2, EAST_M + NORTH_M / 2], abs=0.02)


def test_a_band_goes_on_across_the_antimeridian():
    area = Route(179.99, 0, -179.99, 0).area(100)
    assert shapely.contains_xy(area, [179.995, -179.995, 0], 0).tolist() == [True, True, False]
