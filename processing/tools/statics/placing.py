"""Where the sources and receivers of a SEG-Y lie along the sheet's line."""

import numpy as np
import shapely
from django.utils.translation import gettext as _

from formats.seismic.segy import Segy, coordinates, scaled
from formats.seismic.segy.headers import Headers, Pair
from formats.units import FOOT_M
from geophysics.arrays import Floats
from geophysics.seismic.statics import along_line
from processing.run import Run
from processing.tools.statics.parameters import Parameters
from processing.tools.statics.sheet import Stations

FEET = 2
OFF_THE_LINE_M = 100
HEIGHT_TOLERANCE_M = 3


def offsets_m(segy: Segy, headers: Headers) -> Floats:
    """Those of bytes 37-40, with their signs; if there are none, from the coordinates."""
    offsets = headers["offset"].astype(np.float64)
    if not offsets.any() and (headers["CoordinateUnits"] < 2).all():
        source, group = (_points(headers, pair) for pair in ("Source", "Group"))
        offsets = np.hypot(*(source - group).T)
    return offsets * _unit_m(segy)


def places_m(
    run: Run, segy: Segy, headers: Headers, stations: Stations, given: Parameters
) -> tuple[Floats, Floats]:
    """Of each trace's source and receiver."""
    stations.require_places()
    has_coordinates = stations.table.has("EASTING") and headers["GroupX"].any()
    match = given.match or ("coordinates" if has_coordinates else "shot-point")
    run.summary["matched_by"] = match
    if match == "coordinates":
        sources, receivers = _projected(segy, headers, stations)
    else:
        sources = _numbered(segy, headers, stations, match)
        receivers = sources + _ahead_m(run, segy, headers, given.reverse_offsets)
    misfit_m = _height_misfit_m(segy, headers, stations, receivers)
    if match != "coordinates":
        mirrored_m = _height_misfit_m(segy, headers, stations, 2 * sources - receivers)
        _check_direction(run, misfit_m, mirrored_m)
    if misfit_m > HEIGHT_TOLERANCE_M:
        text = _(
            "The receivers' elevations in bytes 41-44 are about {misfit:.0f} m from the sheet's."
        )
        run.warn(text.format(misfit=misfit_m))
    if _unit_m(segy) != 1:
        run.warn(_("The SEG-Y is in feet. The sheet is in metres unless it or --unit says feet."))
    return sources, receivers


def _numbered(segy: Segy, headers: Headers, stations: Stations, match: str) -> Floats:
    shots = headers["FieldRecord" if match == "field-record" else "EnergySourcePoint"]
    if match == "shot-point" and segy.revision and not shots.any():
        shots = scaled(headers["ShotPoint"], headers["ShotPointScalar"])
    known = stations.numbers[np.isfinite(stations.numbers)]
    if len(np.unique(known)) < len(known):
        raise stations.table.table.source.error(_("Some station numbers stand twice."))
    if not shots.any() and 0 not in known:
        raise segy.source.error(
            _("The traces have no shot numbers."),
            _("Fill in bytes 17-20, or choose another header with --match."),
        )
    if len(strays := shots[~np.isin(shots, known)]):
        raise segy.source.error(
            _("The shot {number:g} is not in the sheet.").format(number=strays[0]),
            _("Add it, or choose another header with --match."),
        )
    return along_line(shots, stations.numbers, stations.along_m)


def _ahead_m(run: Run, segy: Segy, headers: Headers, is_reversed: bool) -> Floats:
    if not headers["offset"].any():
        remedy = _("Fill in bytes 37-40, or give the sheet X and Y and the traces coordinates.")
        raise segy.source.error(_("The traces have no offsets to place their receivers."), remedy)
    if (headers["offset"] >= 0).all():
        run.warn(_("No offset is negative, so every receiver was placed ahead of its shot."))
    return offsets_m(segy, headers) * (-1 if is_reversed else 1)


def _height_misfit_m(segy: Segy, headers: Headers, stations: Stations, at_m: Floats) -> float:
    """Between the receivers' elevations and the sheet's at these places. NaN without them."""
    heights = scaled(headers["ReceiverGroupElevation"], headers["ElevationScalar"]) * _unit_m(segy)
    if not heights.any():
        return np.nan
    ground = along_line(at_m, stations.along_m, stations.table.numbers("ELEVATION"))
    return float(np.median(np.abs(heights - ground)[heights != 0]))


def _check_direction(run: Run, misfit_m: float, mirrored_m: float) -> None:
    """The sign of an offset follows the direction of shooting, which no header gives."""
    if mirrored_m < misfit_m / 2:
        run.warn(
            _(
                "The receivers' elevations fit the other side of their shots, so their statics "
                "are probably wrong. Change --reverse-offsets."
            )
        )
    elif not misfit_m < mirrored_m / 2:
        run.warn(
            _(
                "Nothing confirms on which side of its shot a receiver lies. Positive offsets "
                "point to higher stations or distances, and with --reverse-offsets to lower ones."
            )
        )


def _projected(segy: Segy, headers: Headers, stations: Stations) -> tuple[Floats, Floats]:
    table, order = stations.table, np.argsort(stations.along_m)
    table.require("EASTING", "NORTHING")
    vertices = np.column_stack([table.numbers("EASTING"), table.numbers("NORTHING")])[order]
    is_placed = np.isfinite(vertices).all(axis=1)
    vertices, along = vertices[is_placed], stations.along_m[order][is_placed]
    if len(np.unique(vertices, axis=0)) < 2:
        raise table.table.source.error(_("A line needs two different positions."))
    run_m = np.cumsum([0, *np.hypot(*np.diff(vertices, axis=0).T)])
    line, places = shapely.linestrings(vertices), []
    pairs: tuple[Pair, Pair] = ("Source", "Group")
    for pair in pairs:
        distinct, index = np.unique(_points(headers, pair), axis=0, return_inverse=True)
        points = shapely.points(distinct * _unit_m(segy))
        on_line, gaps = shapely.line_locate_point(line, points), shapely.distance(line, points)
        beyond = gaps * ((on_line > run_m[-1] - 1e-6) * 1.0 - (on_line == 0))
        # A spread reaches past the last hole, but no shot does, and nothing lies to one side.
        is_astray = (gaps > OFF_THE_LINE_M) & ((beyond == 0) | (pair == "Source") | (gaps > 1e4))
        if is_astray.any():
            message = _("The trace {number} lies {distance:.0f} m from the sheet's line.")
            trace = int(np.argmax(is_astray[index]))
            raise segy.source.error(
                message.format(number=trace + 1, distance=gaps[index[trace]]),
                _("Check that both have one CRS, or give --match shot-point."),
            )
        places.append((np.interp(on_line, run_m, along) + beyond)[index])
    return places[0], places[1]


def _points(headers: Headers, pair: Pair) -> Floats:
    return np.nan_to_num(np.column_stack(coordinates(headers, pair)))


def _unit_m(segy: Segy) -> float:
    return FOOT_M if segy.binary["measurement_system"] == FEET else 1.0
