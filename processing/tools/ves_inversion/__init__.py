"""Layered models of vertical electrical soundings: their response, and their inversion."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.soundings.mdl import MAX_LAYERS, RESISTIVITY_OHM_M
from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.resistivity import ves_inversion
from geophysics.resistivity.splices import segments
from geophysics.resistivity.ves_inversion import Equivalence, Layers
from processing.parameters import parameter
from processing.run import Draft, Run, as_plot_text
from processing.shared.soundings import warn_of_unjoined
from processing.tool import Input, Tool
from processing.tools.ves_inversion import plots
from processing.tools.ves_inversion.soundings import (
    Sounding,
    copy_tables,
    read_soundings,
    write_files,
)
from themes.columns.options import InputOptions
from themes.fields import Field, Kind, Label
from themes.interpretation import Earth
from themes.methods.ves import interpretation
from themes.methods.ves.interpretation import MAX_READINGS, judged
from themes.methods.ves.readings import SPACING_M
from themes.shared.soundings import short_names

MODELS, FIT, RESPONSE = "models.csv", "fit.csv", "response.csv"
FILE_NAME_LENGTH = 8


@dataclass(frozen=True, kw_only=True)
class Parameters:
    layers: int | None = parameter(
        Label("Layers; else as many as the readings need", "Capas; si no, las que pidan los datos"),
        default=None,
        valid=(1, MAX_LAYERS),
    )
    error_percent: float = parameter(
        Label("Standard error of the readings", "Error típico de las medidas"),
        default=2.0,
        unit="%",
        valid=(0.01, 50),
        option="error",
    )
    splices: Literal["none", "first", "last"] = parameter(
        Label("Segment to which the others are shifted", "Tramo al que se ajustan los demás"),
        default="none",
    )
    resistivities: tuple[float, ...] = parameter(
        Label("Resistivities of a first model", "Resistividades de un modelo inicial"),
        default=(),
        unit="Ω·m",
        valid=RESISTIVITY_OHM_M,
    )
    thicknesses: tuple[float, ...] = parameter(
        Label("Its thicknesses, one fewer", "Sus espesores, uno menos"),
        default=(),
        unit="m",
        valid=SPACING_M,
    )
    invert: bool = parameter(
        Label("Fit the model, or keep the one given", "Ajustar el modelo, o mantener el dado"),
        default=True,
    )
    ranges: bool = parameter(
        Label("Find the parameters' ranges", "Calcular los rangos de los parámetros"), default=True
    )
    ab2: tuple[float, ...] = parameter(
        Label("AB/2 of a response without readings", "AB/2 de una respuesta sin medidas"),
        default=(),
        unit="m",
        valid=SPACING_M,
    )
    mn_ratio: float | None = parameter(
        Label("Its MN/AB, if not vanishing", "Su MN/AB, si no es despreciable"),
        default=None,
        valid=(1e-4, 0.9),
    )


def run(run: Run, given: Parameters) -> None:
    start = _given_model(given)
    if not run.sources["soundings"]:
        _respond(run, given, start)
        return
    soundings, tables = read_soundings(run)
    wishes = [each.item.values.get("NFICHERO") or each.item.name for each in soundings]
    files, misfits = copy_tables(run, tables), []
    columns: dict[str, dict[str, list[Any]]] = {MODELS: defaultdict(list), FIT: defaultdict(list)}
    for n, name in enumerate(short_names(wishes, set(), FILE_NAME_LENGTH)):
        run.progress(n / len(soundings), soundings[n].item.name)
        sounding = _of_bounded_size(soundings[n])
        factors = _splice_factors(run, sounding, given)
        shifted = replace(sounding, apparent_ohm_m=sounding.apparent_ohm_m * factors)
        model, ranges = _interpret(shifted, given, start)
        earth = judged(sounding, model, factors, given.error_percent / 100)
        earth = replace(earth, is_fitted=given.invert)
        if given.invert or start:  # or else it is the delivered one
            run.keep_model(sounding.item.source, earth)
        misfits.append(_report(run, name, shifted, model, ranges, earth, columns))
        files += write_files(run, name, sounding, model)
    for name, table in columns.items():
        run.write_csv(name, table)
    run.summary |= {"soundings": len(soundings)}
    if len(soundings) == 1:
        run.summary |= {"layers": len(model), "misfit_percent": misfits[0]}
    else:
        run.summary["median_misfit_percent"] = float(np.median(misfits))
        run.summary["worst_misfit_percent"] = max(misfits)
    # The soundings' files name their CRS, and a table of positions may not.
    run.draft = Draft("ves", tuple(files), InputOptions(epsg=run.options.epsg if tables else None))


def _given_model(given: Parameters) -> Layers | None:
    count = len(given.resistivities)
    if not (count or given.thicknesses):
        return None
    if (
        len(given.thicknesses) != count - 1
        or count > MAX_LAYERS
        or given.layers not in (None, count)
    ):
        message = _(
            "Give up to {limit} resistivities, and a thickness for every layer but the last."
        )
        raise FormatError(Problem(message.format(limit=MAX_LAYERS), field="--resistivities"))
    return Layers(np.array(given.resistivities), np.array(given.thicknesses))


def _respond(run: Run, given: Parameters, model: Layers | None) -> None:
    if model is None:
        message = _("Give soundings to invert, or a model with --resistivities and --thicknesses.")
        raise FormatError(Problem(message))
    ab2 = np.array(given.ab2 or np.geomspace(1, 1000, 31).round(2))
    mn2 = (ab2 * (given.mn_ratio or np.nan)).round(9)
    response = model.response_ohm_m(ab2, mn2)
    run.write_csv(RESPONSE, {"AB2_M": ab2, "MN2_M": mn2, "RESISTIVITY_OHM_M": response})
    run.summary |= {"layers": len(model), "spacings": len(ab2)}
    with run.figure("response.png", 11, 5.5) as figure:
        plots.draw(figure, (ab2, mn2), None, model, [])


def _of_bounded_size(sounding: Sounding) -> Sounding:
    if len(sounding.ab2_m) > MAX_READINGS:
        message = _("The sounding has more than {limit} readings.").format(limit=MAX_READINGS)
        remedy = _("If these are several soundings, name their column with --map NOMBRE=COLUMN.")
        raise sounding.item.source.error(message, remedy, field=sounding.item.name)
    return sounding


def _splice_factors(run: Run, sounding: Sounding, given: Parameters) -> Floats:
    if given.splices == "none":
        if sounding.was_spliced:
            text = _(
                "{name}: Its splices were closed whole, even the step that layered ground gives "
                "when MN changes. That biases the model: give the same --splices here."
            )
            run.warn(text.format(name=sounding.item.name))
        return np.ones(len(sounding.ab2_m))
    ab2, mn2, rho = sounding.ab2_m, sounding.mn2_m, sounding.apparent_ohm_m
    factors = ves_inversion.splice_factors(ab2, mn2, rho, segments(ab2, mn2), given.splices)
    warn_of_unjoined(run, sounding.item.name, ab2, mn2)
    if not np.allclose(factors, 1, rtol=1e-3):
        text = _(
            "{name}: The model was fitted to the readings multiplied by {least:.3g} to {most:.3g}. "
            "Its USF holds them as measured."
        )
        run.warn(text.format(name=sounding.item.name, least=factors.min(), most=factors.max()))
    return factors


def _interpret(
    sounding: Sounding, given: Parameters, start: Layers | None
) -> tuple[Layers, Equivalence | None]:
    item, error = sounding.item, given.error_percent / 100
    if not given.invert:
        if model := start or sounding.delivered_model:
            return model, None
        remedy = _("Add its MDL file, or give --resistivities and --thicknesses.")
        raise item.source.error(_("The sounding has no model."), remedy, field=item.name)
    curve = sounding.ab2_m, sounding.mn2_m, sounding.apparent_ohm_m
    counts = range(given.layers or 1, (given.layers or MAX_LAYERS) + 1)
    try:
        if start:
            model = ves_inversion.refine(*curve, start)
        else:
            model = ves_inversion.invert(*curve, counts, error)
    except GeophysicsError as fault:
        message = _(fault.template).format(**fault.values)
        raise item.source.error(message, _("Give fewer layers."), field=item.name) from None
    return model, ves_inversion.equivalence(*curve, model, error) if given.ranges else None


def _report(
    run: Run,
    name: str,
    sounding: Sounding,
    model: Layers,
    ranges: Equivalence | None,
    earth: Earth,
    columns: dict[str, dict[str, list[Any]]],
) -> float:
    """Adds to the tables, draws the plot and gives the misfit."""
    title, shifted = sounding.item.name, sounding.apparent_ohm_m
    measured = interpretation.Sounding.of(sounding.item).apparent_ohm_m
    computed = model.response_ohm_m(sounding.ab2_m, sounding.mn2_m)
    misfit = ves_inversion.misfit_percent(computed, shifted)
    # These headings are none that ingest takes for a sounding, so the folder can go in whole.
    fit: dict[str, Any] = {
        "NOMBRE": [title] * len(measured),
        "HALF_SPREAD_M": sounding.ab2_m,
        "HALF_DIPOLE_M": sounding.mn2_m,
        "MEASURED_OHM_M": measured.round(6),
        "COMPUTED_OHM_M": computed.round(6),
        "DIFFERENCE_PERCENT": (100 * (computed / shifted - 1)).round(2),
        "SHIFTED_OHM_M": shifted.round(6),
    }
    layers = _layer_columns(title, model, ranges, misfit) | {"IS_RESOLVED": earth.resolved > 0}
    for table, rows in ((FIT, fit), (MODELS, layers)):
        for heading, values in rows.items():
            columns[table][heading].extend(values)
    if earth.is_poor:
        text = _(
            "{name}: The misfit is {misfit:.1f} %, so the ground may not be layered. If the curve "
            "jumps at its splices, try --splices."
        )
        run.warn(text.format(name=title, misfit=misfit))
    with run.figure(f"{name}.png", 11, 5.5) as figure:
        spacings = sounding.ab2_m, sounding.mn2_m
        plots.draw(figure, spacings, shifted, model, ranges.models if ranges else [], earth.doi_m)
        text = _("{name}: misfit {misfit:.1f} % (RMS)")
        words = [text.format(name=as_plot_text(title), misfit=misfit)]
        words += [_("Automatic model")] * earth.is_fitted
        words += [_("Readings shifted")] * (not np.allclose(shifted, measured, rtol=1e-3))
        figure.suptitle(" · ".join(words))
    return misfit


def _layer_columns(
    name: str, model: Layers, ranges: Equivalence | None, misfit: float
) -> dict[str, Any]:
    count = len(model)

    def cells(values: Any) -> list[float]:
        return [*(float(f"{each:.5g}") for each in values), np.nan][:count]

    columns: dict[str, Any] = {"NOMBRE": [name] * count, "LAYER": range(1, count + 1)}
    for heading, attribute in (
        ("MODEL{}_OHM_M", "resistivities_ohm_m"),
        ("THICKNESS{}_M", "thicknesses_m"),
        ("BOTTOM{}_M", "bottoms_m"),
    ):
        columns[heading.format("")] = cells(getattr(model, attribute))
        if ranges:
            low, high = map(cells, getattr(ranges, attribute))
            columns |= {heading.format("_MIN"): low, heading.format("_MAX"): high}
    columns |= {"RANGE_IS_OPEN": ranges.is_open} if ranges else {}
    return columns | {"MISFIT_PERCENT": [round(misfit, 3)] * count}


TOOL = Tool(
    slug="ves-inversion",
    title=Label("Inversion of electrical soundings", "Inversión de sondeos eléctricos"),
    summary=Label(
        "Layered models of Schlumberger and Wenner soundings, with their misfit and ranges.",
        "Modelos de capas de sondeos Schlumberger y Wenner, con su ajuste y sus rangos.",
    ),
    inputs=[
        Input(
            "soundings",
            Label("Soundings, as USF or tables", "Sondeos, en USF o en tablas"),
            is_required=False,
            themes=("ves",),
        )
    ],
    parameters=Parameters,
    outputs={
        "*.usf": Label("each sounding, as measured", "cada sondeo, tal como se midió"),
        "*.mdl": Label("its model", "su modelo"),
        "*.png": Label("its plot", "su gráfico"),
        MODELS: Label("layers, ranges and misfits", "capas, rangos y ajustes"),
        FIT: Label("measured and computed curves", "curvas medidas y calculadas"),
        RESPONSE: Label(
            "the response, if there are no readings", "la respuesta, si no hay medidas"
        ),
    },
    run=run,
    fields=[
        Field("NOMBRE", Kind.TEXT, Label("Sounding", "Sondeo")),
        Field("SPACING", Kind.NUMBER, Label("AB/2", "AB/2"), unit="m"),
        Field("AB", Kind.NUMBER, Label("AB", "AB"), unit="m"),
        Field("MN2", Kind.NUMBER, Label("MN/2", "MN/2"), unit="m"),
        Field("MN", Kind.NUMBER, Label("MN", "MN"), unit="m"),
        Field("RESISTIVITY", Kind.NUMBER, Label("Apparent resistivity", "Resistividad aparente")),
    ],
)
