"""From aligned time series to the impedance, the tipper and their errors."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Complexes, Floats
from geophysics.errors import GeophysicsError
from geophysics.mt.bands import LOWEST_HARMONIC, even_periods_s
from geophysics.mt.defects import Defects, find_defects, is_dead
from geophysics.mt.fields import Fields
from geophysics.mt.recording import NAMES, Segment
from geophysics.mt.regression import fit, products
from geophysics.mt.spans import lengths

SHORTEST_PERIOD_SAMPLES = 4
MIN_ESTIMATES = 12  # for a band that was not asked for by its period
MIN_ESTIMATES_ASKED = 5
MAX_SHARE_LOST_TO_HZ = 0.25


@dataclass(frozen=True, kw_only=True)
class Settings:
    robust: bool = True
    despike: bool = True  # only where `robust`
    periods_s: Sequence[float] = ()  # else `bands_per_decade`, as far as the record allows
    bands_per_decade: int = 8
    q: float = 3.0  # a band's centre frequency over its width
    window_samples: int = 256
    excluded_s: Sequence[tuple[float, float]] = ()


@dataclass(frozen=True)
class TransferFunctions:
    """By rising period. What a band lacks, for want of Hz or of a remote site, is NaN."""

    period_s: Floats
    impedance: Complexes  # (n, 2, 2)
    impedance_covariance: Complexes  # (n, 4, 4): <Δ Δ*> of xx, xy, yx, yy
    tipper: Complexes  # (n, 2)
    tipper_covariance: Complexes  # (n, 2, 2)
    cross_powers: Complexes  # (n, 7, 7): <Fi Fj*> per hertz, in the order of `NAMES`
    estimates: Floats  # independent ones
    rate_hz: Floats  # of the recording that gave the band
    defects: list[Defects]  # of each segment
    uncalibrated_s: Floats  # the periods that were lost because a response is unknown there

    @property
    def has_remote(self) -> NDArray[np.bool_]:
        return np.isfinite(self.cross_powers[:, -1, -1])

    @property
    def has_tipper(self) -> NDArray[np.bool_]:
        return np.isfinite(self.tipper[:, 0])


def transfer_functions(
    segments: Sequence[Segment],
    settings: Settings = Settings(),
    progress: Callable[[float], None] = lambda _fraction: None,
) -> TransferFunctions:
    """E = Z H and Hz = T H in each band, with rx and ry as references where a segment has them.

    Segments of one rate and the same channels are pooled. Where several rates give a band, one
    with a remote site is preferred, and then the one with the smallest errors.
    """
    for name, channel in (each for segment in segments for each in segment.channels.items()):
        if is_dead(channel.samples):
            raise GeophysicsError("The channel {name} is dead: it does not vary.", name=name)
    checked = [_checked(each, settings) for each in segments]
    defects, pools = [each for _, each in checked], defaultdict(list)
    for each, its_defects in checked:
        pools[each.rate_hz, frozenset(each.channels)].append((each, its_defects))
    found: dict[float, list[_Estimate]] = defaultdict(list)
    lost: dict[float, str] = {}
    done, total = 0.0, sum(map(len, segments))
    for pool in pools.values():
        periods_s = _periods_s([each for each, _ in pool], settings)
        spectra = [Fields(*each, periods_s, settings.q, settings.window_samples) for each in pool]
        for period_s in periods_s:
            estimate = _estimate(spectra, period_s, settings)
            if isinstance(estimate, str):
                lost[period_s] = estimate
            else:
                found[period_s].append(estimate)
            done += sum(len(each) for each, _ in pool) / len(periods_s)
            progress(min(done / total, 1.0))
    if not found:
        raise _nothing_found(segments, defects, set(lost.values()), settings)
    best = [min(found[period_s], key=_rank) for period_s in sorted(found)]
    columns = {name: np.array([vars(each)[name] for each in best]) for name in vars(best[0])}
    uncalibrated = [each for each in lost if lost[each] == "response" and each not in found]
    return TransferFunctions(**columns, defects=defects, uncalibrated_s=np.sort(uncalibrated))


def _checked(segment: Segment, settings: Settings) -> tuple[Segment, Defects]:
    """A failing Hz is dropped before it costs the impedance much of the record."""
    defects = find_defects(segment, settings.excluded_s, settings.robust and settings.despike)
    others = Defects({key: each for key, each in defects.spans.items() if key[0] != "hz"})
    left, without_hz = (len(segment) - lengths(e.holes()).sum() for e in (defects, others))
    if left >= (1 - MAX_SHARE_LOST_TO_HZ) * without_hz:
        return segment, defects
    return Segment({name: e for name, e in segment.channels.items() if name != "hz"}), others


def _periods_s(segments: Sequence[Segment], settings: Settings) -> list[float]:
    if settings.periods_s:
        asked = np.sort(settings.periods_s)
        return list(asked[np.r_[True, asked[1:] > asked[:-1] * 1.0001]])
    shortest_s = SHORTEST_PERIOD_SAMPLES / segments[0].rate_hz
    longest_s = max(map(len, segments)) / segments[0].rate_hz / LOWEST_HARMONIC
    return list(even_periods_s(shortest_s, longest_s, settings.bands_per_decade))


@dataclass(frozen=True)
class _Estimate:
    period_s: float
    impedance: Complexes
    impedance_covariance: Complexes
    tipper: Complexes
    tipper_covariance: Complexes
    cross_powers: Complexes
    estimates: float
    rate_hz: float


def _estimate(pool: Sequence[Fields], period_s: float, settings: Settings) -> _Estimate | str:
    """The estimate, or why there is none: "short", "response" or "singular"."""
    least = MIN_ESTIMATES_ASKED if settings.periods_s else MIN_ESTIMATES
    if sum(each.bands[period_s].independent for each in pool if period_s in each.bands) < least:
        return "short"
    parts = [part for each in pool if (part := each.in_band(period_s, settings.robust))]
    independent = sum(band.independent for band, _ in parts)
    if independent < least:
        return "short" if parts else "response"
    fields = parts[0][1] if len(parts) == 1 else np.hstack([each for _, each in parts])
    shares = [np.repeat(band.weights, len(band.level.starts)) for band, _ in parts]
    weights = np.concatenate(shares, dtype=np.float32)
    if not weights.all():
        fields, weights = np.compress(weights > 0, fields, axis=1), weights[weights > 0]
    names, inputs = pool[0].names, fields[:2]
    outputs, references = fields[2 : 4 + ("hz" in names)], fields[-2:] if "rx" in names else inputs
    try:
        result = fit(outputs, inputs, references, weights, independent, settings.robust)
    except np.linalg.LinAlgError:
        return "singular"
    if result.independent < MIN_ESTIMATES_ASKED - 1:
        return "short"
    powers = np.full((len(NAMES), len(NAMES)), np.nan, complex)
    places = [NAMES.index(name) for name in names]
    fields *= np.sqrt(result.weights / result.weights.sum())
    powers[np.ix_(places, places)] = products(fields, fields)
    return _Estimate(
        period_s,
        result.transfer[:2],
        result.covariance[:4, :4],
        result.transfer[2] if "hz" in names else np.full(2, np.nan, complex),
        result.covariance[4:, 4:] if "hz" in names else np.full((2, 2), np.nan, complex),
        powers,
        result.independent,
        pool[0].segment.rate_hz,
    )


def _rank(estimate: _Estimate) -> tuple[bool, bool, float]:
    is_alone = bool(np.isnan(estimate.cross_powers[-1, -1]))
    is_scant = estimate.estimates < 2 * MIN_ESTIMATES  # its errors are themselves uncertain
    return is_scant, is_alone, float(np.trace(estimate.impedance_covariance).real)


def _nothing_found(
    segments: Sequence[Segment], defects: Sequence[Defects], causes: set[str], settings: Settings
) -> GeophysicsError:
    if "singular" in causes:
        return GeophysicsError(
            "The two horizontal magnetic channels of a site are not independent signals."
            " Check that neither is dead or a copy of the other."
        )
    if "response" in causes:
        return GeophysicsError("The calibration does not cover the frequencies of the record.")
    count = sum(map(len, segments))
    counts = {"count": count, "good": count - sum(lengths(e.holes()).sum() for e in defects)}
    if settings.periods_s:
        return GeophysicsError(
            "The record is too short or too slowly sampled for the periods asked for:"
            " {good} of its {count} samples are usable.",
            **counts,
        )
    return GeophysicsError(
        "The record is too short: {good} of its {count} samples are usable, and one band needs"
        " about {least} in a row.",
        least=settings.window_samples,
        **counts,
    )
