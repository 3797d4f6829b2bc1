import numpy as np
import pytest

from geodesy import Geodesy, crs_wkt
from geodesy.shifts import madrid


def test_the_worked_example_of_epsg_method_9617_comes_out():
    lon, lat = madrid.to_ed50(np.array([3.659603]), np.array([42.647992]))
    assert lon * 3600 == pytest.approx(-95.97, abs=0.01)
    assert lat * 3600 == pytest.approx(42 * 3600 + 38 * 60 + 56.82, abs=0.01)


def test_the_two_zones_meet_within_two_metres():
    lon = np.linspace(-5, 3.5, 9)
    north, south = (madrid.to_ed50(lon, np.full(9, 39.95 + step)) for step in (1e-9, -1e-9))
    assert np.abs(np.subtract(north, south)).max() * 111_000 < 2


@pytest.mark.parametrize("crs", ["EPSG:2062", crs_wkt("EPSG:2062")])
def test_the_lambert_origin_is_on_the_madrid_meridian_and_returns(crs):
    placed = Geodesy().to_wgs84(600_000, 600_000, crs)
    assert (placed.lon[0], placed.lat[0]) == pytest.approx((-3.6876, 40), abs=3e-4)
    assert not placed.operations[0].ballpark
    assert np.allclose(Geodesy().from_wgs84(placed.lon, placed.lat, crs), 600_000, 0, 0.001)
