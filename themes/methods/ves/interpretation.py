"""A sounding's layered models: how they are judged against its readings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from formats.measurements import Measurements, Series
from formats.soundings.mdl import MAX_LAYERS
from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.layers import depth_of_investigation_m
from geophysics.resistivity import ves_inversion
from geophysics.resistivity.splices import segments, splice_factors
from geophysics.resistivity.ves import wenner_mn2_m
from geophysics.resistivity.ves_inversion import Layers
from themes.interpretation import Earth, Measured, Provenance
from themes.methods.ves import layers, readings
from translation import gettext as _
from translation import gettext_noop

FIT = "fit"
POOR_FIT_PERCENT = 10
USUAL_ERROR = 0.02
DEEPEST_SHARE = 2 / 3  # of the largest AB/2: a third of the distance between A and B
MAX_READINGS = 1000


@dataclass(frozen=True)
class Sounding:
    """The readings that a layered model can explain."""

    ab2_m: Floats
    mn2_m: Floats  # NaN where it is not known
    apparent_ohm_m: Floats

    @classmethod
    def of(cls, record: Measured) -> "Sounding":
        data, array = record.measurements, (record.values.get("DISPOSIT") or "").upper()
        if readings.TABLE not in data.tables:
            raise GeophysicsError("It is a model without readings.")
        if not is_symmetric(array):
            raise GeophysicsError(
                "The array {array} is neither Schlumberger nor Wenner.", array=array
            )
        ab2, rho = (data.numbers(readings.TABLE, name) for name in ("SPACING", "RESISTIVITY"))
        given = data.series(readings.TABLE, "MN2")
        mn2 = given.numbers if given else np.full(len(ab2), np.nan)
        if array.startswith(readings.WENNER):
            mn2 = np.where(np.isnan(mn2), wenner_mn2_m(ab2), mn2)
        is_read = np.isfinite(rho)
        return cls(ab2[is_read], mn2[is_read], rho[is_read])

    def bounded(self) -> "Sounding":
        """Refuses one that would take too long to fit."""
        if len(self.ab2_m) > MAX_READINGS:
            raise GeophysicsError(
                "The sounding has more than {limit} readings.", limit=MAX_READINGS
            )
        return self


def is_symmetric(array: str) -> bool:
    return not array or array.upper().startswith(("SCHL", readings.WENNER))


def judged(
    sounding: Sounding, model: Layers, factors: Floats | None = None, error: float = USUAL_ERROR
) -> Earth:
    """With its response, misfit and depth of investigation. `factors` close the splices."""
    ab2, mn2, measured = sounding.ab2_m, sounding.mn2_m, sounding.apparent_ohm_m
    fit = [
        Series("AB2", ab2, "m"),
        Series("MN2", mn2, "m"),
        Series("MEASURED", measured, "ohm·m", gettext_noop("Apparent resistivity")),
    ]
    used, warnings = measured, []
    if factors is not None and not np.allclose(factors, 1, rtol=1e-3):
        used = measured * factors
        about = gettext_noop("The reading as shifted to close the splices")
        fit.append(Series("SHIFTED", used.round(6), "ohm·m", about))
        text = _(
            "To close the splices, the model was fitted to the readings multiplied by {least:.3g} "
            "to {most:.3g}. The readings themselves stay as measured."
        )
        warnings.append(text.format(least=factors.min(), most=factors.max()))
    computed = model.response_ohm_m(ab2, mn2)
    fit.append(Series("COMPUTED", computed.round(6), "ohm·m", gettext_noop("The model's response")))
    misfit = ves_inversion.misfit_percent(computed, used)
    doi_m = depth_of_investigation_m(
        model.resistivities_ohm_m,
        model.thicknesses_m,
        lambda *other: np.log(np.maximum(Layers(*other).response_ohm_m(ab2, mn2), 1e-9)),
        max(error, misfit / 100),
        DEEPEST_SHARE * ab2.max(),
    )
    return Earth.of_layers(
        model.resistivities_ohm_m,
        model.thicknesses_m,
        misfit_percent=misfit,
        is_poor=misfit > POOR_FIT_PERCENT,
        doi_m=doi_m,
        details=Measurements({FIT: fit}),
        warnings=warnings,
    )


def compute(record: Measured) -> list[Earth]:
    sounding = Sounding.of(record).bounded()
    curve = sounding.ab2_m, sounding.mn2_m, sounding.apparent_ohm_m
    return [judged(sounding, ves_inversion.invert(*curve, range(1, MAX_LAYERS + 1), USUAL_ERROR))]


def trial(record: Measured, resistivities_ohm_m: Floats, thicknesses_m: Floats, fit: bool) -> Earth:
    sounding, model = Sounding.of(record).bounded(), Layers(resistivities_ohm_m, thicknesses_m)
    if fit:
        model = ves_inversion.refine(sounding.ab2_m, sounding.mn2_m, sounding.apparent_ohm_m, model)
    return judged(sounding, model)


def readings_of(record: Measured) -> list[Any]:
    try:
        return list(vars(Sounding.of(record)).values())
    except GeophysicsError:
        return [each.numbers for each in record.measurements.tables.get(readings.TABLE, ())]


def delivered(record: Measured, runs: Mapping[str, Provenance]) -> list[Earth]:
    data = record.measurements
    if layers.TABLE not in data.tables:
        return []
    resistivities, thicknesses = (
        data.numbers(layers.TABLE, name) for name in ("RESISTIVITY", "THICKNESS")
    )
    model = Layers(resistivities, thicknesses[:-1])
    run = next((each for name, each in runs.items() if name.lower().endswith(".mdl")), None)
    given = run.parameters if run else {}
    is_fitted, splices = given.get("invert", True), given.get("splices", "none")
    try:
        sounding = Sounding.of(record)
        is_shifted = run and run.keeps_readings and splices != "none"
        earth = judged(sounding, model, _factors(sounding, model, splices) if is_shifted else None)
    except GeophysicsError:
        earth = Earth.of_layers(model.resistivities_ohm_m, model.thicknesses_m)
    if run and not run.keeps_readings and splices != "none":
        earth.warnings.append(
            _(
                "The tool closed the splices, and saved the shifted readings in place of the "
                "measured ones. The files that it was given hold the readings as measured."
            )
        )
    if not (is_fitted or given.get("resistivities")):
        run = None  # the tool only judged the model that was delivered, and wrote it again
    return [replace(earth, provenance=run, is_fitted=is_fitted)]


def _factors(sounding: Sounding, model: Layers, splices: Any) -> Floats:
    """An MDL file cannot hold them, but they follow from the model that was fitted with them."""
    ab2, mn2, rho = sounding.ab2_m, sounding.mn2_m, sounding.apparent_ohm_m
    if np.isfinite(mn2).any():
        rho = rho / model.response_ohm_m(ab2, mn2)
    return splice_factors(ab2, rho, segments(ab2, mn2), splices)
