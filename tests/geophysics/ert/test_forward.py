import numpy as np
import pytest

from geophysics import ert
from geophysics.resistivity.ves import schlumberger
from tests.reference import reference_rows

RIDGE_M = np.array([12.0, 24, 36]), np.array([0.0, 6, 0])
BODIES = {
    "block": lambda x, depth: (abs(x - 24) < 4) & (abs(depth - 4) < 2),
    "contact": lambda x, depth: x > 25,
    "ridge": lambda x, depth: depth < 0,
}


def reference_profile(model):
    """As pyGIMLi computed it."""
    rows = [row for row in reference_rows("ert_2d.csv") if row["model"] == model]
    x_m = np.array([[float(row[f"{e}_x_m"]) for e in "abmn"] for row in rows])
    ohm = np.array([float(row["resistance_ohm"]) for row in rows])
    return ert.Profile(x_m, ohm, np.full(len(rows), np.nan), RIDGE_M if model == "ridge" else None)


def resistances(x_m, ground_m, earth):
    """On the mesh that would invert these readings."""
    mesh, quadrupoles = ert.mesh_for(x_m, ground_m)
    return ert.Solver(mesh, quadrupoles).resistances_ohm(earth(*mesh.elements_m))


@pytest.mark.parametrize("model", BODIES)
def test_agrees_with_pygimli_on_the_mesh_that_inverts(model):
    profile = reference_profile(model)
    found = resistances(
        profile.x_m, profile.ground_m, lambda *at: np.where(BODIES[model](*at), 10.0, 100.0)
    )
    assert found == pytest.approx(profile.resistance_ohm, rel=0.01)


@pytest.mark.parametrize("below_ohm_m", [1, 10_000])
def test_agrees_with_a_sounding_over_strong_contrasts(below_ohm_m):
    ab2 = np.arange(1.5, 16)
    x_m = np.column_stack([-ab2, ab2, np.full((len(ab2), 2), [-0.5, 0.5])])
    found = resistances(x_m, None, lambda _x, depth: np.where(depth < 3, 100.0, below_ohm_m))
    expected = schlumberger([100, below_ohm_m], [3], ab2, np.full(len(ab2), 0.5))
    assert found * np.pi * (ab2**2 - 0.25) == pytest.approx(expected, rel=0.01)


def test_poles_at_uneven_places_agree_with_images_in_a_contact():
    places = np.array([0, 5, 6, 7, 8, 9.2, 10, 11, 12, 14, 30])
    c, p = (places[each] for each in np.triu_indices(len(places), 1))
    x_m = np.column_stack([c, np.nan * c, p, np.nan * c])
    found = resistances(x_m, None, lambda x, _depth: np.where(x > 7.5, 20.0, 100.0))
    k, direct, image = (20 - 100) / (20 + 100), 1 / (p - c), 1 / np.abs(15 - p - c + 1e-9)
    expected = np.select(
        [p < 7.5, c > 7.5],
        [100 * (direct + k * image), 20 * (direct - k * image)],
        100 * (1 + k) * direct,
    )
    assert found == pytest.approx(expected / (2 * np.pi), rel=0.01)


def test_the_derivatives_are_those_of_the_resistances():
    profile = reference_profile("ridge")
    mesh, quadrupoles = ert.mesh_for(profile.x_m, RIDGE_M)
    solver = ert.Solver(mesh, quadrupoles)
    logs, step = np.random.default_rng(0).normal(0, 1, (2, len(mesh.boxes_m)))
    ohm, slopes = solver.linearised(np.exp(logs))
    moved = solver.linearised(np.exp(logs + 1e-5 * step))[0]
    assert slopes() @ step / ohm == pytest.approx((moved / ohm - 1) / 1e-5, abs=1e-3)
