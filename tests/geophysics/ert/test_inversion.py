from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from geophysics import ert
from geophysics.errors import GeophysicsError
from geophysics.ert import Verdict
from tests.geophysics.ert.test_forward import BODIES, RIDGE_M, reference_profile


def noisy(profile):
    noise = np.random.default_rng(0).normal(1, 0.02, len(profile.x_m))
    return replace(profile, resistance_ohm=profile.resistance_ohm * noise)


@cache
def inverted(model, robust=False):
    return ert.invert(noisy(reference_profile(model)), 0.02, robust=robust)[0]


def typical(section, where):
    return np.median(section.values[section.is_resolved & where(*section.mesh.centres_m)])


def on_a_finer_mesh(x_m, ground_m, earth):
    mesh = ert.Mesh.under(np.arange(49.0), ground_m, 15)
    quadrupoles = np.nan_to_num(x_m, nan=-1).astype(int)
    return ert.Solver(mesh, quadrupoles).resistances_ohm(earth(*mesh.elements_m))


@pytest.mark.parametrize("model", ["block", "contact"])
def test_pygimlis_earths_come_back(model):
    section = inverted(model)
    assert section.misfit < 1.1
    assert (section.verdict == Verdict.USED).all()
    assert 9 < typical(section, BODIES[model]) < (20 if model == "block" else 11)
    assert typical(section, lambda x, _depth: x < 16) == pytest.approx(100, rel=0.07)


def test_a_robust_model_is_nearer_to_a_sharp_earth():
    def distance(section):
        truth = np.where(BODIES["block"](*section.mesh.centres_m), 10, 100)
        return np.abs(np.log(section.values / truth))[section.mesh.is_shown].mean()

    assert inverted("block", robust=True).misfit < 1.15
    assert distance(inverted("block", robust=True)) < 0.7 * distance(inverted("block"))


def test_a_ridge_of_uniform_ground_comes_back_uniform():
    section = inverted("ridge")
    assert section.values[section.mesh.is_shown] == pytest.approx(100, rel=0.06)


def test_the_depth_of_investigation_is_greatest_in_the_middle():
    section = inverted("ridge")
    x, depth = (each[section.is_resolved] for each in section.mesh.centres_m)
    # The widest Wenner array, of 16 m, has a median depth of 8.3 m (Edwards, 1977).
    assert 5 < depth[abs(x - 24) < 4].max() < 13
    assert depth[x < 3].max(initial=0) < 4


def test_a_chargeable_body_under_a_ridge_comes_back_from_pole_dipole_readings():
    rows = [
        (c, np.nan, c + s * n, c + s * (n + 1))
        for c in range(25)
        for n in range(1, 9)
        for s in (1, -1)
    ]
    x_m = 2 * np.array([row for row in rows if 0 <= row[3] < 25])

    def is_body(x, depth):
        return (abs(x - 29) < 4) & (depth > 1) & (depth < 5)

    def earth(*at):
        return np.where(is_body(*at), 400.0, 100.0)

    ohm = on_a_finer_mesh(x_m, RIDGE_M, earth)
    # Chargeability m raises a resistivity to ρ / (1 − m).
    charged = on_a_finer_mesh(
        x_m, RIDGE_M, lambda *at: earth(*at) / (1 - np.where(is_body(*at), 0.06, 0.01))
    )
    mv_v = 1000 * (1 - ohm / charged) * np.random.default_rng(1).normal(1, 0.03, len(ohm))
    profile = noisy(ert.Profile(x_m, ohm, np.nan * ohm, RIDGE_M))
    section, polarised = ert.invert(profile, 0.02, chargeability=(mv_v, np.nan * ohm))
    for each, body, host in ((section, 400, 100), (polarised, 60, 10)):
        assert each.misfit < 1.1
        assert 0.6 * body < typical(each, is_body) < body  # smoothing spreads it
        assert typical(each, lambda x, _depth: x < 20) == pytest.approx(host, rel=0.1)


def test_bad_readings_are_left_out_and_leave_no_mark():
    profile = noisy(reference_profile("contact"))
    profile.resistance_ohm[[10, 50, 130, 170]] *= [-1, 3, 0.4, 1.5]
    profile.error[20] = 0.5
    profile.x_m[30, 2] = profile.x_m[30, 0]
    section = ert.invert(profile, 0.02)[0]
    assert {n: each for n, each in enumerate(section.verdict) if each} == {
        10: Verdict.NO_VALUE,
        20: Verdict.NOISY,
        30: Verdict.NO_GEOMETRY,
        **dict.fromkeys([50, 130, 170], Verdict.OUTLIER),
    }
    off = np.abs(np.log(section.values / inverted("contact").values))
    assert off[section.is_resolved].max() < 0.25


def test_rounded_positions_are_one_electrode():
    x_m = reference_profile("block").x_m
    x_m += np.random.default_rng(0).uniform(-0.01, 0.01, x_m.shape)
    assert len(ert.mesh_for(x_m, None)[0].electrodes) == 25


@pytest.mark.parametrize(
    ("electrodes", "readings", "words"),
    [(301, 500, "may have 300"), (50, 12_001, "may have 300"), (50, 9, "needs 10")],
)
def test_a_profile_too_large_or_too_small_is_refused_at_once(electrodes, readings, words):
    x_m = (np.arange(readings) % (electrodes - 3))[:, None] + np.array([0.0, 3, 1, 2])
    with pytest.raises(GeophysicsError, match=words):
        ert.Profile(x_m, np.ones(readings), np.zeros(readings))
