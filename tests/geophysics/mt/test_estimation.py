import re

import numpy as np
import pytest

from geophysics import mt
from geophysics.errors import GeophysicsError
from geophysics.mt.spectra import cascade
from tests.geophysics.mt.synthetic import TIPPER, curves, estimate, fields, half_space, segment
from tests.reference import reference_rows


def worst_error(found, below_s=np.inf):
    return np.abs(curves(found)[0] / 100 - 1)[found.period_s < below_s].max()


@pytest.mark.parametrize("slope", [0, 1, 1.5])
def test_a_half_space_comes_back_whatever_the_source_spectrum(slope):
    found = estimate(fields(2**16, slope=slope))
    rho, phase = curves(found)
    short = found.period_s < 200
    assert rho[short] == pytest.approx(100, rel=0.01)
    assert phase[short] == pytest.approx(45, abs=0.3)
    assert found.tipper == pytest.approx(np.tile(TIPPER, (len(rho), 1)), abs=1e-3)


@pytest.mark.parametrize("azimuth_deg", [0, -30])
def test_the_anisotropic_models_come_back(azimuth_deg):
    def earth(period_s):
        return mt.anisotropic_impedance([10, 1000], [100, 1000], azimuth_deg, [1000], period_s)

    rows = reference_rows("mt_1d.csv")
    periods_s = sorted({float(row["period_s"]) for row in rows})
    rates_hz = (4096, 32, 0.25)
    segments = [
        segment(fields(2**17, rate, earth, seed, noise=0.01), rate)
        for seed, rate in enumerate(rates_hz)
    ]
    found = mt.transfer_functions(segments, mt.Settings(periods_s=periods_s))
    assert list(found.period_s) == periods_s
    assert set(found.rate_hz) == set(rates_hz)
    axis_deg = mt.principal_axis_deg(found.impedance)
    turned = mt.rotated(found.impedance, axis_deg)
    for model, values in (("mt_10_", turned[:, 0, 1]), ("mt_100_", -turned[:, 1, 0])):
        own = [row for row in rows if row["model"].startswith(model)]
        rho = 0.2 * found.period_s * np.abs(values) ** 2
        assert rho == pytest.approx([float(row["rho_a_ohm_m"]) for row in own], rel=0.015)
        phase = np.degrees(np.angle(values))
        assert phase == pytest.approx([float(row["phase_xy_deg"]) for row in own], abs=0.4)
    # At longer periods both modes see only the basement, and the axes fade.
    assert axis_deg[found.period_s < 100] == pytest.approx(azimuth_deg, abs=0.2)
    assert np.mean(axis_deg) == pytest.approx(azimuth_deg, abs=0.2)
    assert mt.skew(found.impedance).max() < 0.02


@pytest.mark.parametrize("robust", [True, False])
def test_noise_on_h_biases_a_single_site_low_but_not_a_remote_reference(robust):
    series = fields(2**16, noise=0.05, h_noise=0.3)
    alone, referred = (estimate(series, remote=each, robust=robust) for each in (False, True))
    short = alone.period_s < 50
    assert curves(alone)[0][short].mean() == pytest.approx(100 / 1.09**2, rel=0.015)
    assert curves(referred)[0][short].mean() == pytest.approx(100, rel=0.015)


