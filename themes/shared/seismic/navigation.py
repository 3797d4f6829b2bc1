"""A delivery's navigation files as lines with one position each, checked against their angles."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

import geodesy
from formats.errors import FormatError, Problem
from formats.seismic import p190, segp1
from formats.seismic.navigation import Navigation, Point, Track
from formats.source import Source
from formats.units import conversion_factor
from geodesy.projection import projection_of
from themes.items import Delivery, Position, Reading
from themes.shared.seismic import navigation_table
from themes.shared.seismic.names import FileName, LineFinder

ROUNDING_M = 5  # between a point's angles and its easting and northing
OTHER_DATUM_M = 500
METRES_PER_DEGREE = 111_200


@dataclass
class Line:
    """`position` has one vertex for each point of `track`."""

    name: str
    code: int | None
    source: Source
    format: str
    track: Track
    position: Position
    warnings: list[str] = field(default_factory=list)


def is_navigation(source: Source) -> bool:
    return is_standard(source) or bool(navigation_table.roles_of(source))


def is_standard(source: Source) -> bool:
    return p190.recognises(source) or segp1.recognises(source)


def unit_m(delivery: Delivery) -> float | None:
    """The size of the unit that --unit X= names."""
    unit = delivery.units.get("X") or delivery.units.get("Y")
    return conversion_factor(unit, "m") if unit else None


def read_lines(sources: Sequence[Source], delivery: Delivery, reading: Reading) -> list[Line]:
    lines = []
    for source in sources:
        try:
            navigation = _read(source, delivery.of(source))
            if not (navigation.tracks or navigation.problems):
                raise source.error(_("The file holds no shot points."))
        except FormatError as error:
            reading.problems += error.problems
            continue
        reading.problems += navigation.problems
        reading.warnings += navigation.warnings
        for track in navigation.tracks:
            try:
                lines.append(_line(source, navigation, track, delivery.epsg, reading))
            except FormatError as error:
                reading.problems += error.problems
    return lines


def line_finder(lines: Sequence[Line]) -> LineFinder[int]:
    """Finds a line's index by its name, or by that of a file that holds it alone."""
    finder: LineFinder[int] = LineFinder()
    for index, line in enumerate(lines):
        beside = (*lines[max(index - 1, 0) : index], *lines[index + 1 : index + 2])
        is_alone = all(other.source != line.source for other in beside)
        names = [line.name, FileName.of(line.source).name] if is_alone else [line.name]
        finder.add(index, line.source, line.code, names)
    return finder


def _read(source: Source, delivery: Delivery) -> Navigation:
    if p190.recognises(source):
        return p190.read(source, delivery.options, unit_m(delivery))
    if segp1.recognises(source):
        told = {name for name, column in delivery.columns.items() if column.lower() == "elevation"}
        holds_depths = "DEPTH" in told if told & {"DEPTH", "Z"} else None
        return segp1.read(source, delivery.options, unit_m(delivery), holds_depths)
    return navigation_table.read(source, delivery)


def _line(
    source: Source, navigation: Navigation, track: Track, epsg: int | None, reading: Reading
) -> Line:
    named = FileName.of(source)
    name, code = track.name or named.name, track.code
    if len(navigation.tracks) == 1:
        code = code or named.code
        if named.code and name == f"{named.code:05}":  # the name was too long for its columns
            name = named.name
    if named.epsg and not track.crs.projected:
        track = replace(track, crs=replace(track.crs, projected=f"EPSG:{named.epsg}"))
    line = Line(name, code, source, navigation.format, track, Position([], []))
    line.warnings += track.clear_nulls()
    _place(line, f"EPSG:{epsg}" if epsg else None, reading)
    steps = np.diff(line.track.numbers("shot"))
    if (steps > 0).any() and (steps < 0).any():
        text = _(
            "The shot points of {name} are out of order. They were joined as the file has them."
        )
        line.warnings.append(text.format(name=name))
    return line


