"""Surfer's blanking files: outlines, each under a line with its count and its flag."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from formats.errors import FormatError, Problem
from formats.source import Source
from formats.text.decoding import head_text, read_lines
from formats.text.fortran import dos_file, f_field, i_field
from formats.text.number_lines import Cursor, Line, filled_lines
from translation import gettext as _

FORMAT = "bln"
BLANKS_OUTSIDE = 1  # as SIGEOF documents it; Surfer means the opposite
ROUNDING = 1e-3  # of an outline's size


@dataclass
class Outline:
    x: NDArray[np.float64]
    z: NDArray[np.float64]
    flag: int | None = None


def recognises(source: Source) -> bool:
    """A table of two columns can start alike, so under another suffix the counts must hold."""
    lines = filled_lines(head_text(source).split("\n"))
    if len(lines) < 3 or _heading(lines[0]) is None or len(lines[1].numbers(2, 3)) not in (2, 3):
        return False
    if source.suffix == ".bln":
        return True
    try:
        return bool(_outlines(Cursor(source, lines)))
    except FormatError:
        return False


def read(source: Source, encoding: str | None = None) -> list[Outline]:
    if outlines := _outlines(Cursor(source, filled_lines(read_lines(source, encoding)))):
        return outlines
    raise source.error(_("The file holds no outline."))


def _heading(line: Line) -> tuple[int, int | None] | None:
    numbers = line.numbers(*range(1, 10))[:2]
    count, flag = [*numbers, None, None][:2]
    if count is None or count % 1 or count < 3 or flag not in (None, 0, 1):
        return None
    return int(count), None if flag is None else int(flag)


def _outlines(cursor: Cursor) -> list[Outline]:
    outlines, what = [], _("outline")
    while cursor.peek():
        line = cursor.take(what)
        if (heading := _heading(line)) is None:
            raise cursor.error(
                line,
                what,
                _("An outline starts with its number of points, 3 or more, and a flag of 0 or 1."),
                _("Check this line, and the number of points of the outline before it."),
            )
        x, z = np.array([_point(cursor, what) for _n in range(heading[0])]).T
        outlines.append(Outline(x, z, heading[1]))
    return outlines


def _point(cursor: Cursor, what: str) -> list[float]:
    """A third number is allowed, but "1,5 20" is two."""
    line = cursor.peek()
    is_pair = line is not None and len(line.numbers(2)) == 2
    return cursor.row(what, 2) if is_pair else cursor.row(what, 2, 3)[:2]


def write(outlines: Sequence[Outline]) -> bytes:
    """Clockwise, in SIGEOF's columns. Raises FormatError where they would spoil an outline."""
    lines = []
    for outline in outlines:
        points = np.column_stack([outline.x, outline.z])
        if np.abs(points.round(3) - points).max() > ROUNDING * np.ptp(points, axis=0).max():
            raise FormatError(
                Problem(_("SIGEOF's columns have too few decimals for these values."))
            )
        x, z = (points - points[0]).T
        if np.dot(x, np.roll(z, -1)) > np.dot(z, np.roll(x, -1)):
            points = points[::-1]
        flag = BLANKS_OUTSIDE if outline.flag is None else outline.flag
        lines.append(f"{i_field(len(points), 5)} {i_field(flag, 2)}")
        lines += [f" {f_field(x, 12, 3)}  {f_field(z, 12, 3)}" for x, z in points.tolist()]
    return dos_file(lines)
