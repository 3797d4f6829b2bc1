import numpy as np
import pytest

from geophysics.errors import GeophysicsError
from geophysics.resistivity.ves import schlumberger
from geophysics.resistivity.ves_inversion import (
    Layers,
    _Curve,
    equivalence,
    invert,
    misfit_percent,
    refine,
    splice_factors,
)
from tests.geophysics.resistivity.test_ves import (
    reference_model,
    reference_rows,
    two_layers_by_images,
)

AB2 = np.geomspace(1, 500, 22)
MN2 = AB2 / 10
ANY_COUNT = range(1, 11)


@pytest.mark.parametrize("array", ["schlumberger", "wenner"])
@pytest.mark.parametrize("name", ["two_layer", "h_type", "kh_type"])
def test_the_models_behind_independent_curves_are_recovered(name, array):
    rows = [r for r in reference_rows("ves.csv") if (r["model"], r["array"]) == (name, array)]
    curve = [np.array([float(r[n]) for r in rows]) for n in ("ab2_m", "mn2_m", "rho_a_ohm_m")]
    found = invert(*curve, ANY_COUNT, 0.005)
    resistivities, thicknesses = reference_model(name)
    assert found.resistivities_ohm_m == pytest.approx(resistivities, rel=0.005)
    assert found.thicknesses_m == pytest.approx(thicknesses, rel=0.005)


def test_noise_adds_no_layers_and_the_ranges_hold_the_truth():
    noise = np.exp(np.random.default_rng(3).normal(0, 0.03, len(AB2)))
    measured = schlumberger([200, 20, 500], [4, 25], AB2, MN2) * noise
    best = invert(AB2, MN2, measured, ANY_COUNT, 0.01)
    ranges = equivalence(AB2, MN2, measured, best, 0.01)
    assert len(best) == 3
    assert misfit_percent(best.response_ohm_m(AB2, MN2), measured) < 4
    for (low, high), truth in (
        (ranges.resistivities_ohm_m, [200, 20, 500]),
        (ranges.bottoms_m, [4, 29]),
    ):
        assert np.all((0.98 * low < truth) & (truth < 1.02 * high) & (high < 3 * low))


def test_the_range_of_a_half_space_is_that_of_a_mean():
    measured = np.full(len(AB2), 50.0)
    best = invert(AB2, MN2, measured, ANY_COUNT, 0.05)
    low, high = equivalence(AB2, MN2, measured, best, 0.05).resistivities_ohm_m
    half_width = 1.96 * 0.05 / np.sqrt(len(AB2))
    assert np.log([low[0] / 50, high[0] / 50]) == pytest.approx([-half_width, half_width], rel=0.04)


def test_a_thin_conductor_is_known_only_by_its_conductance():
    true = Layers(np.array([100.0, 5, 100]), np.array([10.0, 2]))
    ranges = equivalence(AB2, MN2, true.response_ohm_m(AB2, MN2), true, 0.01)
    assert ranges.thicknesses_m[1, 1] > 20 * ranges.thicknesses_m[0, 1]
    assert ranges.is_open == [False, True, False]
    conductances = [each.thicknesses_m[1] / each.resistivities_ohm_m[1] for each in ranges.models]
    assert conductances == pytest.approx([0.4] * len(conductances), rel=0.25)


def test_ten_layers_are_refined_from_a_first_model():
    true = Layers(np.array([100.0, 30] * 5), np.geomspace(1, 60, 9))
    measured = true.response_ohm_m(AB2, MN2)
    found = refine(AB2, MN2, measured, Layers(np.full(10, 60.0), true.thicknesses_m))
    assert len(found) == 10
    assert misfit_percent(found.response_ohm_m(AB2, MN2), measured) < 0.2


def test_splicing_removes_an_electrodes_shift_and_keeps_the_step_of_a_longer_mn():
    ab2 = np.array([1.5, 2, 3, 5, 7, 10, 15, 15, 20, 30, 50, 70, 100])
    mn2 = np.repeat([0.5, 5], [7, 6])
    true = np.array([two_layers_by_images(100, 5, 4, *each) for each in zip(ab2, mn2, strict=True)])
    assert true[7] > 1.2 * true[6]
    measured = true * np.where(mn2 < 1, 0.8, 1)
    factors = splice_factors(ab2, mn2, measured, np.split(np.arange(13), [7]), "last")
    assert measured * factors == pytest.approx(true, rel=0.01)


def test_more_unknowns_than_spacings_are_refused():
    with pytest.raises(GeophysicsError, match="5 different spacings"):
        invert(AB2[:4], MN2[:4], np.full(4, 10.0), range(3, 4), 0.02)


@pytest.mark.parametrize("resistivities", [(1e4, 1), (1, 1e4)])
@pytest.mark.parametrize("mn_ratio", [0.002, 1 / 3])
def test_the_search_computes_the_same_response_on_its_shared_grid(resistivities, mn_ratio):
    ab2 = np.geomspace(1, 2000, 15)
    exact = schlumberger(resistivities, [7], ab2, mn_ratio * ab2)
    residuals, _slopes = _Curve(ab2, mn_ratio * ab2, exact).residuals(np.log([*resistivities, 7]))
    assert np.abs(residuals).max() < 1e-4
