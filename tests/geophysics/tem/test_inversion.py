"""The data are empymod's, from tem_loops.csv."""

from dataclasses import replace

import numpy as np
import pytest

from geophysics import tem
from geophysics.errors import GeophysicsError
from geophysics.tem import GateRule, Sweep, Verdict
from tests.geophysics.tem.test_forward import LOOPS, column, reference_curves

CENTRAL = LOOPS["central"]


def measured(array="central", earth=1, noise=0.02, seed=0):
    resistivities, thicknesses, rows = list(reference_curves(array))[earth]
    response = column(rows, "ramp_50us_t_per_s")
    response *= np.random.default_rng(seed).normal(1, noise, len(rows))
    sweep = Sweep(column(rows, "time_s"), response, np.full(len(rows), np.nan), 50e-6)
    return resistivities, thicknesses, sweep


def gates_of(*sweeps, loop=CENTRAL, **rule):
    return tem.choose_gates(loop, sweeps, GateRule(**rule))


def conductance_s(resistivities, thicknesses, depth_m):
    bottoms = np.minimum([*np.cumsum(thicknesses), np.inf], depth_m)
    return np.sum(np.diff(bottoms, prepend=0) / resistivities)


@pytest.mark.parametrize("earth", range(4))
@pytest.mark.parametrize("array", LOOPS)
def test_known_earths_come_back(array, earth):
    resistivities, thicknesses, sweep = measured(array, earth)
    smooth = tem.smooth_model(LOOPS[array], gates_of(sweep, loop=LOOPS[array]))
    layered = tem.layered_model(LOOPS[array], smooth)
    assert smooth.gates.used.sum() >= 18
    assert len(layered.resistivities_ohm_m) <= len(resistivities)
    depth_m = 1.5 * thicknesses.sum() or 100
    for model, tolerance in ((smooth, 0.2), (layered, 0.1)):
        assert model.misfit < 1.1
        found = conductance_s(model.resistivities_ohm_m, model.thicknesses_m, depth_m)
        assert found == pytest.approx(conductance_s(resistivities, thicknesses, depth_m), tolerance)


def test_given_layers_are_judged_or_refined():
    resistivities, thicknesses, sweep = measured(noise=0)
    start = CENTRAL, gates_of(sweep), 1.5 * resistivities, 0.7 * thicknesses
    assert tem.given_model(*start, refine=False).misfit > 5
    refined = tem.given_model(*start, refine=True)
    assert refined.thicknesses_m == pytest.approx(thicknesses, rel=0.05)
    assert refined.investigation_depth_m > thicknesses.sum()


def test_later_gates_see_deeper():
    sweep = measured(earth=0)[2]
    early, late = (
        tem.smooth_model(CENTRAL, gates_of(sweep, window_s=(0, last_s))).investigation_depth_m
        for last_s in (1.1e-4, 1.1e-2)
    )
    diffusion_m = np.sqrt(2 * 1e-2 * 100 / (4e-7 * np.pi))
    assert 0.5 * diffusion_m < late < 1.4 * diffusion_m
    assert early < late / 5


def test_noise_beyond_the_stated_error_does_not_roughen_the_model():
    for seed in range(4):
        sweep = measured(earth=0, noise=0.06, seed=seed)[2]
        sweep = replace(sweep, error=0.001 * sweep.response)
        model = tem.smooth_model(CENTRAL, gates_of(sweep))
        assert np.abs(np.log(model.resistivities_ohm_m / 100)).max() < np.log(2)


def test_repeated_sweeps_are_stacked_without_their_spikes():
    truth = measured(noise=0)[2].response
    sweeps = [measured(noise=0.1, seed=seed)[2] for seed in range(25)]
    sweeps[3].response[7] *= 50
    gates = gates_of(*sweeps, error_floor=0.001)
    assert gates.response == pytest.approx(truth, rel=0.07, abs=0)
    assert np.median(gates.error / truth) == pytest.approx(0.1 / np.sqrt(25), rel=0.15)


def test_sweeps_of_another_moment_stay_apart():
    sweep = measured()[2]
    assert set(gates_of(sweep, replace(sweep, current_a=10), sweep).sweep) == {0, 1}


def test_saturated_ringing_and_noisy_gates_are_left_out_unless_the_user_says_otherwise():
    sweep = measured()[2]
    sweep.response[:2] = 3 * sweep.response[0]
    sweep.response[2] *= -0.5
    sweep.error[:] = sweep.response[16] / 3
    verdict = gates_of(sweep).verdict.tolist()
    assert verdict[:4] == [Verdict.SATURATED] * 2 + [Verdict.RINGING] * 2
    assert verdict[4:] == [Verdict.USED] * 12 + [Verdict.NOISY] * 3
    chosen = gates_of(sweep, is_automatic=False, window_s=(sweep.time_s[1], 1))
    assert chosen.verdict.tolist() == [Verdict.BY_USER] + [Verdict.USED] * 18


def test_noise_is_found_where_no_errors_are_stated():
    sweep = measured()[2]
    noise = sweep.response[14] * np.sqrt(sweep.time_s[14] / sweep.time_s)
    sweep.response[:] += np.random.default_rng(1).normal(0, noise)
    used = gates_of(sweep).used
    assert used[:11].all()
    assert not used[15:].any()


def test_a_spike_is_left_out_by_the_fit():
    sweep = measured()[2]
    sweep.response[9] *= 1.5
    model = tem.smooth_model(CENTRAL, gates_of(sweep))
    assert np.flatnonzero(model.gates.verdict == Verdict.OUTLIER).tolist() == [9]
    assert model.misfit < 1.1


@pytest.mark.parametrize("array", LOOPS)
def test_a_reversed_receiver_is_noticed(array):
    sweep = measured(array)[2]
    gates = gates_of(replace(sweep, response=-sweep.response), loop=LOOPS[array])
    assert gates.is_reversed
    assert gates.response.tolist() == sweep.response.tolist()


def test_too_few_gates_are_refused():
    with pytest.raises(GeophysicsError, match="needs 5 usable gates, and there are 2"):
        tem.smooth_model(CENTRAL, gates_of(measured()[2], window_s=(0, 2e-5)))
