"""The points of a digitised map: along its contours, and at its stations."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from geophysics.arrays import Complexes, Floats, Integers
from geophysics.digitising.lines import length_of, spaced
from processing.tools.digitise.placing import Placing, as_places

MAX_POINTS = 500_000
USUAL_POINTS_ACROSS = 150  # the scan, where the work gives no spacing


@dataclass(frozen=True)
class Points:
    places: Complexes  # on the plane
    values_mgal: Floats
    contours: Integers  # the number of each one's contour, from 1; 0 for a station


def usual_spacing_m(placing: Placing) -> float:
    scan = placing.work.scan
    across_m = max(scan.width_px, scan.height_px) * placing.pixel_m
    return float(f"{across_m / USUAL_POINTS_ACROSS:.1g}")


def points_of(placing: Placing, spacing_m: float) -> Points:
    """Contours and stations without a value give none."""
    work, to_plane = placing.work, placing.georeference.to_plane
    spacing = spacing_m / placing.unit_m
    lines = {
        number: (to_plane(as_places(each.pixels)), each.value_mgal)
        for number, each in enumerate(work.contours, 1)
        if each.value_mgal is not None
    }
    if sum(length_of(line) for line, _value in lines.values()) > MAX_POINTS * spacing:
        message = _("This spacing gives more than {limit} points.").format(limit=MAX_POINTS)
        raise FormatError(Problem(message, _("Give a wider one.")))
    parts = [(spaced(line, spacing), value, number) for number, (line, value) in lines.items()]
    parts += [
        (to_plane(as_places([each.pixel])), each.value_mgal, 0)
        for each in work.stations
        if each.value_mgal is not None
    ]
    if not parts:
        raise FormatError(Problem(_("No contour or station has a value yet.")))
    places, values, numbers = zip(*parts, strict=True)
    counts = [len(each) for each in places]
    return Points(np.concatenate(places), np.repeat(values, counts), np.repeat(numbers, counts))
