import numpy as np
import pytest

from geophysics.errors import GeophysicsError
from geophysics.gravity.inversion import Freedom, Settings, invert
from geophysics.gravity.polygons import Body, Ground, polygon_gravity

TWO_PI_G = 0.0419359  # mGal per metre and g/cm³
BLOCK = np.array([(-500.0, -200), (500, -200), (500, -700), (-500, -700)])
X = np.linspace(-6000, 6000, 61)
LEVEL = np.column_stack([X, 0 * X])


def gravity(vertices, stations=LEVEL, contrast=1.0, ground=None, **more):
    body = Body(np.array(vertices, float), contrast, **more)
    return polygon_gravity([body], np.array(stations, float), ground)[0]


def test_a_wide_body_is_a_slab_from_above_inside_and_below():
    slab = [(-1e8, 0), (1e8, 0), (1e8, -100), (-1e8, -100)]
    found = gravity(slab, [(0, 50), (0, 0), (0, -25), (0, -100), (0, -300)])
    assert found == pytest.approx(TWO_PI_G * np.array([100, 100, 50, -100, -100]), rel=1e-5)


def test_a_round_body_is_a_line_mass_in_either_sense():
    angle = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    circle = np.column_stack([300 * np.cos(angle), 300 * np.sin(angle) - 1000])
    expected = TWO_PI_G * 300**2 * 1000 / (X**2 + 1000**2)
    assert gravity(circle) == pytest.approx(expected, rel=1e-4)
    assert gravity(circle[::-1]) == pytest.approx(expected, rel=1e-4)


def test_strike_lengths_add_up_to_the_endless_body():
    parts = [(-np.inf, -300), (-300, 0), (0, 800), (800, 2000), (2000, np.inf)]
    assert sum(gravity(BLOCK, strike_m=each) for each in parts) == pytest.approx(gravity(BLOCK))


@pytest.mark.parametrize("strike_m", [(-np.inf, np.inf), (-400, 900)])
def test_what_is_above_the_ground_does_not_count(strike_m):
    valley = np.array([(-2000.0, 0), (-1000, 0), (0, -400), (1000, 0), (2000, 0)])
    drawn = [(-1500, -200), (1500, -200), (1500, 300), (-1500, 300)]
    left = np.array([(-1500, -200), (-500, -200), (-1000, 0), (-1500, 0)])
    expected = sum(gravity(left * (side, 1), valley, strike_m=strike_m) for side in (1, -1))
    found = gravity(drawn, valley, ground=Ground.through(valley), strike_m=strike_m)
    assert found == pytest.approx(expected)


def basin(floor, contrast=-0.4):
    vertices = np.array(
        [(-4000, 0), (4000, 0), *zip(range(3000, -4000, -1000), floor, strict=True)], float
    )
    free = np.zeros(vertices.shape, bool)
    free[2:, 1] = True
    return Body(vertices, contrast), Freedom(free)


TRUE_FLOOR = [-200, -450, -800, -1100, -1000, -600, -250]


def fitted(bodies, freedoms, observed, **settings):
    settings = Settings(**{"noise_mgal": 0.05, "max_shift_m": 3000} | settings)
    return invert(bodies, freedoms, LEVEL, observed, Ground.through(LEVEL), settings)


@pytest.mark.parametrize("seed", range(3))
def test_a_basin_is_recovered_from_noisy_data_at_an_unknown_level(seed):
    noise = np.random.default_rng(seed).normal(7, 0.05, len(X))
    observed = gravity(basin(TRUE_FLOOR)[0].vertices_m, contrast=-0.4) + noise
    start, freedom = basin([-100] * 7)
    found = fitted([start], [freedom], observed, fit_offset=True)
    assert found.has_settled
    assert found.bodies[0].vertices_m[2:, 1] == pytest.approx(TRUE_FLOOR, abs=70)
    assert (
        found.bodies[0].vertices_m[~freedom.vertices] == start.vertices_m[~freedom.vertices]
    ).all()


@pytest.mark.parametrize(("limits", "expected"), [((0, 1), 0.3), ((0, 0.2), 0.2)])
def test_a_density_is_found_within_its_range(limits, expected):
    freedom = Freedom(np.zeros((4, 2), bool), limits)
    found = fitted([Body(BLOCK, 0.1)], [freedom], gravity(BLOCK, contrast=0.3))
    assert found.bodies[0].contrast_g_cm3 == pytest.approx(expected, abs=1e-3)
    assert found.at_bounds == (expected == 0.2)


def test_shared_vertices_move_together_unless_one_is_locked():
    def pair(contact):
        top, bottom = (contact[0], -200), (contact[1], -900)
        left = Body(np.array([(-2000, -200), top, bottom, (-2000, -900)], float), 0.3)
        return [left, Body(np.array([top, (2000, -200), (2000, -900), bottom], float), -0.2)]

    observed = polygon_gravity(pair((400, -300)), LEVEL).sum(axis=0)
    left, right = np.zeros((2, 4, 2), bool)
    left[[1, 2], 0] = right[[0, 3], 0] = True
    one, other = fitted(pair((0, 0)), [Freedom(left), Freedom(right)], observed).bodies
    assert (one.vertices_m[[1, 2]] == other.vertices_m[[0, 3]]).all()
    assert one.vertices_m[[1, 2], 0] == pytest.approx([400, -300], abs=10)
    right[3] = False
    one, other = fitted(pair((0, 0)), [Freedom(left), Freedom(right)], observed).bodies
    assert one.vertices_m[2, 0] == 0


def test_a_fit_keeps_to_the_ground_and_to_the_largest_shift():
    start, freedom = basin([-300] * 7)
    observed = 30 * np.sign(X)  # no basin can give this
    floor = fitted([start], [freedom], observed, max_shift_m=500).bodies[0].vertices_m[2:, 1]
    assert floor.min() == -800
    assert -100 < floor.max() < 0


def test_a_fit_does_not_turn_a_body_inside_out():
    free = np.array([[False, False]] * 2 + [[False, True]] * 2)
    found = fitted([Body(BLOCK, 0.3)], [Freedom(free)], gravity(BLOCK, contrast=-0.3))
    assert (found.bodies[0].vertices_m[2:, 1] <= -200).all()


def test_a_fit_with_nothing_free_is_refused():
    with pytest.raises(GeophysicsError, match="Nothing is free"):
        fitted([Body(BLOCK, 0.3)], [Freedom(np.zeros((4, 2), bool))], 0 * X)
