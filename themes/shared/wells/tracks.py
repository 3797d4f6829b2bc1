"""Builds the plot `tracks`: which curves share a track, on what scale, and the rock columns."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.logs.las import Log
from formats.measurements import Series, plain
from formats.nulls import likely_filler
from formats.text.headings import heading_key
from formats.units import metres_per
from themes.native import Plot

FIRST_TRACKS = 7
FIRST_CURVES = 3  # of a track
MAX_CLASSES = 200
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


def tracks_plots(log: Log, title: str) -> list[Plot]:
    """Nothing for a log that has neither a depth nor a numeric index."""
    index = log.depth or log.series[0]
    if isinstance(index.values, list) or not np.isfinite(index.values).any():
        return []
    rest = [each for each in log.series if each is not index]
    classed = [each for each in rest if _is_classed(each, log)]
    curves = [each for each in rest if not _is_classed(each, log)]
    columns = [
        *(_class_column(each, index.values, log.lithology) for each in classed),
        *(_tops_column(table, index) for name, table in log.tables.items() if name[:4] == "tops"),
    ]
    spec = {
        "depth": {"name": index.name, "unit": index.unit, "values": index.values},
        "tracks": _tracks([each for each in curves if np.isfinite(each.numbers).any()]),
        "columns": [each for each in columns if each["intervals"]],
    }
    return [Plot("tracks", title, plain(spec))] if spec["tracks"] or spec["columns"] else []


def _is_classed(series: Series, log: Log) -> bool:
    is_coded = bool(log.lithology and re.fullmatch(_LITHOLOGY, heading_key(series.name)))
    return is_coded or isinstance(series.values, list)


def _family_rank(series: Series) -> int:
    name, unit = heading_key(series.name), heading_key(series.unit)
    by_unit = (
        n for n, each in enumerate(_FAMILIES) if each.units and re.fullmatch(each.units, unit)
    )
    by_name = (n for n, each in enumerate(_FAMILIES) if re.fullmatch(each.mnemonics, name))
    return next(by_unit, next(by_name, len(_FAMILIES)))


def _tracks(curves: list[Series]) -> list[dict[str, Any]]:
    groups: dict[tuple[int, str, str], list[Series]] = {}
    for series in curves:
        rank = _family_rank(series)
        array = series.name.partition("[")[0] if rank == len(_FAMILIES) else ""
        groups.setdefault((rank, heading_key(series.unit), array), []).append(series)
    tracks = []
    for place, key in enumerate(sorted(groups, key=lambda key: key[0])):
        family = _FAMILIES[key[0]] if key[0] < len(_FAMILIES) else Family("")
        members = groups[key]
        is_log = family.log and any((each.numbers > 0).any() for each in members)
        # The fullest come first, as they are the ones shown at the start.
        members.sort(key=lambda each: np.isfinite(each.numbers).mean() < 0.2)
        shown = FIRST_CURVES if place < FIRST_TRACKS else 0
        tracks.append(
            {
                "unit": members[0].unit,
                "log": is_log,
                "reversed": family.reversed,
                "curves": [_curve(each, is_log, n < shown) for n, each in enumerate(members)],
            }
        )
    return tracks


def _curve(series: Series, is_log: bool, shown: bool) -> dict[str, Any]:
    values = series.numbers
    usual = values[np.isfinite(values) & (values != likely_filler(values))]
    usual = usual[usual > 0] if is_log else usual
    return {
        "name": series.name,
        "description": series.description,
        "values": values,
        "range": np.percentile(usual, SCALE_PERCENTILES, method="nearest") if len(usual) else [],
        "shown": shown,
    }


def _class_column(
    series: Series, depth: NDArray[np.float64], names: dict[float, str]
) -> dict[str, Any]:
    """Runs of one class, each reaching halfway to the neighbouring steps."""
    rows = np.argsort(depth, kind="stable")[: np.isfinite(depth).sum()]
    values = plain(series.values)
    labels = [_class_name(values[row], names) for row in rows.tolist()]
    edges = np.concatenate(
        [depth[rows[:1]], (depth[rows[1:]] + depth[rows[:-1]]) / 2, depth[rows[-1:]]]
    )
    intervals: list[list[Any]] = []
    for n, label in enumerate(labels if len(set(labels)) <= MAX_CLASSES else ()):
        if label and n and labels[n - 1] == label:
            intervals[-1][1] = edges[n + 1]
        elif label:
            intervals.append([edges[n], edges[n + 1], label])
    return {"name": series.name, "description": series.description, "intervals": intervals}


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
    return {"name": "TOPS", "description": "", "intervals": intervals}


def _in_unit_of(index: Series, depths: Series) -> NDArray[np.float64]:
    have, want = metres_per(depths.unit), metres_per(index.unit)
    return depths.numbers * (have / want if have and want else 1.0)
