"""Time series over a known earth, made in the frequency domain."""

import numpy as np

from geophysics import mt

TIPPER = np.array([0.2 + 0.1j, -0.3])


def half_space(period_s, ohm_m=100):
    """From ρ = 0.2 T |Z|² and a phase of 45°."""
    xy = np.sqrt(5j * ohm_m / np.asarray(period_s))
    return xy[:, None, None] * np.array([[0, 1], [-1, 0]])


def fields(count, rate_hz=1.0, earth=half_space, seed=0, noise=0.0, h_noise=None, slope=1.0):
    """The seven channels. H falls as f^-slope, and noise is a share of each signal's amplitude."""
    random = np.random.default_rng(seed)
    frequency_hz = np.fft.rfftfreq(count, 1 / rate_hz)[1:]

    def source(rows):
        white = random.normal(size=(rows, len(frequency_hz), 2)) @ [1, 1j]
        return white * (frequency_hz / rate_hz) ** -slope * np.sqrt(count)

    h, tensor = source(2), earth(1 / frequency_hz)
    h_noise = noise if h_noise is None else h_noise
    e_size = np.linalg.norm(tensor, axis=2).T
    spectra = np.vstack(
        [
            h + h_noise * source(2),
            np.einsum("fij,jf->if", tensor, h) + noise * e_size * source(2),
            TIPPER @ h + noise * np.linalg.norm(TIPPER) * source(1),
            h + h_noise * source(2),
        ]
    )
    series = np.fft.irfft(np.pad(spectra, ((0, 0), (1, 0))), count)
    return dict(zip(("hx", "hy", "ex", "ey", "hz", "rx", "ry"), series, strict=True))


def segment(series, rate_hz=1.0, remote=True, **about):
    """`about` gives keywords of `Channel` by channel."""
    names = [name for name in series if remote or not name.startswith("r")]
    return mt.Segment({n: mt.Channel(n, series[n], rate_hz, **about.get(n, {})) for n in names})


def estimate(series, rate_hz=1.0, remote=True, about=None, **settings):
    one = segment(series, rate_hz, remote, **about or {})
    return mt.transfer_functions([one], mt.Settings(**settings))


def curves(found):
    """Apparent resistivity and phase (period, mode), with yx brought to the first quadrant."""
    modes = np.stack([found.impedance[:, 0, 1], -found.impedance[:, 1, 0]], axis=1)
    return 0.2 * found.period_s[:, None] * np.abs(modes) ** 2, np.degrees(np.angle(modes))
