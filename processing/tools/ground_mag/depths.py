"""Peters' depth on each profile, with its construction drawn."""

import math
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from geophysics.arrays import Floats
from geophysics.errors import GeophysicsError
from geophysics.magnetics.depth import HalfSlope, peters_depth
from processing.parameters import option_error
from processing.run import Run, as_plot_text
from processing.tools.ground_mag.parameters import Parameters
from processing.tools.ground_mag.regional import positions_m
from processing.tools.ground_mag.survey import Survey

MOST_PLOTTED = 12
MOST_WANDER = 0.1  # across the profile, over its length


class Profile(NamedTuple):
    name: str
    distance_m: Floats
    field_nt: Floats
    found: HalfSlope


def estimate_depths(run: Run, survey: Survey, field_nt: Floats, parameters: Parameters) -> None:
    window = parameters.peters_window_m or (-math.inf, math.inf)
    if len(window) != 2:
        raise option_error("--peters-window", _("Give two distances."))
    lines, profiles = np.array(survey.rows.lines("LINE")), []
    if survey.rows.has("DISTANCE"):
        place = survey.rows.numbers("DISTANCE").astype(complex)
    elif not survey.rows.is_placed:
        remedy = _("Give --map DISTANCE=COLUMN, or --map X=... --map Y=....")
        raise option_error("--peters", _("The table has no positions."), remedy)
    else:
        x, y = positions_m(run, survey.rows)
        place = x + 1j * y
    usable = ~np.isnan(place) & ~np.isnan(field_nt)
    names = list(dict.fromkeys(lines[usable].tolist())) or [""]
    for name in names:
        rows = usable & (lines == name)
        distance = place[rows].real if survey.rows.has("DISTANCE") else _along(run, place[rows])
        inside = (distance >= min(window)) & (distance <= max(window))
        distance, field = distance[inside], field_nt[rows][inside]
        if 2 * len(np.unique(distance)) <= len(distance) > 0:
            text = _("The distances repeat, and were averaged. For several profiles, map LINE.")
            run.warn(f"{name}: {text}" if name else text)
        try:
            found = peters_depth(distance, field, parameters.peters_index)
        except GeophysicsError as error:
            if len(names) == 1:
                raise
            run.warn(f"{name}: {_(error.template).format(**error.values)}")
            continue
        if len(np.unique(distance[(distance >= found.start_m) & (distance <= found.end_m)])) < 3:
            text = _("Fewer than three stations lie on the flank, so the depth is unreliable.")
            run.warn(f"{name}: {text}" if name else text)
        profiles.append(Profile(name, distance, field, found))
    if not profiles:
        raise option_error("--peters", _("No profile gives a depth."), " ".join(run.warnings[-3:]))
    _write(run, profiles)
    _plot(run, profiles[:MOST_PLOTTED])


def _along(run: Run, place: np.ndarray) -> Floats:
    """Distances along the straight line that fits the stations, from the end nearer the first."""
    if not len(place):
        return np.zeros(0)
    centred = place - place.mean()
    turned = centred * np.exp(-0.5j * np.angle((centred**2).sum()))
    if np.ptp(turned.imag) > MOST_WANDER * np.ptp(turned.real):
        run.warn(_("The stations of a profile are far from a straight line. Give --map LINE=...."))
    along = turned.real if turned.real[0] <= 0 else -turned.real
    return np.asarray(along - along.min())


def _write(run: Run, profiles: list[Profile]) -> None:
    def column(name: str, digits: int = 2) -> Floats:
        return np.round([getattr(each.found, name) for each in profiles], digits)

    columns = {
        "line": [each.name for each in profiles],
        "depth_m": column("depth_m"),
        "steepest_m": column("steepest_m"),
        "slope_nt_per_m": column("slope_nt_per_m", 5),
        "half_slope_start_m": column("start_m"),
        "half_slope_end_m": column("end_m"),
    }
    run.write_csv("peters.csv", columns)
    name = "peters_depth_m" if len(profiles) == 1 else "median_peters_depth_m"
    run.summary[name] = float(np.median(column("depth_m")))


def _plot(run: Run, profiles: list[Profile]) -> None:
    columns = 1 if len(profiles) < 3 else 2
    rows = math.ceil(len(profiles) / columns)
    with run.figure("peters.png", 6 + 3 * columns, 2 + 2.6 * rows) as figure:
        for number, (name, distance, field, found) in enumerate(profiles, 1):
            axes = figure.add_subplot(rows, columns, number)
            axes.plot(distance, field, ".", color="0.45", label=_("Stations"))
            axes.plot(*found.curve, label=_("Smooth profile"))
            axes.set_ylim(axes.get_ylim())
            reach = np.array([-0.5, 0.5]) * (found.end_m - found.start_m)
            for at, share, style, label in (
                (found.steepest_m, 1, "C3", _("Greatest slope")),
                (found.start_m, 0.5, "C1", _("Half slope")),
                (found.end_m, 0.5, "C1", None),
            ):
                rise = share * found.slope_nt_per_m * reach
                axes.plot(at + reach, np.interp(at, *found.curve) + rise, style, label=label)
            axes.axvspan(found.start_m, found.end_m, color="C1", alpha=0.12, linewidth=0)
            depth = _("Depth {depth:.1f} m below the sensor").format(depth=found.depth_m)
            title = f"{as_plot_text(name)}: {depth}" if name else depth
            axes.set(title=title, xlabel=_("Distance (m)"), ylabel="nT")
        figure.axes[0].legend()
