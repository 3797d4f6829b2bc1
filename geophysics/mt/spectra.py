"""Fourier coefficients of overlapping windows, in a cascade of decimations.

Wight and Bostick (1980): each level is the one above, low-pass filtered and at a quarter of its
rate, so that short windows serve every period.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from geophysics.arrays import Floats
from geophysics.mt.spans import Spans, lengths, merged

DECIMATION = 4
FILTER_TAPS = 64
FILTER_KAISER_BETA = 10  # 100 dB
ALIAS_FREE_SHARE = 0.29  # of a decimated level's rate
FEW_WINDOWS = 16
MAX_BRIDGED_SHARE = 0.02  # of a window
ROWS_AT_ONCE = 120  # few enough for the cache, and for BLAS to start no threads


@dataclass(frozen=True)
class Level:
    """The windows of one segment at one step of the cascade."""

    depth: int
    rate_hz: float
    window_samples: int
    starts: NDArray[np.int64]

    @property
    def resolution_hz(self) -> float:
        return self.rate_hz / self.window_samples


def plan_levels(count: int, rate_hz: float, holes: Spans, window_samples: int) -> list[Level]:
    """Windows that overlap by half or a little more, and fill the stretches between the holes.

    A hole shorter than one sample of a level does not break that level's windows. Where few
    windows fit, they are half as long, so that less is lost under the taper at the ends.
    """
    levels: list[Level] = []
    step, lead = 1, 0.0  # sample j of a level lies at sample `lead` + j × `step` of the record
    while count > window_samples // 2:
        for size in (window_samples, window_samples // 2):
            starts = _window_starts(count, (holes - lead) / step, size)
            if len(starts) >= FEW_WINDOWS:
                break
        levels.append(Level(len(levels), rate_hz / step, size, starts))
        lead += step * (FILTER_TAPS - 1) / 2
        step *= DECIMATION
        count = _decimated_count(count)
    return levels


def _window_starts(count: int, holes: Floats, size: int) -> NDArray[np.int64]:
    widths = holes[:, 1] - holes[:, 0]
    long = holes[widths >= 1]
    breaks = merged([np.stack([np.floor(long[:, 0]), np.ceil(long[:, 1])], 1).astype(np.int64)])
    stretches = np.r_[0, breaks.clip(0, count).ravel(), count].reshape(-1, 2)
    parts = [np.empty(0, np.int64)]
    # The first difference takes one sample more than the window.
    for first, end in stretches[lengths(stretches) > size]:
        room = end - first - size - 1
        hops = -(-room // (size // 2)) if room >= size // 8 else 0
        parts.append(np.linspace(first, first + room, hops + 1).astype(np.int64))
    starts = np.concatenate(parts)
    if not len(holes):
        return starts
    total = np.cumsum(widths)
    before = np.interp([starts, starts + size], holes.ravel(), np.c_[total - widths, total].ravel())
    return starts[before[1] - before[0] <= MAX_BRIDGED_SHARE * size]


def cascade(values: Floats) -> Iterator[Floats]:
    """The series, and then each decimation of it. The filter is the same for every channel."""
    time = np.arange(FILTER_TAPS) - (FILTER_TAPS - 1) / 2
    taps = np.sinc(time / DECIMATION) * np.kaiser(FILTER_TAPS, FILTER_KAISER_BETA)
    # The filter as a matrix, from two rows of as many samples as it has taps to one row's outputs.
    shifts = range(0, FILTER_TAPS, DECIMATION)
    matrix = np.array([np.pad(taps / taps.sum(), (each, FILTER_TAPS - each)) for each in shifts]).T
    upper, lower = np.split(matrix, 2)
    while True:
        yield values
        filtered = np.empty((len(values) // FILTER_TAPS, len(shifts)))
        for first in range(0, len(filtered), ROWS_AT_ONCE):
            some = values[first * FILTER_TAPS : (first + ROWS_AT_ONCE + 1) * FILTER_TAPS]
            if first + ROWS_AT_ONCE >= len(filtered):
                some = np.pad(some, (0, FILTER_TAPS - len(some) % FILTER_TAPS))
            rows = some.reshape(-1, FILTER_TAPS)[: len(filtered) - first + 1]
            filtered[first : first + ROWS_AT_ONCE] = rows[:-1] @ upper + rows[1:] @ lower
        values = filtered.ravel()[: _decimated_count(len(values))]


def _decimated_count(count: int) -> int:
    return (count - FILTER_TAPS) // DECIMATION + 1


def coefficients(values: Floats, level: Level, harmonics: range) -> NDArray[np.complex64]:
    """(harmonic, window), scaled so that the mean of |c|² is the one-sided power per hertz.

    The series is prewhitened by its first difference, whose response is divided out again. That
    also detrends it: a linear trend becomes a constant, which Hann's taper keeps out of every
    harmonic above the first.
    """
    size, taper = level.window_samples, _hann(level.window_samples)
    differences = np.empty(len(values) - 1, np.float32)
    np.subtract(values[1:], values[:-1], out=differences, casting="same_kind")
    windows = sliding_window_view(differences, size)
    whitening = np.exp(2j * np.pi * np.array(harmonics) / size) - 1
    scale = size * np.sqrt(2 / (level.rate_hz * np.sum(taper**2))) / whitening
    found = np.empty((len(harmonics), len(level.starts)), np.complex64)
    for first in range(0, len(level.starts), ROWS_AT_ONCE):
        some = windows[level.starts[first : first + ROWS_AT_ONCE]]
        some *= taper.astype(np.float32)
        spectrum = np.fft.rfft(some, norm="forward")
        found[:, first : first + len(some)] = spectrum[:, harmonics.start : harmonics.stop].T
    found *= scale.astype(np.complex64)[:, None]
    return found


def independent_count(level: Level, weights: Floats) -> float:
    """How many independent estimates a weighted mean over neighbouring harmonics is worth.

    (Σw)² / Σ w w' |c|², over all pairs of coefficients, where c is the correlation that the taper
    and the overlap give a pair in white noise (Welch, 1967).
    """
    size, taper = level.window_samples, _hann(level.window_samples)
    apart = np.abs(np.subtract.outer(np.arange(len(weights)), np.arange(len(weights))))
    hops, pairs = np.unique(np.diff(level.starts), return_counts=True)
    total = 0.0
    for hop, count in [(0, len(level.starts)), *zip(hops, 2 * pairs, strict=True)]:
        if hop < size:
            shared = np.fft.rfft(taper[hop:] * taper[: size - hop], size) / np.sum(taper**2)
            total += count * (weights @ np.abs(shared[apart]) ** 2 @ weights)
    return float((len(level.starts) * weights.sum()) ** 2 / total) if total else 0.0


def _hann(size: int) -> Floats:
    return np.sin(np.pi * (np.arange(size) + 0.5) / size) ** 2
