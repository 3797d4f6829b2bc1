"""A survey's corrections through time, and its result along the way and on a map."""

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from processing.run import Run
from processing.tools.ground_mag import fields
from processing.tools.ground_mag.survey import Survey


def plot_survey(
    run: Run, survey: Survey, applied: dict[str, Floats], result_nt: Floats, title: str
) -> None:
    lon, lat = survey.rows.coordinate("lon"), survey.rows.coordinate("lat")
    is_local = survey.rows.is_local
    x, y = (survey.rows.coordinate("x"), survey.rows.coordinate("y")) if is_local else (lon, lat)
    shown = ~np.isnan(x + y) & ~np.isnan(result_nt)
    panels = [["corrections"], ["result"]] if applied else [["result"]]
    panels = [[*row, "map"] for row in panels] if shown.any() else panels
    order, order_label = np.arange(len(lon)) + 1.0, _("Reading")
    if not np.isnan(survey.clock_s).any():
        order = (survey.time_s() - np.nan_to_num(survey.day_s.min())) / 3600
        order_label = _("Hours from the first day's midnight")
    with run.figure("ground-mag.png", 13 if shown.any() else 9, 6.5) as figure:
        axes = figure.subplot_mosaic(panels)  # type: ignore[arg-type]
        for each in fields.CORRECTIONS:
            if each.name in applied:
                axes["corrections"].plot(order, applied[each.name], ".", label=str(each.label))
        if applied:
            axes["corrections"].set(xlabel=order_label, ylabel=_("Added to the reading (nT)"))
            axes["corrections"].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
        if survey.rows.has("DISTANCE"):
            order, order_label = survey.rows.numbers("DISTANCE"), _("Distance (m)")
        axes["result"].plot(order, result_nt, "k.")
        axes["result"].set(xlabel=order_label, ylabel=f"{title} (nT)")
        if shown.any():
            dots = axes["map"].scatter(x[shown], y[shown], 18, result_nt[shown], cmap="turbo")
            names = ("X (m)", "Y (m)") if is_local else (_("Longitude (°)"), _("Latitude (°)"))
            axes["map"].set(xlabel=names[0], ylabel=names[1])
            stretch = 1 if is_local else 1 / np.cos(np.radians(lat[shown].mean()))
            axes["map"].set_aspect(stretch, "datalim")
            axes["map"].locator_params(nbins=5)
            figure.colorbar(dots, label=f"{title} (nT)")
