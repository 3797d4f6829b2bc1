"""A record's plots on paper. They are drawn from the same descriptions as those of its page."""

import textwrap
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.tri import Triangulation

from geophysics.arrays import Floats
from processing.dossier.report.figures import label, new_figure, path_of, write_numbers
from processing.dossier.report.typesetting import INK, MUTED
from processing.dossier.wording import number, with_unit
from processing.subsurface.marks import rock_colours
from themes.records.stored import StoredRecord
from themes.symbology import PALETTES

Spec = dict[str, Any]
Drawn = tuple[Figure, str]  # with its note

SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
MARKERS = "os^Dv"
MOST_TRACKS, MOST_KEYS = 6, 15
LINE_SIGNS = 128  # across a figure
PICTURE_SIZE = {"columns": "1200", "rows": "500"}


def curves(spec: Spec, _record: StoredRecord) -> Drawn:
    panels = spec["panels"]
    columns = min(len(panels), 3 if spec["side_by_side"] else 2)
    rows = -(-len(panels) // columns)
    figure = new_figure(8 + 45 * rows)
    keys: Spec = {}
    labels = [*dict.fromkeys(e["label"] for panel in panels for e in panel["curves"])]
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, place)
        for each in panel["curves"]:
            own = labels.index(each["label"]) if each["colour"] is None else each["colour"]
            keys.setdefault(each["label"], _curve(axes, each | {"colour": own}))
        _axis(axes, "x", panel["x"], 9 - columns)
        _axis(axes, "y", panel["y"], 7)
        axes.grid()
        if fading := panel["fading"]:
            ends = axes.get_ylim()
            axes.axhspan(
                fading["y"], max(*ends, fading["y"]), color="w", alpha=0.65, lw=0, zorder=3
            )
            keys[fading["label"]] = axes.axhline(
                fading["y"], color=MUTED, ls="--", lw=0.7, zorder=4
            )
            axes.set_ylim(ends)
    _legend(figure, keys)
    return figure, spec["note"]


def _floats(values: Any) -> Floats:
    return np.array(values, float)


def _curve(axes: Axes, curve: Spec) -> Any:
    colour, x, y = SERIES[curve["colour"] % len(SERIES)], _floats(curve["x"]), _floats(curve["y"])
    if curve["y_low"] and curve["y_high"]:
        ends = _floats(curve["y_low"]), _floats(curve["y_high"])
        axes.add_collection(_bars(x, *ends, colour), autolim=False)
    (line,) = axes.plot(
        x,
        y,
        color=colour,
        linestyle="none" if curve["style"] == "points" else "--" if curve["dashed"] else "-",
        linewidth=1.1 if curve["style"] == "line" else 0.5,
        marker="" if curve["style"] == "line" else MARKERS[curve["colour"] % len(MARKERS)],
        markersize=2.8 if len(x) < 100 else 1.5,
        markeredgewidth=0.5,
        markerfacecolor="w" if curve["hollow"] else colour,
    )
    return line


def _bars(x: Floats, low: Floats, high: Floats, colour: str) -> Any:
    ends = np.stack([np.column_stack([x, low]), np.column_stack([x, high])], axis=1)
    return LineCollection(list(ends), colors=colour, linewidths=0.5, alpha=0.6)


def _axis(axes: Axes, name: str, axis: Spec, most_ticks: int) -> None:
    axes.set(**{f"{name}scale": "log" if axis["log"] else "linear"})
    if axis["limits"].count(None) == 1 and not axis["log"]:  # the margin is of the whole range
        (end,) = (each for each in axis["limits"] if each is not None)
        axes.update_datalim([(end, end)], name == "x", name == "y")
    axes.autoscale(axis=name)  # type: ignore[arg-type]
    found = getattr(axes, f"get_{name}lim")()
    low, high = (
        e if given is None else given for given, e in zip(axis["limits"], found, strict=True)
    )
    axes.set(
        **{
            f"{name}lim": (high, low) if axis["reversed"] else (low, high),
            f"{name}label": textwrap.fill(label(with_unit(axis["label"], axis["unit"])), 30),
        }
    )
    write_numbers(getattr(axes, f"{name}axis"), is_log=axis["log"], most=most_ticks)


def _legend(figure: Figure, keys: dict[str, Any]) -> None:
    if (more := len(keys) - MOST_KEYS) > 0:
        rest = _("and {count} more").format(count=number(more))
        keys = dict([*keys.items()][:MOST_KEYS]) | {rest: Patch(color="none")}
    names = [label(each, 32) for each in keys]
    if names[1:]:
        widths = [len(each) + 8 for each in names]
        columns = len(names) if sum(widths) < LINE_SIGNS else LINE_SIGNS // max(widths)
        figure.legend([*keys.values()], names, loc="outside lower center", ncols=columns)


