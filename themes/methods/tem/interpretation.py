"""A sounding's layered models: how they are computed, judged and drawn."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from formats.measurements import Measurements, Series
from geophysics import tem
from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.least_squares import POOR_MISFIT
from geophysics.tem import Verdict
from geophysics.tem.inversion import MOST_LAYERS
from themes.interpretation import Earth, Measured
from themes.methods.tem.decay import DECAY, MILLI, NANO, SWEEPS
from themes.methods.tem.fields import BUCLE_X, BUCLE_Y, DISPOSIT
from themes.methods.tem.plots import HEIGHT_PX
from themes.methods.tem.sounding import Settings, Sounding
from themes.native import Plot
from themes.shared.curve_plot import Axis, Curve, Panel, curves
from themes.shared.model_plot import MODEL_COLOUR, layers_panel
from themes.shared.soundings import significant
from translation import gettext as _
from translation import gettext_noop

FIT = "fit"
RESPONSE_UNIT = "nV/(A·m²)"
POOR_FIT_PERCENT, POOR_OUTLIER_SHARE = 15, 0.15
SHOWN_DEPTH = 1.3  # times the depth of investigation
REASONS = {
    Verdict.IN_RAMP: gettext_noop("within the ramp"),
    Verdict.SATURATED: gettext_noop("saturated"),
    Verdict.RINGING: gettext_noop("ringing"),
    Verdict.NOISY: gettext_noop("noisy"),
    Verdict.OUTLIER: gettext_noop("far from the model"),
    Verdict.BY_USER: gettext_noop("outside the times chosen"),
}


def smooth(sounding: Sounding, settings: Settings) -> tem.Model:
    return tem.smooth_model(sounding.loop, sounding.gates, settings.gates == "automatic")


def compute(record: Measured) -> list[Earth]:
    sounding = Sounding.of(record, settings := Settings())
    return [as_earth(smooth(sounding, settings), sounding, settings)]


def trial(record: Measured, resistivities_ohm_m: Floats, thicknesses_m: Floats, fit: bool) -> Earth:
    """On the gates that the automatic model uses, so that the misfits can be compared."""
    sounding = Sounding.of(record, settings := Settings())
    gates = smooth(sounding, settings).gates
    model = tem.given_model(sounding.loop, gates, resistivities_ohm_m, thicknesses_m, fit)
    return as_earth(model, sounding, settings)


def as_earth(model: tem.Model, sounding: Sounding, settings: Settings) -> Earth:
    gates, warnings = model.gates, list(sounding.warnings)
    outliers = np.sum(gates.verdict == Verdict.OUTLIER)
    most_percent = max(POOR_FIT_PERCENT, POOR_MISFIT * settings.error_percent)
    is_poor = bool(
        not (model.misfit <= POOR_MISFIT and model.misfit_percent <= most_percent)
        or outliers > POOR_OUTLIER_SHARE * (outliers + gates.used.sum())
    )
    if is_poor:
        text = _(
            "The fit is poor: {percent:.1f} %, or {errors:.1f} standard errors, with {count} gates "
            "left out as far from it. The ground may be polarisable, or not layered."
        )
        warnings.append(
            text.format(percent=model.misfit_percent, errors=model.misfit, count=outliers)
        )
    fit = [
        Series("SWEEP", gates.sweep.astype(float) + 1, "", gettext_noop("After stacking")),
        Series(
            "TIME", significant(gates.time_s / MILLI), "ms", gettext_noop("From the ramp's end")
        ),
        Series("MEASURED", significant(gates.response / NANO), RESPONSE_UNIT),
        Series("ERROR", significant(gates.error / NANO), RESPONSE_UNIT),
        Series("COMPUTED", significant(model.response / NANO), RESPONSE_UNIT),
        Series("STATUS", [Verdict(each).name.lower() for each in gates.verdict]),
    ]
    return Earth.of_layers(
        significant(model.resistivities_ohm_m, 5),
        significant(model.thicknesses_m, 5),
        misfit_percent=model.misfit_percent,
        misfit_errors=model.misfit,
        is_poor=is_poor,
        doi_m=float(f"{model.investigation_depth_m:.3g}"),
        details=Measurements({FIT: fit}, {"settings": asdict(settings)}),
        warnings=warnings,
    )


def readings_of(record: Measured) -> list[Any]:
    data = record.measurements
    return [
        *(record.values.get(each.name) or "" for each in (DISPOSIT, BUCLE_X, BUCLE_Y)),
        np.array(data.header.get("receiver_m", ()), float),
        *(each.numbers for name in (DECAY, SWEEPS) for each in data.tables.get(name, ())),
    ]


def left_out(gates: tem.Gates) -> str:
    """A sentence that counts the gates by what became of them."""
    counts = np.bincount(gates.verdict, minlength=len(Verdict))
    reasons = ", ".join(f"{_(words)} ({counts[n]})" for n, words in REASONS.items() if counts[n])
    used = _("Gates used: {used} of {count}.").format(used=counts[0], count=counts.sum())
    return f"{used} " + _("Left out: {reasons}.").format(reasons=reasons) if reasons else used


def model_plots(record: Measured, earth: Earth) -> list[Plot]:
    shown = earth
    if earth.doi_m and len(earth.values) > MOST_LAYERS:  # a smooth model goes on far below
        kept = earth.depth_m <= earth.doi_m * SHOWN_DEPTH
        shown = replace(earth, values=earth.values[kept], depth_m=earth.depth_m[kept])
    layers = layers_panel(shown, HEIGHT_PX)
    try:
        sounding = Sounding.of(record, Settings(**earth.details.header.get("settings", {})))
        gates = _as_fitted(sounding.gates, earth)
        computed = tem.gate_responses(sounding.loop, gates, earth.values, earth.thicknesses_m)
    except GeophysicsError:
        return [curves(_("Layered model"), [layers])]
    time_ms, size, error = gates.time_s / MILLI, np.abs(gates.response) / NANO, gates.error / NANO
    drawn = [
        Curve(
            _("Model"),
            time_ms[rows],
            np.abs(computed[rows]) / NANO,
            style="line",
            colour=MODEL_COLOUR,
        )
        for rows in (gates.sweep == n for n in np.unique(gates.sweep))
    ]
    for label, rows, colour in (
        (_("Measured"), gates.used & (gates.response > 0), 0),
        (_("Negative"), gates.used & (gates.response < 0), 2),
    ):
        if rows.any():
            low, high = (size - error)[rows], (size + error)[rows]
            drawn.append(
                Curve(label, time_ms[rows], size[rows], y_low=low, y_high=high, colour=colour)
            )
    if (rows := ~gates.used).any():
        drawn.append(Curve(_("Left out"), time_ms[rows], size[rows], colour=1, hollow=True))
    x, y = (
        Axis(_("Time after the ramp"), "ms", log=True),
        Axis(_("Voltage"), RESPONSE_UNIT, log=True),
    )
    panels = [Panel(x, y, drawn, HEIGHT_PX), layers]
    return [curves(_("Layered model"), panels, side_by_side=True, note=left_out(gates))]


def _as_fitted(gates: tem.Gates, earth: Earth) -> tem.Gates:
    """With the outliers that the fit found, unless the readings have changed since."""
    measured, status = (earth.details.series(FIT, name) for name in ("MEASURED", "STATUS"))
    if not (measured and status) or len(measured.values) != len(gates.response):
        return gates
    if not np.allclose(measured.numbers * NANO, gates.response, 1e-4, 0):
        return gates
    return replace(gates, verdict=np.array([Verdict[str(e).upper()] for e in status.values]))
