"""Recorded channels, and the stretches of time that they share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Complexes, Floats
from geophysics.errors import GeophysicsError

LOCAL = ("hx", "hy", "ex", "ey")
REMOTE = ("rx", "ry")
NAMES = (*LOCAL, "hz", *REMOTE)
MIN_CROSSING_DEG = 10


@dataclass(frozen=True)
class Channel:
    """One unbroken recording of one of `NAMES`. NaN marks a missing sample.

    A field F of frequency f is recorded as `gain` × `response(f)` × F; the response is NaN where
    it is unknown. Sample n was taken at `start_s` + `delay_s` + n / `rate_hz`. Without an azimuth,
    an x channel points north and a y channel east.
    """

    name: str
    samples: NDArray[Any]
    rate_hz: float
    start_s: float = 0.0
    gain: float = 1.0
    response: Callable[[Floats], Complexes] | None = None
    azimuth_deg: float | None = None
    delay_s: float = 0.0

    @property
    def end_s(self) -> float:
        return self.start_s + len(self.samples) / self.rate_hz

    def sensitivity(self, frequency_hz: Floats) -> Complexes:
        """What the Fourier coefficients are to be divided by. A late sample leads in phase."""
        lead: Complexes = np.exp(2j * np.pi * frequency_hz * self.delay_s)
        return self.gain * (lead * self.response(frequency_hz) if self.response else lead)


@dataclass(frozen=True)
class Segment:
    """Channels by name, of one rate, start and length."""

    channels: dict[str, Channel]

    @property
    def rate_hz(self) -> float:
        return self.channels["hx"].rate_hz

    @property
    def start_s(self) -> float:
        return self.channels["hx"].start_s

    def __len__(self) -> int:
        return len(self.channels["hx"].samples)

    def to_north_east(self, field: str) -> Floats:
        """The matrix that takes the pair of sensors of "e", "h" or "r" to north and east.

        A sensor at azimuth a measures Fx cos a + Fy sin a, so the two need not be orthogonal.
        """
        given = (self.channels[field + axis].azimuth_deg for axis in "xy")
        x_deg, y_deg = (
            usual if each is None else each for each, usual in zip(given, (0, 90), strict=True)
        )
        if abs(np.sin(np.radians(y_deg - x_deg))) < np.sin(np.radians(MIN_CROSSING_DEG)):
            raise GeophysicsError(
                "The sensors {field}x and {field}y are nearly parallel, at {x:g}° and {y:g}°.",
                field=field,
                x=x_deg,
                y=y_deg,
            )
        angles = np.radians([x_deg, y_deg])
        return np.linalg.inv(np.stack([np.cos(angles), np.sin(angles)], axis=1)).round(15)


def align(channels: Sequence[Channel], needed: Sequence[str] = LOCAL) -> list[Segment]:
    """Each stretch in which all the needed channels were recorded at one rate.

    Hz joins a stretch that it covers. What is left of a sample between the channels' clocks
    becomes their delay. Recordings of the same name and rate must not overlap.
    """
    groups = [[each] for each in channels if each.name == needed[0]]
    for name in needed[1:]:
        groups = [
            [*group, each]
            for group in groups
            for each in channels
            if each.name == name and _shared_samples([*group, each]) > 0
        ]
    for group in groups:
        # An Hz that stopped a moment early is worth the samples that the others lose.
        least = 0.9 * _shared_samples(group)
        vertical = (each for each in channels if each.name == "hz")
        group += [each for each in vertical if _shared_samples([*group, each]) >= least][:1]
    segments = filter(len, map(_cut, groups))
    return sorted(segments, key=lambda each: (-each.rate_hz, each.start_s))


def _shared_samples(group: Sequence[Channel]) -> int:
    if any(abs(each.rate_hz / group[0].rate_hz - 1) > 1e-7 for each in group):
        return 0
    shared_s = min(each.end_s for each in group) - max(each.start_s for each in group)
    return round(shared_s * group[0].rate_hz)


def _cut(group: Sequence[Channel]) -> Segment:
    rate_hz, start_s = group[0].rate_hz, max(each.start_s for each in group)
    offsets = np.array([(start_s - each.start_s - each.delay_s) * rate_hz for each in group])
    firsts = np.round(offsets).astype(int)
    skipped = max(0, -int(firsts.min()))
    count = min(len(each.samples) - first for each, first in zip(group, firsts, strict=True))
    return Segment(
        {
            each.name: replace(
                each,
                samples=each.samples[first + skipped : first + max(count, skipped)],
                rate_hz=rate_hz,
                start_s=start_s + skipped / rate_hz,
                delay_s=float(first - offset) / rate_hz,
            )
            for each, first, offset in zip(group, firsts, offsets, strict=True)
        }
    )
