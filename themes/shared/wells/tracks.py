"""Builds the plot `tracks`: which curves share a track, on what scale, and the rock columns."""

import json
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from formats.logs.las import Log
from formats.measurements import Series, plain
from formats.nulls import likely_filler
from formats.text.headings import heading_key
from formats.units import metres_per
from themes.native import Plot, Resource
from themes.shared.resources import whole_numbers
from themes.shared.wells.thinning import envelope, steps_between

FIRST_TRACKS = 7
FIRST_CURVES = 3  # of a track
MAX_CLASSES = 200
PAGE_VALUES = 20_000  # of all the logs in a page; the plot then fetches what it shows
DETAIL_VALUES = 300_000
POINTS = range(4, 4001)  # of a curve
SAMPLE_STEPS = 20_000  # that settle a scale
SCALE_PERCENTILES = (0.2, 99.8)  # so that a spike does not flatten the curve

_LITHOLOGY = r"testd|interp|lit[ho].*"


class Family(NamedTuple):
    """Curves of one family and one unit share a track. Both patterns match `heading_key`s."""

    mnemonics: str
    units: str = ""
    log: bool = False
    reversed: bool = False


# From left to right, as on a printed log.
_FAMILIES = (
    Family(r"gr|gre|gr\d|[cse]gr|gam.*|..gr"),
    Family(r"sp|ssp|..sp"),
    Family(r"\d?cal.*|hcal|bs"),
    Family(r"r|res[dms]|r\d+|rt|rf|il[dm]?|ll[ds]?|m?sfl.?|\d+n|6l", r"ohm.*|ωm?", log=True),
    Family(r"rho[bz]|den.*|d|brd|lsd|d(far|near)"),
    Family(r"[nds]phi.*|phi.|poro?|tnph|npor", reversed=True),
    Family(r"dt[cs]?o?|ac|son.?", reversed=True),
)


