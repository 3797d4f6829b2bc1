"""The sounding curve with its splices, the layered model, and that model's response."""

from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from formats.measurements import Measurements
from geophysics.arrays import Floats
from geophysics.resistivity.splices import segments
from geophysics.resistivity.ves import schlumberger
from themes.methods.ves import layers, readings
from themes.native import Plot
from themes.shared.curve_plot import Axis, Curve, Panel, curves, steps

if TYPE_CHECKING:
    from themes.stored import StoredRecord

MAX_SEGMENTS = 12
MODEL_COLOUR = 6
HEIGHT_PX = 440


def plots(record: "StoredRecord") -> list[Plot]:
    data = record.measurements
    panels, note = [], ""
    if readings.TABLE in data.tables:
        panel, note = _sounding(data, (record.values["DISPOSIT"] or "").upper())
        panels.append(panel)
    if layers.TABLE in data.tables:
        panels.append(_model(data))
    title = _("Sounding curve") if readings.TABLE in data.tables else _("Layered model")
    return [curves(title, panels, side_by_side=True, note=note)]


def _sounding(data: Measurements, array: str) -> tuple[Panel, str]:
    ab2, rho = (data.numbers(readings.TABLE, name) for name in ("SPACING", "RESISTIVITY"))
    given = data.series(readings.TABLE, "MN2")
    mn2 = given.numbers if given else np.full(len(ab2), np.nan)
    parts = segments(ab2, mn2)
    drawn = [Curve(_("Measured"), ab2, rho)]
    if len(parts) <= MAX_SEGMENTS:
        drawn = [
            Curve(
                _label(n, len(parts), mn2[rows]),
                ab2[rows],
                rho[rows],
                style="both",
                colour=n % MODEL_COLOUR,
            )
            for n, rows in enumerate(parts)
        ]
    note = ""
    is_symmetric = not array or array.startswith(("SCHL", readings.WENNER))
    if layers.TABLE in data.tables and is_symmetric:
        if array.startswith(readings.WENNER):
            mn2 = np.where(np.isnan(mn2), ab2 / 3, mn2)
        response, note = _response(data, ab2, mn2, rho, parts)
        drawn = [*response, *drawn]
    x = Axis("AB/2" if is_symmetric else _("Spacing"), "m", log=True)
    return Panel(x, Axis(_("Apparent resistivity"), "Ω·m", log=True), drawn, HEIGHT_PX), note


def _label(number: int, count: int, mn2: Floats) -> str:
    if np.all(mn2 == mn2[0]):
        return f"MN/2 = {mn2[0]:g} m"
    return _("Segment {number}").format(number=number + 1) if count > 1 else _("Measured")


def _response(
    data: Measurements, ab2: Floats, mn2: Floats, rho: Floats, parts: list[NDArray[np.intp]]
) -> tuple[list[Curve], str]:
    model = (
        data.numbers(layers.TABLE, "RESISTIVITY"),
        data.numbers(layers.TABLE, "THICKNESS")[:-1],
    )
    computed = schlumberger(*model, ab2, mn2)
    misfit = 100 * np.sqrt(np.nanmean((computed / rho - 1) ** 2))
    note = _("The model's response differs from the readings by {misfit:.1f} % (RMS).")
    lines = [(ab2[rows], computed[rows]) for rows in parts]
    if np.isnan(mn2).all():
        note += " " + _("MN is not known, so it is that of an ideal Schlumberger array.")
        smooth = np.geomspace(ab2.min(), ab2.max(), 80)
        lines = [(smooth, schlumberger(*model, smooth))]
    label = _("Model")
    drawn = [Curve(label, x, y, style="line", colour=MODEL_COLOUR) for x, y in lines]
    return drawn, note.format(misfit=misfit)


def _model(data: Measurements) -> Panel:
    tops = data.numbers(layers.TABLE, "TOP")
    bottoms = np.append(tops[1:], 1.4 * tops[-1] or 10)
    rho = data.numbers(layers.TABLE, "RESISTIVITY")
    return Panel(
        Axis(_("Resistivity"), "Ω·m", log=True),
        Axis(_("Depth"), "m", reversed=True, limits=(0, bottoms[-1])),
        [steps(_("Model"), tops, bottoms, rho, MODEL_COLOUR)],
        HEIGHT_PX,
    )
