"""A model, beside its response over the gates as voltage and as apparent resistivity."""

from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from geophysics import tem
from geophysics.arrays import Floats
from processing.shared.soundings import fade_below, make_logarithmic
from themes.methods.tem.decay import MILLI, NANO
from themes.methods.tem.interpretation import RESPONSE_UNIT, left_out

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw(figure: "Figure", loop: tem.Loop, model: tem.Model) -> None:
    figure.set_layout_engine(None)  # it would take ten times as long as the inversion
    margins = {"left": 0.07, "right": 0.985, "bottom": 0.15, "top": 0.91, "wspace": 0.25}
    voltage, apparent, layers = figure.subplots(1, 3, gridspec_kw=margins)
    gates, both = model.gates, np.array([model.gates.response, model.response])
    _draw_gates(voltage, gates, *np.abs(both) / NANO)
    _draw_gates(apparent, gates, *tem.late_time_resistivity(gates.time_s, both, loop.area_m2))
    voltage.set_ylabel(f"{_('Voltage')} ({RESPONSE_UNIT})")
    apparent.set_ylabel(f"{_('Late-time apparent resistivity')} (Ω·m)")
    voltage.legend(fontsize="small")
    bottoms_m, doi_m = np.cumsum(model.thicknesses_m), model.investigation_depth_m
    floor_m = 1.4 * max(doi_m, bottoms_m.max(initial=1) if len(bottoms_m) < 10 else 1)
    depths_m = np.minimum([0, *np.repeat(bottoms_m, 2), np.inf], floor_m)
    layers.plot(np.repeat(model.resistivities_ohm_m, 2), depths_m + 1e-9, "k", lw=2)
    make_logarithmic(layers)
    layers.set(yscale="linear", xlabel=_("Resistivity (Ω·m)"), ylabel=_("Depth (m)"))
    fade_below(layers, doi_m, floor_m)
    layers.set_ylim(floor_m, 0)
    layers.legend(fontsize="small")
    for axes in figure.axes:
        axes.minorticks_off()
    figure.supxlabel(left_out(gates), fontsize="small")


def _draw_gates(axes: "Axes", gates: tem.Gates, measured: Floats, computed: Floats) -> None:
    time_ms, is_drawn = gates.time_s / MILLI, (gates.time_s > 0) & (measured > 0)
    for label, rows, style in (
        (_("Measured"), gates.used & (gates.response > 0), "C0o"),
        (_("Negative"), gates.used & (gates.response < 0), "C2s"),
        (_("Left out"), ~gates.used, "C1x"),
    ):
        if (rows := rows & is_drawn).any():
            axes.plot(time_ms[rows], measured[rows], style, markersize=5, label=label)
    for n in np.unique(gates.sweep):
        rows = (gates.sweep == n) & (gates.time_s > 0)
        axes.plot(time_ms[rows], computed[rows], "k", label="" if n else _("Model"))
    axes.set_xlabel(f"{_('Time after the ramp')} (ms)")
    if is_drawn.any():
        make_logarithmic(axes)
