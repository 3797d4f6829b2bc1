"""Where the traces of a scanned section lie."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from django.utils.translation import gettext as _

from formats.seismic.navigation import Point, Track
from formats.source import Source
from formats.text.headings import name_key
from geophysics.arrays import Floats
from ingest.checking.item_position import place_item
from processing.parameters import option_error
from processing.run import Run
from processing.shared.metric_crs import on_a_plane
from processing.shared.tables import refuse
from themes.columns.positions.placement import Placer
from themes.items import Delivery, Item, Position, Reading
from themes.methods.seismic_segy.tying import MAX_OVERSHOOT, tie
from themes.shared.seismic.names import FileName
from themes.shared.seismic.navigation import Line, line_finder, read_lines


@dataclass(frozen=True)
class Course:
    """A line in UTM, and the numbers that it has at the section's left and right edges."""

    line: Line
    epsg: int
    ends: tuple[float, float]

    def at(self, numbers: Floats) -> tuple[Floats, Floats]:
        as_shots = replace(self.line, track=replace(self.line.track, numbering="shot"))
        return tie({"shot": numbers}, as_shots, [])

    def points(self) -> list[Point]:
        """The section's ends, and the navigation's points between them."""
        numbers, (low, high) = self.line.track.numbers("shot"), sorted(self.ends)
        kept = np.unique([low, *numbers[(numbers > low) & (numbers < high)], high])
        kept = kept if self.ends[0] == low else kept[::-1]
        return [Point(*row) for row in np.column_stack([kept, *self.at(kept)]).tolist()]


def find_course(
    run: Run,
    scan: Source,
    sources: Sequence[Source],
    name: str,
    ends: tuple[float, ...],
    trace_count: int,
) -> Course:
    if len(ends) not in (0, 2) or len(set(ends)) == 1:
        raise option_error("--shots", _("Give two different numbers: LEFT,RIGHT."))
    if sources:
        line = _navigated(run, scan, sources, name)
    else:
        ends = ends or (1, trace_count)
        line = _straight(run, scan, ends)
    item = Item(line.name, line.format, line.source, position=line.position)
    placer = Placer(run.geodesy, anywhere=True)
    placed = place_item(item, None, placer, run.options, is_line=True)
    if len(placed.x) != len(line.track.points):
        raise line.source.error(_("Some points of the line have no position."), field=line.name)
    for text in (*line.warnings, *item.warnings):
        run.warn(text)
    epsg, x, y = on_a_plane(run, placed, placer, _fits_a_file_name)
    line = replace(line, position=Position(x.tolist(), y.tolist()))
    return Course(line, epsg, _checked_ends(run, line, ends))


def _fits_a_file_name(crs: str) -> bool:
    return FileName.of(Source(Path(), f"line_{crs.removeprefix('EPSG:')}.sgy")).epsg is not None


def _navigated(run: Run, scan: Source, sources: Sequence[Source], name: str) -> Line:
    options, reading = run.options, Reading()
    delivery = Delivery(sources, options.read, options.columns, options.units, options.epsg)
    lines = read_lines(sources, delivery, reading)
    refuse(reading.problems)
    named = [each for each in lines if name_key(each.name) == name_key(name)]
    if len(named) != 1:
        index = line_finder(lines).find(scan, reading.warnings, is_alone=True)
        if index is None:
            names = ", ".join(each.name for each in lines[:20])
            remedy = _("Give --line one of these: {names}.").format(names=names)
            raise scan.error(_("The navigation has several lines."), remedy)
        named = [lines[index]]
    for text in reading.warnings:
        run.warn(text)
    return named[0]


def _straight(run: Run, scan: Source, ends: tuple[float, ...]) -> Line:
    """Its position is empty, so that placing it takes --at."""
    if len(run.options.at) != 4:
        remedy = _("Give --navigation FILE, or --at X,Y,X2,Y2 for a straight line.")
        raise scan.error(_("Nothing says where the section lies."), remedy)
    named = FileName.of(scan)
    track = Track(named.name, [Point(each) for each in ends], numbering="shot")
    return Line(named.name, named.code, scan, "", track, Position([], []))


def _checked_ends(run: Run, line: Line, ends: tuple[float, ...]) -> tuple[float, float]:
    numbers = line.track.numbers("shot")
    if not ends:
        text = _(
            "The section was taken to run from point {first:g} at its left edge to point {last:g} "
            "at its right. If it does not, give --shots LEFT,RIGHT."
        )
        run.warn(text.format(first=numbers[0], last=numbers[-1]))
        return numbers[0], numbers[-1]
    overshoot = max(numbers.min() - min(ends), max(ends) - numbers.max())
    if overshoot > MAX_OVERSHOOT * np.ptp(numbers):
        message = _("The navigation runs only from point {first:g} to point {last:g}.")
        raise line.source.error(
            message.format(first=numbers.min(), last=numbers.max()), _("Check --shots.")
        )
    if overshoot > 0:
        text = _("Some traces lie beyond the ends of {file}. The line was continued straight.")
        run.warn(text.format(file=line.source.name))
    return ends[0], ends[1]
