import numpy as np
import pytest

from geophysics.resistivity import ves
from tests.reference import reference_rows


def reference_model(name):
    layers = [row for row in reference_rows("layered_models.csv") if row["model"] == name]
    resistivities = [float(row["resistivity_ohm_m"]) for row in layers]
    return resistivities, [float(row["thickness_m"]) for row in layers[:-1]]


def two_layers_by_images(top, bottom, depth, ab2, mn2):
    orders = np.arange(1, 200_000)
    strengths = ((bottom - top) / (bottom + top)) ** orders

    def potential(r):
        return 1 / r + 2 * np.sum(strengths / np.hypot(r, 2 * orders * depth))

    return top * (potential(ab2 - mn2) - potential(ab2 + mn2)) * (ab2**2 - mn2**2) / (2 * mn2)


@pytest.mark.parametrize("model", ["two_layer", "h_type", "kh_type"])
@pytest.mark.parametrize("array", ["schlumberger", "wenner"])
def test_agrees_with_direct_quadrature(model, array):
    rows = [r for r in reference_rows("ves.csv") if (r["model"], r["array"]) == (model, array)]
    ab2, mn2, expected = (
        np.array([float(row[name]) for row in rows]) for name in ("ab2_m", "mn2_m", "rho_a_ohm_m")
    )
    if array == "wenner":
        found = ves.wenner(*reference_model(model), 2 * mn2)
    else:
        found = ves.schlumberger(*reference_model(model), ab2, mn2)
    assert len(found) == 19
    assert found == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("top", "bottom"), [(10_000, 1), (1, 10_000)])
def test_strong_contrasts_agree_with_the_series_of_images(top, bottom):
    ab2 = np.geomspace(1, 3000, 8)
    expected = [two_layers_by_images(top, bottom, 7, each, each / 5) for each in ab2]
    assert ves.schlumberger([top, bottom], [7], ab2, ab2 / 5) == pytest.approx(expected, rel=1e-4)


def test_an_unknown_mn_is_a_vanishing_one():
    ab2 = np.geomspace(1, 1000, 10)
    expected = [two_layers_by_images(300, 10, 12, each, each / 10_000) for each in ab2]
    assert ves.schlumberger([300, 10], [12], ab2) == pytest.approx(expected, rel=1e-4)


def test_a_half_space_gives_its_own_resistivity():
    assert ves.schlumberger([42], [], [1, 10, 1000]) == pytest.approx(42)


def test_the_factor_of_a_wenner_array_is_two_pi_a():
    assert ves.geometric_factor(15, 5) == pytest.approx(2 * np.pi * 10)


@pytest.mark.parametrize(
    "arguments", [([10, 20], [], [5]), ([10, -1], [3], [5]), ([10, 20], [3], [5], [5])]
)
def test_impossible_models_and_arrays_are_refused(arguments):
    with pytest.raises(ValueError, match=r"thickness|MN/2"):
        ves.schlumberger(*arguments)
