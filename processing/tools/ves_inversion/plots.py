"""A model and its equivalents, beside its response over the readings."""

from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from geophysics.resistivity.splices import segments
from geophysics.resistivity.ves_inversion import Layers
from processing.shared.soundings import (
    draw_readings,
    fade_below,
    label_resistivity_axes,
    make_logarithmic,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw(
    figure: "Figure",
    spacings_m: tuple[Floats, Floats],
    measured_ohm_m: Floats | None,
    model: Layers,
    equivalents: list[Layers],
    doi_m: float | None = None,
) -> None:
    (ab2, mn2), (left, right) = spacings_m, figure.subplots(1, 2, width_ratios=(3, 2))
    if measured_ohm_m is not None:
        draw_readings(left, ab2, mn2, measured_ohm_m)
    response = model.response_ohm_m(ab2, mn2)
    for n, rows in enumerate(segments(ab2, mn2)):
        rows = rows[np.argsort(ab2[rows])]
        left.plot(ab2[rows], response[rows], "k", label="" if n else _("Model"))
    label_resistivity_axes(left, "AB/2 (m)")
    depths = np.append(model.bottoms_m, [ab2.min() / 3, ab2.max() / 3])
    span_m = depths.min() / 2, depths.max() * 2
    for n, each in enumerate(equivalents):
        _steps(right, each, span_m, color="0.75", lw=0.8, label="" if n else _("Equivalent"))
    _steps(right, model, span_m, color="k", lw=2, label=_("Model"))
    fade_below(right, doi_m, span_m[1])
    right.set(xlabel=_("Resistivity (Ω·m)"), ylabel=_("Depth (m)"))
    make_logarithmic(right)
    right.set_ylim(span_m[::-1])
    right.legend(fontsize="small")


def _steps(axes: "Axes", model: Layers, span_m: tuple[float, float], **style: Any) -> None:
    depths = np.clip([0, *np.repeat(model.bottoms_m, 2), np.inf], *span_m)
    axes.plot(np.repeat(model.resistivities_ohm_m, 2), depths, **style)
