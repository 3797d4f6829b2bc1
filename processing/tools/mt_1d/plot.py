"""Curves beside the layers that give them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from matplotlib.axes import Axes

from geophysics.arrays import Floats
from geophysics.mt import SmoothModel
from processing.run import Run, as_plot_text
from processing.shared.soundings import fade_below
from processing.tools.mt.plot import COLOURS, plain_log_ticks


def draw_inversion(
    run: Run,
    name: str,
    mode: str,
    fit: Mapping[str, Floats],
    model: SmoothModel,
    doi_m: float | None,
) -> None:
    title = _("{name}, {mode}: misfit {misfit:.2f}")
    title = title.format(name=as_plot_text(name), mode=mode, misfit=model.misfit)
    title += " · " + _("Automatic model")
    dots: dict[str, Any] = {"marker": "o", "markersize": 3.5, "linestyle": "", "color": COLOURS[1]}
    with _panels(run, f"{name}.png", title) as (rho, phase, layers):
        for axes, key, unit in ((rho, "rho", "ohm_m"), (phase, "phase", "deg")):
            period_s, values = fit["period_s"], fit[f"{key}_{unit}"]
            axes.plot(period_s, values, label=_("data"), **dots)
            axes.plot(period_s, fit[f"model_{key}_{unit}"], color=COLOURS[0], label=_("model"))
            error = fit[f"{key}_error_{unit}"]
            axes.vlines(period_s, values - error, values + error, COLOURS[1], linewidth=0.8)
        rho.set_ylim(fit["rho_ohm_m"].min() / 2, fit["rho_ohm_m"].max() * 2)
        layers.plot(
            fit["bostick_resistivity_ohm_m"], fit["bostick_depth_m"], label="Bostick", **dots
        )
        _steps(layers, model.top_m, model.resistivity_ohm_m, 1.5, COLOURS[0], _("smooth model"))
        fade_below(layers, doi_m, 1.5 * model.top_m[-1])
        layers.set_xlim(model.resistivity_ohm_m.min() / 5, model.resistivity_ohm_m.max() * 5)


def draw_forward(
    run: Run,
    columns: Mapping[str, Floats],
    top_m: Floats,
    along_ohm_m: Sequence[float],
    across_ohm_m: Sequence[float],
) -> None:
    with _panels(run, "forward.png", _("Response of the layers")) as (rho, phase, layers):
        for mode, colour, line in zip(("xy", "yx"), COLOURS, ("-", "--"), strict=False):
            style: dict[str, Any] = {
                "color": colour,
                "linestyle": line,
                "marker": ".",
                "label": mode,
            }
            rho.plot(columns["period_s"], columns[f"rho_{mode}_ohm_m"], **style)
            phase.plot(columns["period_s"], columns[f"phase_{mode}_deg"] % 180, **style)
        _steps(layers, top_m, np.array(along_ohm_m), 10, COLOURS[0], _("along the azimuth"))
        if across_ohm_m != along_ohm_m:
            _steps(layers, top_m, np.array(across_ohm_m), 10, COLOURS[1], _("across it"))


def _steps(
    axes: Axes, top_m: Floats, ohm_m: Floats, margin: float, colour: str, label: str
) -> None:
    inner_m = top_m[1:] if len(top_m) > 1 else np.array([1000.0])
    edges_m = np.r_[inner_m[0] / margin, top_m[1:], inner_m[-1] * margin]
    axes.plot(np.repeat(ohm_m, 2), np.repeat(edges_m, 2)[1:-1], color=colour, label=label)
    axes.set_ylim(edges_m[-1], edges_m[0])


@contextmanager
def _panels(run: Run, file: str, title: str) -> Iterator[tuple[Axes, Axes, Axes]]:
    with run.figure(file, 10, 6.5) as figure:
        grid = figure.add_gridspec(2, 2, width_ratios=(3, 2))
        rho, layers = figure.add_subplot(grid[0, 0]), figure.add_subplot(grid[:, 1])
        phase = figure.add_subplot(grid[1, 0], sharex=rho)
        rho.set(xscale="log", yscale="log", ylabel=_("Apparent resistivity, Ω·m"))
        phase.set(
            ylim=(0, 90), yticks=range(0, 91, 15), xlabel=_("Period, s"), ylabel=_("Phase, °")
        )
        layers.set(xscale="log", yscale="log", xlabel=_("Resistivity, Ω·m"), ylabel=_("Depth, m"))
        yield rho, phase, layers
        for axis in (rho.xaxis, rho.yaxis, layers.xaxis, layers.yaxis):
            plain_log_ticks(axis)
        for axes in (rho, phase, layers):
            axes.grid(alpha=0.3)
        rho.legend()
        layers.legend()
        figure.suptitle(title)
