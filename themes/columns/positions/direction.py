"""Whether longitudes count west. Abroad, no region shows up a wrong sign."""

import re
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _
from pyproj import CRS

import geodesy
from formats.table import Batch, Table
from formats.text.numbers import parse_numbers
from geodesy.territory import territory
from geophysics.arrays import Floats
from themes.columns.positions.axes import Pair

SAMPLE_ROWS = 2000
DIRECTIONS = ("east", "west")  # what --unit X= takes for longitudes
_POSITIVE_WEST = re.compile(
    r"(?im)^.*?(?:positiv\w* (?:to the |al |hacia el )?(?:west|oeste)"
    r"|\b(?:west|oeste)(?: longitudes?)?(?: is| are| es)? positiv).*"
)
_DEGREES_WEST = re.compile(r"(?i)\bdegrees west|grados oeste")
_IN_DOUBT = re.compile(r"(?i)conver|origin|former|\bantes\b|\bnot?\b")


def directed(
    pair: Pair, table: Table, sample: Batch, told: str | None, crs: str | None
) -> tuple[Pair, list[str]]:
    """The pair with its direction, and the warnings. `told` is the unit given for X."""
    x, y = pair
    if told in DIRECTIONS:
        x = replace(x, counts_backwards=False, is_mirrored=told == "west")
    text = _("{column} counts west or south, so its values were made negative.")
    warnings = [text.format(column=each.column.name) for each in (x, y) if each.counts_backwards]
    in_degrees = x.in_degrees or (crs and geodesy.is_geographic(crs))
    has_letters = any(not mark for _heading, mark in x.parts)
    if told in DIRECTIONS or x.counts_backwards or has_letters or not in_degrees:
        return (x, y), warnings
    (lon, is_worded), (lat, _bad) = (
        parse_numbers(sample.cells[each.column.name], table.decimal) for each in pair
    )
    notes = f"{x.column.description}\n{table.notes}\n{table.cover}"
    said = _POSITIVE_WEST.search(notes)
    if said and not _IN_DOUBT.search(said[0]) and (lon > 0).any() and not is_worded.any():
        x = replace(x, is_mirrored=True)
        text = _(
            "The file says that west is positive, so {x} was read like a column LON_W. "
            "--unit X=east reads it as written."
        )
    elif said or _DEGREES_WEST.search(notes) or _belongs_in_the_west(lon, lat, crs):
        text = _("{x} was read with east positive. If it counts west, give --unit X=west.")
    else:
        return pair, warnings
    return (x, y), [*warnings, text.format(x=x.column.name)]


def _share_at_home(lon: Floats, lat: Floats) -> float:
    if territory().is_spain:  # its sheets follow the land, where its boxes do not
        return float((geodesy.sheet_labels(lon, lat)[1] > 0).mean())
    return float(territory().contains(lon, lat).mean())


def _belongs_in_the_west(lon: Floats, lat: Floats, crs: str | None) -> bool:
    """Whether only a change of sign puts the points in the territory, or in their datum's area."""
    known = np.isfinite(lon + lat)
    if not known.any() or (lon[known] < 0).any():
        return False
    lon, lat = lon[known][:SAMPLE_ROWS], lat[known][:SAMPLE_ROWS]
    if _share_at_home(-lon, lat) > 0.9 and _share_at_home(lon, lat) < 0.1:
        return True
    east = float(np.median(lon))
    if not (area := CRS(crs).area_of_use if crs else None):
        return False
    width = (area.east - area.west) % 360 or 360
    as_written, mirrored = ((each - area.west) % 360 <= width for each in (east, -east))
    return mirrored and not as_written
