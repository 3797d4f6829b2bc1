"""Apparent resistivity, phase and tipper against period."""

from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from geophysics.mt.impedance import phase_deg
from geophysics.mt.layered import layered_impedance
from themes.interpretation import Earth, Measured
from themes.methods.mt import interpretation
from themes.methods.mt.tables import RESPONSE
from themes.native import Plot
from themes.shared.curve_plot import Axis, Curve, Panel, curves
from themes.shared.impedance import is_in_first_quadrant
from themes.shared.model_plot import MODEL_COLOUR, layers_panel

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord

COLOURS = {"XY": 1, "YX": 0, "XX": 2, "YY": 3, "X": 1, "Y": 0}


class _Response:
    def __init__(self, record: "StoredRecord") -> None:
        self.columns = {each.name: each.numbers for each in record.measurements.tables[RESPONSE]}
        self.period_s = 1 / self["FREQ"]
        self.axis = Axis(_("Period"), "s", log=True)

    def __getitem__(self, name: str) -> Floats:
        return self.columns.get(name, np.full(len(self.columns["FREQ"]), np.nan))

    def curve(self, label: str, y: Floats, error: Floats, part: str) -> Curve:
        low, high, colour = y - error, y + error, COLOURS[part]
        return Curve(label, self.period_s, y, y_low=low, y_high=high, colour=colour)


def plots(record: "StoredRecord") -> list[Plot]:
    with np.errstate(all="ignore"):
        data = _Response(record)
        found = [
            _resistivity(data, _("Apparent resistivity and phase"), ("XY", "YX")),
            _tipper(data),
            _resistivity(data, _("Diagonal components"), ("XX", "YY")),
        ]
    return [each for each in found if each]


def model_plots(record: Measured, earth: Earth) -> list[Plot]:
    choice = interpretation.Choice(**earth.details.header)
    data = interpretation.Curve.of(interpretation.sounding_of(record), choice)
    response = layered_impedance(earth.values, earth.thicknesses_m, data.period_s)
    label = _("Determinant") if choice.mode == "determinant" else choice.mode

    def panel(y: Axis, measured: Floats, error: Floats, computed: Floats) -> Panel:
        x, low, high = data.period_s, measured - error, measured + error
        drawn = [
            Curve(label, x, measured, y_low=low, y_high=high, colour=0),
            Curve(_("Model"), x, computed, style="line", colour=MODEL_COLOUR),
        ]
        return Panel(Axis(_("Period"), "s", log=True), y, drawn, 400)

    rho, computed = map(data.resistivity_ohm_m, (data.impedance, response))
    phases = phase_deg(data.impedance), np.degrees(data.error), phase_deg(response)
    panels = [
        panel(
            Axis(_("Apparent resistivity"), "Ω·m", log=True), rho, 2 * data.error * rho, computed
        ),
        panel(Axis(_("Phase"), "°", limits=(0, 90)), *phases),
        layers_panel(earth, 400, log_depth=True),
    ]
    return [curves(_("Layered model"), panels, side_by_side=True)]


def _resistivity(data: _Response, title: str, components: tuple[str, str]) -> Plot | None:
    resistivities, phases, notes = [], [], [_rotation(data["ZROT"])]
    for name in components:
        rho, phase, error = data[f"RHO{name}"], data[f"PHS{name}"], data[f"PHS{name}.ERR"]
        if not (rho > 0).any():
            continue
        if name == "YX" and not is_in_first_quadrant(phase):
            phase = phase % 360 - 180
            notes.append(_("The phase of yx is turned by 180°."))
        # The two errors are tied, and only that of the phase has one unit in all files.
        spread = np.where(error > 0, 2 * rho * np.tan(np.radians(error)), data[f"RHO{name}.ERR"])
        resistivities.append(data.curve(name.lower(), rho, np.abs(spread), name))
        phases.append(data.curve(name.lower(), phase, error, name))
    if not resistivities:
        return None
    every = np.concatenate([np.asarray(each.y) for each in phases])
    limits = (None if (every < 0).any() else 0, None if (every > 90).any() else 90)
    panels = [
        Panel(data.axis, Axis(_("Apparent resistivity"), "Ω·m", log=True), resistivities, 340),
        Panel(data.axis, Axis(_("Phase"), "°", limits=limits), phases, 240),
    ]
    return curves(title, panels, note=" ".join(filter(None, notes)))


def _tipper(data: _Response) -> Plot | None:
    panels = []
    for part, label in (("R", _("Real part")), ("I", _("Imaginary part"))):
        drawn = [
            data.curve(f"T{axis.lower()}", values, np.sqrt(data[f"T{axis}.VAR"]), axis)
            for axis in "XY"
            if np.isfinite(values := data[f"T{axis}{part}"]).any()
        ]
        panels += [Panel(data.axis, Axis(label), drawn, 220)] if drawn else []
    return curves(_("Tipper"), panels, note=_rotation(data["TROT"])) if panels else None


def _rotation(angles_deg: Floats) -> str:
    angles = np.unique(angles_deg[np.isfinite(angles_deg)])
    if len(angles) > 1:
        return _("The rotation of the axes changes with the frequency.")
    if not angles.any():
        return ""
    return _("The axes are turned {angle}° clockwise.").format(angle=f"{angles[0]:g}")
