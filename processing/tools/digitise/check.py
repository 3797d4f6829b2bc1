"""The check of Plata and Riveira (2007, section 5): grid the points, and contour them again."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from contourpy import LineType, contour_generator
from django.utils.translation import gettext as _
from scipy import ndimage

from formats.scans.digitising import Work
from geophysics.arrays import Complexes, Floats
from geophysics.digitising import faults
from geophysics.digitising.lines import simplified
from geophysics.errors import GeophysicsError
from geophysics.grids import gridding
from geophysics.grids.gridding import Mesh
from processing.shared.contour_maps import MAX_CONTOURS, contour_levels
from processing.tools.digitise.placing import Placing, as_pairs, as_places
from processing.tools.digitise.points import MAX_POINTS, Points, points_of

NODES_ACROSS = 200


@dataclass(frozen=True)
class Finding:
    kind: str
    message: str
    place: complex
    contour: int | None = None  # its index in the work


@dataclass(frozen=True)
class Check:
    findings: list[Finding]
    interval_mgal: float | None
    # These three are empty where the points span no area.
    contours: list[tuple[float, Complexes]]  # of the grid, in pixels
    rms_mgal: float | None = None
    largest_mgal: float | None = None

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "findings": [
                {"kind": e.kind, "message": e.message, "contour": e.contour}
                | {"pixel": [round(e.place.real, 1), round(e.place.imag, 1)]}
                for e in self.findings
            ],
            "contours": [{"value_mgal": v, "pixels": as_pairs(line)} for v, line in self.contours],
        }


def check(placing: Placing, spacing_m: float) -> Check:
    """The misfit is taken along the whole of each traced line, between its points too."""
    points = points_of(placing, spacing_m)
    findings, interval = _faults(placing.work)
    try:
        mesh, grid = _gridded(points)
    except GeophysicsError:
        return Check(findings, interval, [])
    tested = points_of(placing, spacing_m / 3) if 4 * len(points.places) < MAX_POINTS else points
    cells = mesh.in_cells(tested.places.real, tested.places.imag)
    misfits = tested.values_mgal - ndimage.map_coordinates(grid, cells, order=1, mode="nearest")
    if interval:
        findings += _misfitting(placing, tested, misfits, interval, findings)
    contours = _contours(placing, points, mesh, grid, interval)
    rms, largest = np.round([np.sqrt(np.mean(misfits**2)), np.abs(misfits).max()], 4).tolist()
    return Check(findings, interval, contours, rms, largest)


def _faults(work: Work) -> tuple[list[Finding], float | None]:
    lines = [as_places(each.pixels) for each in work.contours]
    values = np.array([each.value_mgal for each in work.contours], float)
    found = []
    for one, other, place in faults.crossings(lines):
        text = _("Contours {one} and {other} cross.")
        text = _("Contour {one} crosses itself.") if one == other else text
        found.append(Finding("crossing", text.format(one=one + 1, other=other + 1), place, one))
    unruly, interval = faults.out_of_sequence(lines, values, work.interval_mgal)
    for one, other, place in unruly:
        text = _(
            "Contour {one}, of {value:g} mGal, is out of sequence beside contour {other}, of "
            "{beside:g} mGal. A value is wrong, or a contour between them is missing."
        )
        about = {"one": one + 1, "other": other + 1, "value": values[one], "beside": values[other]}
        found.append(Finding("sequence", text.format(**about), place, one))
    for index in np.flatnonzero(np.isnan(values)).tolist():
        text = _("Contour {number} has no value, so it gives no points.").format(number=index + 1)
        found.append(Finding("no-value", text, lines[index][len(lines[index]) // 2], index))
    for number, station in enumerate(work.stations, 1):
        if station.value_mgal is None:
            text = _("Station {number} has no value, so it gives no point.").format(number=number)
            found.append(Finding("no-value", text, complex(*station.pixel)))
    return found, interval


def _gridded(points: Points) -> tuple[Mesh, Floats]:
    x, y = points.places.real, points.places.imag
    gridding.require_area(x, y)
    mesh = Mesh.covering(x, y, max(np.ptp(x), np.ptp(y)) / NODES_ACROSS)
    return mesh, gridding.grid_points(x, y, points.values_mgal, mesh)


def _misfitting(
    placing: Placing, tested: Points, misfits: Floats, interval: float, known: list[Finding]
) -> list[Finding]:
    """The worst place of each contour that the grid misses by half an interval."""
    found, named = [], {each.contour for each in known}
    for index in np.argsort(-np.abs(misfits))[: (np.abs(misfits) > interval / 2).sum()]:
        if (contour := int(tested.contours[index]) - 1) not in named:
            named.add(contour)
            text = _("Here the grid is {misfit:.2f} mGal from the digitised value.")
            place = placing.georeference.to_pixels(tested.places[[index]])[0]
            message = text.format(misfit=abs(misfits[index]))
            found.append(Finding("misfit", message, place, contour if contour >= 0 else None))
    return found


def _contours(
    placing: Placing, points: Points, mesh: Mesh, grid: Floats, interval: float | None
) -> list[tuple[float, Complexes]]:
    """At the values that were traced; for stations alone, at round ones."""
    x, y = points.places.real, points.places.imag
    reach = max(gridding.data_spacing_m(x, y), 2 * mesh.spacing_m)
    shown = np.where(gridding.distance_to_data_m(x, y, mesh, reach) > reach, np.nan, grid)
    levels = np.unique(points.values_mgal[points.contours > 0])[:MAX_CONTOURS]
    if not len(levels):
        is_usable = interval and np.ptp(grid) < MAX_CONTOURS * interval
        levels = contour_levels(shown, interval if is_usable else None)
    lines: Any = contour_generator(*mesh.nodes(), shown, line_type=LineType.Separate).lines
    return [
        (level, simplified(placing.georeference.to_pixels(line @ np.array([1, 1j]))))
        for level in levels.tolist()
        for line in lines(level)
    ]
