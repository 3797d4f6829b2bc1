"""Sites over a half-space of 100 ohm-m, as loggers and people store them."""

import numpy as np

from formats.soundings import edi
from formats.source import Source
from tests.formats.timeseries import samples
from tests.geophysics.mt.synthetic import fields

SITE = ("hx", "hy", "hz", "ex", "ey")
DIPOLES_KM = {"ex": 0.08, "ey": 0.1}
PLAIN = {"channels": ",".join(SITE), "rate": 1}


def in_millivolts(series, rate_hz, coil=samples.coil_mv_per_nt, dipoles_km=DIPOLES_KM):
    response = coil(np.fft.rfftfreq(len(series["hx"]), 1 / rate_hz))
    return {
        name: each * dipoles_km[name]
        if name in dipoles_km
        else np.fft.irfft(np.fft.rfft(each) * response)
        for name, each in series.items()
    }


def write_run(folder, millivolts, rate_hz, names=SITE, first=0, start_s=samples.START_S, **header):
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        channel, step_mv = name.replace("r", "h").title(), np.abs(millivolts[name]).max() / 2**22
        content = samples.ats(
            channel,
            millivolts[name][first:] / step_mv,
            rate_hz,
            step_mv=step_mv,
            start_s=start_s + round(first / rate_hz),
            **header,
        )
        (folder / f"084_V01_C00_R001_T{channel}_BL_{rate_hz}H.ats").write_bytes(content)


def write_columns(path, series=None, names=SITE, **options):
    series = series or fields(4096, noise=0.02)
    np.savetxt(path, np.transpose([series[name] for name in names]), "%.7g", **options)
    return path


def sounding(folder):
    (path,) = folder.glob("*.edi")
    return edi.read(Source.of(path))[0]


def curves(found):
    modes = np.stack([found.impedance[:, 0, 1], -found.impedance[:, 1, 0]], axis=1)
    return 0.2 * np.abs(modes) ** 2 / found.frequency_hz[:, None], np.degrees(np.angle(modes))


def real_coil(path):
    """The rows with the chopper on, read apart from our reader, and a first-order coil below."""
    rows = np.loadtxt(path, skiprows=9, max_rows=38)

    def response(f):
        size, phase = (np.interp(np.log(f + 1e-99), np.log(rows[:, 0]), e) for e in rows.T[1:])
        phase = np.where(f < rows[0, 0], 90 - (90 - phase) * f / rows[0, 0], phase)
        return 1000 * f * size * np.exp(1j * np.radians(phase))

    return response
