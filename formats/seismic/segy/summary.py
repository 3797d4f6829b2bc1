"""One pass over a file: its amplitudes, its times, and the headers of a bounded set of traces."""

import math
from dataclasses import dataclass, field

import numpy as np

from formats.seismic.segy.file import IBM_FLOAT, Segy
from formats.seismic.segy.headers import Headers
from geophysics.arrays import Floats
from translation import gettext as _

MAX_LISTED_TRACES = 10_000
_UNNORMALISED_SHARE = 0.02  # IEEE floats taken for IBM ones give about one in sixteen


@dataclass
class Summary:
    """The arrays describe every `step`-th trace and the last; the rest describes all of them."""

    step: int
    numbers: Floats  # from 1
    headers: Headers
    least: Floats
    most: Floats
    rms: Floats
    amplitude: dict[str, float]  # min, max, mean, rms
    delays_ms: tuple[float, float]  # the earliest and the latest
    warnings: list[str] = field(default_factory=list)


def summarise(segy: Segy) -> Summary:
    step = math.ceil(segy.trace_count / MAX_LISTED_TRACES)
    headers, rows, totals = [], [], []
    unnormalised = 0
    for first, traces in segy.raw_blocks():
        samples = segy.decode(traces["samples"])
        is_number = np.abs(samples) <= np.finfo(np.float32).max
        samples[~is_number] = 0
        least = samples.min(axis=1, where=is_number, initial=np.inf)
        most = samples.max(axis=1, where=is_number, initial=-np.inf)
        counts, squares = is_number.sum(axis=1), np.einsum("ij,ij->i", samples, samples)
        delays_ms = segy.delays_ms(traces["header"])
        lows, highs = (least.min(), delays_ms.min()), (most.max(), delays_ms.max())
        totals.append((*lows, *highs, counts.sum(), samples.sum(), squares.sum()))
        index = np.arange(first, first + len(traces))
        listed = (index % step == 0) | (index == segy.trace_count - 1)
        headers.append(traces["header"][listed])
        rms = np.sqrt(squares / np.maximum(counts, 1))
        rows.append(np.column_stack([index + 1, least, most, rms])[listed])
        if segy.format_code == IBM_FLOAT:
            fraction = traces["samples"] & 0xFFFFFF
            unnormalised += int(np.count_nonzero((fraction > 0) & (fraction < 0x100000)))
    by_block = np.array(totals)
    lowest, earliest_ms = by_block[:, :2].min(axis=0)
    highest, latest_ms = by_block[:, 2:4].max(axis=0)
    count, total, total_squares = by_block[:, 4:].sum(axis=0)
    amplitude = {"min": lowest, "max": highest, "mean": total / max(count, 1)}
    amplitude["rms"] = math.sqrt(total_squares / max(count, 1))
    listed_rows = np.concatenate(rows)
    listed_rows[np.isinf(listed_rows)] = np.nan
    numbers, least, most, rms = listed_rows.T
    times = (float(earliest_ms), float(latest_ms))
    warnings = _warnings(segy, int(count), unnormalised)
    return Summary(
        step, numbers, np.concatenate(headers), least, most, rms, amplitude, times, warnings
    )


def _warnings(segy: Segy, number_count: int, unnormalised: int) -> list[str]:
    warnings, count = [], segy.trace_count * segy.sample_count
    if number_count < count:
        text = _("{count} samples are not finite numbers. They are plotted as zero.")
        warnings.append(text.format(count=count - number_count))
    if unnormalised > _UNNORMALISED_SHARE * count:
        text = _(
            "The sample format is suspect. The samples were read as IBM floats, as the header "
            "says, but {count} of them are not normalised. If they are IEEE floats, set bytes "
            "3225-3226 to 5."
        )
        warnings.append(text.format(count=unnormalised))
    return warnings
