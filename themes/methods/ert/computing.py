"""A profile's automatic sections, of resistivity and of chargeability."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from formats.measurements import Measurements, Series
from formats.profiles import bln, section_model
from geophysics import ert
from geophysics.arrays import Floats
from geophysics.ert import Verdict
from geophysics.least_squares import POOR_MISFIT, rms
from themes.interpretation import CHARGEABILITY, RESISTIVITY, Earth, Measured
from themes.methods.ert.profile import FIT, GEOMETRY, REACH, READINGS
from themes.methods.ert.spread import Spread
from themes.shared.soundings import significant
from translation import gettext as _
from translation import gettext_noop

USUAL_ERROR_PERCENT = 3.0
POOR_OUTLIER_SHARE = 0.1
LEAST_REACH_M = 0.002  # so that the outline never touches itself
REASONS = {
    Verdict.NO_GEOMETRY: gettext_noop("electrodes that give no voltage"),
    Verdict.NO_VALUE: gettext_noop("no value, or the wrong sign"),
    Verdict.NOISY: gettext_noop("a large stated error"),
    Verdict.OUTLIER: gettext_noop("far from the model"),
}


def compute(record: Measured) -> list[Earth]:
    return [earth for earth, _mesh in sections(record)]


def sections(
    record: Measured,
    error_percent: float = USUAL_ERROR_PERCENT,
    *,
    robust: bool = False,
    drops_outliers: bool = True,
    with_chargeability: bool = True,
    progress: Callable[[], None] = lambda: None,
) -> list[tuple[Earth, ert.Mesh]]:
    """An Earth has the cells that its mesh shows."""
    data = record.measurements
    spread = Spread.of(data)
    warnings = list(spread.warnings)
    polarised = _chargeabilities(data, warnings) if with_chargeability else None
    resistivity, chargeability = ert.invert(
        spread.profile,
        error_percent / 100,
        robust=robust,
        drops_outliers=drops_outliers,
        chargeability=polarised,
        progress=progress,
    )
    if polarised and not chargeability:
        warnings.append(_("Too few chargeabilities are positive, so they were not inverted."))
    # Readings are shown as the file has them, with the geometric factor of flat ground.
    measured = data.numbers(READINGS, "RHO")
    computed = resistivity.computed * spread.factor_m
    about = {"quantity": RESISTIVITY, "label": "R", "warnings": warnings}
    earths = [_as_earth(data, spread, resistivity, (measured, computed), about)]
    if polarised and chargeability:
        unit = data.header["polarisation"]["unit"]
        about = {"quantity": CHARGEABILITY, "unit": unit, "label": "C", "warnings": []}
        fit = polarised[0], chargeability.computed
        earths.append(_as_earth(data, spread, chargeability, fit, about))
    return [(each, resistivity.mesh) for each in earths]


def _chargeabilities(data: Measurements, warnings: list[str]) -> tuple[Floats, Floats] | None:
    values, errors = (data.series(READINGS, name) for name in ("IP", "IP_ERROR"))
    if values is None:
        return None
    if re.search("metal", kind := data.header["polarisation"]["kind"], re.IGNORECASE):
        warnings.append(_("{kind} is not a chargeability, and was not inverted.").format(kind=kind))
        return None
    return values.numbers, np.abs(errors.numbers) if errors else np.nan * values.numbers


def _as_earth(
    data: Measurements,
    spread: Spread,
    section: ert.Section,
    fit: tuple[Floats, Floats],
    about: dict[str, Any],
) -> Earth:
    mesh, (measured, computed), used = section.mesh, fit, section.verdict == Verdict.USED
    off = computed[used] - measured[used]
    is_ratio = about["quantity"] == RESISTIVITY
    percent = 100 * (rms(off / measured[used]) if is_ratio else rms(off) / rms(measured[used]))
    outliers = np.sum(section.verdict == Verdict.OUTLIER)
    is_poor = not section.misfit <= POOR_MISFIT or outliers > POOR_OUTLIER_SHARE * len(used)
    of_what = "" if is_ratio else _("Chargeability") + ": "
    if not used.all():
        about["warnings"].append(of_what + left_out(section.verdict))
    if is_poor:
        text = _(
            "The fit is poor: {percent:.1f} %, or {errors:.1f} standard errors. The readings may "
            "be noisier than --error says, or the ground may change across the profile."
        )
        about["warnings"].append(of_what + text.format(percent=percent, errors=section.misfit))
    x_m, depth_m = (each[mesh.is_shown] for each in mesh.centres_m)
    sides_m, reach_m = section.reach_m
    unit = about.get("unit", "ohm·m")
    tables = {
        FIT: [
            *(each for each in data.tables[GEOMETRY] if each.name != "K"),
            Series("MEASURED", measured, unit),
            Series("COMPUTED", significant(computed), unit, gettext_noop("The model's response")),
            Series("STATUS", [Verdict(each).name.lower() for each in section.verdict]),
        ],
        REACH: [
            Series("X", sides_m.round(3), "m"),
            Series("GROUND", mesh.elevation_m(sides_m).round(3), "m"),
            Series("DEPTH", reach_m.round(3), "m", gettext_noop("Depth of investigation")),
        ],
    }
    return Earth(
        values=significant(section.values[mesh.is_shown], 5),
        depth_m=depth_m.round(4),
        distance_m=x_m.round(4),
        elevation_m=mesh.elevation_m(x_m, depth_m).round(4) if spread.profile.ground_m else None,
        is_resolved=section.is_resolved[mesh.is_shown],
        misfit_percent=percent,
        misfit_errors=section.misfit,
        is_poor=bool(is_poor),
        doi_m=float(f"{reach_m.max():.3g}"),
        details=Measurements(tables, {"first_x_m": spread.first_x_m}),
        **about,
    )


def left_out(verdict: Any) -> str:
    counts = np.bincount(verdict, minlength=len(Verdict))
    reasons = ", ".join(f"{_(words)} ({counts[n]})" for n, words in REASONS.items() if counts[n])
    used = _("Readings used: {used} of {count}.").format(used=counts[0], count=counts.sum())
    return f"{used} " + _("Left out: {reasons}.").format(reasons=reasons)


def model_files(_record: Measured, earth: Earth) -> dict[str, bytes]:
    """SIGEOF's model, with X as the data file counts it, and the outline of what is resolved."""
    if REACH not in earth.details.tables or earth.distance_m is None:
        return {}
    first_m = earth.details.header["first_x_m"]
    x_m, ground_m, reach_m = (each.numbers for each in earth.details.tables[REACH])
    floor_m = ground_m - np.maximum(reach_m, LEAST_REACH_M)
    model = section_model.Model(
        earth.distance_m + first_m,
        -earth.depth_m if earth.elevation_m is None else earth.elevation_m,
        np.clip(earth.values.round(3), 0.001, 9e7),
        "Z-location" if earth.elevation_m is None else "Elevation",
        "Resistivity" if earth.quantity == RESISTIVITY else "Chargeability",
    )
    ring = np.array([[*x_m, *x_m[::-1], x_m[0]], [*ground_m, *floor_m[::-1], ground_m[0]]])
    outline = bln.Outline((ring[0] + first_m).round(3), ring[1].round(3))
    return {
        f"_{earth.label}.dat": section_model.write(model),
        f"_{earth.label}.bln": bln.write([outline]),
    }
