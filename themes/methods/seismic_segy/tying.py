"""Ties a section's traces to the points of a navigation file."""

import numpy as np
import shapely
from django.utils.translation import gettext as _

import geodesy
from geophysics.arrays import Floats
from themes.items import Position
from themes.shared.seismic.navigation import METRES_PER_DEGREE, Line

SAME_LINE_M = 30
MAX_OVERSHOOT = 0.1  # of traces beyond the navigation's ends, as a share of its range


def lies_along(traces: Position, line: Position) -> bool:
    """Whether the traces follow the line, or the line the traces: either may be the longer."""
    one, other = _planar(traces, line), _planar(line, line)
    if one is None or other is None or min(len(one), len(other)) < 2:
        return False
    return bool(min(np.median(gaps(one, other)), np.median(gaps(other, one))) <= SAME_LINE_M)


def gaps(points: Floats, vertices: Floats) -> Floats:
    """The distance of each point from a line. Both have one row for each point."""
    return shapely.distance(shapely.points(points), shapely.linestrings(vertices).simplify(1))


def tie(numbers: dict[str, Floats], line: Line, warnings: list[str]) -> tuple[Floats, Floats]:
    """The position of each trace. `numbers` has their "trace", "cdp" and "shot"."""
    shots, first = np.unique(line.track.numbers("shot"), return_index=True)
    if len(shots) < 2:
        raise line.source.error(_("A line needs two different shot points."), field=line.name)
    at = _matching_numbers(numbers, line, shots, warnings)
    if at is None:
        ends = line.track.points[0].shot, line.track.points[-1].shot
        at = np.interp(numbers["trace"], numbers["trace"][[0, -1]], ends)
        text = _(
            "No numbers in the trace headers match {file}, so the traces were spread evenly from "
            "its point {first:g} to its point {last:g}."
        )
        warnings.append(text.format(file=line.source.name, first=ends[0], last=ends[1]))
    x, y = (
        _continued(at, shots, np.take(axis, first)) for axis in (line.position.x, line.position.y)
    )
    return x, y


def _matching_numbers(
    numbers: dict[str, Floats], line: Line, shots: Floats, warnings: list[str]
) -> Floats | None:
    numbering = line.track.numbering
    is_known = numbering != "unknown"
    slack = MAX_OVERSHOOT * np.ptp(shots) if is_known else 0
    for name in (numbering,) if is_known else ("shot", "cdp"):
        at = numbers[name]
        overshoot = max(shots[0] - at.min(), at.max() - shots[-1])
        if not (np.ptp(at) > 0 and overshoot <= slack):
            continue
        if overshoot > 0:
            text = _("Some traces lie beyond the ends of {file}. The line was continued straight.")
            warnings.append(text.format(file=line.source.name))
        if not is_known:
            text = _(
                "The numbers in {file} were matched to the traces' {kind} numbers. A heading SP, "
                "CDP or TRACE says what they are."
            )
            warnings.append(
                text.format(file=line.source.name, kind={"shot": "SP", "cdp": "CDP"}[name])
            )
        return at
    return None


def _continued(at: Floats, known: Floats, values: Floats) -> Floats:
    slopes = np.diff(values) / np.diff(known)
    before, after = np.minimum(at - known[0], 0), np.maximum(at - known[-1], 0)
    return np.interp(at, known, values) + before * slopes[0] + after * slopes[-1]


def _planar(position: Position, like: Position) -> Floats | None:
    """In metres, on the plane of `like`. None where the two cannot be compared."""
    x, y = np.array(position.x), np.array(position.y)
    if position.crs and like.crs and position.crs != like.crs:
        shifts = geodesy.Geodesy()
        try:
            placed = shifts.to_wgs84(x, y, position.crs)
            x, y = shifts.project(x, y, position.crs, like.crs, placed)
        except geodesy.GeodesyError:
            return None
    elif position.in_degrees != like.in_degrees:
        return None
    if like.in_degrees and len(like.y):
        x, y = x * METRES_PER_DEGREE * np.cos(np.radians(like.y[0])), y * METRES_PER_DEGREE
    points = np.column_stack([x, y])
    return points[np.isfinite(points).all(axis=1)]
