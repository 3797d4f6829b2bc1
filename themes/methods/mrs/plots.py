"""The signal against the pulse moment, and the water that the inversion puts at each depth."""

import numpy as np
from django.utils.translation import gettext as _

from formats.measurements import Measurements, Series
from themes.interpretation import Earth, Measured
from themes.methods.mrs.reading import measured
from themes.native import Plot
from themes.shared.curve_plot import Axis, Curve, Panel, curves, steps

FROM_ZERO = (0, None)


def plots(record: Measured) -> list[Plot]:
    data = record.measurements
    return [_signal(data, Measurements())] if len(measured(data)["Q"]) else []


def model_plots(record: Measured, earth: Earth) -> list[Plot]:
    data = record.measurements
    found = [_signal(data, earth.details)] if len(measured(data)["Q"]) else []
    return [*found, _inversion(earth.details)]


def _signal(data: Measurements, model: Measurements) -> Plot:
    pulses = measured(data)
    q, label = pulses["Q"], _("Signal")
    amplitudes = [
        Curve(label, q, pulses["E"], colour=0),
        Curve(_("Noise"), q, pulses["NOISE"], colour=1, hollow=True),
    ]
    if "fit" in model.tables:
        moments, modelled = model.numbers("fit", "Q1"), model.numbers("fit", "FID1_INV")
        rows = np.argsort(moments)[np.sort(moments) > 0]
        amplitudes.append(Curve(_("Model"), moments[rows], modelled[rows], style="line", colour=6))
    x = Axis(_("Pulse moment"), "A·ms", log=True)
    panels = [
        Panel(x, Axis(_("Amplitude"), "nV", limits=FROM_ZERO), amplitudes),
        Panel(x, Axis("T2*", "ms", limits=FROM_ZERO), [Curve(label, q, pulses["T2"], colour=0)]),
    ]
    return curves(_("Sounding curve"), panels, side_by_side=True)


def _inversion(data: Measurements) -> Plot:
    layers = {each.name: each.numbers for each in data.tables["layers"]}
    depth = Axis(_("Depth"), "m", reversed=True, limits=FROM_ZERO)

    def panel(axis: Axis, *columns: tuple[str, str, int]) -> Panel:
        drawn = [
            steps(label, layers["TOP"], layers["BOTTOM"], layers[name], colour)
            for name, label, colour in columns
            if name in layers and np.any(layers[name] > 0)
        ]
        return Panel(axis, depth, drawn, 420)

    water = _("Water content")
    panels = [
        panel(
            Axis(water, "%", limits=FROM_ZERO),
            ("WATER", water, 0),
            ("WATER_EXTR", _("Extrapolated to time zero"), 5),
        ),
        panel(
            Axis(_("Relaxation time"), "ms", limits=FROM_ZERO), ("T2", "T2*", 1), ("T1", "T1", 4)
        ),
        panel(Axis(_("Permeability"), "m/s", log=True), ("K", _("Permeability"), 2)),
    ]
    shown = [panels[0], *(each for each in panels[1:] if each.curves)]
    return curves(_("Inversion"), shown, side_by_side=True)


def drawn_readings(data: Measurements) -> dict[str, list[Series]]:
    """Without the file of pulses, the inversion's own table holds the signal."""
    names = ("pulses", "second pulses") if "pulses" in data.tables else ("fit",)
    return {name: data.tables[name] for name in names if name in data.tables}
