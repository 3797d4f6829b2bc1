"""Sounding curves, profiles and pseudosections."""

from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from processing.run import as_plot_text
from processing.shared.soundings import draw_readings, label_resistivity_axes
from processing.tools.resistivity.curves import Curve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_LEGEND_ENTRIES = 12
MAX_STATION_NAMES = 12
LEVELS_OF_A_PSEUDOSECTION = 3


def draw_sounding(figure: "Figure", curve: Curve, adjusted_ohm_m: Floats) -> None:
    axes = figure.subplots()
    draw_readings(axes, curve.spacing_m, curve.mn2_m, curve.apparent_ohm_m)
    if not np.allclose(adjusted_ohm_m, curve.apparent_ohm_m):
        order = np.argsort(curve.spacing_m)
        axes.plot(curve.spacing_m[order], adjusted_ohm_m[order], "k--", label=_("Splices adjusted"))
    label_resistivity_axes(axes, "AB/2 (m)" if curve.has_ab2 else _("Separation (m)"))
    axes.set_title(as_plot_text(curve.name))


def draw_section(figure: "Figure", curve: Curve) -> None:
    from matplotlib.colors import LogNorm
    from matplotlib.ticker import LogFormatter

    spacings, rho = np.nan_to_num(curve.spacing_m), curve.apparent_ohm_m
    levels, depths = np.unique(spacings), curve.sheet.depth_m[curve.rows]
    is_deep = len(levels) >= LEVELS_OF_A_PSEUDOSECTION and np.isfinite(depths).all()
    panels = figure.subplots(2 if is_deep else 1, sharex=True, squeeze=False)[:, 0]
    for spacing in levels:
        rows = np.flatnonzero(spacings == spacing)
        rows = rows[np.argsort(curve.stations[rows])]
        panels[0].plot(curve.stations[rows], rho[rows], ".-", label=f"{spacing:.4g} m")
    if levels.all() and len(levels) <= MAX_LEGEND_ENTRIES:
        title = "AB/2" if curve.sheet.is_symmetric else _("Separation")
        panels[0].legend(title=title, loc="upper left", bbox_to_anchor=(1, 1))
    label = _("Apparent resistivity (Ω·m)")
    panels[0].set(title=as_plot_text(curve.name), ylabel=label)
    panels[0].grid(alpha=0.3)
    panels[-1].set_xlabel(_("Station"))
    if curve.labels:
        names = [as_plot_text(each) for each in dict.fromkeys(curve.labels)]
        step = len(names) // MAX_STATION_NAMES + 1
        panels[-1].set_xticks(range(1, len(names) + 1, step), names[::step])
    if is_deep:
        dots = panels[1].scatter(curve.stations, depths, s=70, c=rho, marker="s", norm=LogNorm())
        panels[1].set(ylabel=_("Median depth of investigation (m)"), ylim=(1.1 * depths.max(), 0))
        bar = figure.colorbar(dots, ax=panels[1], label=label, format=LogFormatter())
        bar.ax.yaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.5)))
