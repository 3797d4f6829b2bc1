"""Reads a data file: its header, its readings and the optional sections after them."""

import numpy as np

from formats.profiles.res2dinv.header import read_header, spacing_index
from formats.profiles.res2dinv.rows import read_rows
from formats.profiles.res2dinv.survey import Region, Survey, Topography, Water
from formats.source import Source
from formats.text.decoding import read_lines
from formats.text.number_lines import Cursor, filled_lines
from geophysics.arrays import Floats
from translation import gettext as _

MAX_POINTS = 1_000_000
NORTH_FIRST = r"local (lat\w* lon|north\w* east)"
CORNERS = {"R": 2, "T": 3}


def read(source: Source, encoding: str | None = None) -> Survey:
    """Raises FormatError, except for single bad readings, which the survey lists."""
    lines = filled_lines(read_lines(source, encoding))
    start = spacing_index(lines)
    if start is None:
        raise source.error(
            _("This is not a RES2DINV data file."),
            _("It should start with a title, the electrode spacing and the array type."),
        )
    cursor = Cursor(source, lines, start)
    header = read_header(cursor)
    read_rows(cursor, header)
    survey = header.survey
    if cursor.peek() is None:
        survey.warnings.append(
            _("The file lacks its closing zeros, so it may have been cut short.")
        )
    _read_sections(cursor, survey)
    return survey


def _read_sections(cursor: Cursor, survey: Survey) -> None:
    # Topography under a heading is sometimes added after the closing zeros.
    rest = enumerate(cursor.lines[cursor.at :], cursor.at)
    first = next((n for n, line in rest if line.text.strip("0.,; \t")), cursor.at)
    if first < len(cursor.lines) and cursor.lines[first].says("topo"):
        cursor.at = first + 1
    if kind := _flag(cursor, _("topography flag"), 2):
        survey.topography = _topography(cursor, along_ground=kind == 2)
    _read_map_points(cursor, survey)
    for _region in range(_flag(cursor, _("number of fixed regions"), 1000)):
        survey.regions.append(_fixed_region(cursor))
    _read_map_points(cursor, survey)
    if _flag(cursor, _("water layer flag"), 1):
        ohm_m, left, right, thickness, factor = cursor.stream(_("water layer"), 5)
        survey.water = Water(ohm_m, left, right, thickness, round(factor))
    while line := cursor.peek():
        if _read_map_points(cursor, survey):
            continue
        if line.text.strip("0.,; \t"):
            survey.unread_line = line.number
            message = _("From line {line} on, the file was not understood. It is kept as it is.")
            survey.warnings.append(message.format(line=line.number))
            return
        cursor.at += 1


def _flag(cursor: Cursor, what: str, most: int) -> int:
    """0 where the file ends early, or has all its zeros on one line."""
    line = cursor.peek()
    if line is None or line.is_heading or (len(line.numbers(4)) > 1 and not any(line.numbers(4))):
        return 0
    remedy = _("Write a whole number from 0 to {most}.").format(most=most)
    return cursor.integer(what, range(most + 1), remedy)


def _points(cursor: Cursor, what: str, columns: int) -> Floats:
    cursor.skip_headings()
    count = cursor.integer(what, range(1, MAX_POINTS), _("Give the number of points."))
    cursor.skip_headings()
    rows = [each.numbers(columns + 1) for each in cursor.lines[cursor.at : cursor.at + count]]
    is_numbered = all(len(row) == columns + 1 and row[0] == n for n, row in enumerate(rows, 1))
    # With decimal commas, "1,5 360" would pass for three numbers.
    width = columns + (is_numbered and count > 2)
    return np.array([cursor.row(what, width)[-columns:] for _point in range(count)])


def _topography(cursor: Cursor, along_ground: bool) -> Topography:
    x, z = _points(cursor, _("topography"), 2).T
    first = 1
    if (line := cursor.peek()) and not line.is_heading:
        remedy = _("Check the number of points, and give the one at the first electrode.")
        first = cursor.integer(_("topography"), range(len(x) + 1), remedy) or 1
    return Topography(x, z, along_ground, first)


def _read_map_points(cursor: Cursor, survey: Survey) -> bool:
    if is_present := cursor.next_says("global coord"):
        start = cursor.at
        points = _points(cursor, _("global coordinates"), 3)
        is_swapped = any(line.says(NORTH_FIRST) for line in cursor.lines[start : cursor.at])
        survey.map_points = points[:, [0, 2, 1]] if is_swapped else points
    return is_present


def _fixed_region(cursor: Cursor) -> Region:
    what = _("fixed region")
    line = cursor.take(what)
    shape = line.cells()[0].upper()
    if shape not in CORNERS:
        remedy = _("Write R or T, and check the number of regions.")
        raise cursor.error(line, what, _("This is not the shape of a region."), remedy)
    *corners, ohm_m, weight = cursor.stream(what, 2 * CORNERS[shape] + 2)
    return Region(shape, corners, ohm_m, weight)
