"""The sounding's curves."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from geophysics.arrays import Floats
from processing.run import Run, as_plot_text

MARKS = ("o", "s", "^", "D", "v", "<", ">")
COLOURS = ("#c0392b", "#1f5fa8", "#2e8b57", "#b8860b", "#7b4fa0", "#555555", "#17a2b8")


def draw(run: Run, name: str, columns: Mapping[str, Floats]) -> None:
    period_s = columns["period_s"]

    def curves(axes: Axes, title: str, labels: Mapping[str, str], shift_yx: float = 0) -> None:
        for place, (column, label) in enumerate(labels.items()):
            if column in columns:
                values = columns[column]
                if shift_yx and "yx" in column:
                    values = (values + shift_yx + 180) % 360 - 180
                style: dict[str, Any] = {
                    "marker": MARKS[place],
                    "color": COLOURS[place],
                    "markersize": 3.5,
                }
                axes.plot(period_s, values, linestyle="", label=label, **style)
                if (limit := columns.get(f"{column}_limit95")) is not None:
                    ends = values - limit, values + limit
                    axes.vlines(period_s, *ends, COLOURS[place], linewidth=0.8)
        axes.set_title(title, loc="left", fontsize=10, y=1)
        axes.grid(alpha=0.3)
        if len(axes.lines) > 1:
            axes.legend(fontsize=8, ncols=4, loc="upper right", columnspacing=0.6, handletextpad=0)

    with run.figure(f"{name}.png", 12, 9) as figure:
        figure.set_layout_engine("none")  # measuring eight panels costs more than drawing them
        margins = {"left": 0.06, "right": 0.98, "bottom": 0.06, "top": 0.92}
        grid = figure.subplots(
            4, 2, sharex=True, gridspec_kw=margins | {"hspace": 0.25, "wspace": 0.14}
        )
        (rho, angles), (phase, skew), (tipper, coherence), (tensor, noise) = grid
        rho.set(xscale="log", yscale="log")
        noise.set_yscale("log")
        curves(rho, _("Apparent resistivity, Ω·m"), {"rho_xy_ohm_m": "xy", "rho_yx_ohm_m": "yx"})
        curves(phase, _("Phase, °"), {"phase_xy_deg": "xy", "phase_yx_deg": "yx + 180°"}, 180)
        curves(tipper, _("Tipper magnitude"), {"tipper_magnitude": ""})
        extremes = {"phase_tensor_max_deg": _("greatest"), "phase_tensor_min_deg": _("least")}
        curves(tensor, _("Phase tensor, °"), extremes | {"phase_tensor_skew_deg": _("skew")})
        strikes = {"principal_axis_deg": _("principal axis"), "tipper_strike_deg": _("tipper")}
        curves(angles, _("Strike, ° clockwise from north"), strikes)
        curves(skew, _("Skew"), {"skew": ""})
        curves(coherence, _("Coherence with the prediction"), _by_channel(columns, "coherence_"))
        curves(noise, _("Signal-to-noise ratio"), _by_channel(columns, "signal_to_noise_"))
        both = np.r_[columns["rho_xy_ohm_m"], columns["rho_yx_ohm_m"]]
        rho.set_ylim(both.min() / 3, both.max() * 4)
        is_usual = all(((e.get_ydata() > 0) & (e.get_ydata() < 90)).all() for e in phase.lines)
        ticks = range(0, 91, 15) if is_usual else range(-180, 181, 90)
        phase.set(ylim=(ticks[0], ticks[-1]), yticks=ticks)
        angles.set(ylim=(-90, 120), yticks=np.arange(-90, 91, 45))
        tensor.set(ylim=(-20, 110), yticks=(0, 45, 90))
        skew.set_ylim(0, np.clip(1.2 * columns["skew"].max(), 0.3, 2))
        tipper.set_ylim(0, np.clip(1.2 * np.nanmax(columns.get("tipper_magnitude", 0)), 0.5, 3))
        coherence.set(ylim=(0, 1.25), yticks=(0, 0.5, 1))
        noise.set_ylim(top=noise.get_ylim()[1] * 30)
        for axis in (rho.xaxis, rho.yaxis, noise.yaxis):
            plain_log_ticks(axis)
        for axes in grid[-1]:
            axes.set_xlabel(_("Period, s"))
        # xgettext:no-python-format
        title = _("{name}, with 95 % limits").format(name=as_plot_text(name))
        if columns["rotation_deg"].any():
            title += ". " + _("The axes xy and yx are rotated.")
        figure.suptitle(title)


def _by_channel(columns: Mapping[str, Floats], prefix: str) -> dict[str, str]:
    names = {each: each.removeprefix(prefix) for each in columns if each.startswith(prefix)}
    return {column: name.title() for column, name in names.items() if len(name) == 2}


def plain_log_ticks(axis: Axis) -> None:
    """Plain numbers at the decades. Typesetting powers of ten takes longer than the estimate."""
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 3) if high < 100 * low else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _place: f"{value:g}"))
    axis.set_minor_locator(NullLocator())
