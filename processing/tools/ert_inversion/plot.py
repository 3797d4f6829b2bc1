"""A section under its measured and computed pseudosections, and its response over the readings."""

from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from geophysics.arrays import Floats
from geophysics.ert import Mesh
from processing.run import as_plot_text
from themes.interpretation import RESISTIVITY, Earth
from themes.methods.ert.plots import colour_range, quantity_label, readings_used
from themes.methods.ert.profile import FIT, REACH

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = "RdYlBu_r"


def draw(figure: "Figure", earth: Earth, mesh: Mesh) -> None:
    panels = figure.subplot_mosaic("ab;cc;dd", height_ratios=(2, 2, 4))
    x_m, depth_m, measured, computed = (each.numbers for each in earth.details.tables[FIT][:4])
    used, is_log = readings_used(earth), earth.quantity == RESISTIVITY
    unit = "Ω·m" if is_log else as_plot_text(earth.unit)
    label, apparent = (f"{quantity_label(earth, is_apparent=e)} ({unit})" for e in (False, True))
    scale = _scale(np.abs(measured[used]) if is_log else measured[used], is_log)
    for key, title, values in (("a", _("Measured"), measured), ("b", _("Computed"), computed)):
        shown = np.abs(values[used]) if is_log else values[used]
        size = np.clip(12_000 / len(used), 2, 40)
        points = panels[key].scatter(
            x_m[used], depth_m[used], size, shown, marker="s", lw=0, **scale
        )
        panels[key].set(title=title, xlabel="X (m)", ylabel=f"{_('Pseudo-depth')} (m)")
        panels[key].invert_yaxis()
    panels["a"].plot(x_m[~used], depth_m[~used], "kx", markersize=4)
    _add_colour_bar(figure, points, panels["b"], "", is_log)

    number, over = np.arange(1, len(used) + 1), panels["c"]
    over.plot(number[used], measured[used], "C0.", markersize=4, label=_("Measured"))
    over.plot(number, computed, "k", lw=0.6, label=_("Model"))
    if not used.all():
        over.plot(number[~used], measured[~used], "C1x", label=_("Left out"))
    over.set(xlabel=_("Reading"), ylabel=apparent, yscale="log" if is_log else "linear")
    over.legend(fontsize="small", ncols=3, loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    _add_colour_bar(figure, _draw_section(panels["d"], earth, mesh), panels["d"], label, is_log)


def _draw_section(axes: "Axes", earth: Earth, mesh: Mesh) -> PolyCollection:
    boxes = mesh.boxes_m[mesh.is_shown]
    across = np.linspace(boxes[:, 0], boxes[:, 1], 5, axis=1)  # wide cells bend with the ground
    x_m = np.hstack([across, across[:, ::-1]])
    z_m = mesh.elevation_m(x_m, np.repeat(boxes[:, 2:], 5, axis=1))
    seen = earth.values[earth.resolved == 1] if np.any(earth.resolved) else earth.values
    scale = _scale(seen, earth.quantity == RESISTIVITY)
    cells = PolyCollection(
        list(np.dstack([x_m, z_m])), array=earth.values, ec="face", lw=0.3, **scale
    )
    axes.add_collection(cells)
    sides_m, ground_m, reach_m = (each.numbers for each in earth.details.tables[REACH])
    floor_m = ground_m - boxes[:, 3].max()
    axes.fill_between(sides_m, ground_m - reach_m, floor_m, color="white", alpha=0.7, lw=0)
    axes.plot(sides_m, ground_m - reach_m, "--", c="0.3", lw=1, label=_("Depth of investigation"))
    electrodes = mesh.x_m[mesh.electrodes], mesh.ground_m[mesh.electrodes]
    axes.plot(*electrodes, "k.-", markersize=3, lw=0.8)
    distance = _("Distance from the first electrode")
    height = _("Depth") if earth.elevation_m is None else _("Elevation")
    axes.set(xlabel=f"{distance} (m)", ylabel=f"{height} (m)")
    axes.margins(0.005, 0.02)
    axes.legend(fontsize="small", loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    return cells


def _scale(values: Floats, is_log: bool) -> dict[str, Any]:
    return {
        "cmap": COLOURS,
        "norm": (LogNorm if is_log else Normalize)(*colour_range(values, is_log)),
    }


def _add_colour_bar(figure: "Figure", drawn: Any, axes: "Axes", label: str, is_log: bool) -> None:
    axis = figure.colorbar(drawn, ax=axes, label=label, extend="both", pad=0.01).ax.yaxis
    if is_log:
        is_wide = drawn.norm.vmax > 300 * drawn.norm.vmin
        is_narrow = drawn.norm.vmax < 5 * drawn.norm.vmin
        axis.set_major_locator(
            LogLocator(subs=(1,) if is_wide else (1, 1.5, 2, 3, 5, 7) if is_narrow else (1, 2, 5))
        )
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())
