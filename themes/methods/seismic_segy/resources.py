"""A section's samples: exact for scripts, and decimated for the plots."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from formats.measurements import plain
from formats.seismic.segy.decimation import decimated
from themes.methods.seismic_segy.stored_section import grid, stored_segy, trace_positions
from themes.native import Resource
from themes.shared.resources import resource_url, whole_numbers

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord

SAMPLES_A_PAGE = 250_000
MAX_PICTURE_SIZE = 2048


def traces(record: "StoredRecord", query: Mapping[str, str]) -> Resource:
    """JSON with the traces from `first` to `last`, counted from 1. `next` goes on from there."""
    segy = stored_segy(record)
    count = segy.trace_count
    first, last = whole_numbers(query, first=(1, 1, count), last=(count, 1, count))
    _require_order(first, last)
    stop = min(last, first - 1 + max(SAMPLES_A_PAGE // segy.sample_count, 1))
    headers, samples = segy.read(first - 1, stop)
    numbers = np.arange(first, stop + 1)
    x, y = trace_positions(record, numbers.astype(np.float64))
    following = f"{resource_url(record, 'traces')}?first={stop + 1}&last={last}"
    content = {
        "count": last - first + 1,
        "next": following if stop < last else None,
        "interval_ms": segy.interval_ms,
        "epsg": record.dataset.epsg,
        "trace": numbers,
        "cdp": headers["CDP"],
        "x": x,
        "y": y,
        "delay_ms": segy.delays_ms(headers),
        "samples": samples,
    }
    return Resource(json.dumps(plain(content), separators=(",", ":")).encode(), "application/json")


def section(record: "StoredRecord", query: Mapping[str, str]) -> Resource:
    """`columns` × `rows` little-endian 4-byte floats, column after column.

    They stand for the traces `first` to `last` and the samples `top` to `bottom`, counted from 1.
    """
    whole = grid(record)
    trace_count, sample_count = int(whole["traces"]), int(whole["samples"])
    first, last, top, bottom, columns, rows = whole_numbers(
        query,
        first=(1, 1, trace_count),
        last=(trace_count, 1, trace_count),
        top=(1, 1, sample_count),
        bottom=(sample_count, 1, sample_count),
        columns=(MAX_PICTURE_SIZE, 1, MAX_PICTURE_SIZE),
        rows=(MAX_PICTURE_SIZE, 1, MAX_PICTURE_SIZE),
    )
    _require_order(first, last)
    _require_order(top, bottom)
    across, down = range(first - 1, last), range(top - 1, bottom)
    size = min(columns, len(across)), min(rows, len(down))
    values = decimated(stored_segy(record), across, down, *size, whole["start_ms"])
    return Resource(values.astype("<f4").tobytes(), "application/octet-stream")


def _require_order(start: int, end: int) -> None:
    if start > end:
        raise ValueError(
            _("The range {start} to {end} runs backwards.").format(start=start, end=end)
        )