def tracks_plots(log: Log, title: str, url: str = "", log_count: int = 1) -> list[Plot]:
    """Nothing for a log without a numeric index. `url` gives its `tracks_detail`."""
    spec = _spec(log, PAGE_VALUES // log_count)
    return [Plot("tracks", title, spec | {"url": url})] if spec else []


def tracks_detail(logs: Sequence[Log], query: Mapping[str, str]) -> Resource:
    """The plot of one log, from the depth `top` to `bottom` in the log's own unit."""
    rest = {name: text for name, text in query.items() if name not in ("top", "bottom")}
    (number,) = whole_numbers(rest, log=(1, 1, len(logs)))
    try:
        top, bottom = float(query.get("top", "-inf")), float(query.get("bottom", "inf"))
    except ValueError:
        top = bottom = np.nan
    if not top <= bottom:
        raise ValueError(_("The parameters top and bottom must be depths, the shallower first."))
    spec = _spec(logs[number - 1], DETAIL_VALUES, top, bottom) if logs else None
    if spec is None:
        raise ValueError(_("The record has no curves to plot."))
    return Resource(json.dumps(spec, separators=(",", ":")).encode(), "application/json")


def _spec(
    log: Log, budget: int, top: float = -np.inf, bottom: float = np.inf
) -> dict[str, Any] | None:
    """The tracks and their scales are those of the whole log, whatever part is asked for."""
    index = log.depth or log.series[0]
    if isinstance(index.values, list) or not np.isfinite(index.values).any():
        return None
    is_whole = np.isinf([top, bottom]).all()
    steps = slice(None) if is_whole else steps_between(index.values, top, bottom)
    depth = index.values[steps]
    limit = int(np.clip(budget // len(log.series), POINTS[0], POINTS[-1]))
    rest = [each for each in log.series if each is not index]
    curves = [each for each in rest if not is_classed(each, log)]
    spec = {
        "depth": {"name": index.name, "unit": index.unit, "values": envelope(depth, limit)},
        "tracks": _tracks([each for each in curves if len(_sample(each))], steps, limit),
        "columns": class_columns(log, index, steps, limit),
        "is_thinned": len(depth) > limit,
    }
    return plain(spec) if spec["tracks"] or spec["columns"] else None


def class_columns(log: Log, index: Series, steps: slice, limit: int) -> list[dict[str, Any]]:
    """Lithology first, then other columns of names, then the formations' tops."""
    classed = [each for each in log.series if each is not index and is_classed(each, log)]
    classed.sort(key=lambda each: not re.fullmatch(_LITHOLOGY, heading_key(each.name)))
    columns = [
        *(_class_column(each, index.numbers, steps, limit, log.lithology) for each in classed),
        *(_tops_column(table, index) for name, table in log.tables.items() if name[:4] == "tops"),
    ]
    return [each for each in columns if each["classes"]]


def is_logarithmic(series: Series) -> bool:
    rank = track_order(series)
    return rank < len(_FAMILIES) and _FAMILIES[rank].log and bool((_sample(series) > 0).any())


def _sample(series: Series) -> NDArray[np.float64]:
    """Of its values, evenly spread. Empty only for a curve that has none."""
    values = series.numbers[:: len(series.values) // SAMPLE_STEPS + 1]
    values = values if np.isfinite(values).any() else series.numbers
    return values[np.isfinite(values)]


def is_classed(series: Series, log: Log) -> bool:
    is_coded = bool(log.lithology and re.fullmatch(_LITHOLOGY, heading_key(series.name)))
    return is_coded or isinstance(series.values, list)


def track_order(series: Series) -> int:
    name, unit = heading_key(series.name), heading_key(series.unit)
    by_unit = (
        n for n, each in enumerate(_FAMILIES) if each.units and re.fullmatch(each.units, unit)
    )
    by_name = (n for n, each in enumerate(_FAMILIES) if re.fullmatch(each.mnemonics, name))
    return next(by_unit, next(by_name, len(_FAMILIES)))


def _tracks(curves: list[Series], steps: slice, limit: int) -> list[dict[str, Any]]:
    groups: dict[tuple[int, str, str], list[Series]] = {}
    for series in curves:
        rank = track_order(series)
        array = series.name.partition("[")[0] if rank == len(_FAMILIES) else ""
        groups.setdefault((rank, heading_key(series.unit), array), []).append(series)
    tracks = []
    for place, key in enumerate(sorted(groups, key=lambda key: key[0])):
        family = _FAMILIES[key[0]] if key[0] < len(_FAMILIES) else Family("")
        members = groups[key]
        is_log = any(map(is_logarithmic, members))
        # The fullest come first, as they are the ones shown at the start.
        members.sort(
            key=lambda each: len(_sample(each)) < 0.2 * min(len(each.values), SAMPLE_STEPS / 2)
        )
        shown = FIRST_CURVES if place < FIRST_TRACKS else 0
        tracks.append(
            {
                "unit": members[0].unit,
                "log": is_log,
                "reversed": family.reversed,
                "curves": [
                    _curve(each, is_log, n < shown)
                    | {"values": envelope(each.numbers[steps], limit)}
                    for n, each in enumerate(members)
                ],
            }
        )
    return tracks


def _curve(series: Series, is_log: bool, shown: bool) -> dict[str, Any]:
    values = _sample(series)
    usual = values[values != likely_filler(values)]
    usual = usual[usual > 0] if is_log else usual
    return {
        "name": series.name,
        "description": series.description,
        "range": np.percentile(usual, SCALE_PERCENTILES, method="nearest") if len(usual) else [],
        "shown": shown,
    }


def _class_column(
    series: Series, depth: NDArray[np.float64], steps: slice, limit: int, names: dict[float, str]
) -> dict[str, Any]:
    """Runs of one class, each reaching halfway to the neighbouring steps.

    Where there are more runs than `limit`, the steps are sampled evenly.
    """
    encoded = pa.array(series.values, from_pandas=True)
    encoded = encoded.cast(pa.string()) if pa.types.is_null(encoded.type) else encoded
    encoded = encoded.dictionary_encode()
    column = {"name": series.name, "description": series.description, "classes": []}
    if not 0 < len(encoded.dictionary) <= MAX_CLASSES:
        return column
    labels = [*(_class_name(each, names) for each in encoded.dictionary.to_pylist()), None]
    depth, codes = depth[steps], encoded.indices.fill_null(-1).to_numpy()[steps]
    rows = np.argsort(depth, kind="stable")[: np.isfinite(depth).sum()]
    if np.count_nonzero(np.diff(codes[rows])) > limit:
        rows = rows[np.linspace(0, len(rows) - 1, limit).astype(np.intp)]
    depth, codes = depth[rows], codes[rows]
    edges = np.concatenate([depth[:1], (depth[1:] + depth[:-1]) / 2, depth[-1:]])
    starts = [0, *(np.flatnonzero(np.diff(codes)) + 1), len(codes)]
    runs = ([edges[start], edges[end], labels[codes[start]]] for start, end in pairwise(starts))
    return column | {"classes": [*filter(None, labels)], "intervals": [r for r in runs if r[2]]}


def _class_name(value: float | str | None, names: dict[float, str]) -> str | None:
    return names.get(value, f"{value:g}") if isinstance(value, float) else value


def _tops_column(table: list[Series], index: Series) -> dict[str, Any]:
    """A formation without a base reaches the next top, and the last one the end of the log."""
    by_name = {each.name.upper(): each for each in table}
    tops, names = by_name.get("TOPT"), by_name.get("TOPN")
    intervals = []
    if tops and names and not isinstance(tops.values, list):
        bases = by_name.get("TOPB", tops)
        bases = tops if isinstance(bases.values, list) else bases
        top_depths, base_depths = (_in_unit_of(index, each) for each in (tops, bases))
        for top, base, name in zip(top_depths, base_depths, plain(names.values), strict=True):
            deeper = top_depths[top_depths > top]
            end = base if base > top else min(deeper, default=np.nanmax(index.numbers))
            if name and end > top:
                intervals.append([top, end, str(name)])
    classes = [name for _top, _base, name in intervals]
    return {"name": "TOPS", "description": "", "classes": classes, "intervals": intervals}


def _in_unit_of(index: Series, depths: Series) -> NDArray[np.float64]:
    have, want = metres_per(depths.unit), metres_per(index.unit)
    return depths.numbers * (have / want if have and want else 1.0)
