"""The IGRF, the reduction to the pole and Peters' depth, against exact fields."""

import csv

import numpy as np
import pytest

from geophysics.errors import GeophysicsError
from geophysics.grids.filters import Spectrum
from geophysics.magnetics.depth import peters_depth
from geophysics.magnetics.igrf import decimal_year, main_field
from geophysics.magnetics.pole import Direction, reduce_to_pole
from tests.geophysics.magnetics.bodies import dyke_nt, prism_nt
from tests.shared_data import real_file

X, Y = np.meshgrid(np.linspace(-5000, 5000, 201), np.linspace(5000, -5000, 201))
PRISM = (-300, 700, -900, 500, 300, 1300)
INNER = np.s_[40:-40, 40:-40]
PROFILE = np.arange(-1500, 1501, 20.0)


def share_of_peak(found, true):
    return np.abs(found - true)[INNER].max() / np.abs(true).max()


def test_the_reference_prism_is_a_dipole_from_afar():
    below = prism_nt(np.zeros(1), np.zeros(1), 0, (-5, 5, -5, 5, 995, 1005), (90, 0))
    assert below == pytest.approx(2 * 100 * 10**3 / 1000**3, rel=1e-3)  # 2 μ0 m / 4π r³


@pytest.mark.parametrize(
    ("field", "remanence"),
    [((55, -3), None), ((-52, 6), None), ((35, 20), None), ((55, 0), (-40, 120))],
)
def test_pole_and_gradient_match_the_prism_within_one_percent(field, remanence):
    spectrum = Spectrum(prism_nt(X, Y, 0, PRISM, field, remanence), 50)
    reduced = reduce_to_pole(spectrum, Direction(*field), remanence and Direction(*remanence))
    assert share_of_peak(reduced, prism_nt(X, Y, 0, PRISM, (90, 0))) < 0.005
    lower, upper = (prism_nt(X, Y, height, PRISM, field, remanence) for height in (-0.5, 0.5))
    assert share_of_peak(spectrum.vertical_derivative(), lower - upper) < 0.001


def test_the_main_field_passes_through_the_reduction():
    anomaly, main = prism_nt(X, Y, 0, PRISM, (55, 0)), 45_000 + 0.004 * Y
    with_main, without = (
        reduce_to_pole(Spectrum(anomaly + e, 50), Direction(55, 0)) for e in (main, 0)
    )
    assert np.allclose(with_main - without, main)


def test_at_the_equator_the_reduction_is_bounded_and_centred():
    reduced = reduce_to_pole(Spectrum(prism_nt(X, Y, 0, PRISM, (0, 0)), 50), Direction(0, 0))
    true = prism_nt(X, Y, 0, PRISM, (90, 0))
    assert np.corrcoef(reduced.ravel(), true.ravel())[0, 1] > 0.85
    assert reduced.max() < true.max()


def test_the_igrf_agrees_with_a_contractors_values():
    with real_file("airborne/WI_Magnetics.csv").open() as stream:
        rows = list(csv.DictReader(stream))[::50]
    lon, lat, height, total, dip, bearing = (
        np.array([float(row[name]) for row in rows])
        for name in ("Lon", "Lat", "Alt", "igrf", "inc", "dec")
    )
    found = main_field(lon, lat, height, 2021.07)
    # Their generation and epoch are not stated, and either shifts the whole survey alike.
    for ours, theirs, offset, scatter in zip(
        found, (total, dip, bearing), (80, 0.1, 0.25), (1, 0.002, 0.002), strict=True
    ):
        assert abs(np.mean(ours - theirs)) < offset
        assert np.std(ours - theirs) < scatter


def test_the_igrf_refuses_other_years():
    with pytest.raises(GeophysicsError, match="1900 to 2030"):
        main_field(0, 40, 0, 1899)


def test_decimal_years_count_leap_days():
    assert decimal_year(np.datetime64("1968-07-02", "s").astype(int)) == 1968.5


@pytest.mark.parametrize(
    ("half_width", "angle", "index"),
    [(100, 0, 1.6), (100, 30, 1.6), (100, 60, 1.6), (10, 0, 1.2), (400, 0, 2)],
)
def test_peters_depth_of_a_dyke_is_within_fifteen_percent(half_width, angle, index):
    noise = np.random.default_rng(0).normal(0, 0.2, len(PROFILE))
    found = peters_depth(PROFILE, dyke_nt(PROFILE, 100, half_width, angle) + noise, index)
    assert found.depth_m == pytest.approx(100, rel=0.15)


def test_over_a_contact_the_half_slope_points_are_two_depths_apart():
    found = peters_depth(PROFILE, 100 * np.arctan(PROFILE / 150))
    assert (found.start_m, found.end_m) == pytest.approx((-150, 150), abs=1)


@pytest.mark.parametrize(
    ("distance", "field", "message"),
    [
        (PROFILE[:5], PROFILE[:5], "at least 7"),
        (PROFILE, 0 * PROFILE, "no anomaly"),
        (PROFILE, np.exp(PROFILE / 500), "runs off"),
    ],
)
def test_peters_refuses_a_profile_without_a_whole_flank(distance, field, message):
    with pytest.raises(GeophysicsError, match=message):
        peters_depth(distance, field)