def _place(line: Line, given: str | None, reading: Reading) -> None:
    """By easting and northing where their CRS is known, since they have the finer digits."""
    declared = line.track.crs
    x, y, lon, lat = map(line.track.numbers, ("x", "y", "lon", "lat"))
    has_xy, has_angles = np.isfinite(x + y), np.isfinite(lon + lat)
    wants_angles = given is not None and geodesy.is_geographic(given)
    projected = _known(declared.projected if wants_angles else given or declared.projected)
    kept = np.ones(len(x), dtype=bool)
    if projected and not wants_angles and (both := has_xy & has_angles).any():
        kept[both] = _agree(line, np.flatnonzero(both), projected, reading)
    if has_angles.any() and (wants_angles or not projected or has_angles.sum() > has_xy.sum()):
        x, y, is_set = lon, lat, has_angles
        crs = declared.geographic or (geodesy.geographic_base(projected) if projected else None)
        in_degrees = True
        if has_xy.any() and not (projected or wants_angles):
            text = _("The eastings and northings have no CRS, so the angles were used unchecked.")
            line.warnings.append(text)
    else:
        is_set, crs = has_xy, declared.projected
        in_degrees = bool(declared.geographic and not crs and (np.abs(y[has_xy]) <= 90).all())
        crs = declared.geographic if in_degrees else crs
    if not is_set.all():
        text = _("{count} points of {name} have no position, and were left out.")
        line.warnings.append(text.format(count=np.count_nonzero(~is_set), name=line.name))
    kept &= is_set
    line.track = replace(line.track, points=[line.track.points[n] for n in np.flatnonzero(kept)])
    hints = (None, None) if in_degrees else (declared.geographic, declared.zone)
    line.position = Position(x[kept].tolist(), y[kept].tolist(), crs, in_degrees, *hints)


def _known(crs: str | None) -> str | None:
    """Ingest reports a CRS that does not exist."""
    try:
        return geodesy.normalise_crs(crs) if crs else None
    except geodesy.GeodesyError:
        return None


def _agree(line: Line, rows: NDArray[np.intp], crs: str, reading: Reading) -> NDArray[np.bool_]:
    """Which of these points have angles that lie at their easting and northing."""
    x, y, lon, lat = (line.track.numbers(name)[rows] for name in ("x", "y", "lon", "lat"))
    true_lon, true_lat = projection_of(crs).to_degrees(x, y)
    east = ((true_lon - lon + 180) % 360 - 180) * np.cos(np.radians(lat))
    gaps_m = np.nan_to_num(np.hypot(east, true_lat - lat) * METRES_PER_DEGREE, nan=np.inf)
    agree = gaps_m <= OTHER_DATUM_M
    message = _("The latitude and longitude are not at the easting and northing in {crs}.")
    message = message.format(crs=geodesy.crs_name(crs))
    points = [line.track.points[row] for row in rows]

    def fault(point: Point, remedy: str) -> Problem:
        value = f"{point.x:.12g}, {point.y:.12g}"
        return Problem(message, remedy, line.source.name, point.line, line.name, value)

    astray = [points[n] for n in np.flatnonzero(~agree)]
    if agree.mean() <= 0.5:
        remedy = _(
            "Give the right --epsg, or --unit X=m or X=dm. With a geographic --epsg, only the "
            "angles are used."
        )
        raise FormatError(fault(astray[0], remedy))
    reading.problems += [fault(point, _("Correct the record.")) for point in astray]
    if gaps_m[worst := np.argmax(np.where(agree, gaps_m, 0))] > ROUNDING_M:
        text = _(
            "The angles of {name} lie up to {distance:.0f} m from its eastings and northings (line "
            "{number}). They may be on another datum."
        )
        number = points[worst].line
        line.warnings.append(text.format(name=line.name, distance=gaps_m[worst], number=number))
    return agree
