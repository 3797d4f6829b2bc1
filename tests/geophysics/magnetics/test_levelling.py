import numpy as np
import pytest

from geophysics.magnetics.levelling import level, traverses_need_levelling
from geophysics.magnetics.lines import Lines

TRAVERSES, TIES, POINTS = 30, 5, 301
IS_TIE = np.arange(TRAVERSES + TIES) >= TRAVERSES


def survey(turn_deg=0, order=slice(None)):
    along = np.linspace(0, 6000, POINTS)
    places = [along + 1j * (100 + 200 * n) for n in range(TRAVERSES)]
    places += [600 + 1200 * n + 1j * along for n in range(TIES)]
    place = (np.concatenate(places) * np.exp(1j * np.radians(turn_deg)))[order]
    line = np.repeat(np.arange(TRAVERSES + TIES), POINTS)[order]
    geology = 80 * np.sin(place.real / 900) * np.cos(place.imag / 1300)
    return Lines.of(place.real + 4e5, place.imag + 4e6, line), geology


@pytest.mark.parametrize("turn_deg", [0, 37, 90])
@pytest.mark.parametrize("shuffled", [False, True])
def test_every_crossing_is_found_once(turn_deg, shuffled):
    order = np.random.default_rng(0).permutation(35 * POINTS) if shuffled else slice(None)
    lines, geology = survey(turn_deg, order)
    assert (lines.ties() == IS_TIE).all()
    crossovers = lines.crossovers(geology, IS_TIE)
    assert len(crossovers.x_m) == TRAVERSES * TIES
    assert np.abs(crossovers.misties).max() < 0.01


def test_line_errors_are_removed_in_spite_of_a_spike():
    lines, geology = survey()
    errors = np.random.default_rng(1).normal(0, 10, len(IS_TIE))
    errors -= errors[~IS_TIE].mean()
    measured = geology + errors[lines.line]
    measured[3 * POINTS + 30] += 500
    crossovers = lines.crossovers(measured, IS_TIE)
    assert np.abs(crossovers.misties).max() > 400
    assert traverses_need_levelling(crossovers, IS_TIE)
    assert level(crossovers, IS_TIE).offset_nt == pytest.approx(-errors, abs=0.2)


def test_drift_along_the_traverses_is_removed():
    lines, geology = survey()
    tilts = np.where(IS_TIE, 0, 5 * (-1.0) ** (np.arange(len(IS_TIE))))
    measured = geology + tilts[lines.line] * (lines.x_m - 403_000) / 3000
    shifts = level(lines.crossovers(measured, IS_TIE), IS_TIE, "tilt")
    assert np.abs(measured + shifts.at(lines.line, lines.along) - geology).max() < 0.3


def test_level_traverses_are_not_moved_to_noisy_ties():
    lines, geology = survey()
    noise = np.random.default_rng(2).normal(25, 5, len(geology))
    crossovers = lines.crossovers(geology + noise * IS_TIE[lines.line], IS_TIE)
    assert not traverses_need_levelling(crossovers, IS_TIE)
    assert level(crossovers, IS_TIE, "ties").offset_nt == pytest.approx(-25 * IS_TIE, abs=2.5)
