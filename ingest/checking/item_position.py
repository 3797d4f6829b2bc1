"""Where a sounding, line or well lies: by its own file, else by a table, else by --at."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _
from pyproj import Geod

import geodesy
from formats.errors import FormatError
from formats.nulls import is_position
from geodesy.stated import StatedCrs, crs_in_prose
from ingest.checking.checked import PlacedItem
from themes.columns.options import InputOptions
from themes.columns.positions.coordinates import at_crs
from themes.columns.positions.placement import Placer
from themes.items import Item, Position

AGREEMENT_M = 50
LENGTH_TOLERANCE = 0.25  # slopes and bends shorten the line between two ends


def place_item(
    item: Item,
    listed: Position | None,
    placer: Placer,
    options: InputOptions,
    is_line: bool,
    keep_declared: bool = False,
) -> PlacedItem:
    """Adds to the item's warnings. Raises FormatError where there is no usable position.

    With `keep_declared`, --epsg was given for a table or for --at, and overrides no file.
    """
    at = options.at
    other = listed or (Position(at[::2], at[1::2], at_crs(options)) if at else None)
    origin = {"origin": _("the table of positions") if listed else "--at"}
    own = without_dummies(item.position)
    if own is None:
        if other is None:
            raise _fault(item, _("The file gives no position."), _ways_to_place(is_line))
        return _place(item, other, placer, is_line)
    if keep_declared and _says_otherwise(item, own, options):
        options = replace(options, epsg=None)
    if listed and not (own.crs or options.epsg or is_line):
        item.warnings.append(_("The position is that of the table: the file's own names no CRS."))
        return _place(item, listed, placer, is_line)
    try:
        own = Position(own.x, own.y, own_crs(item, as_noted(item, own, options), options))
        placed = _place(item, own, placer, is_line)
    except FormatError as error:
        if other is None:
            raise
        text = _("The position is that of {origin}, since the file's could not be used: {reason}")
        item.warnings.append(text.format(reason=error.problems[0].message, **origin))
        return _place(item, other, placer, is_line)
    if other and (gap_m := _gap_m(placed, other, placer)) > AGREEMENT_M:
        text = _("The file's own position was used. That of {origin} is {distance:.0f} m away.")
        item.warnings.append(text.format(distance=gap_m, **origin))
    return placed


def without_dummies(position: Position | None) -> Position | None:
    if position is None:
        return None
    x, y = np.array(position.x, float), np.array(position.y, float)
    real = is_position(x, y)
    if not real.any():
        return None
    return replace(position, x=x[real].tolist(), y=y[real].tolist())


def _says_otherwise(item: Item, position: Position, options: InputOptions) -> bool:
    """Whether the file names a CRS, a datum or a zone that --epsg would override."""
    if not options.epsg:
        return False
    given, noted = f"EPSG:{options.epsg}", as_noted(item, position, options)
    try:
        declared = geodesy.normalise_crs(noted.crs) if noted.crs else None
    except geodesy.GeodesyError:
        return False
    in_degrees = geodesy.is_geographic(declared) if declared else noted.in_degrees
    if geodesy.is_geographic(given) != in_degrees:
        return False
    if said := _contradiction(noted, declared, given):
        text = _(
            "The file says {declared}, so it was not read in {given}, the CRS given for other "
            "positions. --file-epsg overrides one file."
        )
        item.warnings.append(text.format(declared=said, given=given))
    return bool(said)


def as_noted(item: Item, position: Position, options: InputOptions) -> Position:
    if position.crs and not (position.is_assumed and crs_in_prose(position.readme).geographic):
        return position
    own = StatedCrs(position.datum, zone=position.utm_zone)
    stated = own.completed_by(crs_in_prose(position.readme))
    if stated == own:
        return position
    crs = stated.geographic if position.in_degrees else stated.projected
    if crs and not options.epsg:
        text = _("{x} and {y} were read as {crs}, as the file says. --epsg gives another.")
        item.warnings.append(text.format(x="X", y="Y", crs=f"{crs} ({geodesy.crs_name(crs)})"))
    return replace(position, crs=crs, datum=stated.geographic, utm_zone=stated.zone)


def own_crs(item: Item, position: Position, options: InputOptions) -> str:
    """--epsg overrides the file, unless it cannot be meant for it: degrees against metres."""
    given = f"EPSG:{options.epsg}" if options.epsg else None
    try:
        declared = geodesy.normalise_crs(position.crs) if position.crs else None
    except geodesy.GeodesyError as error:
        if given is None:
            raise _fault(item, str(error), _("Give --epsg.")) from None
        declared = None
    in_degrees = geodesy.is_geographic(declared) if declared else position.in_degrees
    if given and geodesy.is_geographic(given) == in_degrees:
        if said := _contradiction(position, declared, given):
            text = _("The file says {declared}, but it was read as {used}.")
            item.warnings.append(text.format(declared=said, used=given))
        return given
    if declared:
        return declared
    if in_degrees:
        crs = geodesy.geographic_base(given) if given else "EPSG:4326"
        text = _("The file names no datum, so its angles were read as {crs}. --epsg gives another.")
        item.warnings.append(text.format(crs=geodesy.crs_name(crs)))
        return crs
    if given and max(map(abs, (*position.x, *position.y))) <= 180:
        return given
    raise _fault(item, _("The file does not say which CRS its position is in."), _("Give --epsg."))


def _contradiction(position: Position, declared: str | None, given: str) -> str | None:
    """What the file says of its CRS, be it only a datum or a zone, where `given` differs."""
    if declared:
        return None if declared == given else geodesy.crs_name(declared)
    stated = StatedCrs(position.datum, zone=position.utm_zone)
    return str(stated) if stated.contradicts(given) else None


def _place(item: Item, position: Position, placer: Placer, is_line: bool) -> PlacedItem:
    assert position.crs
    x, y = np.array(position.x, float), np.array(position.y, float)
    spread = bool(np.ptp(x) or np.ptp(y))
    if is_line and not spread:
        raise _fault(item, _("A line needs two different positions."), _ways_to_place(is_line))
    if not is_line:
        if spread:
            raise _fault(item, _("It has several positions."), _("Give it one."))
        x, y = x[:1], y[:1]
    placement = placer.place(x, y, position.crs)
    astray = np.flatnonzero(placement.astray | ((x == 0) & (y == 0)))
    if len(astray):
        first = astray[0]
        value = f"{x[first]:.12g}, {y[first]:.12g}"
        raise _fault(item, *placer.explain(x[first], y[first], position.crs), value)
    if item.length_m:
        mapped_m = Geod(ellps="WGS84").line_length(placement.lon, placement.lat)
        if abs(mapped_m - item.length_m) > LENGTH_TOLERANCE * item.length_m:
            text = _("The readings span {length:.0f} m, but the line on the map is {mapped:.0f} m.")
            item.warnings.append(text.format(length=item.length_m, mapped=mapped_m))
    return PlacedItem(item, x, y, placement)


def _gap_m(placed: PlacedItem, other: Position, placer: Placer) -> float:
    assert other.crs
    there = placer.shifts.to_wgs84(other.x[:1], other.y[:1], other.crs)
    here = placed.placement
    return float(Geod(ellps="WGS84").inv(here.lon[0], here.lat[0], there.lon[0], there.lat[0])[2])


def _ways_to_place(is_line: bool) -> str:
    if is_line:
        return _("Give --at X,Y,X2,Y2, or add a table with the columns name, X, Y, X2 and Y2.")
    return _("Give --at X,Y, or add a table with the columns name, X and Y.")


def _fault(item: Item, message: str, remedy: str, value: str | None = None) -> FormatError:
    return item.source.error(message, remedy, line=item.line, field=item.name, value=value)
