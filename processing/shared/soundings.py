"""What the tools for electrical soundings share: logarithmic paper, and a word on splices."""

import warnings
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from geophysics.resistivity.splices import count_unjoined, segments
from processing.run import Run
from themes.methods.ves.plots import MAX_SEGMENTS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_readings(axes: "Axes", ab2_m: Floats, mn2_m: Floats, apparent_ohm_m: Floats) -> None:
    """Each segment in a colour of its own."""
    parts = segments(ab2_m, mn2_m)
    for rows in parts if len(parts) <= MAX_SEGMENTS else [np.arange(len(ab2_m))]:
        is_fixed = np.all(mn2_m[rows] == mn2_m[rows[0]])
        label = f"MN/2 = {mn2_m[rows[0]]:g} m" if is_fixed else _("Measured")
        axes.plot(ab2_m[rows], apparent_ohm_m[rows], "o", markersize=5, label=label)


def fade_below(axes: "Axes", doi_m: float | None, bottom_m: float) -> None:
    if doi_m and doi_m < bottom_m:
        axes.axhspan(doi_m, bottom_m, color="white", alpha=0.75, zorder=3)
        axes.axhline(doi_m, color="0.4", ls="--", lw=1, zorder=4, label=_("Depth of investigation"))


def label_resistivity_axes(axes: "Axes", x_label: str) -> None:
    axes.set(xlabel=x_label, ylabel=_("Apparent resistivity (Ω·m)"))
    make_logarithmic(axes)
    axes.legend(fontsize="small")


def make_logarithmic(axes: "Axes") -> None:
    """With plain numbers, at 1, 2 and 5 unless many decades are shown."""
    from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of a flat curve
        axes.set(xscale="log", yscale="log")
    for axis, set_limits in ((axes.xaxis, axes.set_xlim), (axes.yaxis, axes.set_ylim)):
        low, high = axis.get_view_interval()
        margin = max(np.sqrt(10 * low / high), 1)  # less than a decade would magnify the noise
        set_limits(low / margin, high * margin)
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 400 * low else (1,)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())
    axes.grid(which="both", alpha=0.25)


def warn_of_unjoined(run: Run, name: str, ab2_m: Floats, mn2_m: Floats) -> None:
    if count := count_unjoined(ab2_m, segments(ab2_m, mn2_m)):
        text = _("{name}: Splices left as measured, since no AB/2 was read with both MN: {count}.")
        run.warn(text.format(name=name, count=count))
