"""Pseudosections and model sections, which `static/js/plots/tomogram.js` draws."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from django.utils.translation import gettext as _

from formats.measurements import Measurements, Series, plain
from geophysics.arrays import Floats, Mask
from geophysics.resistivity.electrodes import horizontal_m
from themes.interpretation import RESISTIVITY, Earth, Measured
from themes.methods.ert.profile import FIT, GEOMETRY, REACH, READINGS, SECOND, TOPOGRAPHY
from themes.native import Plot
from themes.shared.curve_plot import Axis, Curve, Panel, curves
from themes.shared.model_plot import MODEL_COLOUR

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord

MAX_POINTS = 30_000
GAP_WIDTHS = 3  # a triangle this much wider than most spans a valley or a gap in the readings
CLIPPED_PERCENT = 1
LEAST_CONTRAST = 2
SLACK_M = 0.1


@dataclass
class _Section:
    x: Floats
    y: Floats
    values: Floats
    y_label: str
    label: str
    unit: str
    log: bool
    downwards: bool = False
    notes: list[str] = field(default_factory=list)
    ground: Floats | None = None  # rows of X and Y, as are the outlines
    outlines: list[Floats] = field(default_factory=list)
    depth: Floats | None = None  # where known, points are joined by it, and so follow the ground
    faded: Floats | None = None  # the line below which the readings say little
    range: tuple[float, float] | None = None  # of the colours


def plots(record: "StoredRecord") -> list[Plot]:
    data, found = record.measurements, []
    if READINGS in data.tables:
        rho = _pseudosection(data, "RHO", _("Apparent resistivity"))
        found += _by_direction(data, _("Pseudosection of apparent resistivity"), rho)
    if data.series(READINGS, "IP"):
        section = _pseudosection(data, "IP", data.header["polarisation"]["kind"])
        found += _by_direction(data, _("Pseudosection of induced polarisation"), section)
    if READINGS + SECOND in data.tables:
        second = Measurements({name: data.tables[name + SECOND] for name in (READINGS, GEOMETRY)})
        rho = _pseudosection(second, "RHO", _("Apparent resistivity"))
        found += _by_direction(second, _("Pseudosection of the second set of readings"), rho)
    return [each for each in found if each]


def delivered_plots(earth: Earth) -> list[Plot]:
    section = model_section(earth.details, earth.label)
    title = _("Model {letter}: {parameter}").format(letter=earth.label, parameter=section.label)
    return [plot] if (plot := _plot(title, section, marked=False)) else []


def computed_plots(record: Measured, earth: Earth) -> list[Plot]:
    """The section, and its response over the readings and as a pseudosection."""
    assert earth.distance_m is not None
    label, is_log = quantity_label(earth), earth.quantity == RESISTIVITY
    unit = "Ω·m" if is_log else earth.unit
    x_m, ground_m, reach_m = (each.numbers for each in earth.details.tables[REACH])
    section = _Section(
        earth.distance_m, earth.depth_m, earth.values, _("Depth"), label, unit, is_log
    )
    section.depth, section.faded = earth.depth_m, np.column_stack([x_m, reach_m])
    section.downwards = earth.elevation_m is None
    if earth.elevation_m is not None:
        section.y, section.y_label = earth.elevation_m, _("Elevation")
        section.ground, section.faded[:, 1] = np.column_stack([x_m, ground_m]), ground_m - reach_m
    if np.any(seen := earth.resolved == 1):
        section.range = colour_range(earth.values[seen], is_log)
    section.notes.append(_("The section is faded below the depth of investigation."))

    middle_m, depth_m, measured, computed = (e.numbers for e in earth.details.tables[FIT][:4])
    present = record.measurements.series(READINGS, "RHO" if is_log else "IP")
    if present and len(present.values) == len(measured):
        measured = present.numbers
    used, number = readings_used(earth), np.arange(1.0, len(measured) + 1)
    drawn = [
        Curve(_("Measured"), number[used], measured[used], colour=0),
        Curve(_("Model"), number, computed, style="line", colour=MODEL_COLOUR),
        Curve(_("Left out"), number[~used], measured[~used], colour=1, hollow=True),
    ]
    apparent = quantity_label(earth, is_apparent=True)
    over = Panel(Axis(_("Reading")), Axis(apparent, unit, log=is_log), drawn[: 3 - used.all()])
    response = _Section(
        middle_m, depth_m, computed, _("Pseudo-depth"), apparent, unit, is_log, True
    )
    response.range = colour_range(measured[measured > (0 if is_log else -np.inf)], is_log)
    found = [
        _plot(label, section, marked=False),
        curves(_("Response over the readings"), [over]),
        *_by_direction(record.measurements, _("Pseudosection of the response"), response),
    ]
    return [each for each in found if each]


def quantity_label(earth: Earth, *, is_apparent: bool = False) -> str:
    if is_apparent and earth.quantity == RESISTIVITY:
        return _("Apparent resistivity")
    return _("Resistivity") if earth.quantity == RESISTIVITY else _("Chargeability")


def readings_used(earth: Earth) -> Mask:
    return np.array([each == "used" for each in earth.details.tables[FIT][-1].values])


def colour_range(values: Floats, is_log: bool) -> tuple[float, float]:
    """Without the extremes; and wide enough that nearly uniform ground looks uniform."""
    if not len(values):
        return 1, LEAST_CONTRAST
    low, high = np.percentile(values, [CLIPPED_PERCENT, 100 - CLIPPED_PERCENT]).tolist()
    margin = max(np.sqrt(LEAST_CONTRAST * low / high), 1) if is_log else 1
    return low / margin, high * margin


def _by_direction(data: Measurements, title: str, section: _Section) -> list[Plot | None]:
    """Forward and reverse pole-dipole readings share their places, so each kind has a plot."""
    factor = data.series(READINGS, "N")
    if (
        factor is None
        or len(np.unique(factor.numbers < 0)) < 2
        or len(factor.values) != len(section.x)
    ):
        return [_plot(title, section, marked=True)]
    directions = {
        _("{title}, forward array"): factor.numbers > 0,
        _("{title}, reverse array"): factor.numbers < 0,
    }
    return [
        _plot(
            words.format(title=title),
            replace(section, x=section.x[rows], y=section.y[rows], values=section.values[rows]),
            marked=True,
        )
        for words, rows in directions.items()
    ]


def _pseudosection(data: Measurements, name: str, label: str) -> _Section:
    columns = {each.name: each for each in data.tables[READINGS]}
    depth, y_label = data.numbers(GEOMETRY, "DEPTH"), _("Pseudo-depth")
    note = _("Each reading is at the middle of its array and its median depth of investigation.")
    if "A" in columns and not np.isfinite(depth).any():
        depth = columns["A"].numbers * (np.abs(columns["N"].numbers) if "N" in columns else 1)
        y_label, note = _("Separation"), ""
    unit = "Ω·m" if name == "RHO" else columns[name].unit
    x, values = data.numbers(GEOMETRY, "X_MID"), columns[name].numbers
    return _Section(x, depth, values, y_label, label, unit, name == "RHO", True, [note])


def model_section(data: Measurements, key: str) -> _Section:
    about, columns = data.header["models"][key], {s.name: s for s in data.tables[f"model_{key}"]}
    x, z, written = columns["X"].numbers, columns["Z"].numbers, columns["VALUE"].numbers
    section = _Section(x, z, written, _("Elevation"), about["value"], "", log=False)
    if "RHO" in columns:
        section.values, section.log = columns["RHO"].numbers, True
        section.label, section.unit = _("Resistivity"), "Ω·m"
    if "outline" in about:
        _blank(section, data, f"outline_{key}")
    ground = _ground(data)
    if not _is_depth(about["z"], z, ground):
        if ground is not None:
            _put_under(section, ground, data.header.get("topography_along_ground", False))
        return section
    sign = -1 if np.median(z) < 0 else 1
    section.y = section.depth = sign * z
    section.outlines = [each * (1, sign) for each in section.outlines]
    if ground is None:
        section.y_label, section.downwards = _("Depth"), True
    else:
        _drape(section, ground)
    return section


def _blank(section: _Section, data: Measurements, table: str) -> None:
    points = np.column_stack([data.numbers(table, "X"), data.numbers(table, "Z")])
    numbers = data.numbers(table, "OUTLINE")
    outlines = np.split(points, np.flatnonzero(np.diff(numbers)) + 1)
    if any(shapely.intersects_xy(shapely.Polygon(o), section.x, section.y).any() for o in outlines):
        section.outlines = outlines
    else:
        section.notes.append(_("The outline holds no point of the model, so nothing is blanked."))


def _ground(data: Measurements) -> Floats | None:
    if TOPOGRAPHY not in data.tables:
        return None
    return np.column_stack([data.numbers(TOPOGRAPHY, axis) for axis in "XZ"])


def _is_depth(heading: str, z: Floats, ground: Floats | None) -> bool:
    """A "Z-location" is a depth if it starts near zero, unless it lies along the topography."""
    if heading.lower().startswith(("elev", "cota", "depth", "prof")):
        return heading.lower().startswith(("depth", "prof"))
    starts_at_zero = (z.max() <= 0 or z.min() >= 0) and np.abs(z).min() <= np.ptp(z) / 4
    if ground is None or z.max() <= 0:
        return bool(starts_at_zero)
    return bool(starts_at_zero and abs(z.max() - ground[:, 1].max()) > np.ptp(z) / 10)


def _put_under(section: _Section, ground: Floats, along_ground: bool) -> None:
    """A model of elevations has horizontal distances, unless it is too long for that."""
    if along_ground and section.x.max() <= (level := horizontal_m(*ground.T))[-1] + SLACK_M:
        ground = np.column_stack([level, ground[:, 1]])
    depth = np.interp(section.x, *ground.T) - section.y
    if np.mean(depth >= 0) > 0.5 and depth.min() < np.ptp(section.y):
        section.ground, section.depth = ground, depth
    else:
        section.notes.append(_("The topography does not fit the model, and is not drawn."))


def _drape(section: _Section, ground: Floats) -> None:
    def draped(points: Floats) -> Floats:
        step = max(np.ptp(points, axis=0).max() / 300, 1e-6)
        ring = shapely.LineString([*points, points[0]]).segmentize(step)
        x, depth = shapely.get_coordinates(ring).T
        return np.column_stack([x, np.interp(x, *ground.T) - depth])

    section.y, section.ground = np.interp(section.x, *ground.T) - section.y, ground
    section.outlines = [draped(each) for each in section.outlines]
    section.notes.append(_("The model's depths are hung from the data file's topography."))


def _plot(title: str, section: _Section, marked: bool) -> Plot | None:
    level = section.y if section.depth is None else section.depth
    usable = np.isfinite(section.x + level + section.values)
    rows = np.flatnonzero(usable & (section.values > 0) if section.log else usable)
    if not len(rows):
        return None
    notes = list(section.notes)
    if len(rows) > MAX_POINTS:
        rows = np.sort(np.random.default_rng(0).choice(rows, MAX_POINTS, replace=False))
    if len(rows) < len(level):
        text = _("{shown} of the {count} points are drawn.")
        notes.append(text.format(shown=len(rows), count=len(level)))
    x, values = section.x[rows], section.values[rows]
    spec: dict[str, Any] = {
        "x": x.round(4),
        "y": section.y[rows].round(4),
        "values": values,
        "triangles": _triangles(x, level[rows], has_gaps=section.faded is None).ravel(),
        "x_label": _("Distance"),
        "y_label": section.y_label,
        "downwards": section.downwards,
        "scale": {"label": section.label, "unit": section.unit, "log": section.log},
        "range": section.range or colour_range(values, section.log),
        "faded": [] if section.faded is None else section.faded.round(4).tolist(),
        "marked": marked,
        "ground": [] if section.ground is None else section.ground.round(4).tolist(),
        "outlines": [each.round(4).tolist() for each in section.outlines],
        "note": " ".join(filter(None, notes)),
    }
    return Plot("tomogram", title, plain(spec))


def _triangles(x: Floats, y: Floats, has_gaps: bool) -> np.ndarray:
    """Empty where the points lie on one line."""
    from scipy.spatial import Delaunay, QhullError

    try:
        corners = Delaunay(np.column_stack([x - x.mean(), y - y.mean()]).round(6)).simplices
    except (QhullError, ValueError):
        return np.empty(0, int)
    width = np.ptp(x[corners], axis=1)
    return corners[width <= GAP_WIDTHS * np.percentile(width, 90)] if has_gaps else corners


def drawn_readings(data: Measurements) -> dict[str, list[Series]]:
    """Each reading beside its place in the pseudosection."""
    found = {}
    for end in ("", SECOND):
        if readings := data.tables.get(READINGS + end):
            names = {each.name for each in readings}
            places = [each for each in data.tables[GEOMETRY + end] if each.name not in names]
            found[READINGS + end] = [*readings, *places]
    return found
