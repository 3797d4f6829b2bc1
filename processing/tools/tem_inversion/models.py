"""The run of `tem-inversion`."""

from dataclasses import fields, replace

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geophysics import tem
from geophysics.tem.inversion import SMOOTH_LAYERS
from processing.run import Run, as_plot_text
from processing.shared import records
from processing.tools.tem_inversion.parameters import Parameters
from processing.tools.tem_inversion.plot import draw
from themes.interpretation import Earth
from themes.items import Item
from themes.methods.tem import THEME, interpretation
from themes.methods.tem.sounding import Settings, Sounding


def invert_all(run: Run, given: Parameters) -> None:
    _check(given)
    settings = Settings(**{each.name: getattr(given, each.name) for each in fields(Settings)})

    def solve(item: Item) -> tuple[Sounding, tem.Model]:
        sounding = Sounding.of(item, settings)
        model = interpretation.smooth(sounding, settings)
        if given.resistivities:
            start = np.array(given.resistivities), np.array(given.thicknesses)
            model = tem.given_model(sounding.loop, model.gates, *start, given.invert)
        elif given.layers or given.model == "layered":
            model = tem.layered_model(sounding.loop, model, given.layers)
        return sounding, model

    items = records.read_records(run, THEME, "soundings")
    layers, fits, earths, used, count = records.Rows(), records.Rows(), [], 0, 0
    for item, name, (sounding, model) in records.each_solved(run, items, solve):
        earth = replace(interpretation.as_earth(model, sounding, settings), is_fitted=given.invert)
        records.keep(run, item, earth)
        earths.append(earth)
        used, count = used + int(model.gates.used.sum()), count + len(model.gates.used)
        _add_rows(layers, fits, item.name, earth)
        if given.plots:
            with run.figure(f"{name}.png", 13, 5.5) as figure:
                draw(figure, sounding.loop, model)
                figure.suptitle(records.title_of(as_plot_text(item.name), earth))
    layers.write(run, "models.csv")
    fits.write(run, "fit.csv")
    run.summary |= {"soundings": len(earths), "gates_used": used, "gates_left_out": count - used}
    run.summary |= records.misfit_summary(earths)


def _check(given: Parameters) -> None:
    count = len(given.resistivities)
    if (count or given.thicknesses or not given.invert) and (
        len(given.thicknesses) != count - 1
        or count > SMOOTH_LAYERS
        or given.layers not in (None, count)
    ):
        message = _(
            "Give up to {limit} resistivities, and a thickness for every layer but the last."
        )
        raise FormatError(Problem(message.format(limit=SMOOTH_LAYERS), field="--resistivities"))
    if len(given.receiver_m) not in (0, 2):
        raise FormatError(Problem(_("Give two numbers, as X,Y."), field="--receiver"))


def _add_rows(layers: records.Rows, fits: records.Rows, name: str, earth: Earth) -> None:
    layers.add(
        NOMBRE=name,
        LAYER=np.arange(1, len(earth.values) + 1),
        MODEL_OHM_M=earth.values,
        THICKNESS_M=np.append(earth.thicknesses_m, np.nan),
        BOTTOM_M=earth.bottoms_m,
        MISFIT_PERCENT=round(earth.misfit_percent or 0, 3),
        IS_RESOLVED=earth.resolved == 1,
        DOI_M=earth.doi_m,
        IS_POOR_FIT=earth.is_poor,
    )
    fit = {each.name: each.values for each in earth.details.tables[interpretation.FIT]}
    fits.add(
        NOMBRE=name,
        SWEEP=fit["SWEEP"],
        AFTER_RAMP_MS=fit["TIME"],
        **{f"{each}_NV_A_M2": fit[each] for each in ("MEASURED", "ERROR", "COMPUTED")},
        STATUS=fit["STATUS"],
    )
