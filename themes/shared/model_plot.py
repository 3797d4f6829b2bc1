"""A layered model as a staircase, faded below its depth of investigation."""

import numpy as np
from django.utils.translation import gettext as _

from themes.interpretation import Earth
from themes.shared.curve_plot import Axis, Fading, Panel, steps

MODEL_COLOUR = 6
BEYOND = 1.3  # how far the axis runs past the last boundary


def layers_panel(earth: Earth, height_px: int = 440, *, log_depth: bool = False) -> Panel:
    deepest_m = BEYOND * max(earth.depth_m[-1], earth.doi_m or 0) or 10
    tops_m, bottoms_m = earth.depth_m.copy(), np.append(earth.depth_m[1:], deepest_m)
    if log_depth:
        tops_m[0] = bottoms_m[0] / 3
    return Panel(
        Axis(_("Resistivity"), "Ω·m", log=True),
        Axis(_("Depth"), "m", log=log_depth, reversed=True, limits=(tops_m[0], deepest_m)),
        [steps(_("Model"), tops_m, bottoms_m, earth.values, MODEL_COLOUR)],
        height_px,
        None if earth.doi_m is None else Fading(earth.doi_m, _("Depth of investigation")),
    )
