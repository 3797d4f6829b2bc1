"""Finds what is not signal in a time series: gaps, saturation, stuck stretches and spikes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats
from geophysics.mt.recording import REMOTE, Segment
from geophysics.mt.spans import NO_SPANS, Spans, bridged, lengths, merged, spans_of

SPIKE_SIGMAS = 7
WITNESS_SIGMAS = 4
WITNESS_SHARE = 0.2  # of a spike's height in sigmas, that makes another field's a match for it
MENDED_SAMPLES = 4  # a longer spike is left out, as a gap is
LONGEST_SPIKE_SAMPLES = 2048
PULSE_SAMPLES = 64
SCALE_BLOCK_SAMPLES = 8192
MEDIAN_TO_SIGMA = 1.4826


@dataclass(frozen=True)
class Defects:
    """Spans of samples by channel and cause: "gap", "saturated", "stuck", "excluded", "spike"."""

    spans: dict[tuple[str, str], Spans]

    def of(self, name: str) -> Spans:
        return merged(each for (channel, _cause), each in self.spans.items() if channel == name)

    def holes(self) -> Spans:
        """What is left out of all channels: everything but the short spikes."""
        return merged(
            each[lengths(each) > MENDED_SAMPLES] if cause == "spike" else each
            for (_name, cause), each in self.spans.items()
        )


def find_defects(
    segment: Segment, excluded_s: Sequence[tuple[float, float]] = (), despike: bool = True
) -> Defects:
    """`excluded_s` holds ranges of time, on the clock of the channels' starts."""
    places = (np.reshape(excluded_s, (-1, 2)) - segment.start_s) * segment.rate_hz
    places = np.stack([np.ceil(places[:, 0]), np.floor(places[:, 1]) + 1], axis=1)
    excluded = places.clip(0, len(segment)).astype(np.int64)
    excluded = merged([excluded[lengths(excluded) > 0]])
    found: dict[tuple[str, str], Spans] = {}
    jolts = {}
    for name, channel in segment.channels.items():
        faults = _faults(np.asarray(channel.samples)) | {"excluded": excluded}
        found |= {(name, cause): spans for cause, spans in faults.items()}
        if despike and len(segment) > 64:
            jolts[name] = _jolts(bridged(channel.samples, merged(faults.values())))
    for name, own in jolts.items():
        witnesses = [jolts[each] for each in _witnesses(name, "rx" in jolts)]
        is_natural = np.zeros(len(own.spikes), bool)
        least = np.maximum(WITNESS_SIGMAS, WITNESS_SHARE * own.highest(own.spikes))
        for each in witnesses:
            is_natural |= each.highest(own.spikes + np.array([-2, 2])) >= least
        found[name, "spike"] = own.spikes[~is_natural]
    return Defects({key: spans for key, spans in found.items() if len(spans)})


def is_dead(samples: NDArray) -> bool:
    """Whether a channel holds one value throughout, or none."""
    return not np.fmax.reduce(samples) > np.fmin.reduce(samples)


def _faults(samples: NDArray) -> dict[str, Spans]:
    repeats = spans_of(samples[1:] == samples[:-1]) + np.array([0, 1])
    sizes = lengths(repeats)
    # A coarse converter repeats values in good data too.
    is_coarse = sizes[sizes < 16].sum() > 0.1 * len(samples)
    stuck = repeats[sizes >= (256 if is_coarse else 16)]
    known = np.isfinite(samples)
    values = samples if known.all() else samples[known]
    saturated = NO_SPANS
    for extreme in (np.max, np.min) if len(values) else ():
        rail = extreme(values)
        if (count := np.count_nonzero(values == rail)) >= 3 and count < len(values):
            # Free values grow rarer towards their extreme; clipped ones pile up on it.
            next_value = extreme(values[values != rail])
            if count > 2 * np.count_nonzero(values == next_value):
                saturated = merged([saturated, spans_of(samples == rail)])
    stuck = stuck[~np.isin(stuck[:, 0], saturated[:, 0])]
    return {"gap": spans_of(~known), "saturated": saturated, "stuck": stuck}


def _witnesses(name: str, has_remote: bool) -> Sequence[str]:
    """Lightning reaches these channels too, while a fault or a fence does not."""
    if name in REMOTE:
        return ("hx", "hy")
    if has_remote:
        return REMOTE
    return ("hx", "hy") if name.startswith("e") else ("ex", "ey")


@dataclass(frozen=True)
class _Jolts:
    """Where a channel's second difference is large, by how many sigmas, and its spikes."""

    places: NDArray[np.int64]
    sigmas: Floats
    spikes: Spans

    def highest(self, spans: Spans) -> Floats:
        return _highest(self.places, self.sigmas, spans)


def _jolts(values: Floats) -> _Jolts:
    """A spike is a stretch between jolts, after which the channel is back at its level."""
    bends = np.correlate(values, [1, -2, 1])
    np.abs(bends, out=bends)
    block_sigma = _block_sigma(bends)
    large = np.flatnonzero(bends > WITNESS_SIGMAS * block_sigma.min())
    places, heights = large + 1, bends[large]
    sigmas = heights / block_sigma[large // SCALE_BLOCK_SAMPLES]

    def returns(spans: Spans, share: float) -> NDArray[np.bool_]:
        net = np.abs(values[spans[:, 1]] - values[spans[:, 0] - 1])
        is_short = lengths(spans) <= LONGEST_SPIKE_SAMPLES
        return is_short & (net < share * _highest(places, heights, spans))

    single = merged([places[sigmas > SPIKE_SIGMAS, None] + np.array([0, 1])], within=2)
    is_spike = returns(single, 0.2)
    # A step may be undone a little later, which makes one pulse of all that lies between.
    pulses, steps = merged([single], within=PULSE_SAMPLES), single[~is_spike, 0]
    has_step = lengths(np.searchsorted(steps, pulses)) > 0
    spans = merged([single[is_spike], pulses[has_step & returns(pulses, 0.5)]])
    # The second difference is large at the good sample on either side, too.
    return _Jolts(places, sigmas, spans + np.outer(lengths(spans) >= 3, [1, -1]))


def _block_sigma(bends: Floats) -> Floats:
    """The spread in each block or its neighbours, so that a noisy spell is not all spikes."""
    stride = 32
    some = bends[::stride]
    some = np.pad(some, (0, -len(some) % (SCALE_BLOCK_SAMPLES // stride)), mode="reflect")
    medians = np.median(some.reshape(-1, SCALE_BLOCK_SAMPLES // stride), axis=1)
    medians = np.pad(np.maximum(medians, np.median(medians)), 1, mode="edge")
    sigma = MEDIAN_TO_SIGMA * np.max([medians[:-2], medians[1:-1], medians[2:]], axis=0)
    return np.where(sigma > 0, sigma, np.inf)


def _highest(places: NDArray[np.int64], heights: Floats, spans: Spans) -> Floats:
    """The greatest height within each span, or zero."""
    bounds = np.searchsorted(places, spans)
    greatest = np.maximum.reduceat(np.append(heights, 0), bounds.ravel())[::2]
    return np.where(lengths(bounds) > 0, greatest, 0)
