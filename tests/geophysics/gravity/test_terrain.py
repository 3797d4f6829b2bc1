import numpy as np
import pytest

from geophysics.gravity.height_blocks import Dem
from geophysics.gravity.terrain import terrain_correction
from tests.reference import reference_path

SLAB = 0.04193586  # mGal a metre, at 1 g/cm³


def reference_heights():
    x, y = np.meshgrid(*[np.arange(-10_000, 10_001, 50.0)] * 2)
    hill = 800 * np.exp(-((x - 1000) ** 2 + (y + 500) ** 2) / (2 * 1500**2))
    valley = 300 * np.exp(-((x + 3000) ** 2) / (2 * 600**2))
    return 500 + hill - valley + 100 * np.sin(2 * np.pi * x / 5000) * np.cos(2 * np.pi * y / 7000)


def reference_stations():
    path = reference_path("terrain_correction.csv")
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, 6)).T


@pytest.mark.parametrize(("merge_widths", "tolerance"), [(np.inf, 0.0001), (16, 0.02)])
def test_corrections_match_the_reference_prisms(merge_widths, tolerance):
    east, north, height, total, within_5km = reference_stations()
    dem = Dem.square(reference_heights(), 50)
    at = (east / 50 + 200.5, north / 50 + 200.5, height)
    found = terrain_correction(dem, *at, 1e5, 5000, merge_widths=merge_widths)
    assert 2.67 * found.total_mgal == pytest.approx(total, abs=tolerance)
    assert 2.67 * found.near_mgal == pytest.approx(within_5km, abs=tolerance)


@pytest.mark.parametrize("rise", [100, -100])
@pytest.mark.parametrize("place", [150.5, 150.0, 150.83])
def test_a_disc_above_or_below_the_station_gives_its_closed_form(rise, place):
    dem = Dem(np.full((301, 301), 500.0 + rise), np.full(301, 20.0), np.full(301, 30.0))
    found = terrain_correction(dem, [place], [place], [500], 2500, fit_ground=False)
    assert found.total_mgal == pytest.approx(SLAB * (100 + 2500 - np.hypot(2500, 100)), abs=0.001)


def test_a_station_anywhere_in_its_cell_on_a_slope_sees_no_cliff():
    dem = Dem.square(np.tile(0.3 * 50 * (np.arange(101) + 0.5), (101, 1)), 50)
    column = np.array([50.5, 50.02, 50.9])
    found = terrain_correction(dem, column, column, 15 * column, 2000)
    azimuth = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    exact = SLAB * 2000 * np.mean(1 - 1 / np.hypot(1, 0.3 * np.cos(azimuth)))
    assert found.total_mgal == pytest.approx(exact, abs=0.02)


def test_curvature_matches_the_rings_of_a_sphere():
    earth, radius = 6_371_000, 166_000
    x, y = np.meshgrid(*[np.arange(-340, 341) * 500.0] * 2)
    dem = Dem.square(np.where(np.hypot(x, y) > 60_000, 1000.0, 0), 500)
    found = terrain_correction(dem, [340.5], [340.5], [0], radius, curvature=True)
    angle = (60_000 + (np.arange(1000)[:, None] + 0.5) * 106) / earth
    r = earth + np.arange(5, 1000, 10)
    apart = np.sqrt(earth**2 + r**2 - 2 * earth * r * np.cos(angle))
    upward = (
        (r**2 * np.sin(angle) * (r * np.cos(angle) - earth) / apart**3).sum() * 10 * 106 / earth
    )
    assert found.total_mgal < 0  # the plateau lies below the horizon
    assert found.total_mgal == pytest.approx(SLAB * upward, abs=0.001)


def test_holes_and_edges_are_measured_and_stations_outside_get_nothing():
    heights = np.full((200, 200), 100.0)
    heights[98:102, 95:99] = heights[160:170, 101:111] = np.nan
    found = terrain_correction(Dem.square(heights, 10), [100, 15, -1], [100] * 3, [100] * 3, 800)
    assert found.hole_area_m2[0] == pytest.approx(11_600)
    assert found.reach_m[:2] == pytest.approx([1000, 150])
    assert found.total_mgal == pytest.approx([0, 0, np.nan], nan_ok=True, abs=1e-9)
