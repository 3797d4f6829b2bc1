"""Maps of the grids, and of the levelling."""

import math

import numpy as np
from django.utils.translation import gettext as _

from formats.grids import Band
from geodesy import crs_name
from geophysics.arrays import Floats, Mask
from geophysics.grids.gridding import Mesh
from geophysics.magnetics.lines import Crossovers, Lines
from processing.run import Run, as_plot_text
from processing.shared.colours import ColourScale

MOST_DOTS = 60_000
PANEL_IN = 6.0


def plot_grids(run: Run, bands: dict[str, Band], mesh: Mesh, crs: str) -> None:
    step, _skew, west, _also_skew, _down, north = mesh.transform
    extent_km = np.array([west, west + step * mesh.shape[1], north - step * mesh.shape[0], north])
    extent_km /= 1000
    columns = 2 if len(bands) == 4 else min(len(bands), 3)
    rows = math.ceil(len(bands) / columns)
    height_in = 0.9 + 0.75 * PANEL_IN * float(np.clip(mesh.shape[0] / mesh.shape[1], 0.5, 1.6))
    with run.figure("mag-grid.png", PANEL_IN * columns, height_in * rows + 0.3) as figure:
        figure.suptitle(f"{as_plot_text(crs_name(crs))} (km)")
        for number, (title, band) in enumerate(bands.items(), 1):
            axes = figure.add_subplot(rows, columns, number, title=title)
            if np.isfinite(band.values).any():
                scale = ColourScale.equalised(band.values)
                axes.imshow(scale.rgba(band.values), extent=tuple(extent_km))
                scale.add_bar(figure, band.unit, ax=axes, shrink=0.8)


def plot_levelling(
    run: Run, lines: Lines, is_tie: Mask, crossovers: Crossovers, after_nt: Floats
) -> None:
    with run.figure("levelling.png", 12, 6) as figure:
        plan, spread = figure.subplots(1, 2)
        step = len(lines.x_m) // MOST_DOTS + 1
        for tie, colour, label in ((False, "0.7", _("Traverses")), (True, "C3", _("Ties"))):
            rows = np.flatnonzero(is_tie[lines.line] == tie)[::step]
            at = lines.x_m[rows] / 1000, lines.y_m[rows] / 1000
            plan.plot(*at, ".", markersize=1, color=colour, label=label)
        plan.set(xlabel=_("Easting (km)"), ylabel=_("Northing (km)"), aspect="equal")
        plan.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, markerscale=8)
        limit = max(float(np.quantile(np.abs(crossovers.misties), 0.95)), 0.1)
        bins = np.linspace(-limit, limit, 42)
        spread.hist(crossovers.misties, bins, color="0.7", label=_("Before"))
        spread.hist(after_nt, bins, histtype="step", color="C0", linewidth=2, label=_("After"))
        spread.set(xlabel=_("Traverse less tie (nT)"), ylabel=_("Crossovers"))
        spread.legend()
