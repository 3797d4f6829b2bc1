"""A sounding's layered models: the curve that they explain, and how they are judged against it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from formats.measurements import Measurements, Series
from formats.soundings import edi
from geophysics import mt
from geophysics.arrays import Complexes, Floats
from geophysics.errors import GeophysicsError
from geophysics.layers import depth_of_investigation_m, fit_layers
from geophysics.mt.impedance import apparent_resistivity_ohm_m, phase_deg, rotate_impedance
from geophysics.mt.inversion import is_layered
from geophysics.mt.layered import layered_impedance
from themes.interpretation import Earth, Measured
from themes.methods.mt.tables import RESPONSE
from translation import gettext as _

FIT = "fit"
MAX_LAYERED_SKEW = 0.3
POOR_FIT_ERRORS = 2
MAX_TRIAL_PERIODS = 1000


@dataclass(frozen=True)
class Choice:
    """Which curve of the tensor is taken, and how far its errors are believed."""

    mode: str = "determinant"
    rotate_deg: float = 0.0
    error_floor_percent: float = 2.5


@dataclass(frozen=True)
class Curve:
    """Impedances with the phase of Zxy, from the shortest period on."""

    period_s: Floats
    impedance: Complexes
    error: Floats  # of |Z|, relative
    choice: Choice
    warnings: list[str]

    @classmethod
    def of(cls, sounding: edi.Sounding, choice: Choice) -> "Curve":
        """For the result of `with_impedance`."""
        warnings: list[str] = []
        with np.errstate(all="ignore"):
            impedance, error = _chosen(sounding, choice, warnings)
        usable = is_layered(impedance) & np.isfinite(impedance) & ~np.isinf(error)
        if not usable.all():
            text = _("Periods left out, as empty or with a phase that no layers give: {count}.")
            warnings.append(text.format(count=np.sum(~usable)))
        order = np.flatnonzero(usable)[np.argsort(-sounding.frequency_hz[usable])]
        error = np.fmax(error[order], choice.error_floor_percent / 100)
        return cls(1 / sounding.frequency_hz[order], impedance[order], error, choice, warnings)

    def residuals(self, resistivities_ohm_m: Floats, thicknesses_m: Floats) -> Floats:
        """Of ln |Z| and of the phase, in standard errors."""
        response = layered_impedance(resistivities_ohm_m, thicknesses_m, self.period_s)
        scaled = np.log(response / self.impedance) / self.error
        return np.append(scaled.real, scaled.imag)

    def resistivity_ohm_m(self, impedance: Complexes) -> Floats:
        return apparent_resistivity_ohm_m(impedance, 1 / self.period_s)


def sounding_of(record: Measured) -> edi.Sounding:
    columns = {each.name: each.numbers for each in record.measurements.tables[RESPONSE]}
    missing = np.full(len(columns["FREQ"]), np.nan)

    def part(ending: str) -> Floats:
        values = [columns.get(f"Z{name}{ending}", missing) for name in edi.COMPONENTS]
        return np.transpose(values).reshape(-1, 2, 2)

    return edi.Sounding(
        "",
        columns["FREQ"],
        impedance=part("R") + 1j * part("I"),
        impedance_variance=part(".VAR"),
        impedance_rotation_deg=columns.get("ZROT"),
    )


def readings_of(record: Measured) -> list[Any]:
    table = record.measurements.tables[RESPONSE]
    return [each.numbers for each in table if each.name.startswith(("FREQ", "Z"))]


def judged(curve: Curve, resistivities_ohm_m: Floats, thicknesses_m: Floats) -> Earth:
    """With its response, misfit and depth of investigation, which is at most a skin depth."""
    model = resistivities_ohm_m, thicknesses_m
    response = layered_impedance(*model, curve.period_s)
    measured, computed = map(curve.resistivity_ohm_m, (curve.impedance, response))
    misfit = float(np.sqrt(np.mean(curve.residuals(*model) ** 2)))
    skin_depth_m = np.sqrt(2) * mt.bostick(curve.impedance, curve.period_s)[0].max()
    fit = [
        Series("PERIOD", curve.period_s, "s"),
        Series("MEASURED", measured, "ohm·m"),
        Series("COMPUTED", computed, "ohm·m"),
        Series("MEASURED_PHASE", phase_deg(curve.impedance), "°"),
        Series("COMPUTED_PHASE", phase_deg(response), "°"),
    ]
    return Earth.of_layers(
        *model,
        misfit_percent=float(100 * np.sqrt(np.mean((computed / measured - 1) ** 2))),
        misfit_errors=misfit,
        is_poor=misfit > POOR_FIT_ERRORS,
        doi_m=depth_of_investigation_m(*model, curve.residuals, max(misfit, 1), skin_depth_m),
        details=Measurements({FIT: fit}, vars(curve.choice)),
        warnings=list(curve.warnings),
    )


def compute(record: Measured) -> list[Earth]:
    curve = Curve.of(sounding_of(record), Choice())
    model = mt.smooth_inversion(curve.impedance, curve.error, curve.period_s)
    return [judged(curve, model.resistivity_ohm_m, np.diff(model.top_m))]


def trial(record: Measured, resistivities_ohm_m: Floats, thicknesses_m: Floats, fit: bool) -> Earth:
    curve, model = Curve.of(sounding_of(record), Choice()), (resistivities_ohm_m, thicknesses_m)
    if not 0 < len(curve.period_s) <= MAX_TRIAL_PERIODS:
        raise GeophysicsError(
            "Layers can be tried on 1 to {most} usable periods, and there are {count}.",
            most=MAX_TRIAL_PERIODS,
            count=len(curve.period_s),
        )
    return judged(curve, *(fit_layers(curve.residuals, *model) if fit else model))


def _chosen(sounding: edi.Sounding, choice: Choice, notes: list[str]) -> tuple[Complexes, Floats]:
    tensor, variance = sounding.impedance, sounding.impedance_variance
    if tensor is None or variance is None:
        raise GeophysicsError("The sounding has no impedance.")
    own_deg = sounding.impedance_rotation_deg
    own_deg = np.zeros(len(tensor)) if own_deg is None else np.nan_to_num(own_deg)
    if np.mean(mt.skew(tensor) > MAX_LAYERED_SKEW) > 0.5:
        text = _("The skew is mostly above {limit}, so the earth there is not layered.")
        notes.append(text.format(limit=MAX_LAYERED_SKEW))
    if choice.mode != "determinant" and np.isfinite(tensor[:, 0, 0]).any():
        tensor, variance = rotate_impedance(tensor, variance, choice.rotate_deg - own_deg)
    elif choice.mode != "determinant" and np.any(own_deg != choice.rotate_deg):
        notes.append(_("Without Zxx and Zyy it cannot be rotated, and keeps the file's axes."))
    xx, xy, yx, yy = tensor.reshape(-1, 4).T
    # Some programs write both modes in one quadrant, or with the electric field reversed.
    x_sign, y_sign = (-1 if np.nansum(np.sign(e.real + e.imag)) < 0 else 1 for e in (xy, -yx))
    if min(x_sign, y_sign) < 0:
        notes.append(_("A mode was 180° from its usual quadrant, and was turned back."))
    errors = np.sqrt(variance.reshape(-1, 4)[:, 1:3] / 2) / np.abs(np.c_[xy, yx])
    if choice.mode == "determinant":
        determinant = x_sign * y_sign * (np.nan_to_num(xx * yy) - xy * yx)
        return np.sqrt(determinant), np.hypot(*errors.T) / 2
    return (x_sign * xy, errors[:, 0]) if choice.mode == "xy" else (-y_sign * yx, errors[:, 1])
