"""A profile's plot, and its report after the manner of PERFIL's."""

import numpy as np
from django.utils.translation import gettext as _

import geodesy
from geophysics.grids.profiles import Line
from processing.run import Run, as_plot_text
from processing.shared.gravity.anomaly_profile import AnomalyProfile


def draw_profile(run: Run, profile: AnomalyProfile, name: str) -> None:
    km, known = profile.distance_m / 1000, ~np.isnan(profile.anomaly_mgal)
    has_height = ~np.isnan(profile.height_m)
    with run.figure("profile.png", 9, 7 if has_height.any() else 5.5) as figure:
        panels = figure.subplots(3 if has_height.any() else 2, sharex=True, squeeze=False)[:, 0]
        top, middle = panels[:2]
        top.plot(km[known], profile.anomaly_mgal[known], "k.-", lw=1, label=as_plot_text(name))
        top.plot(km, profile.regional_mgal, color="#009e73", label=_("Regional"))
        top.set_ylabel(_("Anomaly (mGal)"))
        top.legend()
        middle.axhline(0, color="grey", lw=0.8)
        middle.plot(km[known], profile.residual_mgal[known], ".-", lw=1, color="#0072b2")
        middle.set_ylabel(_("Residual (mGal)"))
        if has_height.any():
            panels[2].plot(km[has_height], profile.height_m[has_height], color="#d55e00")
            panels[2].set_ylabel(_("Height (m)"))
        for each in panels:
            each.grid(alpha=0.3)
        label = _("Distance (km), towards {azimuth}°")
        panels[-1].set_xlabel(label.format(azimuth=f"{run.summary['azimuth_deg']:.0f}"))


def report_text(run: Run, method: str, line: Line, profile: AnomalyProfile) -> str:
    def place(x: float, y: float) -> str:
        return f"X = {x:.2f}  Y = {y:.2f}"

    found, (x, y) = run.summary, line.at(profile.distance_m)
    how = _("projection onto the line")
    if method == "windows":
        how = _("averages in {count} windows of {length} m, given to their centres")
        how = how.format(count=len(x), length=f"{found['window_m']:g}")
    facts = {
        _("Data"): ", ".join(each.name for each in run.sources["data"]),
        _("Column"): found["column"],
        _("Points read"): found["points_read"],
        _("Points used"): found["points_used"],
        _("CRS"): geodesy.crs_name(found["crs"]),
        _("Start"): place(*line.start),
        _("End"): place(*line.end),
        _("Length"): f"{line.length_m:.2f} m",
        _("Azimuth"): f"{line.azimuth_deg:.3f}°",
        _("Half-width"): f"{found['half_width_m']:g} m",
        _("Method"): how,
        _("First point"): place(x[0], y[0]),
        _("Last point"): place(x[-1], y[-1]),
        _("Density"): f"{found['density_g_cm3']:g} g/cm³",
        _("Regional"): f"{profile.level_mgal:.4f} mGal {profile.gradient_mgal_km:+.4f} mGal/km",
    }
    width = max(map(len, facts))
    lines = [f"{name:{width}}  {value}" for name, value in facts.items()]
    if method == "windows":
        lines += ["", _("Window").rjust(8) + _("Distance (m)").rjust(16) + _("Points").rjust(8)]
        rows = enumerate(zip(profile.distance_m, profile.counts, strict=True), 1)
        lines += [f"{n:8}{distance:16.1f}{count:8}" for n, (distance, count) in rows]
    return "\n".join([*lines, "", *run.warnings]).rstrip() + "\n"
