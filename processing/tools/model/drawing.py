"""A section under its anomaly, as SVG for reports and as DXF for CAD."""

import io

import numpy as np
import shapely
from django.utils.translation import gettext as _

from formats.profiles import dxf
from geophysics.arrays import Floats
from geophysics.gravity.polygons import Ground
from geophysics.grids.profiles import round_number
from processing.run import as_plot_text
from processing.tools.model.section import Model

CURVE_HEIGHT_SHARE = 0.15  # of the profile's length, in the DXF


def _rings(outline: shapely.Geometry) -> list[Floats]:
    parts = (each for each in shapely.get_parts(outline) if each.area)
    return [shapely.get_coordinates(each.exterior) for each in parts]


def _frame(model: Model) -> tuple[float, float, float, float]:
    """Left, bottom, right and top. Bodies that run on far past the stations are cropped."""
    x, z = model.stations_m.T
    length = max(np.ptp(x), 1.0)
    lowest = min(
        (each.vertices_m[:, 1].min() for each in model.bodies), default=z.min() - length / 8
    )
    bottom = min(lowest, z.min() - length / 100)
    margin = 0.06 * (z.max() - bottom)
    highest = max([z.max(), *(e.bounds[3] for e in model.outlines() if not e.is_empty)])
    return x.min() - length / 50, bottom - margin, x.max() + length / 50, highest + margin


def section_svg(model: Model) -> bytes:
    import matplotlib as mpl
    from matplotlib.figure import Figure

    order = np.argsort(model.stations_m[:, 0])
    (left, bottom, right, top), km = _frame(model), model.stations_m[order, 0] / 1000
    with mpl.rc_context({"svg.fonttype": "none", "axes.formatter.useoffset": False}):
        figure = Figure(figsize=(10, 7), layout="constrained")
        curves, earth = figure.subplots(2, sharex=True, height_ratios=(2, 3))
        if model.rms_mgal is not None:
            curves.plot(km, model.observed_mgal[order], "k.", label=_("Observed"))
            curves.set_title(
                _("RMS misfit {value} mGal").format(value=f"{model.rms_mgal:.3g}"), loc="right"
            )
        curves.plot(km, model.computed_mgal[order], color="#d55e00", label=_("Computed"))
        curves.set_title(as_plot_text(model.section.title), loc="left")
        curves.set_ylabel(_("Anomaly (mGal)"))
        curves.legend()
        curves.grid(alpha=0.3)

        ground = Ground.through(model.stations_m)
        x = np.concatenate([[left], ground.x_m, [right]])
        label = _("Background") + f", {model.section.background_g_cm3:.2f} g/cm³"
        earth.fill_between(x / 1000, ground.at(x), bottom, color="#ece7df", label=label)
        for body, outline in zip(model.section.bodies, model.outlines(), strict=True):
            label = f"{as_plot_text(body.name)}, {body.density_g_cm3:.2f} g/cm³"
            for n, ring in enumerate(_rings(outline)):
                earth.fill(
                    ring[:, 0] / 1000,
                    ring[:, 1],
                    fc=body.colour,
                    ec="#333",
                    lw=0.7,
                    label=None if n else label,
                )
        earth.plot(x / 1000, ground.at(x), color="#5b4632")
        earth.set(xlim=(left / 1000, right / 1000), ylim=(bottom, top))
        earth.set(xlabel=_("Distance (km)"), ylabel=_("Elevation (m)"))
        figure.legend(
            handles=earth.get_legend_handles_labels()[0][:40],
            loc="outside lower center",
            ncols=4,
            frameon=False,
        )
        figure.savefig(stream := io.BytesIO(), format="svg", metadata={"Date": None})
    return stream.getvalue()


def section_dxf(model: Model) -> bytes:
    """Distance and elevation in metres, a layer to each body. The curves stand above the ground."""
    left, _bottom, right, top = _frame(model)
    letters_m, ground = round_number((right - left) / 120), Ground.through(model.stations_m)
    entities: list[dxf.Polyline | dxf.Text] = [
        dxf.Polyline("GROUND", np.c_[ground.x_m, ground.z_m].tolist())
    ]
    for n, (body, outline) in enumerate(
        zip(model.section.bodies, model.outlines(), strict=True), 1
    ):
        layer, words = f"{n}_{body.name}", f"{body.name} {body.density_g_cm3:.2f}"
        entities += [
            dxf.Polyline(layer, ring[:-1].tolist(), is_closed=True) for ring in _rings(outline)
        ]
        if outline.area:
            entities.append(
                dxf.Text(layer, outline.representative_point().coords[0], letters_m, words)
            )

    order = np.argsort(model.stations_m[:, 0])
    curves = {"OBSERVED": model.observed_mgal[order], "COMPUTED": model.computed_mgal[order]}
    both = np.concatenate(list(curves.values()))
    step = round_number(max(np.nanmax(both) - np.nanmin(both), 1e-3) / 4)
    ticks = np.arange(np.floor(np.nanmin(both) / step), np.ceil(np.nanmax(both) / step) + 1) * step
    m_per_mgal = round_number(CURVE_HEIGHT_SHARE * (right - left) / (4 * step))

    def height_m(mgal: Floats) -> Floats:
        return np.asarray(top + 3 * letters_m + (mgal - ticks[0]) * m_per_mgal)

    for layer, values in curves.items():
        if (known := ~np.isnan(values)).any():
            points = np.c_[model.stations_m[order, 0], height_m(values)][known]
            entities.append(dxf.Polyline(layer, points.tolist()))
    for tick, z in zip(ticks, height_m(ticks), strict=True):
        entities.append(dxf.Polyline("SCALE", [(left, z), (right, z)]))
        entities.append(dxf.Text("SCALE", (right + letters_m, z), letters_m, f"{tick:g} mGal"))
    return dxf.write(entities)
