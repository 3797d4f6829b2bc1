"""Stretches of samples, as rows of a first index and the index after the last."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from geophysics.arrays import Floats

Spans = NDArray[np.int64]
NO_SPANS: Spans = np.empty((0, 2), np.int64)


def spans_of(mask: NDArray[np.bool_]) -> Spans:
    if not mask.any():
        return NO_SPANS
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def lengths(spans: Spans) -> NDArray[np.int64]:
    return spans[:, 1] - spans[:, 0]


def merged(parts: Iterable[Spans], within: int = 0) -> Spans:
    """In order, with those joined that lie no more than `within` samples apart."""
    spans = np.concatenate([NO_SPANS, *parts])
    if not len(spans):
        return spans
    spans = spans[np.argsort(spans[:, 0])]
    reach = np.maximum.accumulate(spans[:, 1])
    apart = spans[1:, 0] > reach[:-1] + within
    return np.stack([spans[np.r_[True, apart], 0], reach[np.r_[apart, True]]], axis=1)


def bridged(samples: NDArray, spans: Spans) -> Floats:
    """The samples with a straight line across each span. The spans are merged ones."""
    values = np.array(samples, dtype=np.float64, copy=True if len(spans) else None)
    if len(spans):
        sizes = lengths(spans)
        inside = np.arange(int(sizes.sum())) + np.repeat(spans[:, 1] - np.cumsum(sizes), sizes)
        ends = np.stack([spans[:, 0] - 1, spans[:, 1]], axis=1).ravel()
        ends = ends[(ends >= 0) & (ends < len(values))]
        values[inside] = np.interp(inside, ends, values[ends]) if len(ends) else 0
    return values
