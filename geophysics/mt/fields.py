"""From a segment's recordings to the fields' Fourier coefficients in each band."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geophysics.mt.bands import Band, choose_band
from geophysics.mt.defects import Defects
from geophysics.mt.recording import NAMES, Segment
from geophysics.mt.regression import Coefficients, power
from geophysics.mt.spans import bridged
from geophysics.mt.spectra import FEW_WINDOWS, cascade, coefficients, independent_count, plan_levels

MEDIAN_WINDOWS = 512
LINE_FACTOR = 3  # over the band's quietest harmonic, beyond what a slope of f³ explains


class Fields:
    """The coefficients that one segment has for the bands."""

    def __init__(
        self,
        segment: Segment,
        defects: Defects,
        periods_s: Sequence[float],
        q: float,
        window_samples: int,
    ) -> None:
        self.segment = segment
        self.names = [name for name in NAMES if name in segment.channels]
        self._axes = {name[0]: segment.to_north_east(name[0]) for name in self.names if "x" in name}
        holes = defects.holes()
        levels = plan_levels(len(segment), segment.rate_hz, holes, window_samples)
        bands = {each: choose_band(levels, 1 / each, q) for each in periods_s}
        self.bands = {period_s: band for period_s, band in bands.items() if band}
        self._harmonics: dict[int, range] = {}
        for band in self.bands.values():
            new, old = band.harmonics, self._harmonics.get(band.level.depth, band.harmonics)
            self._harmonics[band.level.depth] = range(min(old[0], new[0]), max(old.stop, new.stop))
        self._stored = {}
        for name in self.names:
            values = cascade(bridged(segment.channels[name].samples, defects.of(name)))
            for level, series in zip(levels, values, strict=False):
                if harmonics := self._harmonics.get(level.depth):
                    self._stored[name, level.depth] = coefficients(series, level, harmonics)

    def in_band(self, period_s: float, drop_lines: bool) -> tuple[Band, Coefficients] | None:
        """(channel, coefficient), calibrated and in north-east axes, or None if there are none.

        The harmonics are brought to one magnetic power, and E loses the √f of a uniform earth,
        so that the estimate belongs to the band's centre whatever the source's spectrum. A line,
        such as the mains', is in every window and at the remote too, so no residual betrays it:
        `drop_lines` takes the weight from the harmonics that stand out.
        """
        if not (band := self.bands.get(period_s)):
            return None
        depth, names, harmonic_hz = band.level.depth, self.names, band.frequency_hz
        first = band.harmonics.start - self._harmonics[depth].start
        raw = [self._stored[name, depth][first : first + len(harmonic_hz)] for name in names]
        gains = np.array([self.segment.channels[name].sensitivity(harmonic_hz) for name in names])
        if not np.isfinite(gains).all():
            return None
        gains[2:4] *= np.sqrt(harmonic_hz * period_s)
        some = slice(None, None, 1 + len(band.level.starts) // MEDIAN_WINDOWS)
        powers = power(np.array([each[:, some] for each in raw[:4]]) / gains[:4, :, None])
        typical = np.median(powers[::2] + powers[1::2], axis=2)  # of H and of E, by harmonic
        most = LINE_FACTOR * (harmonic_hz[-1] / harmonic_hz[0]) ** 3 * typical.min(axis=1)
        stands_out = (most < typical.T).any(axis=1)
        is_line = np.convolve(stands_out, [1, 1, 1])[1:-1] > 0  # with its skirts
        is_line = stands_out if is_line.all() else is_line
        if drop_lines and 0 < is_line.mean() < 1 and len(band.level.starts) >= FEW_WINDOWS // 2:
            weights = np.where(is_line, 0, band.weights)
            band = replace(
                band, weights=weights, independent=independent_count(band.level, weights)
            )
        logs = np.log(typical[0] + np.finfo(float).tiny)
        gains *= np.exp((logs - np.average(logs, weights=band.weights)) / 2)
        fields = np.empty((len(names), *raw[0].shape), np.complex64)
        for row, values in enumerate(raw):
            np.multiply(values, (1 / gains[row, :, None]).astype(np.complex64), out=fields[row])
        for field, matrix in self._axes.items():
            if not np.array_equal(matrix, np.eye(2)):
                pair = fields[names.index(field + "x") :][:2]
                pair[:] = [a * pair[0] + b * pair[1] for a, b in matrix.tolist()]
        return band, fields.reshape(len(names), -1)
