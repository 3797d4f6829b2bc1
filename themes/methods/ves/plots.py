"""The sounding curve with its splices, the layered model, and that model's response."""

from dataclasses import replace

import numpy as np
from django.utils.formats import number_format
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.resistivity.splices import segments
from geophysics.resistivity.ves import schlumberger
from themes.interpretation import Earth, Measured
from themes.methods.ves import readings
from themes.methods.ves.interpretation import FIT, Sounding, is_symmetric
from themes.native import Plot
from themes.shared.curve_plot import Axis, Curve, Panel, curves
from themes.shared.model_plot import MODEL_COLOUR, layers_panel

MAX_SEGMENTS = 12
HEIGHT_PX = 440
SHIFTED_COLOUR = 5
THIN_SHARE = 0.02  # of the depth axis; such a top layer needs a logarithmic one


def plots(record: Measured) -> list[Plot]:
    if readings.TABLE not in record.measurements.tables:
        return []
    return [curves(_("Sounding curve"), [_sounding(record)])]


def model_plots(record: Measured, earth: Earth) -> list[Plot]:
    is_thin = len(earth.values) > 1 and earth.depth_m[1] < THIN_SHARE * (earth.doi_m or 0)
    model = layers_panel(earth, HEIGHT_PX, log_depth=bool(is_thin))
    if readings.TABLE not in record.measurements.tables:
        return [curves(_("Layered model"), [model])]
    panel = _sounding(record)
    response, note = _response(record, earth)
    panel = replace(panel, curves=[*response, *panel.curves])
    return [curves(_("Sounding curve"), [panel, model], side_by_side=True, note=note)]


def _sounding(record: Measured) -> Panel:
    data = record.measurements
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
    label = "AB/2" if is_symmetric(record.values.get("DISPOSIT") or "") else _("Spacing")
    y = Axis(_("Apparent resistivity"), "Ω·m", log=True)
    return Panel(Axis(label, "m", log=True), y, drawn, HEIGHT_PX)


def _label(number: int, count: int, mn2: Floats) -> str:
    if np.all(mn2 == mn2[0]):
        return f"MN/2 = {number_format(f'{mn2[0]:g}')} m"
    return _("Segment {number}").format(number=number + 1) if count > 1 else _("Measured")


def _response(record: Measured, earth: Earth) -> tuple[list[Curve], str]:
    try:
        sounding = Sounding.of(record)
    except GeophysicsError:
        return [], ""
    ab2, mn2, model = sounding.ab2_m, sounding.mn2_m, (earth.values, earth.thicknesses_m)
    computed = schlumberger(*model, ab2, mn2)
    misfit = 100 * np.sqrt(np.mean((computed / sounding.apparent_ohm_m - 1) ** 2))
    note = _("The model's response differs from the readings by {misfit} % (RMS).")
    lines = [(ab2[rows], computed[rows]) for rows in segments(ab2, mn2)]
    if np.isnan(mn2).all():
        note += " " + _("MN is not known, so it is that of an ideal Schlumberger array.")
        smooth = np.geomspace(ab2.min(), ab2.max(), 80)
        lines = [(smooth, schlumberger(*model, smooth))]
    drawn = [Curve(_("Model"), x, y, style="line", colour=MODEL_COLOUR) for x, y in lines]
    if shifted := earth.details.series(FIT, "SHIFTED"):
        x, label = earth.details.numbers(FIT, "AB2"), _("Shifted for this model")
        drawn.append(Curve(label, x, shifted.numbers, colour=SHIFTED_COLOUR, hollow=True))
    return drawn, note.format(misfit=number_format(f"{misfit:.1f}"))