def spiked(names, width, count=2**16, window=256):
    """Spikes of 200 times the step between samples, in a tenth of the windows."""
    series, random = fields(count, noise=0.05), np.random.default_rng(5)
    for name in names:
        size = 200 * np.diff(series[name]).std()
        for first in window * random.choice(count // window, count // window // 10, replace=False):
            first += random.integers(window - width + 1)
            series[name][first : first + width] += size * random.choice([-1, 1], width)
    return series


@pytest.mark.parametrize("remote", [True, False])
@pytest.mark.parametrize("names", [("ex", "ey"), ("hx", "hy")])
@pytest.mark.parametrize("width", [1, 12])
def test_spikes_spoil_least_squares_but_not_the_robust_estimate(names, width, remote):
    series = spiked(names, width)
    assert worst_error(estimate(series, remote=remote), 500) < 0.05
    assert worst_error(estimate(series, remote=remote, robust=False), 500) > 0.1


@pytest.mark.parametrize("remote", [True, False])
@pytest.mark.parametrize("name", ["ex", "hy", "ry"])
def test_the_weights_alone_resist_spikes_while_most_windows_are_clean(name, remote):
    assert worst_error(estimate(spiked([name], 3), remote=remote, despike=False), 12) < 0.02


@pytest.mark.parametrize("mains_hz", [50, 50.6])
def test_the_mains_do_not_spoil_their_band(mains_hz):
    series, time_s = fields(2**15, 512, noise=0.03), np.arange(2**15) / 512
    for shift, each in enumerate(series.values()):
        each += 10 * np.diff(each).std() * np.sin(2 * np.pi * mains_hz * time_s + shift**2)
    assert worst_error(estimate(series, 512), 0.1) < 0.03
    assert worst_error(estimate(series, 512, robust=False), 0.1) > 0.1


def test_an_hz_that_dies_costs_only_the_tipper():
    series = fields(2**14, noise=0.02)
    series["hz"][100:] = 0
    found = estimate(series)
    assert not found.has_tipper.any()
    assert found.period_s[-1] > 300


def test_lightning_is_signal_and_stays():
    series = fields(2**14, noise=0.02)
    pulse = np.zeros(2**14)
    pulse[5000] = 100 * np.diff(series["hy"]).std()
    response = np.r_[0, half_space(1 / np.fft.rfftfreq(2**14)[1:])[:, 0, 1]]
    series["ex"] += np.fft.irfft(np.fft.rfft(pulse) * response)
    series["hy"] += pulse
    assert not mt.find_defects(segment(series, remote=False)).spans
    series["ry"] += pulse
    assert not mt.find_defects(segment(series)).spans


@pytest.mark.parametrize("robust", [True, False])
def test_the_limits_hold_the_truth_as_often_as_they_say(robust):
    sigmas, counts = [], []
    for seed in range(40):
        found = estimate(fields(4096, seed=seed, noise=0.2), robust=robust, bands_per_decade=4)
        truth, tipper = half_space(found.period_s), np.tile(TIPPER, (len(found.period_s), 1))
        of_z = [lambda z: abs(z[:, 0, 1]) ** 2, lambda z: np.angle(z[:, 1, 0])]
        of_z += [lambda z: z[:, 0, 0].real, lambda z: mt.phase_tensor_angles_deg(z)["skew"]]
        cases = [(each, found.impedance, found.impedance_covariance, truth) for each in of_z]
        for each in (mt.tipper_magnitude, mt.tipper_strike_deg):
            cases.append((each, found.tipper, found.tipper_covariance, tipper))
        sigmas.append([abs(f(x) - f(true)) / mt.standard_error(f, x, c) for f, x, c, true in cases])
        counts.append(found.estimates)
    sigmas, counts = np.array(sigmas), np.array(counts)[:, None]
    held = (sigmas < mt.confidence_factor(0.95, counts)).mean(axis=(0, 2))
    assert held.min() >= 0.90
    assert held.max() <= 0.98
    assert (sigmas < mt.confidence_factor(0.5, counts)).mean() == pytest.approx(0.5, abs=0.04)


def test_signal_to_noise_and_coherence_are_those_put_in():
    found = estimate(fields(2**16, noise=0.2, h_noise=0.4), robust=False)
    short = found.period_s < 20
    ratios = {n: each[short].mean() for n, each in mt.signal_to_noise(found.cross_powers).items()}
    expected = dict.fromkeys(("ex", "ey", "hz"), 25) | dict.fromkeys(("hx", "hy", "rx", "ry"), 6.25)
    assert ratios == pytest.approx(expected, rel=0.15)
    between_sites = mt.coherence(found.cross_powers, "hx", "rx")[short]
    assert between_sites == pytest.approx(1 / 1.16**2, abs=0.03)
    predicted = mt.predicted_coherence(found.cross_powers, "ex", found.impedance[:, 0])[short]
    assert predicted == pytest.approx(1 / 1.16 / 1.04, abs=0.03)


def test_powers_are_one_sided_densities():
    series = fields(2**15, 8.0, slope=0)
    found = estimate(series, 8.0, robust=False)
    assert found.cross_powers[:6, 0, 0].real == pytest.approx(series["hx"].var() / 4, rel=0.1)


def test_gains_responses_delays_and_crooked_sensors_are_undone():
    true = fields(2**15)
    frequency_hz = np.fft.rfftfreq(2**15)

    def coil(f):
        return 1j * f / (1 + 1j * f / 0.05)

    def filtered(values, response):
        return np.fft.irfft(np.fft.rfft(values) * response)

    def along(field, deg):
        return true[field + "x"] * np.cos(np.radians(deg)) + true[field + "y"] * np.sin(
            np.radians(deg)
        )

    recorded = true | {
        "ex": -7 * along("e", 25),
        "ey": filtered(along("e", 80), np.exp(2j * np.pi * frequency_hz * 0.3)),
        "hx": filtered(along("h", -40), coil(frequency_hz)),
        "hy": along("h", 50),
    }
    about = {
        "ex": {"gain": -7, "azimuth_deg": 25},
        "ey": {"delay_s": 0.3, "azimuth_deg": 80},
        "hx": {"response": coil, "azimuth_deg": -40},
        "hy": {"azimuth_deg": 50},
    }
    found = estimate(recorded, about=about, periods_s=[5, 20, 80])
    size = np.abs(found.impedance).max(axis=(1, 2), keepdims=True)
    assert np.abs((found.impedance - half_space(found.period_s)) / size).max() < 0.01
    assert found.tipper == pytest.approx(np.tile(TIPPER, (3, 1)), abs=0.005)


def test_gaps_saturation_and_excluded_times_are_found_and_left_out():
    series = fields(2**16, noise=0.02)
    series["ex"][3000:3500] = np.nan
    series["hy"][9000:9300] = 3 * np.abs(series["hy"]).max()
    series["ey"][15000:15100] = series["ey"][15000]
    series["ex"][30000:40000] *= 3
    found = estimate(series, robust=False, excluded_s=[(29999.5, 39999)])
    spans = {key: each.tolist() for key, each in found.defects[0].spans.items()}
    assert spans["ex", "gap"] == [[3000, 3500]]
    assert spans["hy", "saturated"] == [[9000, 9300]]
    assert spans["ey", "stuck"] == [[15000, 15100]]
    assert spans["hx", "excluded"] == [[30000, 40000]]
    assert worst_error(found) < 0.05


def test_scattered_missing_samples_do_not_cost_the_long_periods():
    series = fields(2**16, noise=0.02)
    series["ex"][::700] = np.nan
    found = estimate(series)
    assert found.period_s[-1] >= 1000
    assert worst_error(found) < 0.05


def test_decimation_stops_what_would_alias():
    time = np.arange(4096)
    for frequency, size in ((0.06, 1), (0.19, 0), (0.44, 0)):
        levels = cascade(np.cos(2 * np.pi * frequency * time))
        next(levels)
        assert np.abs(next(levels)).max() == pytest.approx(size, abs=2e-3 if size else 1e-4)


def test_recordings_are_aligned_by_their_starts():
    series = fields(2**14)
    starts = {"hx": 0, "hy": 0, "ex": 100, "ey": 100, "hz": 0, "rx": 3000, "ry": 3000}
    channels = [mt.Channel(n, series[n][at:], 4.0, 1.6e9 + at / 4) for n, at in starts.items()]
    (shared,) = mt.align(channels, ("hx", "hy", "ex", "ey", "rx", "ry"))
    assert shared.start_s == 1.6e9 + 750
    for name, each in shared.channels.items():
        assert np.array_equal(each.samples, series[name][3000:])


def test_a_delay_of_several_samples_shifts_the_channel():
    series = fields(4096)
    channels = [mt.Channel(n, series[n], 1.0, delay_s=3.25 * (n == "ex")) for n in series]
    (shared,) = mt.align(channels)
    assert (shared.start_s, len(shared), shared.channels["ex"].delay_s) == (3, 4093, 0.25)
    assert shared.channels["ex"].samples[0] == series["ex"][0]
    assert shared.channels["hy"].samples[0] == series["hy"][3]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda s: {name: each[:100] for name, each in s.items()}, "too short"),
        (lambda s: s | {"ey": 0 * s["ey"] + 4}, "ey is dead"),
        (lambda s: s | {"hy": 2 * s["hx"]}, "not independent"),
        (lambda s: s | {"ry": s["rx"]}, "not independent"),
    ],
)
@pytest.mark.parametrize("robust", [True, False])
def test_a_hopeless_record_is_refused_with_the_reason(change, words, robust):
    with pytest.raises(GeophysicsError, match=words):
        estimate(change(fields(4096)), robust=robust)


def test_parallel_dipoles_are_refused():
    with pytest.raises(GeophysicsError, match=re.escape("parallel, at 0° and 178°")):
        estimate(fields(4096), about={"ey": {"azimuth_deg": 178}})