def tomogram(spec: Spec, _record: StoredRecord) -> Drawn:
    figure = new_figure(48)
    axes, scale = figure.add_subplot(), spec["scale"]
    x, y, values = (_floats(spec[name]) for name in ("x", "y", "values"))
    low, high = spec["range"]
    norm = (LogNorm if scale["log"] else Normalize)(low, high, clip=True)
    palette = LinearSegmentedColormap.from_list("", PALETTES["diverging"])
    shares: Spec = {"cmap": palette, "vmin": 0, "vmax": 1}
    if len(triangles := np.reshape(spec["triangles"], (-1, 3))):
        drawn: Any = axes.tripcolor(
            Triangulation(x, y, triangles), norm(values), shading="gouraud", **shares
        )
    else:
        drawn = axes.scatter(x, y, 9, norm(values), **shares)
    if spec["outlines"]:
        rings = (shapely.make_valid(shapely.Polygon(each)) for each in spec["outlines"])
        kept = reduce(shapely.symmetric_difference, rings)  # one inside another is a hole
        drawn.set_clip_path(PathPatch(path_of(kept), transform=axes.transData))
    if spec["marked"] and len(x) < 3000:
        axes.plot(x, y, ".", color=INK, markersize=0.8, markeredgewidth=0)
    if spec["ground"]:
        along, height = _floats(spec["ground"]).T
        axes.fill_between(along, height, max(y.max(), height.max()), color="w", linewidth=0)
        axes.plot(along, height, color=INK, linewidth=0.8)
    if spec["faded"]:
        along, reach = _floats(spec["faded"]).T
        deepest = y.max() if spec["downwards"] else y.min()
        axes.fill_between(along, reach, deepest, color="w", alpha=0.65, linewidth=0, zorder=3)
    axes.set(xlabel=with_unit(spec["x_label"], "m"), ylabel=with_unit(spec["y_label"], "m"))
    axes.margins(0.005, 0.03)
    axes.yaxis.set_inverted(spec["downwards"])
    name = label(with_unit(scale["label"], scale["unit"]), 34)
    bar = figure.colorbar(ScalarMappable(norm, palette), ax=axes, label=name, pad=0.015)
    write_numbers(axes.xaxis, most=10)
    write_numbers(axes.yaxis, most=6)
    write_numbers(bar.ax.yaxis, is_log=scale["log"], most=6)
    return figure, spec["note"]


def tracks(spec: Spec, _record: StoredRecord) -> Drawn:
    shown = [each for each in spec["tracks"] if any(map(_is_drawn, each["curves"]))][:MOST_TRACKS]
    rocks, depth = spec["columns"][:1], _floats(spec["depth"]["values"])
    figure = new_figure(92)
    widths = [0.45] * len(rocks) + [1.0] * len(shown)
    panels = figure.subplots(1, len(widths), sharey=True, squeeze=False, width_ratios=widths)[0]
    for column in rocks:
        colours = rock_colours([name for _top, _base, name in column["intervals"]])
        for top, base, name in column["intervals"]:
            panels[0].axhspan(top, base, color=colours.get(name, "0.9"), linewidth=0)
        panels[0].set_xticks([])
        panels[0].set_title(label(column["name"], 10), fontsize="medium")
        _legend(figure, {name: Patch(color=colour) for name, colour in colours.items()})
    drawn = sum(
        _track(e, track, depth) for e, track in zip(panels[len(rocks) :], shown, strict=True)
    )
    panels[0].set_ylim(np.nanmax(depth), np.nanmin(depth))
    panels[0].set_ylabel(label(with_unit(spec["depth"]["name"], spec["depth"]["unit"])))
    write_numbers(panels[0].yaxis, most=9)
    count = sum(len(each["curves"]) for each in spec["tracks"])
    note = _("{shown} of the {count} curves are drawn.").format(
        shown=number(drawn), count=number(count)
    )
    return figure, note * (drawn < count)


def _is_drawn(curve: Spec) -> bool:
    return bool(curve["shown"] and curve["range"])


def _track(axes: Axes, track: Spec, depth: Floats) -> int:
    drawn = [*filter(_is_drawn, track["curves"])]
    lines = [
        axes.plot(_floats(each["values"]), depth, color=colour, linewidth=0.5)[0]
        for each, colour in zip(drawn, SERIES, strict=False)
    ]
    low, high = min(e["range"][0] for e in drawn), max(e["range"][1] for e in drawn)
    margin = 0.05 * (high - low) or 1
    limits = (low / 1.3, high * 1.3) if track["log"] else (low - margin, high + margin)
    _axis(axes, "x", track | {"label": track["unit"], "unit": "", "limits": list(limits)}, 3)
    names = [label(each["name"], 12) for each in drawn]
    axes.legend(lines, names, loc="lower center", bbox_to_anchor=(0.5, 1), borderaxespad=0)
    axes.grid()
    return len(drawn)


def section(spec: Spec, record: StoredRecord) -> Drawn:
    native = record.dataset.theme.native
    assert native
    samples = np.frombuffer(native.resources["section"](record, PICTURE_SIZE).content, "<f4")
    picture = samples.reshape(min(spec["traces"], int(PICTURE_SIZE["columns"])), -1).T
    clip = float(np.percentile(np.abs(np.nan_to_num(picture)), 99)) or 1
    end_ms = spec["start_ms"] + (spec["samples"] - 1) * spec["interval_ms"]
    figure = new_figure(68)
    axes = figure.add_subplot(xlabel=_("Trace"), ylabel=with_unit(_("Time"), "ms"))
    extent = (0.5, spec["traces"] + 0.5, end_ms, spec["start_ms"])
    axes.imshow(
        picture,
        "Greys",
        vmin=-clip,
        vmax=clip,
        extent=extent,
        aspect="auto",
        interpolation="bilinear",
        interpolation_stage="data",
    )
    write_numbers(axes.xaxis, most=10)
    write_numbers(axes.yaxis)
    return figure, _("Positive amplitudes are black.")


# By the kind of plot. Scans, lists and views in three dimensions stay on the record's page.
DRAWERS: dict[str, Callable[[Spec, StoredRecord], Drawn]] = {
    each.__name__: each for each in (curves, tomogram, tracks, section)
}
