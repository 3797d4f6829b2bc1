"""From aligned time series to the impedance, the tipper and their errors."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geophysics.errors import GeophysicsError
from geophysics.impedance import Complexes, Floats
from geophysics.mt.bands import LOWEST_HARMONIC, Band, choose_band, even_periods_s
from geophysics.mt.defects import Defects, find_defects, is_dead
from geophysics.mt.recording import NAMES, Segment
from geophysics.mt.regression import Coefficients, fit, power, products
from geophysics.mt.spans import bridged, lengths
from geophysics.mt.spectra import cascade, coefficients, plan_levels

SHORTEST_PERIOD_SAMPLES = 4
MIN_ESTIMATES = 12  # for a band that was not asked for by its period
MIN_ESTIMATES_ASKED = 5
MEDIAN_WINDOWS = 512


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
    despike = settings.robust and settings.despike
    defects = [find_defects(each, settings.excluded_s, despike) for each in segments]
    pools = defaultdict(list)
    for each, its_defects in zip(segments, defects, strict=True):
        pools[each.rate_hz, frozenset(each.channels)].append((each, its_defects))
    found: dict[float, list[_Estimate]] = defaultdict(list)
    lost: dict[float, str] = {}
    done, total = 0.0, sum(map(len, segments))
    for pool in pools.values():
        periods_s = _periods_s([each for each, _ in pool], settings)
        spectra = [_Spectra(*each, periods_s, settings) for each in pool]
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


def _periods_s(segments: Sequence[Segment], settings: Settings) -> list[float]:
    if settings.periods_s:
        asked = np.sort(settings.periods_s)
        return list(asked[np.r_[True, asked[1:] > asked[:-1] * 1.0001]])
    shortest_s = SHORTEST_PERIOD_SAMPLES / segments[0].rate_hz
    longest_s = max(map(len, segments)) / segments[0].rate_hz / LOWEST_HARMONIC
    return list(even_periods_s(shortest_s, longest_s, settings.bands_per_decade))


class _Spectra:
    """The coefficients that one segment has for the bands."""

    def __init__(
        self, segment: Segment, defects: Defects, periods_s: Sequence[float], settings: Settings
    ) -> None:
        self.segment = segment
        self.names = [name for name in NAMES if name in segment.channels]
        self._axes = {name[0]: segment.to_north_east(name[0]) for name in self.names if "x" in name}
        holes = defects.holes()
        levels = plan_levels(len(segment), segment.rate_hz, holes, settings.window_samples)
        bands = {each: choose_band(levels, 1 / each, settings.q) for each in periods_s}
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

    def fields(self, band: Band, frequency_hz: float) -> Coefficients | None:
        """(channel, coefficient), calibrated and in north-east axes. None without a response.

        The harmonics are brought to one magnetic power, and E loses the √f of a uniform earth,
        so that the estimate belongs to the band's centre whatever the source's spectrum.
        """
        depth, names, harmonic_hz = band.level.depth, self.names, band.frequency_hz
        first = band.harmonics.start - self._harmonics[depth].start
        raw = [self._stored[name, depth][first : first + len(harmonic_hz)] for name in names]
        gains = np.array([self.segment.channels[name].sensitivity(harmonic_hz) for name in names])
        if not np.isfinite(gains).all():
            return None
        gains[2:4] *= np.sqrt(harmonic_hz / frequency_hz)
        some = slice(None, None, 1 + len(band.level.starts) // MEDIAN_WINDOWS)
        magnetic = sum(power(raw[row][:, some] / gains[row, :, None]) for row in (0, 1))
        logs = np.log(np.median(magnetic, axis=1) + np.finfo(float).tiny)
        gains *= np.exp((logs - np.average(logs, weights=band.weights)) / 2)
        fields = np.empty((len(names), *raw[0].shape), np.complex64)
        for row, values in enumerate(raw):
            np.multiply(values, (1 / gains[row, :, None]).astype(np.complex64), out=fields[row])
        for field, matrix in self._axes.items():
            if not np.array_equal(matrix, np.eye(2)):
                pair = fields[names.index(field + "x") :][:2]
                pair[:] = [a * pair[0] + b * pair[1] for a, b in matrix.tolist()]
        return fields.reshape(len(names), -1)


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


def _estimate(pool: Sequence[_Spectra], period_s: float, settings: Settings) -> _Estimate | str:
    """The estimate, or why there is none: "short", "response" or "singular"."""
    least = MIN_ESTIMATES_ASKED if settings.periods_s else MIN_ESTIMATES
    if sum(each.bands[period_s].independent for each in pool if period_s in each.bands) < least:
        return "short"
    parts = list(_calibrated(pool, period_s))
    independent = sum(band.independent for band, _ in parts)
    if independent < least:
        return "response"
    fields = parts[0][1] if len(parts) == 1 else np.hstack([each for _, each in parts])
    shares = [np.repeat(band.weights, len(band.level.starts)) for band, _ in parts]
    weights = np.concatenate(shares, dtype=np.float32)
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


def _calibrated(pool: Sequence[_Spectra], period_s: float) -> Iterator[tuple[Band, Coefficients]]:
    for each in pool:
        band = each.bands.get(period_s)
        if band and (fields := each.fields(band, 1 / period_s)) is not None:
            yield band, fields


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
