import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator

from geophysics.errors import GeophysicsError
from geophysics.grids import gridding
from geophysics.grids.gridding import Mesh, Method, grid_points

METHODS = [Method("spline"), Method("inverse-distance"), Method("triangulation")]


def scattered(count, side_m=10_000):
    x, y = np.random.default_rng(1).random((2, count)) * side_m
    return x + 700_000, y + 4_400_000


def hills(x, y):
    return 10 * np.sin(x / 1500) * np.cos(y / 2100)


def test_nodes_fall_on_multiples_of_the_spacing_and_are_the_cells_centres():
    mesh = Mesh.covering(np.array([130.0, 480]), np.array([-20.0, 210]), 100)
    x, y = mesh.nodes()
    assert x[0].tolist() == [100, 200, 300, 400, 500]
    assert y[:, 0].tolist() == [300, 200, 100, 0, -100]
    assert mesh.transform == (100, 0, 50, 0, -100, 350)


@pytest.mark.parametrize("name", ["spline", "triangulation"])
def test_a_plane_is_gridded_exactly(name):
    x, y = scattered(200)
    mesh = Mesh.covering(x, y, 250)
    east, north = mesh.nodes()
    error = grid_points(x, y, 0.002 * x - 0.001 * y, mesh, Method(name)) - 0.002 * east
    assert np.nanmax(np.abs(error + 0.001 * north)) < 1e-6


def test_the_spline_is_the_thin_plate_of_the_radial_basis_solution():
    x, y = scattered(150)
    mesh = Mesh.covering(x, y, 100)
    plate = RBFInterpolator(np.column_stack([x, y]), hills(x, y))
    expected = plate(np.stack(mesh.nodes(), axis=-1).reshape(-1, 2)).reshape(mesh.shape)
    difference = grid_points(x, y, hills(x, y), mesh) - expected
    assert np.abs(difference[20:-20, 20:-20]).max() < 0.05


def test_a_long_narrow_survey_is_gridded():
    x, y = scattered(3000)
    x, y = (x - x.min()) * 10, (y - y.min()) / 50
    mesh = Mesh.covering(x, y, 50)
    assert np.std(grid_points(x, y, hills(x, y), mesh) - hills(*mesh.nodes())) < 0.01


def test_inverse_distance_weighs_by_the_square_and_averages_repeats():
    x, y = np.array([0.0, 300, 0, 0]), np.array([0.0, 0, 200, 200])
    grid = grid_points(x, y, np.array([1.0, 2, 3, 5]), Mesh.covering(x, y, 100), METHODS[1])
    assert grid[0, 0] == pytest.approx(4)
    assert grid[2, 1] == pytest.approx((1 + 2 / 4 + 4 / 5) / (1 + 1 / 4 + 1 / 5))


@pytest.mark.parametrize("method", METHODS, ids=lambda each: each.name)
def test_cross_validation_shows_the_noise_even_where_stations_repeat(method):
    x, y = scattered(600)
    noise = np.random.default_rng(2).normal(0, 1, 600)
    x, y, noise = (np.tile(each, 2) for each in (x, y, noise))
    errors = gridding.cross_validate(x, y, noise, Mesh.covering(x, y, 200), method)
    assert 1 < np.nanstd(errors) < 1.8


def test_the_gap_between_flight_lines_is_found_in_an_oblique_survey():
    along, across = (e.ravel() for e in np.meshgrid(np.arange(0, 3e4, 10), np.arange(0, 4e3, 200)))
    gap = gridding.data_spacing_m((along + across) / 2**0.5, (along - across) / 2**0.5)
    assert gap == pytest.approx(200, rel=0.15)


def test_the_ground_between_distant_surveys_is_no_gap_but_that_of_a_sparse_net_is():
    x, y = (e.ravel() for e in np.meshgrid(np.arange(0, 2e3, 100), np.arange(0, 2e3, 100)))
    east, north = np.r_[x, x + 4e4, x + 9e5], np.r_[y, y + 1e4, y + 7e5]
    assert 100 < gridding.data_spacing_m(east, north) < 170
    assert 3000 < gridding.data_spacing_m(np.r_[x, 30 * x], np.r_[y, 30 * y]) < 5100


def test_neither_noisy_lines_nor_repeated_stations_are_taken_for_distant_surveys():
    random = np.random.default_rng(3)
    for step_m, repeats, expected_m in ((5, 1, 200), (200, 5, 320)):
        net = np.meshgrid(np.arange(0, 2e3, step_m), np.arange(0, 2e3, 200))
        x, y = (np.tile(e.ravel(), repeats) + random.normal(0, 3, e.size * repeats) for e in net)
        assert gridding.data_spacing_m(x, y) == pytest.approx(expected_m, rel=0.15)


def test_points_in_one_line_and_huge_grids_are_refused():
    x = np.arange(10.0)
    with pytest.raises(GeophysicsError, match="one line"):
        grid_points(x, 2 * x, x, Mesh.covering(x, 2 * x, 1))
    with pytest.raises(GeophysicsError, match="wider spacing"):
        Mesh.covering(x, x, 0.001)
